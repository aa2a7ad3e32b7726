import { INFINITY, isWithinGap } from "../../milp/program.ts";
import { buildModel, totalsIn } from "../../model/model.ts";
import { direct } from "../direct/direct.ts";
import type { Journal } from "../journal.ts";
import { planFor } from "../plan.ts";
import type { Optimum, Request, WholeSolution } from "../strategy.ts";
import { aimedAt, aimOf, type Extreme, type SizeAim } from "./aim.ts";
import { ExtremeSearch } from "./search.ts";

/** A true design at one end of a size's range, and a bound on `SizeAim`'s sum. */
interface Reached extends Pick<Optimum, "bound" | "unbounded"> {
  readonly solution?: WholeSolution | undefined;
}

/** The design with the least or the most of some plant, by the problem's own plan. Nothing is proven of its cost. */
export function toExtreme(request: Request, extreme: Extreme, journal: Journal): Optimum {
  const { problem } = request;
  const aim = aimOf(extreme, problem);
  const find = planFor(problem).strategy === "direct" ? inWholeMilp : byDecomposition;
  const { solution, bound, unbounded } = find(request, aim, journal);
  if (unbounded !== undefined) return { bound, unbounded };
  return {
    best: solution && {
      totals: totalsIn(solution.model, solution.values),
      isScheduled: find === byDecomposition,
      // The two problems have the same columns, and the design is read out as one of the study's own.
      solution: () => ({ ...solution, model: { ...solution.model, problem } }),
      marginalPrices: () => undefined,
      stepPrices: () => undefined,
    },
    bound: -INFINITY,
    sizeBound: Number.isFinite(bound) ? bound * aim.unit : undefined,
  };
}

function inWholeMilp(request: Request, aim: SizeAim, journal: Journal, from?: WholeSolution): Reached {
  const problem = aimedAt(request.problem, aim);
  const start = from && { model: buildModel(problem), values: from.values };
  const { best, ...proof } = direct({ problem, tieBreak: "cost" }, journal, start);
  return { ...proof, solution: best?.solution() };
}

function byDecomposition(request: Request, aim: SizeAim, journal: Journal): Reached {
  const { problem } = request;
  const search = new ExtremeSearch(request, aim, journal).run();
  const { solution, bound, reached } = search;
  const isClosed = solution !== undefined && isWithinGap(reached, bound, 0);
  if (isClosed || journal.isOutOfTime()) return { solution, bound };
  // Only the whole MILP can show that a size has no end.
  const isWorthClosing = planFor(problem).ifGapIsOpen === "whole MILP" && !search.isWithinGap();
  if (solution && bound > -INFINITY && !isWorthClosing) return { solution, bound };
  const finished = inWholeMilp(request, aim, journal, solution);
  return { ...finished, solution: finished.solution ?? solution, bound: Math.max(bound, finished.bound) };
}
