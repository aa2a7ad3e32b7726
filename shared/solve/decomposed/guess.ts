import type { Bases } from "../../milp/bases.ts";
import { withSession } from "../../milp/highs.ts";
import { capPrices, withSoftCaps } from "../../model/caps.ts";
import { pointIn } from "../../model/design.ts";
import { buildModel, totalsIn, type Weights } from "../../model/model.ts";
import type { Problem } from "../../model/problem.ts";
import { onFewerDays, onLongerSteps } from "../coarse.ts";
import { type Journal, unlessTimedOut } from "../journal.ts";
import { inAllFutures, withLikeliestOnly } from "../outlook/likeliest.ts";
import { firstPenalties, tieBreakCosts } from "../penalties.ts";
import { planFor } from "../plan.ts";
import { DUAL, PRIMAL, SIMPLEX } from "../resumable.ts";
import type { Guess } from "../sharing/lesson.ts";
import { BranchAndBound } from "./branch-and-bound.ts";
import type { Estimate } from "./master.ts";

/** An LP over this many steps solves at once, sizes and all. */
const STEPS = 80;
const DAYS = 12;

/**
 * Sizes and cap prices to start from: those of one tiny LP, refined on a few typical days where the real model is
 * much larger. What a related search has found needs neither. Starting from nothing, half of all trials would go on finding their scale.
 */
export function guessFor(problem: Problem, journal: Journal, known?: Guess): Guess | undefined {
  const sketch = (smaller: Problem | undefined, guess: Guess | undefined, isLocal = false): Estimate | undefined =>
    smaller &&
    journal.withinShare(0.1, () =>
      new BranchAndBound({ problem: smaller }, { cuts: [], guess }, journal).sketch(isLocal),
    );
  const first = known ?? solveTiny(problem, journal);
  const second = first?.cycling ? first : (sketch(onFewerDays(problem, DAYS), first) ?? first);

  // Real days need more storage than linked ones, and emit more, so they are sketched as they are, on longer steps.
  const { sketchSteps, sizesBuiltPlant } = planFor(problem).cuts;
  const longer =
    sketchSteps && !(sizesBuiltPlant && known?.ceilings) ? onLongerSteps(problem, () => sketchSteps) : undefined;
  const third = sketch(longer, second, sizesBuiltPlant && second?.cycling !== undefined);
  return third ? { ...third, isClose: true, ...(!sizesBuiltPlant && { closeValue: third.value }) } : second;
}

/** The whole LP on a few long steps, with every binary relaxed. */
export function solveTiny(real: Problem, journal: Journal, bases?: Bases): (Guess & { totals: Weights }) | undefined {
  const likeliest = withLikeliestOnly(real);
  if (likeliest) {
    const tiny = solveTiny(likeliest, journal, bases);
    return tiny && inAllFutures(real, likeliest, tiny);
  }
  const solve = (): ReturnType<typeof solveTiny> => {
    const problem = onLongerSteps(onFewerDays(real, DAYS) ?? real, () =>
      Math.max(DAYS, STEPS / Math.sqrt(real.operations.length)),
    );
    if (!problem) return undefined;
    const model = buildModel(problem, { slack: "any", choices: "relaxed" });
    const program = withSoftCaps(model, firstPenalties(problem), tieBreakCosts(model).times(100));
    return withSession({ ...program, integers: [] }, (session) => {
      const start = bases?.recall(program);
      if (start) session.setBasis(start);
      // From cold, the primal method is twice as quick through the links of a seasonal store.
      const { solution } = session.run({ tuning: { ...SIMPLEX, simplex_strategy: start ? DUAL : PRIMAL } });
      if (!solution) return undefined;
      const basis = session.basis();
      if (basis) bases?.remember(program, basis);
      return {
        design: pointIn(model.design, solution),
        capPrices: capPrices(program, session.duals().rows),
        totals: totalsIn(model, solution),
      };
    });
  };
  return unlessTimedOut(() => journal.step("guess", solve));
}
