import { loadSolver } from "../milp/highs.ts";
import { INFINITY, isWithinGap, relativeGap } from "../milp/program.ts";
import { costFits } from "../study/resolve/power-law.ts";
import { withoutHugeMaxima } from "../system/no-limit.ts";
import { eachInUnits, rescaled } from "../system/rescale.ts";
import { solverUnits } from "../system/scale.ts";
import { largestSize, type Scale, type System } from "../system/system.ts";
import { clusteringError } from "../time/clustering.ts";
import { stepsPerDay } from "../time/horizon.ts";
import { makeTimeline } from "../time/timeline.ts";
import { breachInStudyUnits } from "./audit/caps.ts";
import { startWarnings } from "./audit/starts.ts";
import { vanishingWarnings, withoutNeedlessLosses } from "./audit/vanishing.ts";
import type { Checkpoint } from "./checkpoint.ts";
import { chooseStrategy } from "./choose.ts";
import { direct } from "./direct.ts";
import { checkFullYear } from "./full-year.ts";
import { explainInfeasible } from "./infeasible.ts";
import { type Control, Journal, Paused } from "./journal.ts";
import { type Design, figure, type Outcome, objectiveValue, readDesign } from "./outcome.ts";
import { readOut } from "./readout/readout.ts";
import { inStudyUnits } from "./readout/study-units.ts";
import type { Optimum, Task } from "./strategy.ts";

export interface Solved {
  readonly outcome: Outcome;
  /** For `Task.lessons` of related scenarios. */
  readonly lesson?: unknown;
  /** How the design runs, compressed. */
  readonly dispatch?: Uint8Array | undefined;
}

type Answer = Omit<Outcome, "seconds"> & Omit<Solved, "outcome">;

/** A size is priced wrongly where its segment misses the power law by more than this share. */
const LARGE_FIT_ERROR = 0.1;

/** Solves one scenario, or gets as far as the deadline allows. A fault gives a `failed` outcome and never throws. */
export async function solveScenario(task: Task, control: Control = {}): Promise<Solved | { checkpoint: Checkpoint }> {
  await loadSolver();
  const journal = new Journal(control);
  try {
    const { lesson, dispatch, ...answer } = answerWithinReach(task, journal);
    const outcome = { ...answer, ...approximations(task.system, answer), seconds: journal.seconds };
    return { outcome, lesson, dispatch };
  } catch (error) {
    if (error instanceof Paused) return { checkpoint: journal.checkpoint() };
    const message = error instanceof Error ? error.message : String(error);
    return { outcome: { status: "failed", seconds: journal.seconds, message } };
  }
}

/** A maximum far beyond the study's flows is first taken as no limit. Only if the optimum needs it, is it put back. */
function answerWithinReach(task: Task, journal: Journal): Answer {
  const near = withoutHugeMaxima(task.system, task.fixedSizes ? "typed as no limit" : "beyond reach");
  const answer = answerUnder(near, solverUnits(task.system), task, journal);
  if (answer.status !== "unbounded") return answer;
  const far = withoutHugeMaxima(task.system, "typed as no limit");
  const maxima = ({ carriers, technologies }: System): string =>
    JSON.stringify([
      carriers.map((carrier) => [carrier.import?.max, carrier.export?.max]),
      technologies.map((each) => [largestSize(each.sizing), each.kind === "storage" && each.maxPower]),
    ]);
  if (maxima(far) === maxima(near)) return answer;
  // Plant will dwarf the demand, which is made small to leave room for it.
  return answerUnder(far, solverUnits(task.system, 5), { ...task, lessons: [] }, journal);
}

/** Solves `system`, which is the task's own with other maxima, in the solver's units. */
function answerUnder(system: System, scale: Scale, task: Task, journal: Journal): Answer {
  const fixedSizes = task.fixedSizes && eachInUnits(task.fixedSizes, scale.size);
  const { lesson, dispatch, breachOf, ...scaled } = answerTask(
    { ...task, system: rescaled(system, scale), fixedSizes },
    journal,
  );
  const answer = inStudyUnits(scaled, scale, system.objective);
  if (!answer.sizes) return answer;

  const endless = system.technologies.filter(({ name, sizing }, index) => {
    const isHeldByReach = largestSize(sizing) < largestSize(task.system.technologies[index]!.sizing);
    return isHeldByReach && answer.sizes![name]! > largestSize(sizing) / 10;
  });
  if (endless.length > 0) {
    const names = endless.map(({ name }) => name).join(" and ");
    const message = `building ${names} pays without limit. Set a realistic size.max, or a max on what is exported.`;
    return { status: "unbounded", strategy: answer.strategy, message };
  }
  const breach = breachOf?.(task.system, answer as Design);
  if (breach !== undefined)
    throw new Error(`in the design found, ${breach}: the study's numbers span too wide a range.`);
  return { ...answer, lesson, dispatch };
}

