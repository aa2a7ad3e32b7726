import type { Linear } from "../../milp/linear.ts";
import type { Breach } from "../../model/hub.ts";
import type { Model, OperationModel } from "../../model/model.ts";
import { budgetsOf } from "../../model/problem.ts";
import { figure } from "../outcome.ts";

/** kW or kWh. Less than this is the solver's tolerance. */
const NOTICEABLE = 1e-6;

export interface BrokenRule extends Pick<Breach, "rule" | "carrier"> {
  /** Of the demand that goes unserved, where that is what breaks. */
  readonly yearlyKwh: number;
  readonly sentence: string;
}

/** The rules that a solution of a model with slack does not keep: when, and by how much. */
export function brokenRulesIn({ breaches, operation }: OperationModel, values: Float64Array): BrokenRule[] {
  const used = breaches
    .map((breach) => ({ ...breach, by: breach.amount.valueIn(values) }))
    .filter(({ by }) => by > NOTICEABLE);
  return [...new Set(used.map(({ rule }) => rule))].map((rule) => {
    const own = used.filter((breach) => breach.rule === rule);
    const { carrier, by, unit, when } = own.reduce((a, b) => (b.by > a.by + NOTICEABLE ? b : a));
    const yearlyKwh = own.reduce((sum, { by, weight }) => sum + by * weight, 0);
    const at = [when(), operation.name].filter(Boolean).join(" of ");
    const others = own.length > 1 ? `, and ${own.length - 1} other time${own.length > 2 ? "s" : ""}` : "";
    const sentence =
      carrier === undefined
        ? `${rule} cannot be kept: it is missed by ${figure(by * unit)} in ${at}${others}.`
        : `${rule} cannot be served within its hours: ${figure(yearlyKwh * unit)} kWh a year are short, the most in ${at}. Its maxPower, or the supply of ${carrier}, is too low.`;
    return { rule, ...(carrier !== undefined && { carrier }), yearlyKwh, sentence };
  });
}

/** The same for the budgets, each to a millionth of its terms. */
export function brokenBudgetsIn({ problem, totals }: Model, values: Float64Array): BrokenRule[] {
  const grossOf = ({ columns, coefficients, constant }: Linear): number =>
    columns.reduce((sum, column, term) => sum + Math.abs(coefficients[term]! * values[column]!), Math.abs(constant));
  return [...budgetsOf(problem)].flatMap(([total, { rule, side }]) => {
    const excess = totals.get(total)!.valueIn(values);
    if (excess <= NOTICEABLE * Math.max(1, grossOf(totals.get(total)!))) return [];
    const by = side ? `: its ${side.key} is missed by ${figure(excess * problem.scale.limit(side.limit.name))}` : "";
    return { rule, yearlyKwh: 0, sentence: `${rule} cannot be kept${by}.` };
  });
}
