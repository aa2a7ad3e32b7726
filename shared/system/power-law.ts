import { pow } from "./portable-math.ts";
import type { PowerLaw, Sizing, System } from "./system.ts";

/** With no least size, each segment spans at most this factor, and all of them together at most the next. */
const WIDEST_SEGMENT = 4;
const WIDEST_RANGE = 1e4;

/** Segments that miss their power law by more than this share get a warning. */
export const LARGE_FIT_ERROR = 0.1;

interface PriceLine {
  readonly upTo: number;
  readonly perSize: number;
  readonly fixed: number;
}

/** How well segments stand for a power law. Errors are shares of the law's price, and positive where ours is higher. */
export interface CostFit {
  /** The new sizes over which no error is larger than `worstError`, either way. */
  readonly from: number;
  readonly to: number;
  readonly worstError: number;
  /** At the size that is built, if any is. */
  readonly error?: number;
}

/**
 * Joined segments for `coefficient × size^exponent`. A power law looks the same at every scale, so chords between
 * sizes in a constant ratio all miss it by the same share. Scaling them to miss as much above as below then gives the
 * least worst error.
 */
export function fitPowerLaw(
  { coefficient, exponent, segments }: { coefficient: number; exponent: number; segments: number },
  { min, max }: { min: number; max: number },
): { lines: PriceLine[]; law: PowerLaw } {
  const law = { coefficient, exponent, from: min, to: max, worstError: 0 };
  const price = (size: number): number => coefficient * pow(size, exponent);
  const fromZero = (upTo: number, scale = 1): PriceLine => ({ upTo, perSize: (scale * price(upTo)) / upTo, fixed: 0 });
  if (exponent === 1 || min >= max) return { lines: [fromZero(max)], law };

  // Drawn on down to 0, the first chord of a rising unit price would pay for building.
  const needsOrigin = exponent > 1 && min === 0;
  const count = needsOrigin ? segments - 1 : segments;
  const from = min || max / Math.min(pow(WIDEST_SEGMENT, count), WIDEST_RANGE);
  if (count === 0) return { lines: [fromZero(max)], law: { ...law, from } };

  const ratio = pow(max / from, 1 / count);
  const slope = (pow(ratio, exponent) - 1) / (ratio - 1);
  const furthest = (exponent * (1 - slope)) / ((1 - exponent) * slope);
  const miss = (1 + slope * (furthest - 1)) / pow(furthest, exponent);
  const scale = 2 / (1 + miss);
  const lines = Array.from({ length: count }, (_, index): PriceLine => {
    const start = from * pow(ratio, index);
    const atStart = scale * price(start);
    const upTo = index === count - 1 ? max : start * ratio;
    return { upTo, perSize: (atStart * slope) / start, fixed: atStart * (1 - slope) };
  });
  return {
    lines: needsOrigin ? [fromZero(from, scale), ...lines] : lines,
    law: { ...law, from, worstError: Math.abs(scale - 1) },
  };
}

/** For each technology that is priced by a power law. `sizes` are whole sizes. */
export function costFits({ technologies }: System, sizes?: Readonly<Record<string, number>>): Record<string, CostFit> {
  const entries = technologies.flatMap(({ name, sizing }) => {
    if (!sizing.powerLaw) return [];
    const { from, to, worstError } = sizing.powerLaw;
    const error = errorAt(sizing, (sizes?.[name] ?? 0) - sizing.existing);
    return [[name, { from, to, worstError, ...(error !== undefined && { error }) }]];
  });
  return Object.fromEntries(entries);
}

function errorAt({ segments, powerLaw }: Sizing, added: number): number | undefined {
  const exact = powerLaw!.coefficient * pow(added, powerLaw!.exponent);
  const segment = segments.find(({ to }) => added <= to) ?? segments.at(-1);
  return segment && added > 1e-9 && exact > 0 ? (segment.perSize * added + segment.fixed) / exact - 1 : undefined;
}
