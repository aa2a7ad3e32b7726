import { loadSolver } from "../milp/highs.ts";
import { INFINITY, isWithinGap, relativeGap } from "../milp/program.ts";
import { makeTimeline } from "../model/timeline.ts";
import { clusteringError } from "../series/clustering.ts";
import { costFits } from "../study/power-law.ts";
import type { System } from "../study/system.ts";
import { stepsPerDay } from "../study/time.ts";
import type { Checkpoint } from "./checkpoint.ts";
import { chooseStrategy } from "./choose.ts";
import { checkFullYear } from "./full-year.ts";
import { explainInfeasible } from "./infeasible.ts";
import { type Control, Journal, Paused } from "./journal.ts";
import { type Outcome, objectiveValue } from "./outcome.ts";
import { readOut } from "./readout/readout.ts";
import type { Task } from "./strategy.ts";

export interface Solved {
  readonly outcome: Outcome;
  /** For `Task.lessons` of related scenarios. */
  readonly lesson?: unknown;
  /** How the design runs, compressed. */
  readonly dispatch?: Uint8Array | undefined;
}

/** Solves one scenario, or gets as far as the deadline allows. A fault gives a `failed` outcome and never throws. */
export async function solveScenario(task: Task, control: Control = {}): Promise<Solved | { checkpoint: Checkpoint }> {
  await loadSolver();
  const journal = new Journal(control);
  try {
    const { lesson, dispatch, ...answer } = answerTask(task, journal);
    return { outcome: { ...answer, ...approximations(task.system), seconds: journal.seconds }, lesson, dispatch };
  } catch (error) {
    if (error instanceof Paused) return { checkpoint: journal.checkpoint() };
    const message = error instanceof Error ? error.message : String(error);
    return { outcome: { status: "failed", seconds: journal.seconds, message } };
  }
}

function answerTask(task: Task, journal: Journal): Omit<Outcome, "seconds"> & Omit<Solved, "outcome"> {
  const { system } = task;
  const { gap, timeLimit } = system.solver;
  const { name: strategy, solve } = chooseStrategy(system);
  const optimum = journal.within(timeLimit, () => solve(task, journal));
  const { design, bound, costBound, unbounded, marginalPrices, unmet, notes, lesson } = optimum;

  if (unbounded !== undefined) return { status: "unbounded", strategy, message: unbounded };
  if (!design && bound === INFINITY) {
    const message = optimum.infeasible ?? journal.within(timeLimit, () => explainInfeasible(system, solve, journal));
    return { status: "infeasible", strategy, message };
  }
  if (!design) {
    const message =
      timeLimit === undefined
        ? "the search ended with no design and no proof that there is none; give every store and grid a maximum, or set solver.timeLimit to search for longer."
        : `no design was found within solver.timeLimit (${timeLimit} s).`;
    return { status: "unsolved", strategy, message, ...(Number.isFinite(bound) && { bound }) };
  }

  const isChecked = system.time.typicalDays?.check && !task.fixedSizes && !task.isTrial;
  const fullYear = isChecked ? journal.within(timeLimit, () => checkFullYear(system, design, journal)) : undefined;
  const remarks = [...(notes ?? [])];
  if (isChecked && !fullYear) remarks.push("the full-year check found no way to run this design in the time allowed.");

  const fits = costFits(system, design.sizes);
  const solution = optimum.solution?.();
  const value = objectiveValue(design, system.objective);
  return {
    status: isWithinGap(value, bound, gap) ? "optimal" : "feasible",
    ...design,
    ...(solution && readOut(solution.model, solution.values)),
    ...(Number.isFinite(bound) && { gap: relativeGap(value, bound), bound: Math.min(bound, value) }),
    ...(Number.isFinite(costBound) && { costBound: Math.min(costBound!, design.cost) }),
    strategy,
    ...(Object.keys(fits).length > 0 && { costFits: fits }),
    ...(fullYear && { fullYear }),
    ...(marginalPrices && { marginalPrices }),
    ...(unmet && { unmet }),
    ...(remarks.length > 0 && { notes: remarks }),
    lesson,
  };
}

/** Where the model is not the real year with real on/off, the result says so. */
function approximations(system: System): Pick<Outcome, "onOff" | "clustering"> {
  const { typicalDays } = system.time;
  const groups = makeTimeline(system).dayGroups;
  const errors = typicalDays?.series.map(({ name, values }) => [
    name,
    clusteringError(values, groups!, stepsPerDay(system.time)),
  ]);
  return {
    ...(system.solver.onOff === "relaxed" && { onOff: "relaxed" }),
    ...(errors && { clustering: Object.fromEntries(errors) }),
  };
}
