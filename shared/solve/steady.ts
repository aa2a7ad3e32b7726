import { Linear } from "../milp/linear.ts";
import { isWithinGap, minimising, narrowed, objectiveValue, type Program, withRows } from "../milp/program.ts";
import { type Solution, settle } from "../milp/settle.ts";
import { type Model, programFor } from "../model/model.ts";
import type { Objective } from "../system/system.ts";
import type { Journal } from "./journal.ts";
import { stage } from "./stage.ts";

/** New plant is a crumb if it costs less than this share of the year's gross cost. */
const CRUMB_SHARE = 0.002;
/** The share of the gap that may be spent on doing without a crumb. */
const CRUMB_ALLOWANCE = 0.02;
/** Up to this many rows, a further LP to break ties costs too little to matter. */
const SMALL_PROGRAM = 20_000;

/**
 * Optima are flat, so the solver's choice among near ties would show as noise along a sweep. This drops crumbs of
 * plant, and then takes the least plant among exact ties, preferring technologies that the study lists first.
 */
export function steady(
  model: Model,
  objective: Objective,
  start: Float64Array,
  bound: number,
  journal: Journal,
): Float64Array {
  const { gap } = model.system.solver;
  let program = programFor(model, objective);
  let values = start;
  const attempt = (variant: Program, choices: Float64Array): Solution | undefined =>
    stage(() =>
      journal.step("steady", ({ deadline, giveUp }) => {
        const decided = variant.pairs.filter(
          (pair) => !pair.cancels && choices[pair.first]! + choices[pair.second]! > 0,
        );
        return settle(variant, choices, decided, { deadline }) ?? (Date.now() >= deadline ? giveUp() : undefined);
      }),
    );

  const cost = model.totals.get("cost")!.dense(values.length);
  const gross = cost.reduce((sum, rate, column) => sum + Math.abs(rate * values[column]!), 0);
  const sized = [...model.sizes].flatMap(([name, { whole }]) => whole.columns.map((column) => ({ name, column })));
  const startValue = objectiveValue(program, start);
  for (const { name, column } of gap > 0 ? sized : []) {
    const isOwn = (other: number): boolean => program.columnName(other).startsWith(`${name}.`);
    let spent = 0;
    for (let other = 0; model.places[other]! < 0; other++) if (isOwn(other)) spent += cost[other]! * values[other]!;
    if (!(spent > 0 && spent < CRUMB_SHARE * gross)) continue;
    const choices = values.slice();
    const unbuilt = model.sizes.get(name)!.whole.constant === 0;
    for (const other of program.integers) if (isOwn(other) && (unbuilt || model.places[other]! < 0)) choices[other] = 0;
    const lighter = narrowed(program, [[column, 0, 0]]);
    const found = attempt(lighter, choices);
    if (!found || !isWithinGap(found.value, startValue, CRUMB_ALLOWANCE * gap)) continue;
    if (isWithinGap(startValue, bound, gap) && !isWithinGap(found.value, bound, gap)) continue;
    [program, values] = [lighter, found.values];
  }

  const built = sized.filter(({ column }) => values[column]! > 0);
  const isFree = built.some(({ name }) =>
    model.system.technologies
      .find((technology) => technology.name === name)!
      .sizing.segments.some(({ perSize }) => perSize === 0),
  );
  if (built.length === 0 || (!isFree && (sized.length < 2 || program.rowLower.length > SMALL_PROGRAM))) return values;
  const plant = new Linear(
    sized.map(({ column }) => column),
    sized.map((_, index) => 1 + index / 64),
    0,
  );
  const held = { name: "held", sum: model.totals.get(objective.minimize)!, upper: objectiveValue(program, values) };
  const least = attempt(minimising(withRows(program, [held]), plant), values);
  return least && least.value < (1 - 1e-5) * plant.valueIn(values) ? least.values : values;
}
