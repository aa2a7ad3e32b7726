import { annuityFactor, presentValueFactor } from "./annuity.ts";
import type { Appraisal } from "./appraisal.ts";

/** One year's money against the baseline. What is paid is negative, and year 0 is the start. */
export interface CashYear {
  readonly year: number;
  /** The first purchase, or renewals. */
  readonly investment: number;
  readonly saving: number;
  /** In the last year: what the plant's remaining life is worth. */
  readonly residual: number;
  readonly net: number;
  readonly cumulative: number;
  /** What `net` is worth at the start. Over all years, these add up to the net present value. */
  readonly discounted: number;
  readonly cumulativeDiscounted: number;
}

type Terms = Pick<Appraisal, "outlays" | "yearlySaving" | "years" | "interestRate">;

/**
 * Spells out what annuities stand for: plant is bought again at the same price when its lifetime is over, and at the
 * end it is worth the annuities of the years that it has left.
 */
export function cashFlow({ outlays, yearlySaving, years, interestRate }: Terms): CashYear[] {
  const worth = (time: number): number => (1 + interestRate) ** -time;
  const factor = (time: number): number => presentValueFactor(interestRate, time);
  const rows = Array.from({ length: Math.ceil(years) + 1 }, (_, year) => {
    const [from, to] = [Math.max(0, year - 1), Math.min(year, years)];
    const discounted = yearlySaving * (factor(to) - factor(from));
    return { year, investment: 0, saving: yearlySaving * (to - from) + 0, residual: 0, discounted };
  });

  for (const { amount, lifetime } of outlays) {
    const purchasesBy = (year: number): number => Math.floor(year / lifetime + 1e-9) + 1;
    const all = Math.max(1, Math.ceil(years / lifetime - 1e-9));
    const annuity = amount * annuityFactor(interestRate, lifetime);
    let before = 0;
    for (const row of rows) {
      const after = Math.min(all, purchasesBy(row.year));
      row.investment -= amount * (after - before);
      // Each purchase is worth the annuities of its lifetime.
      row.discounted -= annuity * (factor(after * lifetime) - factor(before * lifetime));
      before = after;
    }
    const residual = annuity * factor(Math.max(0, all * lifetime - years));
    rows.at(-1)!.residual += residual;
    rows.at(-1)!.discounted += residual * worth(years);
  }

  let [cumulative, cumulativeDiscounted] = [0, 0];
  return rows.map((row) => {
    const net = row.investment + row.saving + row.residual;
    cumulative += net;
    cumulativeDiscounted += row.discounted;
    return { ...row, net, cumulative, cumulativeDiscounted };
  });
}
