import type { Sampling } from "../../study/sample/sample.ts";
import { MORRIS_STEP } from "../../study/sample/sample-designs.ts";
import type { SampleSensitivity } from "../records/summary.ts";
import { bootstrap, deviation, mean, ranks } from "./statistics.ts";

type Method = Sampling["method"];
type Figures<M extends Method> = Extract<SampleSensitivity, { method: M }>["inputs"][string];

/** One input's figures, and how far it typically moves the result, to set beside the solver's gap. */
interface Effect<M extends Method = Method> {
  readonly figures: Figures<M>;
  readonly size: number;
}

/** `results` has one value for each sample. Those within `tolerance` of one another count as equal. */
type Analysis<M extends Method> = (sampling: Sampling, results: readonly number[], tolerance: number) => Effect<M>[];

/** Below this share of the whole sample's, a resample's variance is rounding. */
const NO_VARIANCE = 1e-12;

/**
 * With f(A), f(B) and f(Aᵢ), which is A with input i from B, and V their variance:
 * first = mean(f(B) × (f(Aᵢ) − f(A))) ÷ V, and total = mean((f(Aᵢ) − f(A))²) ÷ 2V.
 */
const sobol: Analysis<"sobol"> = ({ keys, count, seed }, results) => {
  // A large mean would swamp the products.
  const [centre, scale] = [mean(results), deviation(results)];
  const row = (offset: number): number[] =>
    Array.from({ length: count }, (_, block) => (results[block * (keys.length + 2) + offset]! - centre) / scale);
  const [a, b] = [row(0), row(1)];
  const changes = keys.map((_, input) => row(input + 2).map((value, block) => value - a[block]!));
  const columns = [
    a.map((value, block) => (value + b[block]!) / 2),
    a.map((value, block) => (value ** 2 + b[block]! ** 2) / 2),
    ...changes.flatMap((change) => [
      change.map((step, block) => b[block]! * step),
      change.map((step) => step ** 2 / 2),
    ]),
  ];
  const shares = ([average, square, ...parts]: readonly number[]): number[] => {
    const variance = square! - average! ** 2;
    return parts.map((part) => (variance > NO_VARIANCE ? part / variance : Number.NaN));
  };
  const estimates = bootstrap(columns, shares, seed);
  return changes.map((change, input) => {
    const [first, total] = [estimates[2 * input]!, estimates[2 * input + 1]!];
    const figures = Number.isFinite(total.value)
      ? { first: first.value, total: total.value, firstInterval: first.interval, totalInterval: total.interval }
      : WITHHELD.sobol;
    return { figures, size: scale * Math.sqrt(mean(change.map((step) => step ** 2))) };
  });
};

/** An elementary effect is the change in the result ÷ the change in the input's probability, along one path. */
const morris: Analysis<"morris"> = ({ keys, size, seed, design }, results) => {
  const effects = keys.map((): number[] => []);
  for (let sample = 0; sample < size; sample++) {
    if (sample % (keys.length + 1) === 0) continue;
    const [from, to] = [design(sample - 1), design(sample)];
    const input = to.findIndex((p, index) => p !== from[index]);
    const step = Math.sign(to[input]! - from[input]!) * MORRIS_STEP;
    effects[input]!.push((results[sample]! - results[sample - 1]!) / step);
  }
  const magnitudes = effects.map((ofInput) => ofInput.map(Math.abs));
  return bootstrap(magnitudes, (means) => [...means], seed).map(({ value, interval }, input) => ({
    figures: { mu: mean(effects[input]!), muStar: value, sigma: deviation(effects[input]!), muStarInterval: interval },
    size: value * MORRIS_STEP,
  }));
};

/** Spearman's correlation, and the mean result in each input's lowest and highest quarter. */
const lhs: Analysis<"lhs"> = ({ keys, count, seed, design }, results, tolerance) => {
  const centred = (ranked: number[]): number[] => ranked.map((rank) => (rank + 0.5) / count - 0.5);
  const points = results.map((_, sample) => design(sample));
  const inputRanks = keys.map((_, input) => ranks(points.map((point) => point[input]!)));
  const y = centred(ranks(results, tolerance));
  const moments = (x: number[]): number[][] => [x, x.map((value) => value ** 2), x.map((value, at) => value * y[at]!)];
  const correlations = (means: readonly number[]): number[] =>
    keys.map((_, input) => {
      const [[my, myy], [mx, mxx, mxy]] = [means, means.slice(3 * input + 3)];
      const variances = [mxx! - mx! ** 2, myy! - my! ** 2] as const;
      const isFlat = Math.min(...variances) <= NO_VARIANCE;
      return isFlat ? Number.NaN : (mxy! - mx! * my!) / Math.sqrt(variances[0] * variances[1]);
    });
  const quarter = Math.ceil(count / 4);
  return bootstrap([y, ...inputRanks.map(centred)].flatMap(moments), correlations, seed).map((estimate, input) => {
    const low = mean(results.filter((_, sample) => inputRanks[input]![sample]! < quarter));
    const high = mean(results.filter((_, sample) => inputRanks[input]![sample]! >= count - quarter));
    const figures = { correlation: estimate.value, correlationInterval: estimate.interval, low, high };
    return { figures, size: Math.abs(high - low) };
  });
};

export const ANALYSES: { readonly [M in Method]: Analysis<M> } = { sobol, morris, lhs };

export const WITHHELD: { readonly [M in Method]: Figures<M> } = {
  sobol: { first: null, total: null, firstInterval: null, totalInterval: null },
  morris: { mu: null, muStar: null, sigma: null, muStarInterval: null },
  lhs: { correlation: null, correlationInterval: null, low: null, high: null },
};
