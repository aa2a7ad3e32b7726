import { Linear } from "../../milp/linear.ts";
import { minimising, narrowed, objectiveValue, type Program, withRows } from "../../milp/program.ts";
import { pairsInUse, type Solution, settle } from "../../milp/settle.ts";
import { programFor } from "../../model/caps.ts";
import type { Model } from "../../model/model.ts";
import { DESIGN } from "../../model/sheet.ts";
import type { Objective } from "../../system/system.ts";
import { isCrumb, mayDropCrumb } from "../crumbs.ts";
import type { Journal } from "../journal.ts";
import { stage } from "../stage.ts";

/** Up to this many rows, a further LP to break ties costs too little to matter. */
const SMALL_PROGRAM = 20_000;

/**
 * Optima are flat, so the solver's choice among near ties would show as noise along a sweep. This drops crumbs of
 * plant, and then takes the least plant among exact ties, preferring technologies that the study lists first.
 */
export function withLeastPlant(
  model: Model,
  objective: Objective,
  start: Float64Array,
  bound: number,
  journal: Journal,
): Float64Array {
  const { gap } = model.problem.solver;
  let program: Program = programFor(model, objective);
  let values = start;
  const attempt = (variant: Program, choices: Float64Array): Solution | undefined =>
    stage(() =>
      journal.step("least plant", ({ deadline, giveUp }) => {
        return (
          settle(variant, choices, pairsInUse(variant, choices), { deadline }) ??
          (Date.now() >= deadline ? giveUp() : undefined)
        );
      }),
    );

  const cost = model.totals.get("cost")!.dense(values.length);
  const gross = cost.reduce((sum, rate, column) => sum + Math.abs(rate * values[column]!), 0);
  const { sizes } = model.design;
  const sized = [...sizes].flatMap(([name, { whole }]) => whole.columns.map((column) => ({ name, column })));
  const startValue = objectiveValue(program, start);
  for (const { name, column } of gap > 0 ? sized : []) {
    if (!isCrumb(model, name, values, gross)) continue;
    // Plant that stands already keeps its schedule.
    const isUndone = (other: number): boolean =>
      model.owners[other]!.name === name && (sizes.get(name)!.existing === 0 || model.places[other] === DESIGN);
    const choices = values.slice();
    for (const other of program.integers.filter(isUndone)) choices[other] = 0;
    const lighter = narrowed(program, [[column, 0, 0]]);
    const found = attempt(lighter, choices);
    if (found && mayDropCrumb(startValue, found.value, bound, gap)) [program, values] = [lighter, found.values];
  }

  const built = sized.filter(({ column }) => values[column]! > 0);
  const isFree = built.some(({ name }) =>
    model.problem.design.sizings.get(name)!.segments.some(({ perSize }) => perSize === 0),
  );
  if (built.length === 0 || (!isFree && (sized.length < 2 || program.rowLower.length > SMALL_PROGRAM))) return values;
  const plant = Linear.sum(sized.map(({ column }, index) => Linear.column(column).times(1 + index / 64)));
  const held = { name: "held", sum: model.totals.get(objective.minimize)!, upper: objectiveValue(program, values) };
  const least = attempt(minimising(withRows(program, [held]), plant), values);
  return least && least.value < (1 - 1e-5) * plant.valueIn(values) ? least.values : values;
}
