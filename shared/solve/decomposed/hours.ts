import { SMALL_MILP } from "../../milp/exact.ts";
import { runOnce, withSession } from "../../milp/highs.ts";
import { Neighbourhoods } from "../../milp/neighbourhood.ts";
import { type Fixing, minimising, narrowed, objectiveValue, type Program } from "../../milp/program.ts";
import { SHORT, SURPLUS } from "../../model/balance.ts";
import type { Formulation, Hours } from "../../model/hub.ts";
import type { Direction } from "../../model/line.ts";
import { buildModel, IMBALANCE, type Model } from "../../model/model.ts";
import type { Carrier, System } from "../../system/system.ts";
import type { Journal } from "../journal.ts";
import { resumable, type SavedBasis, saveBasis } from "./linear-step.ts";
import { type Weights, weighted } from "./prices.ts";
import { type Window, windowsOf } from "./windows.ts";

/** The system with every size and direction given. Limits have nothing left to limit. */
export function withSizes(
  system: System,
  sizes: Readonly<Record<string, number>>,
  directions: Readonly<Record<string, Direction>> = {},
): System {
  const technologies = system.technologies.map((technology) => ({
    ...technology,
    sizing: { ...technology.sizing, existing: sizes[technology.name]!, segments: [] },
    ...(Object.hasOwn(directions, technology.name) && { from: directions[technology.name]!.from }),
  }));
  return { ...system, technologies, limits: [] };
}

/** The ceilings that make the covering rows exact for units whose size is given. */
export function fixedUnits({ technologies, solver }: System): Record<string, number> {
  const units = technologies.filter(
    (unit) =>
      unit.kind === "converter" && unit.switches && unit.sizing.segments.length === 0 && unit.sizing.existing > 0,
  );
  return solver.onOff === "exact" ? Object.fromEntries(units.map(({ name, sizing }) => [name, sizing.existing])) : {};
}

export interface HoursTask {
  /** Every size is given. */
  readonly system: System;
  /** The objective, with prices in place of the caps: a cap would tie every window to every other. */
  readonly weights: Weights;
  /** How much of the objective all windows together may leave on the table. @default 0.05% of it */
  readonly tolerance?: number;
  /** Hours to improve on. */
  readonly from?: Hours | undefined;
  /** Moves the windows' edges, as a share of their length. */
  readonly shift?: number;
  readonly slack?: Formulation["slack"];
  /**
   * Where a balance must be missed, fall short. More plant can make that up later, while a single hour of surplus would
   * shrink a unit until its least load fits.
   */
  readonly shunsSurplus?: boolean;
}

interface Progress {
  readonly values: Float64Array;
  readonly width: number;
  readonly done: number;
}

const WINDOW_NODES = 100;
/** In a window, missing the balance of a carrier with no store costs this many times as much as missing another. */
const UNSTORED = 1000;
/** Where it is shunned, a surplus costs this many times as much as a shortfall. */
const SHUNNED = 1000;

/**
 * Decides when each unit is on. It starts from the year's LP and makes one window after another integral, while the
 * rest of the year keeps its values. Absent if no hours were found that keep the units' own rules.
 */
