import { Linear } from "../milp/linear.ts";
import { minimising, type Program, withColumns, withRows } from "../milp/program.ts";
import type { Objective } from "../system/system.ts";
import { IMBALANCE } from "./balance.ts";
import { type Model, type Weights, weighted } from "./model.ts";

// A cap is a row over a total, and so ties many steps together: a cap on an impact or on cost, or a component's budget.
// The whole MILP has it as it is. An LP that must stay feasible has it soft. Where steps are to be solved apart, or each
// pivot must be quick, it is left out and its total is priced instead (`pricedObjective`).

/** A program with an objective, and where its caps stand in it. */
export interface Capped extends Program {
  readonly capRows: ReadonlyMap<string, number>;
  /** The column by which each soft cap may be passed. */
  readonly excesses: ReadonlyMap<string, number>;
}

/**
 * What a missed balance (under IMBALANCE) and a broken cap (under its total's name) add to the objective, for each
 * unit. They keep every LP feasible. Any prices give a valid bound, and high enough ones leave nothing missed.
 */
export type Penalties = Weights;

export function programFor(model: Model, { minimize, caps }: Objective = model.problem.objective): Capped {
  const rows = Object.entries(caps).map(([name, upper]) => ({
    name: `${name}.cap`,
    sum: model.totals.get(name)!,
    upper,
  }));
  const program = minimising(withRows(model.program, rows), model.totals.get(minimize)!);
  return { ...program, capRows: numbered(caps, model.program.rowLower.length), excesses: new Map() };
}

/** Minimises the problem's objective, plus `tieBreak` and the penalties. */
export function withSoftCaps(
  model: Pick<Model, "problem" | "program" | "totals">,
  penalties: Penalties,
  tieBreak = Linear.zero,
): Capped {
  const { minimize, caps } = model.problem.objective;
  const objective = Linear.sum([
    model.totals.get(minimize)!,
    tieBreak,
    weighted(model, { [IMBALANCE]: penalties[IMBALANCE]! }),
  ]);
  return softened(minimising(model.program, objective), model, caps, penalties);
}

/** A program of the model, in which each of these caps may be passed at its penalty. */
export function softened(
  base: Program,
  { totals }: Pick<Model, "totals">,
  caps: Weights,
  penalties: Penalties,
): Capped {
  const excesses = numbered(caps, base.cost.length);
  const program = withRows(
    withColumns(
      base,
      Object.keys(caps).map((name) => ({ name: `${name}.excess`, cost: penalties[name]! })),
    ),
    [...excesses].map(([name, excess]) => ({
      name: `${name}.cap`,
      sum: totals.get(name)!.minus(Linear.column(excess)),
      upper: caps[name]!,
    })),
  );
  return { ...program, capRows: numbered(caps, base.rowLower.length), excesses };
}

/** The objective with prices in place of the caps. */
export function pricedObjective({ minimize }: Objective, prices: Weights, penalties: Penalties): Weights {
  return { ...prices, [minimize]: 1 + (prices[minimize] ?? 0), [IMBALANCE]: penalties[IMBALANCE]! };
}

/** From an LP's row duals: what one more unit of each cap would save. */
export function capPrices({ capRows }: Capped, duals: Float64Array): Weights {
  return Object.fromEntries([...capRows].map(([name, row]) => [name, Math.max(0, -duals[row]!)]));
}

/** By how much a solution of `withSoftCaps` passes each cap, and misses the balances. */
export function missedIn({ totals }: Pick<Model, "totals">, { excesses }: Capped, values: Float64Array): Weights {
  const ofCaps = [...excesses].map(([name, column]) => [name, values[column]!]);
  return { ...Object.fromEntries(ofCaps), [IMBALANCE]: totals.get(IMBALANCE)!.valueIn(values) };
}

function numbered(caps: Weights, first: number): Map<string, number> {
  return new Map(Object.keys(caps).map((name, index) => [name, first + index]));
}
