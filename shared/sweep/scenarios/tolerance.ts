/** Differences under this share of a value are the solver's tolerance. */
const SAME = 1e-9;

export function isBelow(a: number, b: number): boolean {
  return a < b - SAME * Math.min(Math.abs(b), Number.MAX_VALUE);
}
