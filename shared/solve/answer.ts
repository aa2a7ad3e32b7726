import { INFINITY, isWithinGap, relativeGap } from "../milp/program.ts";
import { ModelTooLargeError } from "../model/model.ts";
import { withoutRisk } from "../model/outlook/accounts.ts";
import type { System } from "../system/system.ts";
import { checkInStudyUnits } from "./audit/caps.ts";
import { importsPastRoom, withoutIdleConnections } from "./audit/connections.ts";
import { startWarnings } from "./audit/starts.ts";
import { unweighedUnmetWarnings } from "./audit/unweighed.ts";
import { vanishingWarnings, withoutNeedlessLosses } from "./audit/vanishing.ts";
import { direct } from "./direct/direct.ts";
import { explainInfeasible } from "./explain/infeasible.ts";
import { toExtreme } from "./extreme/extreme.ts";
import { runGivenDesign } from "./fixed-design/given-design.ts";
import { overRealYear } from "./fixed-design/operate.ts";
import { type OperatedAll, operateAll } from "./fixed-design/operate-all.ts";
import type { Journal } from "./journal.ts";
import { type Design, type Finding, holds, isDecided, minimisedCost, objectiveValue } from "./outcome.ts";
import { atBestOperation } from "./outlook/best-operation.ts";
import type { Yearly } from "./outlook/weigh.ts";
import { planFor } from "./plan.ts";
import { readDesign } from "./readout/design.ts";
import { Reader } from "./readout/readout.ts";
import { STRATEGIES, solveCandidate } from "./strategies.ts";
import type { Incumbent, Optimum, Request, Task, WholeSolution } from "./strategy.ts";

/** In the solver's units, but for the dispatch. */
export interface Answer extends Finding {
  readonly warmStart?: unknown;
  readonly dispatch?: Uint8Array | undefined;
}

/** Solves a request by its plan, confirms or explains what came of it, and reads the design out. */
export function answerRequest(request: Request, task: Task, journal: Journal): Answer {
  const { problem } = request;
  const { timeLimit } = problem.solver;
  const { strategy } = planFor(problem);
  const { fixedSizes: sizes, fixedDirections: directions, topology } = task;
  const inTime = <T>(work: () => T): T => journal.within(timeLimit, work);
  if (sizes)
    return {
      ...(inTime(() => runGivenDesign(problem, { sizes, directions }, journal)) ?? unsolved(timeLimit)),
      strategy,
    };

  let optimum = inTime(() => {
    if (task.extreme) return toExtreme(request, task.extreme, journal);
    return topology === undefined ? STRATEGIES[strategy](request, journal) : solveCandidate(request, topology, journal);
  });
  if (optimum.unbounded !== undefined) return { status: "unbounded", strategy, message: optimum.unbounded };
  if (!optimum.best && topology !== undefined)
    return { status: "infeasible", strategy, message: "no design was found for this topology." };
  if (!optimum.best && optimum.bound === INFINITY) {
    const { reason, witness } = inTime(() => explainInfeasible(withoutRisk(problem), STRATEGIES[strategy], journal));
    if (reason !== undefined) return { status: "infeasible", strategy, message: reason };
    // Risk has columns of its own, which the witness lacks.
    optimum = witness
      ? inTime(() => direct(request, journal, problem.outlook?.risk ? undefined : witness))
      : { bound: -INFINITY };
  }
  if (!optimum.best)
    return { ...unsolved(timeLimit), strategy, ...(Number.isFinite(optimum.bound) && { bound: optimum.bound }) };

  const marginalPrices = inTime(optimum.best.marginalPrices);
  const reader = new Reader(inTime(optimum.best.stepPrices));
  const asks = (key: "check" | "refine"): boolean =>
    !task.isTrial && problem.operations.some(({ time }) => time.typicalDays?.[key]);
  const warnings: string[] = [];
  /** Any part tells all of the design. */
  let solution!: WholeSolution;
  for (const part of optimum.best.parts?.() ?? [inTime(() => settled(optimum.best!, journal))]) {
    solution = mended(part, journal);
    const { model, values } = solution;
    const endless = importsPastRoom(solution);
    if (endless !== undefined) return { status: "unbounded", strategy, message: endless };
    const where = optimum.best.parts ? `in ${model.operations[0]!.operation.name}, ` : "";
    const own = [...vanishingWarnings(model, values), ...(asks("check") ? [] : startWarnings(model, values))];
    warnings.push(...own.map((warning) => where + warning), ...unweighedUnmetWarnings(model, values));
    reader.add(model, values);
  }
  const {
    notes = [],
    realYear,
    ...checked
  } = asks("check") ? inTime(() => checkRealYear(solution, reader.runs, optimum, journal)) : {};
  if (asks("refine") && checked.fullYear && !holds(checked.fullYear)) {
    const refined = refine(
      request,
      task,
      { ...readDesign(solution.model, solution.values, reader.runs), ...optimum },
      journal,
    );
    if (isDecided(refined)) return refined;
    notes.push(`it could not be resized on the real year: ${refined.message}`);
  }
  notes.unshift(...warnings);
  return {
    ...read(solution, reader.runs, optimum, task.system),
    ...reader.read(realYear),
    strategy,
    ...checked,
    marginalPrices,
    ...(notes.length > 0 && { notes }),
  };
}

