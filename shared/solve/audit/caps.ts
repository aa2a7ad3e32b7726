import type { Linear } from "../../milp/linear.ts";
import { INFINITY, TOLERANCE } from "../../milp/program.ts";
import type { Model } from "../../model/model.ts";
import { EXPECTED_COST } from "../../model/outlook/accounts.ts";
import { designSum } from "../../model/rules/design-limit.ts";
import { stageCaps } from "../../system/outlook.ts";
import type { System } from "../../system/system.ts";
import { figure } from "../outcome.ts";

/**
 * Holds a design to the study's caps and limits in the study's own units, each to a millionth of its terms, and throws
 * if it breaks one. So nothing that the solver's absolute tolerances let through is reported as an answer.
 */
export function checkInStudyUnits(
  study: System,
  { problem, totals, design, operations }: Model,
  values: Float64Array,
): void {
  const check = (name: string, sum: Linear, unit: number, least: number, most: number): void => {
    let [gross, leastRate] = [Math.abs(sum.constant), 1];
    sum.coefficients.forEach((rate, term) => {
      gross += Math.abs(rate * values[sum.columns[term]!]!);
      if (rate !== 0) leastRate = Math.min(leastRate, 100 * Math.abs(rate));
    });
    // Beside a side of 0, the flows' own rounding is all that there is to measure by.
    const allowed = TOLERANCE * unit * Math.max(gross, least === 0 || most === 0 ? 1 : leastRate);
    const value = sum.valueIn(values) * unit;
    if (value >= least - allowed && value <= most + allowed) return;
    throw new Error(`the design found breaks ${name}, at ${figure(value)}: the study's numbers span too wide a range.`);
  };
  const caps = {
    ...(study.outlook && stageCaps(study.outlook)),
    ...study.objective.caps,
  };
  // A model of only some operations has only their part of each total.
  for (const [name, cap] of operations.length < problem.operations.length ? [] : Object.entries(caps)) {
    const total = (name === "cost" && totals.get(EXPECTED_COST)) || totals.get(name)!;
    check(`the cap on ${name}`, total, problem.scale.total(name), -INFINITY, cap);
  }
  // A limit over flows is in the units of its flows, which the rows' own check covers.
  for (const limit of problem.design.limits) {
    const { name, min = -INFINITY, max = INFINITY } = limit;
    const unit = problem.scale.limit(name);
    check(`the limit ${name}`, designSum(limit, design), unit, min * unit, max * unit);
  }
}
