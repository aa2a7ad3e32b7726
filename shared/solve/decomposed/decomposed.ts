import { INFINITY, isWithinGap } from "../../milp/program.ts";
import { direct } from "../direct/direct.ts";
import { inOwnModels, inWholeModel, marginalPricesAt } from "../integer/resize.ts";
import type { Journal } from "../journal.ts";
import { byJointRelaxation } from "../network/joint-relaxation.ts";
import { planFor } from "../plan.ts";
import { type Found, lessonFrom } from "../sharing/lesson.ts";
import { readWarmStarts } from "../sharing/warm-start.ts";
import { stage } from "../stage.ts";
import { aimsAtImpact, type Optimum, type Request, type WholeSolution } from "../strategy.ts";
import { BranchAndBound, foundBy } from "./branch-and-bound.ts";
import { cleanest } from "./cleanest.ts";
import { guessFor } from "./guess.ts";

/** A gap of this many times the one asked for is wide. */
const WIDE = 3;

/** Decomposition, and then the whole MILP as far as the plan holds it worth while. See docs/background/solver.md. */
export function decomposed(request: Request, journal: Journal): Optimum {
  const { objective, solver } = request.problem;
  const found = solveByDecomposition(request, journal);
  const { best, bound, warmStart } = found;
  if (bound === INFINITY || journal.isOutOfTime()) return found;

  const isWithin = (gap: number): boolean => isWithinGap(best!.totals[objective.minimize]!, bound, gap);
  if (best && solver.gap > 0 && isWithin(solver.gap)) return found;
  const next = best ? planFor(request.problem).ifGapIsOpen : "whole MILP";
  if (next === "report it" || (next === "brief search" && isWithin(WIDE * solver.gap))) return found;
  const finished =
    next === "whole MILP"
      ? direct(request, journal, best?.solution())
      : stage(() => searchBriefly(request, found, journal));
  if (!finished || finished.unbounded) return finished ?? found;
  return { ...finished, bound: Math.max(finished.bound, bound), warmStart };
}

/** Sizes with on/off relaxed, finds a commitment schedule for those sizes, and sizes again under it. */
export function solveByDecomposition(request: Request, journal: Journal): Optimum {
  const { problem } = request;
  // A closed gap needs the whole MILP in the end, and cuts that are drawn ever closer would only delay it.
  const rough =
    problem.solver.gap > 0
      ? request
      : { ...request, problem: { ...problem, solver: { ...problem.solver, gap: 0.001 } } };
  const byCuts = aimsAtImpact(request) ? cleanest : cheapest;
  const found = (planFor(problem).sizing === "cuts" ? byCuts : byJointRelaxation)(rough, journal);
  const resized = found.best?.resized;
  return {
    best: resized && {
      totals: found.best!.totals,
      isScheduled: true,
      ...(!aimsAtImpact(request) && { capPrices: resized.capPrices }),
      parts: resized.parts && (() => inOwnModels(problem, resized) as Iterable<WholeSolution>),
      solution: found.solution ?? (() => inWholeModel(problem, resized)!),
      // The cleanest design comes from a priced objective, whose duals say nothing of the impact alone.
      marginalPrices: () => (aimsAtImpact(request) ? undefined : marginalPricesAt(problem, resized, journal)),
      stepPrices: () => resized.stepPrices,
    },
    bound: found.bound,
    warmStart: request.firstAimOnly || request.isCandidate ? undefined : lessonFrom(problem, found),
  };
}

function cheapest(request: Request, journal: Journal): Found {
  const start = readWarmStarts(request, journal);
  const guess = guessFor(request.problem, journal, start.guess);
  const search = new BranchAndBound(request, { ...start, guess }, journal).run({ provesBound: true });
  return foundBy(search, search.bound, search.cutsToShare());
}

/**
 * The relaxation knows no never-together pairs and few of the ties between steps. HiGHS's own cuts find those in its
 * first few nodes, where the model is modest.
 */
function searchBriefly(request: Request, found: Optimum, journal: Journal): Optimum {
  const { objective, solver } = request.problem;
  const isClean = aimsAtImpact(request);
  const first = direct(
    { ...request, ...(isClean && { firstAimOnly: true }) },
    journal,
    found.best!.solution(),
    "briefly",
  );
  if (!isClean || !first.best) return first;
  // That search paid no heed to cost, so its design is taken up only if it is far cleaner.
  const [ours, theirs] = [found, first].map(({ best }) => best!.totals[objective.minimize]!);
  const kept = isWithinGap(ours!, theirs!, WIDE * solver.gap)
    ? found
    : direct(request, journal, first.best.solution(), "briefly");
  return { ...kept, bound: Math.max(kept.bound, first.bound) };
}