export function chooseHours(
  { system, weights, tolerance, from, shift = 0, slack = "any", shunsSurplus = false }: HoursTask,
  journal: Journal,
): Hours | undefined {
  let built: { model: Model; program: Program } | undefined;
  const build = (): { model: Model; program: Program } => {
    if (built) return built;
    const model = buildModel(system, { slack: "any", covered: fixedUnits(system) });
    const program = minimising(model.program, weighted(model, weights));
    built = { model, program: shunsSurplus ? withDearSurplus(model, program) : program };
    return built;
  };

  const relaxed = journal.step<Float64Array | undefined, SavedBasis>("relaxed hours", (attempt) => {
    const { model, program } = build();
    const fixings = [...(from ? model.commitments : [])].flatMap(([name, { on }]) =>
      on!.map(({ columns }, step): Fixing => [columns[0]!, from![name]?.[step] ?? 0, from![name]?.[step] ?? 0]),
    );
    const short = slack === "demand" ? withinDemand(model, system.carriers) : [];
    return withSession({ ...narrowed(program, [...fixings, ...short]), integers: [] }, (session) => {
      const { status, solution } = session.run(resumable(session, attempt));
      return status === "late" ? attempt.giveUp(saveBasis(session)) : solution;
    });
  });
  if (!relaxed) return undefined;

  return journal.step<Hours | undefined, Progress>("hours", ({ deadline, saved, giveUp }) => {
    const { model, program } = build();
    const neighbourhoods = new Neighbourhoods(forWindows(model, program, slack));
    const values = (saved?.values ?? relaxed).slice();
    const isWhole = (column: number): boolean => Math.abs(values[column]! - Math.round(values[column]!)) < 1e-6;
    const isInteger = new Set(program.integers);
    const allowed = tolerance ?? 5e-4 * Math.abs(valueWithoutSlack(model, weights, relaxed));

    // A window that cannot be made integral between its neighbours is tried again as part of a longer one.
    for (let width = saved?.width ?? 1; width <= 16; width *= 4) {
      const windows = [...windowsOf(model, width, shift)];
      for (let done = saved?.width === width ? saved.done : 0; done < windows.length; done++) {
        const { free, decided }: Window = windows[done]!;
        const isSettled = decided.every(isWhole);
        if (decided.length === 0 || (isSettled && !(from && width === 1))) continue;
        // What is whole in the margins stays whole, so that no window undoes its neighbour's work.
        const integers = [
          ...new Set([...decided, ...free.filter((column) => isInteger.has(column) && isWhole(column))]),
        ];
        const small = neighbourhoods.around(values, free, integers);
        const start = Float64Array.from(free, (column) => values[column]!);
        const isRetry = saved?.done === done && saved.width === width;
        const { status, solution, value } = runOnce(small, {
          deadline,
          start: isSettled ? start : undefined,
          tuning: {
            ...SMALL_MILP,
            mip_rel_gap: 0,
            mip_abs_gap: allowed / windows.length,
            mip_max_nodes: WINDOW_NODES * width,
          },
        });
        if (status === "late" && !(isRetry && solution)) return giveUp({ values, width, done });
        if (!solution || (isSettled && value >= objectiveValue(small, start))) continue;
        for (const [index, column] of free.entries()) values[column] = solution[index]!;
      }
      if (program.integers.every(isWhole)) {
        const hours = [...model.commitments].map(([name, { on }]) => [
          name,
          Int8Array.from(on!, (isOn) => Math.round(isOn.valueIn(values))),
        ]);
        return Object.fromEntries(hours);
      }
    }
    return undefined;
  });
}

function valueWithoutSlack(model: Model, weights: Weights, values: Float64Array): number {
  return weighted(model, { ...weights, [IMBALANCE]: 0 }).valueIn(values);
}

function withDearSurplus({ balances }: Model, program: Program): Program {
  const cost = program.cost.slice();
  for (const { takers } of balances.values()) {
    const surplus = takers.find(({ owner }) => owner === SURPLUS)?.flow ?? [];
    for (const { columns } of surplus) cost[columns[0]!]! *= SHUNNED;
  }
  return { ...program, cost };
}

/**
 * A window cannot draw on a store beyond its edges, as the LP that follows will. So it is to put whatever it misses on
 * a stored carrier: a unit that needs a little more fuel than the window holds is then switched on all the same.
 */
function forWindows(model: Model, program: Program, slack: Formulation["slack"]): Program {
  const { carriers, technologies } = model.system;
  const stores = technologies.flatMap((unit) => (unit.kind === "storage" && unit.sizing.existing > 0 ? unit : []));
  const unstored = carriers.filter(({ name }) => !stores.some(({ carrier }) => carrier === name));
  const cost = program.cost.slice();
  for (const { name } of stores.length > 0 ? unstored : []) {
    const { givers, takers } = model.balances.get(name)!;
    const misses = [...givers, ...takers].filter(({ owner }) => owner === SHORT || owner === SURPLUS);
    for (const { columns } of misses.flatMap(({ flow }) => flow)) cost[columns[0]!]! *= UNSTORED;
  }
  return narrowed({ ...program, cost }, slack === "demand" ? withinDemand(model, unstored) : []);
}

/** Holds each shortfall to the demand, so that it feeds no converter. */
function withinDemand({ balances, timeline }: Model, carriers: readonly Carrier[]): Fixing[] {
  return carriers.flatMap(({ name, demand }) => {
    const demandAt = timeline.steps.sample(demand);
    const short = balances.get(name)!.givers.find(({ owner }) => owner === SHORT)?.flow ?? [];
    return short.map(({ columns }, step): Fixing => [columns[0]!, 0, Math.max(0, demandAt(step))]);
  });
}
