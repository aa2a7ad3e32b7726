import { withSession } from "../../milp/highs.ts";
import { type Fixing, INFINITY, narrowed } from "../../milp/program.ts";
import { checked, untangle, withChoicesOf } from "../../milp/settle.ts";
import type { Hours } from "../../model/hub.ts";
import { buildModel, IMBALANCE, type Model, programFor } from "../../model/model.ts";
import type { System } from "../../system/system.ts";
import type { Journal } from "../journal.ts";
import { marginalPricesIn } from "../marginal.ts";
import { type Design, readDesign } from "../outcome.ts";
import type { MarginalPrices } from "../strategy.ts";
import { basisFrom, resumable, type SavedBasis, saveBasis } from "./linear-step.ts";
import { capPrices, nudges, type Penalties, type Weights, withSoftCaps } from "./prices.ts";

/** Every discrete choice of a design, and sizes to start from. */
export interface Choices {
  /** A value for each of the design's columns. */
  readonly design: readonly number[];
  /** Absent with on/off relaxed. */
  readonly hours: Hours | undefined;
  /** What one more unit of each cap saves, as far as is known. */
  readonly capPrices: Weights;
}

export interface ResizeTask extends Choices {
  readonly system: System;
  readonly penalties: Penalties;
  readonly tieBreak: string | undefined;
  /** Technologies of which nothing new may be built. */
  readonly without: readonly string[];
}

export interface Resized extends Choices {
  readonly without: readonly string[];
  readonly penalties: Penalties;
  /** The objective, penalties included. */
  readonly value: number;
  /** The totals (and IMBALANCE) whose slack was used. */
  readonly missed: readonly string[];
  /** Where its LP ended. */
  readonly basis: SavedBasis | undefined;
  /** Of the model that `restricted` gives. */
  readonly values: Float64Array;
}

/** The box within which sizes may move, as a share of those at its centre. */
interface Stage {
  readonly centre: readonly number[];
  readonly radius: number;
}

const FIRST_RADIUS = 0.02;

/** The model with the hours fixed, in which what is left out has no operation at all. */
function restricted({ system, hours, without }: Pick<ResizeTask, "system" | "hours" | "without">): Model {
  return buildModel(system, { slack: "any", hours, without });
}

/** With the hours and the cost segments fixed, what is left is an LP. This gives its exact optimum. */
export function resize(task: ResizeTask, journal: Journal): Resized | undefined {
  return journal.step<Resized | undefined, SavedBasis & { stage: Stage | undefined }>("resize", (attempt) => {
    const { system, design, hours, without, penalties } = task;
    const { minimize, caps } = system.objective;
    const model = restricted(task);
    const objective = model.totals.get(minimize)!;
    const program = withSoftCaps(model, objective.plus(nudges(model, task.tieBreak)), caps, penalties);
    const choices = program.integers.map((column): Fixing => [column, design[column]!, design[column]!]);
    const linear = { ...narrowed(program, choices), integers: [] };

    return withSession(linear, (session) => {
      const options = resumable(session, attempt);
      const giveUp = (stage: Stage | undefined): never => {
        const basis = saveBasis(session);
        return attempt.giveUp(basis && { ...basis, stage });
      };
      // Sizes and caps touch every step, which makes each pivot slow. So the LP is first solved with the sizes held
      // and the caps priced, and the sizes are then let go bit by bit.
      let stage = attempt.saved?.stage;
      if (!stage) {
        const excesses = Object.keys(caps).map((name, index) => ({ name, column: model.program.cost.length + index }));
        const held = narrowed(
          linear,
          design.map((value, column) => [column, value, value]),
        );
        const cost = linear.cost.slice();
        for (const { name, column } of excesses)
          [held.lower[column], cost[column]] = [-INFINITY, task.capPrices[name] ?? 0];
        session.setBounds(held);
        session.setCosts(cost);
        if (session.run(options).status === "late") return giveUp(undefined);
        session.setCosts(linear.cost);
        stage = { centre: design, radius: FIRST_RADIUS };
      }
      const sizes = [...model.sizes.values()].flatMap(({ whole }) => whole.columns);
      while (stage.radius < 2) {
        const { centre, radius }: Stage = stage;
        const box = narrowed(
          linear,
          sizes.map((column) => [column, centre[column]! * (1 - radius), centre[column]! * (1 + radius) + radius]),
        );
        session.setBounds(box);
        const { status, solution } = session.run(options);
        if (status === "late") return giveUp(stage);
        const isHeld = (column: number): boolean =>
          (["lower", "upper"] as const).some(
            (side) => box[side][column] !== linear[side][column] && solution![column] === box[side][column],
          );
        if (!solution || !sizes.some(isHeld)) break;
        stage = { centre: [...solution.subarray(0, design.length)], radius: 2 * radius };
      }
      session.setBounds(linear);
      const values = untangle(session, linear, options);
      if (!values) return session.wasLate ? giveUp(stage) : undefined;

      const names = Object.keys(caps);
      const misses = [
        ...names.map((name, index) => [name, values[model.program.cost.length + index]!] as const),
        [IMBALANCE, model.totals.get(IMBALANCE)!.valueIn(values)] as const,
      ];
      const prices = capPrices(session, linear, names);
      return {
        design: design.map((_, column) => Math.max(0, values[column]! < 1e-9 ? 0 : values[column]!)),
        hours,
        without,
        penalties,
        value: misses.reduce((sum, [name, amount]) => sum + penalties[name]! * amount, objective.valueIn(values)),
        missed: misses.filter(([, amount]) => amount > 1e-7).map(([name]) => name),
        capPrices: prices,
        basis: saveBasis(session),
        values,
      };
    });
  });
}

/** From the LP that gave a design, without the nudges that break ties, which would show in the duals. */
export function marginalPricesAt(system: System, resized: Resized, journal: Journal): MarginalPrices | undefined {
  return marginalPricesIn(system, journal, () => {
    const { minimize, caps } = system.objective;
    const model = restricted({ system, ...resized });
    const program = withSoftCaps(model, model.totals.get(minimize)!, caps, resized.penalties);
    return { linear: withChoicesOf(program, resized.values), basis: resized.basis && basisFrom(resized.basis) };
  });
}

/** A resized design as a solution of the whole MILP, if it is one: every row is checked. */
export function inWholeModel(
  system: System,
  resized: Resized,
): { model: Model; values: Float64Array; design: Design } | undefined {
  const found = new Map<string, number>();
  const { program: part } = restricted({ system, ...resized });
  for (const column of part.cost.keys())
    if (resized.values[column] !== 0) found.set(part.columnName(column), resized.values[column]!);

  const model = buildModel(system);
  const values = model.program.cost.map((_, column) => found.get(model.program.columnName(column)) ?? 0);
  for (const column of model.program.integers) values[column] = Math.round(values[column]!);
  for (const [name, { on, sizeOn }] of model.commitments) {
    const size = model.sizes.get(name)!.whole.valueIn(values);
    resized.hours?.[name]?.forEach((isOn, step) => {
      for (const column of sizeOn[step]!.columns) values[column] = isOn * size;
      values[on![step]!.columns[0]!] = isOn;
    });
  }
  const solution = checked(programFor(model, system.objective), values);
  return solution && { model, values: solution.values, design: readDesign(model, solution.values) };
}
