import type { z } from "zod";
import type { Evaluated } from "../../schema/formula.ts";
import type { Finding } from "../../schema/problems.ts";
import type { distributionSchema } from "../../schema/sweep-schema.ts";
import { exp, pow } from "../../system/portable-math.ts";

export type Distribution = Evaluated<z.output<typeof distributionSchema>>;

export const DISTRIBUTIONS = ["uniform", "logUniform", "triangular", "normal"] as const;

/** Past this many standard deviations, too few of a probability's digits are left to invert it. */
const FAR_TAIL = 7;
const LEAST_PROBABILITY = 1e-6;

/** Paths are within the distribution. A NaN is reported already, and passes every test here. */
export function distributionFaults(distribution: Distribution): Finding[] {
  const [kind, ...others] = DISTRIBUTIONS.filter((name) => distribution[name]);
  if (!kind || others.length > 0) return [{ path: [], message: `needs exactly one of ${DISTRIBUTIONS.join(", ")}` }];
  const figures = distribution[kind]!;
  const [first, last] = [figures[0]!, figures.at(-1)!];
  const fault = (key: string, message: string): Finding[] => [{ path: [key], message }];

  if (kind === "normal") {
    if (last <= 0) return fault(kind, "is [mean, standard deviation], and the deviation must be more than 0");
    const [from, to] = keptProbabilities(distribution);
    const cut = distribution.min === undefined ? "max" : "min";
    return to - from < LEAST_PROBABILITY ? fault(cut, "leaves next to nothing of the distribution") : [];
  }
  const cut = (["min", "max"] as const).find((key) => distribution[key] !== undefined);
  if (cut) return fault(cut, `is only for normal; ${kind} has its own ends`);
  if (first >= last) return fault(kind, `must rise from lowest to highest, but goes from ${first} to ${last}`);
  if (kind === "logUniform" && first <= 0) return fault(kind, "must begin above 0");
  const isOutside = kind === "triangular" && (figures[1]! < first || figures[1]! > last);
  return isOutside ? fault(kind, "must have its likeliest value between the other two") : [];
}

/** The value that a share `p` of the distribution lies below. */
export function quantile(distribution: Distribution, p: number): number {
  const { uniform, logUniform, triangular, normal } = distribution;
  if (uniform) return uniform[0]! + p * (uniform[1]! - uniform[0]!);
  if (logUniform) return logUniform[0]! * pow(logUniform[1]! / logUniform[0]!, p);
  if (triangular) {
    const [low, mode, high] = triangular as [number, number, number];
    return p * (high - low) < mode - low
      ? low + Math.sqrt(p * (high - low) * (mode - low))
      : high - Math.sqrt((1 - p) * (high - low) * (high - mode));
  }
  const [from, to] = keptProbabilities(distribution);
  const value = normal![0]! + normal![1]! * normalQuantile(from + p * (to - from));
  return Math.min(Math.max(value, distribution.min ?? value), distribution.max ?? Number.POSITIVE_INFINITY);
}

function keptProbabilities({ normal, min, max }: Distribution): [number, number] {
  const below = (value: number): number => normalProbability((value - normal![0]!) / normal![1]!);
  return [below(min ?? Number.NEGATIVE_INFINITY), below(max ?? Number.POSITIVE_INFINITY)];
}

function normalDensity(x: number): number {
  return exp(-(x * x) / 2) / Math.sqrt(2 * Math.PI);
}

/** Φ(x) = ½ + φ(x) × (x + x³/3 + x⁵/(3·5) + …) */
function normalProbability(deviations: number): number {
  const x = Math.min(FAR_TAIL, Math.max(-FAR_TAIL, deviations));
  let sum = 0;
  for (let term = x, odd = 3; Math.abs(term) > 1e-17 * Math.abs(sum); odd += 2) {
    sum += term;
    term *= (x * x) / odd;
  }
  return 0.5 + normalDensity(x) * sum;
}

/** Newton's method. Φ bends away from its tangents on both sides of 0, so from there no step overshoots. */
function normalQuantile(p: number): number {
  let x = 0;
  for (let step = 1, round = 0; Math.abs(step) > 1e-14 && round < 50; round++) {
    step = (p - normalProbability(x)) / normalDensity(x);
    x = Math.min(FAR_TAIL, Math.max(-FAR_TAIL, x + step));
  }
  return x;
}
