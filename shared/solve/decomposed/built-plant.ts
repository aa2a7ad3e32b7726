import { type Bases, type NamedBasis, namedBasis } from "../../milp/bases.ts";
import { withSession } from "../../milp/highs.ts";
import { Parametric, pick } from "../../milp/parametric.ts";
import { type Fixing, narrowed } from "../../milp/program.ts";
import { withChoicesOf } from "../../milp/settle.ts";
import type { Statuses } from "../../milp/statuses.ts";
import { capPrices, missedIn, type Penalties, withSoftCaps } from "../../model/caps.ts";
import { valuesAt } from "../../model/design.ts";
import type { Model, Weights } from "../../model/model.ts";
import { type Expected, type SavedSizing, sizeGradually } from "../integer/trust-region.ts";
import type { Attempt } from "../journal.ts";

export interface PlantQuery extends Expected {
  readonly penalties: Penalties;
  /** On the design's columns. */
  readonly ranges: readonly Fixing[];
}

interface Setting {
  /** The operation's columns of the plant at work. */
  readonly working: Int32Array;
  /** How many of the model's first rows are the design's. */
  readonly designRows: number;
  readonly bases: Bases;
  readonly statuses: Statuses;
}

export interface PlantOptimum {
  /** For each column of the model. */
  readonly values: Float64Array;
  /** For each column that is not at work: what a unit of it changes the cost of the rest by. */
  readonly slopes: Float64Array;
  readonly capPrices: Weights;
  readonly missed: Weights;
  readonly basis: NamedBasis | undefined;
}

/**
 * The best sizes of the plant that a design builds, in the cost segments that it has, with on/off relaxed.
 *
 * Cuts take a few dozen solves to find those, and then only nearly. With the unbuilt plant left out, one LP over sizes
 * and operation is small. Its duals also give the one cut that holds this optimum in place from every side.
 */
export function sizeBuiltPlant(
  model: Pick<Model, "problem" | "program" | "design" | "totals">,
  { working, designRows, bases, statuses }: Setting,
  query: PlantQuery,
  attempt: Attempt<SavedSizing>,
): PlantOptimum | undefined {
  const { design } = model;
  const { starts, columns, values: entries, rowLower } = model.program;
  const soft = withSoftCaps(model, query.penalties);
  const count = soft.cost.length;
  const start = valuesAt(design, query.design, count);
  const isWorking = new Uint8Array(count);
  for (const column of working) isWorking[column] = 1;
  const isAtWork = (row: number): boolean => {
    for (let entry = starts[row]!; entry < starts[row + 1]!; entry++) if (isWorking[columns[entry]!]) return true;
    return false;
  };

  const whole = narrowed(withChoicesOf(soft, start), query.ranges);
  // The design's columns come first, and so keep their numbers.
  const free = Int32Array.from([...design.columns, ...working, ...soft.excesses.values()]);
  const part = new Parametric(whole, free, (row) => row < designRows || row >= rowLower.length || isAtWork(row));
  const linear = {
    ...part.program,
    ...part.boundsAt(new Float64Array(count)),
    cost: pick(whole.cost, free),
    excesses: new Map([...soft.excesses].map(([name, column]) => [name, free.length - count + column])),
  };
  if (linear.lower.some((lower, column) => lower > linear.upper[column]! + 1e-7)) return undefined;

  return withSession(linear, (session) => {
    const { basis: own, known } = part.recall(statuses);
    const near = known > 0.5 ? undefined : bases.recall(linear);
    if (known > 0.5) session.setBasis(own);
    const sizing = { design, linear, expected: query, basis: near };
    const { solution } = sizeGradually(session, sizing, attempt, (options) => session.run(options));
    if (!solution) return undefined;
    const basis = session.basis();
    if (basis) {
      part.record(basis, statuses);
      bases.remember(linear, basis);
    }
    const values = new Float64Array(count);
    for (const [place, column] of free.entries()) values[column] = solution[place]!;

    const duals = part.rowDuals(session.duals());
    const slopes = new Float64Array(model.program.cost.length);
    for (let row = designRows; row < rowLower.length; row++) {
      for (let entry = starts[row]!; duals[row] !== 0 && entry < starts[row + 1]!; entry++)
        if (!isWorking[columns[entry]!]) slopes[columns[entry]!]! -= duals[row]! * entries[entry]!;
    }
    const missed = missedIn(model, soft, values);
    return { values, slopes, capPrices: capPrices(soft, duals), missed, basis: basis && namedBasis(linear, basis) };
  });
}
