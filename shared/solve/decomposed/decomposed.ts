import { INFINITY, isWithinGap } from "../../milp/program.ts";
import { buildModel } from "../../model/model.ts";
import type { System } from "../../system/system.ts";
import { modelSize } from "../../time/coarse.ts";
import { makeTimeline } from "../../time/timeline.ts";
import { direct } from "../direct.ts";
import type { Journal } from "../journal.ts";
import { together } from "../network/together.ts";
import { objectiveValue } from "../outcome.ts";
import { stage } from "../stage.ts";
import { aimsAtImpact, type Optimum, type Task } from "../strategy.ts";
import { cleanest } from "./cleanest.ts";
import { startFor } from "./guess.ts";
import { headFrom, lessonOf } from "./lesson.ts";
import { inWholeModel, marginalPricesAt } from "./resize.ts";
import { type Found, LONG_HORIZON, Search } from "./search.ts";

/** Up to this many steps × technologies, the whole MILP is quick enough to close a gap. */
export const SMALL_MODEL = 400;
/** Up to this many, a brief search of it is worth its time where the gap is `WIDE` times the one asked for. */
const MODEST_MODEL = 1500;
const WIDE = 3;
/** Up to this many, it is worth the rest of a time limit. Beyond, it would only exhaust the solver's memory. */
const MANAGEABLE_MODEL = 10_000;
const FEW_SIZES = 12;

/** Sizes with on/off relaxed, then chooses the hours, then sizes again. See docs/solver.md. */
export function decomposed(task: Task, journal: Journal): Optimum {
  const { system } = task;
  const { objective, solver } = system;
  const found = roughly(task, journal);
  const { design, bound, lesson } = found;
  if (bound === INFINITY) return { bound };

  const size = modelSize(system);
  const isWorthClosing = size <= SMALL_MODEL || (solver.timeLimit !== undefined && size <= MANAGEABLE_MODEL);
  const isClosed = design && isWithinGap(objectiveValue(design, objective), bound, solver.gap);
  if (journal.isOutOfTime()) return found;
  if (design && solver.gap > 0 && (isClosed || !isWorthClosing)) {
    const isWide = !isWithinGap(objectiveValue(design, objective), bound, WIDE * solver.gap);
    return (isWide && size <= MODEST_MODEL && stage(() => narrowGap(task, found, journal))) || found;
  }

  const whole = found.solution?.();
  const finished = direct(task, journal, whole?.model ?? buildModel(system), whole?.values);
  return finished.unbounded ? finished : { ...finished, bound: Math.max(finished.bound, bound), lesson };
}

/**
 * The relaxation knows no never-together pairs and few of the ties between hours. HiGHS's own cuts find those in its
 * first few nodes, where the model is modest.
 */
function narrowGap(task: Task, found: Optimum, journal: Journal): Optimum {
  const { objective, solver } = task.system;
  const { model, values } = found.solution!();
  const isClean = aimsAtImpact(task);
  let tried = direct({ ...task, ...(isClean && { firstAimOnly: true }) }, journal, model, values, "briefly");
  const bound = Math.max(tried.bound, found.bound);
  if (isClean) {
    // That search paid no heed to cost, so its design is taken up only if it is far cleaner.
    const [ours, theirs] = [found, tried].map(({ design }) => objectiveValue(design!, objective)) as [number, number];
    if (isWithinGap(ours, theirs, WIDE * solver.gap)) return { ...found, bound };
    tried = direct(task, journal, model, tried.solution!().values, "briefly");
  }
  return { ...tried, bound: Math.max(tried.bound, bound), lesson: found.lesson };
}

/** As far as decomposition gets with no recourse to the whole MILP. */
export function roughly(task: Task, journal: Journal): Optimum {
  const { system } = task;
  const { solver } = system;
  // A closed gap needs the whole MILP in the end, and cuts that are drawn ever closer would only delay it.
  const rough = solver.gap === 0 ? { ...task, system: { ...system, solver: { ...solver, gap: 0.001 } } } : task;
  const byCuts = aimsAtImpact(task) ? cleanest : lowest;
  const { best, bound, searches } = (isManySized(system) ? together : byCuts)(rough, journal);
  return {
    design: best?.design,
    solution: best && (() => inWholeModel(system, best.resized)!),
    bound,
    // The cleanest design comes from a priced objective, whose duals say nothing of the impact alone.
    marginalPrices:
      best && !aimsAtImpact(task) && !task.firstAimOnly ? marginalPricesAt(system, best.resized, journal) : undefined,
    lesson: lessonOf(searches, best),
  };
}

/** A network would need too many cuts, unless its horizon is too long for anything else. */
function isManySized(system: System): boolean {
  const sizes = system.technologies.filter(({ sizing }) => sizing.segments.length > 0).length;
  return system.sites !== undefined && sizes > FEW_SIZES && makeTimeline(system).steps.count <= LONG_HORIZON;
}

function lowest(task: Task, journal: Journal): Found {
  const head = { ...headFrom(task.lessons ?? [], task.system.objective), guess: startFor(task.system, journal) };
  const search = new Search(task, head, journal).run({ provesBound: true });
  return { searches: [search], best: search.realiser.best, bound: search.bound };
}
