import { loadSolver } from "../milp/highs.ts";
import { operationOf } from "../model/operation.ts";
import { type Problem, problemOf } from "../model/problem.ts";
import { withoutHugeMaxima } from "../system/no-limit.ts";
import { plantInStage, variantsOf } from "../system/outlook.ts";
import { costFits, LARGE_FIT_ERROR } from "../system/power-law.ts";
import { eachInUnits, rescaled } from "../system/rescale.ts";
import { solverUnits } from "../system/scale.ts";
import { largestSize, type Scale, type System } from "../system/system.ts";
import { clusteringError } from "../time/clustering.ts";
import { stepsPerDay } from "../time/horizon.ts";
import { makeTimeline } from "../time/timeline.ts";
import { type Answer, answerRequest } from "./answer.ts";
import type { Checkpoint } from "./checkpoint.ts";
import { type Control, Journal, Paused } from "./journal.ts";
import { allSizesOf, figure, type Outcome } from "./outcome.ts";
import { inStudyWords } from "./outlook/words.ts";
import { inStudyUnits } from "./readout/study-units.ts";
import type { Task } from "./strategy.ts";

export interface Solved {
  readonly outcome: Outcome;
  /** A warm start, for `Task.lessons` of related scenarios. */
  readonly lesson?: unknown;
  /** How the design runs, compressed. */
  readonly dispatch?: Uint8Array | undefined;
}

type Maxima = Parameters<typeof withoutHugeMaxima>[1];

/** Solves one scenario, or gets as far as the deadline allows. A fault gives a `failed` outcome and never throws. */
export async function solveScenario(task: Task, control: Control = {}): Promise<Solved | { checkpoint: Checkpoint }> {
  await loadSolver();
  const journal = new Journal(control);
  try {
    const { warmStart: lesson, dispatch, ...answer } = inStudyWords(answerWithinReach(task, journal), task.system);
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
  const first = task.fixedSizes ? "typed as no limit" : "beyond reach";
  const answer = answerUnder(task, first, solverUnits(task.system), journal);
  const maxima = (which: Maxima): string => {
    const variants = variantsOf(withoutHugeMaxima(task.system, which));
    const carriers = variants.flatMap((variant) => variant.carriers);
    const technologies = variants.flatMap((variant) => variant.technologies);
    return JSON.stringify([
      carriers.map((carrier) => [carrier.import?.max, carrier.export?.max]),
      technologies.map((each) => [largestSize(each.sizing), each.kind === "storage" && each.maxPower]),
    ]);
  };
  if (answer.status !== "unbounded" || maxima("typed as no limit") === maxima(first)) return answer;
  // Plant will dwarf the demand, which is made small to leave room for it.
  return answerUnder({ ...task, lessons: [] }, "typed as no limit", solverUnits(task.system, 5), journal);
}

function answerUnder(task: Task, maxima: Maxima, scale: Scale, journal: Journal): Answer {
  const problem = problemFor(task, maxima, scale);
  const fixedSizes = task.fixedSizes && eachInUnits(task.fixedSizes, scale.size);
  const request = { problem, tieBreak: task.tieBreak, warmStarts: task.lessons };
  const answer = inStudyUnits(answerRequest(request, { ...task, fixedSizes }, journal), scale, problem.objective);

  const { stages = [], variants = [{ ...task.system, stage: 0 }] } = task.system.outlook ?? {};
  const sizes = allSizesOf({ sizes: {}, ...answer });
  const endless = variants.flatMap(({ stage = 0, technologies }) =>
    technologies.filter(({ name, sizing }) => {
      const key = plantInStage(name, stages, stage);
      const most = largestSize({ ...problem.design.sizings.get(key)!, stage: undefined }) * scale.size(name);
      return most < 0.999 * largestSize(sizing) && (sizes[key] ?? 0) > most / 10;
    }),
  );
  if (endless.length === 0) return answer;
  const names = [...new Set(endless.map(({ name }) => name))].join(" and ");
  const message = `building ${names} pays without limit. Set a realistic size.max, or a max on what is exported.`;
  return { status: "unbounded", strategy: answer.strategy, message };
}

/** A task as the solver sees it: in its units, and split into a design and its operations. */
export function problemFor(task: Task, maxima: Maxima = "beyond reach", scale = solverUnits(task.system)): Problem {
  const prepared = (system: System): System => rescaled(withoutHugeMaxima(system, maxima, scale), scale);
  const operations = task.operations?.map(({ name, weight, system }) => operationOf(prepared(system), name, weight));
  return problemOf(prepared(task.system), { operations, components: task.components, scale });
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
