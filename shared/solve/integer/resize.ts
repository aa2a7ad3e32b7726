import { type NamedBasis, unpackBasis } from "../../milp/bases.ts";
import { withSession } from "../../milp/highs.ts";
import { byName } from "../../milp/program.ts";
import { checked, untangle, withChoicesOf } from "../../milp/settle.ts";
import { capPrices, missedIn, type Penalties, programFor, withSoftCaps } from "../../model/caps.ts";
import { pointIn, valuesAt } from "../../model/design.ts";
import type { Schedule } from "../../model/hub.ts";
import { buildModel, type Model, type Weights } from "../../model/model.ts";
import type { Operation } from "../../model/operation.ts";
import { type Problem, withUnbuilt } from "../../model/problem.ts";
import type { Journal } from "../journal.ts";
import { namesAbove, tieBreakCosts } from "../penalties.ts";
import { marginalPricesIn } from "../readout/marginal.ts";
import { type StepPrices, stepPricesIn } from "../readout/step-prices.ts";
import { basisFrom, type SavedBasis, saveBasis } from "../resumable.ts";
import type { MarginalPrices, Request, WholeSolution } from "../strategy.ts";
import { type Expected, type SavedSizing, sizeGradually } from "./trust-region.ts";

/** Every discrete choice of a design, and sizes to start from. */
export interface Choices extends Expected {
  /** For each operation. One that is left out has every choice at 0. */
  readonly schedules: readonly Schedule[];
  /** Where much the same LP ended: that of a related solve under the same schedules, packed, or one of this solve. */
  readonly start?: string | NamedBasis | undefined;
}

export interface Terms extends Choices {
  readonly penalties: Penalties;
  readonly unbuilt: readonly string[];
}

export interface Resized extends Terms {
  /** The objective, penalties included. */
  readonly value: number;
  /** The totals (and IMBALANCE) whose slack was used. */
  readonly missed: readonly string[];
  /** Of the model that `underSchedules` gives, and where its LP ended. */
  readonly values: Float64Array;
  readonly basis: SavedBasis | undefined;
  readonly stepPrices?: StepPrices | undefined;
  /** In place of `values`, where it was sized by parts: those of each operation's own model, and the problem's totals. */
  readonly parts?: { readonly values: readonly Float64Array[]; readonly totals: Weights };
}

/** The model of the latest LP, by its solution. The check and the marginal prices would each build it again. */
let latest = new WeakMap<Float64Array, { problem: Problem; model: Model }>();

export function underSchedules(
  problem: Problem,
  { schedules, unbuilt, values }: Terms & Partial<Resized>,
  operations?: readonly Operation[],
): Model {
  const kept = values && !operations ? latest.get(values) : undefined;
  if (kept?.problem === problem) return kept.model;
  return buildModel(withUnbuilt(problem, unbuilt), { slack: "any", choices: schedules }, operations);
}

/** With the schedules and the cost segments fixed, what is left is an LP. This gives its exact optimum. */
export function resize(
  { problem, tieBreak }: Request,
  { start, ...terms }: Terms,
  journal: Journal,
): Resized | undefined {
  return journal.step<Resized | undefined, SavedSizing>("resize", (attempt) => {
    const model = underSchedules(problem, terms);
    const program = withSoftCaps(model, terms.penalties, tieBreakCosts(model, tieBreak));
    const linear = { ...program, ...withChoicesOf(program, valuesAt(model.design, terms.design, program.cost.length)) };

    return withSession(linear, (session) => {
      const sizing = {
        design: model.design,
        linear,
        expected: terms,
        basis: typeof start === "string" ? unpackBasis(start, linear) : start?.(linear),
      };
      const values = sizeGradually(session, sizing, attempt, (options) => untangle(session, linear, options));
      if (!values) return undefined;
      latest = new WeakMap([[values, { problem, model }]]);

      const duals = session.duals().rows;
      const missed = missedIn(model, linear, values);
      const objective = model.totals.get(problem.objective.minimize)!.valueIn(values);
      return {
        ...terms,
        design: pointIn(model.design, values).map((value) => (value < 1e-9 ? 0 : value)),
        value: Object.entries(missed).reduce((sum, [name, amount]) => sum + terms.penalties[name]! * amount, objective),
        missed: namesAbove(missed, 1e-7),
        capPrices: capPrices(linear, duals),
        stepPrices: stepPricesIn(model, duals),
        values,
        basis: saveBasis(session),
      };
    });
  });
}

/** From the LP that gave a design, without the costs that break ties, which would show in the duals. */
export function marginalPricesAt(problem: Problem, resized: Resized, journal: Journal): MarginalPrices | undefined {
  if (resized.parts) return undefined;
  return marginalPricesIn(problem, journal, () => {
    const model = underSchedules(problem, resized);
    const program = withSoftCaps(model, resized.penalties);
    const linear = { ...program, ...withChoicesOf(program, resized.values) };
    return { model, linear, basis: resized.basis && basisFrom(resized.basis) };
  });
}

/** A resized design as a solution of the whole MILP, if it is one: every row is checked. */
export function inWholeModel(
  problem: Problem,
  resized: Resized,
  model = buildModel(problem),
): WholeSolution | undefined {
  const found = inModelOf(model, resized);
  const solution = checked(programFor(found.model), found.values);
  return solution && { model: found.model, values: solution.values };
}

/** The same for a design that was sized by parts, with one operation in each model. One that breaks a row is absent. */
export function* inOwnModels(problem: Problem, resized: Resized): Generator<WholeSolution | undefined> {
  for (const operation of problem.operations) {
    const { model, values } = inModelOf(buildModel(problem, {}, [operation]), resized);
    const solution = checked(model.program, values);
    yield solution && { model, values: solution.values };
  }
}

function inModelOf(model: Model, resized: Resized): WholeSolution {
  const { problem } = model;
  const operations = model.operations.map(({ operation }) => operation);
  const named = resized.parts
    ? operations.map((each) =>
        namedValues(underSchedules(problem, resized, [each]), resized.parts!.values[problem.operations.indexOf(each)]!),
      )
    : [namedValues(underSchedules(problem, resized), resized.values)];
  const shared = named.length === 1 ? named[0]!.shared : new Map(named.flatMap((each) => [...each.shared]));
  const schedules = named.flatMap((each) => each.schedules);
  const values = model.program.cost.map((_, column) => shared.get(model.program.columnName(column)) ?? 0);
  for (const column of model.program.integers) values[column] = Math.round(values[column]!);

  // Under a schedule, the choices and their products with the sizes had no columns.
  for (const [index, { choices, commitments }] of model.operations.entries()) {
    for (const [label, chosen] of schedules[index]!) {
      for (const [step, { columns }] of choices.get(label)!.entries()) values[columns[0]!] = chosen[step]!;
    }
    for (const [name, modes] of commitments) {
      const size = model.design.sizes.get(name)!.whole;
      for (const { on, sizeOn } of problem.solver.onOff === "exact" && size.columns.length > 0 ? modes : []) {
        for (const [step, { columns }] of sizeOn.entries())
          values[columns[0]!] = on![step]!.valueIn(values) * size.valueIn(values);
      }
    }
  }
  return { model, values };
}

function namedValues({ program, operations }: Model, values: Float64Array) {
  const shared = byName(values.subarray(0, program.cost.length), program.columnName);
  const schedules = operations.map(({ choices }) =>
    [...choices].map(([label, flow]) => [label, flow.map(({ constant }) => constant)] as const),
  );
  return { shared, schedules };
}
