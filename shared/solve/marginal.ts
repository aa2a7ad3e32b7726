import { withSession } from "../milp/highs.ts";
import { type Fixing, narrowed, type Program } from "../milp/program.ts";
import { untangle, withChoicesOf } from "../milp/settle.ts";
import { type Model, programFor } from "../model/model.ts";
import type { System } from "../study/system.ts";
import type { Journal } from "./journal.ts";
import { stage } from "./stage.ts";
import type { MarginalPrices } from "./strategy.ts";

/** From the row duals of an LP whose last rows are the caps. */
export function readMarginalPrices(
  { objective, limits }: System,
  program: Program,
  duals: Float64Array,
): MarginalPrices {
  const caps = Object.keys(objective.caps);
  const byRow = new Map<string, number>();
  for (let row = 0; limits.length > 0 && row < duals.length; row++) {
    if (duals[row] !== 0) byRow.set(program.rowName(row), duals[row]!);
  }
  const ofLimit = (name: string): number => (byRow.get(`${name}.min`) ?? 0) + (byRow.get(`${name}.max`) ?? 0);
  return {
    caps: Object.fromEntries(caps.map((name, index) => [name, duals[duals.length - caps.length + index]! + 0])),
    // A limit that only counts what is built has no price while those choices are held.
    limits: Object.fromEntries(limits.map(({ name, sizes }) => [name, Object.keys(sizes).length ? ofLimit(name) : 0])),
  };
}

/** Solves the LP that is left with a solution's hours, cost segments, unbuilt plant and directions of flow held. */
export function marginalPricesOf(model: Model, values: Float64Array, journal: Journal): MarginalPrices | undefined {
  const { system } = model;
  if (Object.keys(system.objective.caps).length + system.limits.length === 0) return undefined;
  return stage(() =>
    journal.step("marginal prices", ({ deadline, giveUp }) => {
      const program = programFor(model, system.objective);
      const unbuilt = [...model.sizes.values()]
        .flatMap(({ whole }) => whole.columns)
        .flatMap((column): Fixing[] => (values[column] === 0 ? [[column, 0, 0]] : []));
      const decided = program.pairs.filter((pair) => !pair.cancels && values[pair.first]! + values[pair.second]! > 0);
      const linear = narrowed(withChoicesOf(program, values, decided), unbuilt);
      return withSession(linear, (session) => {
        if (untangle(session, linear, { deadline })) return readMarginalPrices(system, linear, session.duals().rows);
        return session.wasLate ? giveUp() : undefined;
      });
    }),
  );
}