function answerTask(
  task: Task,
  journal: Journal,
): Answer & { breachOf?: (study: System, design: Design) => string | undefined } {
  const { system } = task;
  const { gap, timeLimit } = system.solver;
  const { name: strategy, solve } = chooseStrategy(system);
  let optimum: Optimum = journal.within(timeLimit, () => solve(task, journal));

  if (!optimum.design && optimum.bound === INFINITY && optimum.infeasible === undefined) {
    const { reason, witness } = journal.within(timeLimit, () => explainInfeasible(system, solve, journal));
    if (reason !== undefined) return { status: "infeasible", strategy, message: reason };
    optimum = witness
      ? journal.within(timeLimit, () => direct(task, journal, witness.model, witness.values))
      : { bound: -INFINITY };
  }
  const { bound, costBound, unbounded, infeasible, marginalPrices, unmet, lesson } = optimum;
  if (infeasible !== undefined) return { status: "infeasible", strategy, message: infeasible };
  if (unbounded !== undefined) return { status: "unbounded", strategy, message: unbounded };
  if (!optimum.design) {
    const message =
      timeLimit === undefined
        ? "the search ended with no design and no proof that there is none; give every store and grid a maximum, or set solver.timeLimit to search for longer."
        : `no design was found within solver.timeLimit (${timeLimit} s).`;
    return { status: "unsolved", strategy, message, ...(Number.isFinite(bound) && { bound }) };
  }

  const isChecked = system.time.typicalDays?.check && !task.fixedSizes && !task.isTrial;
  const checked = isChecked
    ? journal.within(timeLimit, () => checkFullYear(system, optimum.design!, journal))
    : undefined;
  const { warnings: ofRealYear = [], ...fullYear } = checked ?? {};
  const notes = [...(optimum.warnings ?? []), ...ofRealYear.map((warning) => `over the real year, ${warning}`)];
  if (isChecked && !checked) notes.push("the full-year check found no way to run this design in the time allowed.");

  let { design } = optimum;
  let details = {};
  const solution = optimum.solution?.();
  if (solution) {
    const { model } = solution;
    const loses = vanishingWarnings(model, solution.values).length > 0;
    const values = loses
      ? journal.step("losses", (attempt) => withoutNeedlessLosses(model, solution.values, attempt))
      : solution.values;
    design = readDesign(model, values);
    notes.unshift(...vanishingWarnings(model, values), ...(checked ? [] : startWarnings(model, values)));
    const breachOf = (study: System, found: Design) => breachInStudyUnits(study, found, model, values);
    details = { ...readOut(model, values), breachOf };
  }
  const value = objectiveValue(design, system.objective);
  return {
    status: isWithinGap(value, bound, gap) ? "optimal" : "feasible",
    ...design,
    ...details,
    ...(Number.isFinite(bound) && { gap: relativeGap(value, bound), bound: Math.min(bound, value) }),
    ...(Number.isFinite(costBound) && { costBound: Math.min(costBound!, design.cost) }),
    strategy,
    ...(checked && { fullYear: fullYear as Outcome["fullYear"] }),
    ...(marginalPrices && { marginalPrices }),
    ...(unmet && { unmet }),
    ...(notes.length > 0 && { notes }),
    lesson,
  };
}

/** Where the model is not the real year with real on/off and real prices, the result says so. */
function approximations(system: System, { sizes, notes = [] }: Answer): Partial<Outcome> {
  const { typicalDays } = system.time;
  const groups = makeTimeline(system).dayGroups;
  const errors = typicalDays?.series.map(({ name, values }) => [
    name,
    clusteringError(values, groups!, stepsPerDay(system.time)),
  ]);
  const fits = sizes ? costFits(system, sizes) : {};
  const mispriced = Object.entries(fits).flatMap(([name, { error = 0, worstError }]) =>
    Math.abs(error) > Math.max(LARGE_FIT_ERROR, worstError)
      ? `${name} is priced ${figure(100 * error)}% off its powerLaw at the size built; bring size.min and size.max nearer to that size.`
      : [],
  );
  return {
    ...(Object.keys(fits).length > 0 && { costFits: fits }),
    ...(mispriced.length > 0 && { notes: [...notes, ...mispriced] }),
    ...(system.solver.onOff === "relaxed" && { onOff: "relaxed" }),
    ...(errors && { clustering: Object.fromEntries(errors) }),
  };
}
