import { isWithinGap } from "../milp/program.ts";
import type { Model } from "../model/model.ts";

// Optima are flat, so a trace of plant that saves next to nothing would come and go along a sweep. It is dropped.

/** New plant is a crumb if it costs less than this share of the year's gross cost. */
const CRUMB_SHARE = 0.002;
/** The share of the gap that may be spent on doing without a crumb. */
const ALLOWANCE = 0.02;

/** A technology's columns in the design. */
export function designColumnsOf({ design, owners }: Model, name: string): number[] {
  return design.columns.filter((column) => owners[column]!.name === name);
}

export function isCrumb(model: Model, name: string, values: ArrayLike<number>, grossCost: number): boolean {
  const own = new Set(designColumnsOf(model, name));
  const { investment, maintenance } = model.costs;
  const { columns, coefficients } = investment.plus(maintenance);
  const spent = columns.reduce(
    (sum, column, term) => sum + (own.has(column) ? coefficients[term]! * values[column]! : 0),
    0,
  );
  return spent > 0 && spent < CRUMB_SHARE * grossCost;
}

/** Whether the objective may rise from `before` to `after` for it. A result never loses its status so. */
export function mayDropCrumb(before: number, after: number, bound: number, gap: number): boolean {
  return (
    isWithinGap(after, before, ALLOWANCE * gap) && (isWithinGap(after, bound, gap) || !isWithinGap(before, bound, gap))
  );
}