/** Solves the scenario again over every step, from the design that failed there. All of the answer is then the real year's. */
function refine(request: Request, task: Task, first: Design & Pick<Optimum, "warmStart">, journal: Journal): Answer {
  const { cost, sizes, warmStart } = first;
  const real = { ...request, problem: overRealYear(request.problem), warmStarts: [warmStart] };
  let answer: Answer;
  try {
    answer = answerRequest(real, { system: task.system }, journal);
  } catch (error) {
    if (error instanceof ModelTooLargeError) return { status: "unsolved", message: "its model is too large." };
    throw error;
  }
  if (answer.cost === undefined) return { ...answer, message: `over the real year, ${answer.message}` };
  const demanded = request.problem.operations.flatMap(({ carriers }) => carriers).filter(({ demand }) => demand !== 0);
  const unmet = Object.fromEntries(demanded.map(({ name }) => [name, 0]));
  const { impacts, riskAdjustedCost, presentCost, futures, stages } = answer;
  const year = { cost: answer.cost, impacts: impacts!, riskAdjustedCost, presentCost, futures, stages, unmet };
  // Related scenarios begin on typical days, so it is that search's findings which serve them.
  return {
    ...answer,
    warmStart,
    fullYear: { ...year, refinedFrom: { cost, sizes } },
  };
}

function unsolved(timeLimit: number | undefined): Finding {
  const message =
    timeLimit === undefined
      ? "the search ended with no design and no proof that there is none; give every store and grid a maximum, or set solver.timeLimit to search for longer."
      : `no design was found within solver.timeLimit (${timeLimit} s).`;
  return { status: "unsolved", message };
}

function settled({ solution, isScheduled = false }: Incumbent, journal: Journal): WholeSolution {
  return withoutIdleConnections(atBestOperation(solution(), isScheduled, journal));
}

function mended({ model, values }: WholeSolution, journal: Journal): WholeSolution {
  if (vanishingWarnings(model, values).length === 0) return { model, values };
  return { model, values: journal.step("losses", (attempt) => withoutNeedlessLosses(model, values, attempt)) };
}

function checkRealYear(
  { model, values }: WholeSolution,
  expected: readonly Yearly[],
  { best }: Optimum,
  journal: Journal,
): Pick<Finding, "fullYear" | "notes"> & { realYear?: OperatedAll["dispatches"] } {
  const options = { expected, capPrices: best!.capPrices ?? {}, readsDispatch: true };
  const run = operateAll(overRealYear(model.problem), { model, values }, journal, options);
  if (!run) return { notes: ["the full-year check found no way to run this design in the time allowed."] };
  const { warnings, dispatches, ...fullYear } = run;
  return { fullYear, realYear: dispatches, notes: warnings.map((warning) => `over the real year, ${warning}`) };
}

function read(
  { model, values }: WholeSolution,
  runs: readonly Yearly[],
  { bound, costBound, sizeBound, warmStart }: Optimum,
  study: System,
): Answer {
  checkInStudyUnits(study, model, values);
  const design = readDesign(model, values, runs);
  const value = objectiveValue(design, model.problem.objective);
  return {
    status: isWithinGap(value, bound, study.solver.gap) ? "optimal" : "feasible",
    ...design,
    ...(Number.isFinite(bound) && { gap: relativeGap(value, bound), bound: Math.min(bound, value) }),
    ...(Number.isFinite(costBound) && { costBound: Math.min(costBound!, minimisedCost(design)) }),
    sizeBound,
    warmStart,
  };
}
