import { expm1, log1p } from "../system/portable-math.ts";

/** The yearly payment that repays 1 over `years`: r ÷ (1 − (1 + r)^−n). */
export function annuityFactor(rate: number, years: number | undefined): number {
  if (years === undefined) return 1;
  return rate === 0 ? 1 / years : rate / -expm1(-years * log1p(rate));
}

/** What 1 at the end of each year is worth at the start. */
export function presentValueFactor(rate: number, years: number): number {
  return years === 0 ? 0 : 1 / annuityFactor(rate, years);
}
