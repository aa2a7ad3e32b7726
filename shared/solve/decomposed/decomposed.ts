import { INFINITY, isWithinGap } from "../../milp/program.ts";
import { buildModel } from "../../model/model.ts";
import { makeTimeline } from "../../model/timeline.ts";
import type { System } from "../../study/system.ts";
import { direct } from "../direct.ts";
import type { Journal } from "../journal.ts";
import { objectiveValue } from "../outcome.ts";
import { aimsAtImpact, type Optimum, type Task } from "../strategy.ts";
import { cleanest } from "./cleanest.ts";
import { startFor } from "./guess.ts";
import { headFrom, lessonOf } from "./lesson.ts";
import { inWholeModel } from "./resize.ts";
import { type Found, Search } from "./search.ts";

/** Up to this many steps × technologies, the whole MILP is quick enough to close a gap. */
export const SMALL_MODEL = 400;
/** Up to this many, it is worth the rest of a time limit. Beyond, it would only exhaust the solver's memory. */
const MANAGEABLE_MODEL = 10_000;

export function modelSize(system: System): number {
  return system.technologies.length * makeTimeline(system).steps.count;
}

/** Sizes by Benders cuts with on/off relaxed, then chooses the hours, then sizes again. See docs/solver.md. */
export function decomposed(task: Task, journal: Journal): Optimum {
  const { system } = task;
  const { objective, solver } = system;
  // A closed gap needs the whole MILP in the end, and cuts that are drawn ever closer would only delay it.
  const rough = solver.gap === 0 ? { ...task, system: { ...system, solver: { ...solver, gap: 0.001 } } } : task;
  const solve = aimsAtImpact(task) ? cleanest : lowest;
  const { best, bound, notes, searches } = solve(rough, journal);
  if (bound === INFINITY) return { bound };

  const lesson = lessonOf(searches, best);
  const size = modelSize(system);
  const isWorthClosing = size <= SMALL_MODEL || (solver.timeLimit !== undefined && size <= MANAGEABLE_MODEL);
  const isClosed = best && isWithinGap(objectiveValue(best.design, objective), bound, solver.gap);
  const solution = best && (() => inWholeModel(system, best.resized)!);
  const isFinal = best && solver.gap > 0 && (isClosed || !isWorthClosing);
  if (isFinal || journal.isOutOfTime()) {
    // The cleanest design comes from a priced objective, whose duals say nothing of the impact alone.
    const marginalPrices = aimsAtImpact(task) ? undefined : best?.resized.marginalPrices;
    return { design: best?.design, solution, bound, marginalPrices, notes, lesson };
  }

  const whole = solution?.();
  const finished = direct(task, journal, whole?.model ?? buildModel(system), whole?.values);
  return finished.unbounded ? finished : { ...finished, bound: Math.max(finished.bound, bound), lesson };
}

function lowest(task: Task, journal: Journal): Found {
  const head = { ...headFrom(task.lessons ?? [], task.system.objective), guess: startFor(task.system, journal) };
  const search = new Search(task, head, journal).run({ provesBound: true });
  return { searches: [search], best: search.realiser.best, bound: search.bound };
}
