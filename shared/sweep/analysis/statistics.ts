import { seededRandom } from "../../study/sample/sample-designs.ts";

type Interval = [low: number, high: number];

const RESAMPLES = 400;

export function mean(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

export function deviation(values: readonly number[]): number {
  const centre = mean(values);
  return Math.sqrt(values.reduce((sum, value) => sum + (value - centre) ** 2, 0) / (values.length - 1));
}

export function ascending(values: readonly number[]): Float64Array {
  return Float64Array.from(values).sort();
}

/** The value that a share of the sorted ones lies below, interpolated. */
export function percentile(sorted: Float64Array, share: number): number {
  const place = share * (sorted.length - 1);
  const [below, above] = [sorted[Math.floor(place)]!, sorted[Math.ceil(place)]!];
  return below + (place % 1) * (above - below);
}

/** From 0. Values within `tolerance` of one another share the mean of their ranks. */
export function ranks(values: readonly number[], tolerance = 0): number[] {
  const order = [...values.keys()].sort((a, b) => values[a]! - values[b]!);
  const ranked = Array<number>(values.length);
  for (let first = 0, end = 0; first < order.length; first = end) {
    while (end < order.length && values[order[end]!]! - values[order[first]!]! <= tolerance) end++;
    for (const index of order.slice(first, end)) ranked[index] = (first + end - 1) / 2;
  }
  return ranked;
}

export interface Estimate {
  readonly value: number;
  readonly interval: Interval;
}

/**
 * Figures that follow from the means of some columns, each with its 95% interval from resampling the rows. A resample
 * in which a figure is undefined, as when it holds one value only, is left out.
 */
export function bootstrap(
  columns: readonly (readonly number[])[],
  figuresOf: (means: readonly number[]) => number[],
  seed: number,
): Estimate[] {
  const random = seededRandom(seed);
  const rows = columns[0]!.length;
  const dense = columns.map((column) => Float64Array.from(column));
  const resamples = Array.from({ length: RESAMPLES }, () => {
    const times = new Float64Array(rows);
    for (let draw = 0; draw < rows; draw++) times[Math.floor(random() * rows)]!++;
    return figuresOf(dense.map((column) => dot(times, column) / rows));
  });
  return figuresOf(columns.map(mean)).map((value, figure) => {
    const sorted = ascending(resamples.map((figures) => figures[figure]!).filter(Number.isFinite));
    return { value, interval: [percentile(sorted, 0.025), percentile(sorted, 0.975)] };
  });
}

function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let index = 0; index < a.length; index++) sum += a[index]! * b[index]!;
  return sum;
}
