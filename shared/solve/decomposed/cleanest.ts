import { INFINITY } from "../../milp/program.ts";
import type { Journal } from "../journal.ts";
import type { Request } from "../strategy.ts";
import { BranchAndBound } from "./branch-and-bound.ts";
import { guessFor, solveTiny } from "./guess.ts";
import { steepPrice, underPrice, unitPrice } from "./steep-price.ts";
import type { Found } from "./warm-start.ts";

/** How often the price is raised when the design that it gives is not clean enough, and by what factor. */
const MAX_RAISES = 2;
const RAISE = 6;

/**
 * The cheapest of the cleanest designs.
 *
 * At the very minimum of an impact the last kilogram can cost any amount, and a cap there leaves no room to find a
 * schedule. So this minimises cost under a steep price on the impact, and then proves how near the minimum that comes.
 */
export function cleanest(request: Request, journal: Journal): Found {
  const { problem } = request;
  const { minimize: impact } = problem.objective;
  const tiny = solveTiny(underPrice(problem, 100 * unitPrice(problem), 0), journal);
  let { price, floor } = steepPrice(problem, tiny?.totals.cost ?? 0, tiny?.totals[impact] ?? 0);

  const searches: BranchAndBound[] = [];
  let prover: BranchAndBound | undefined;
  let found: Omit<Found, "cuts"> = { bound: -INFINITY };
  for (let raises = 0; raises <= MAX_RAISES; raises++, price *= RAISE) {
    const priced = underPrice(problem, price, floor);
    const search = journal.withinShare(0.7, () => {
      const start = {
        cuts: searches.flatMap(({ ownCuts }) => ownCuts),
        guess: searches[0]?.guess ?? guessFor(priced, journal, tiny),
      };
      return new BranchAndBound({ problem: priced }, start, journal).run({ provesBound: false });
    });
    searches.push(search);
    const { best } = search.incumbents;
    if (search.bound === INFINITY && !found.best) found = { bound: INFINITY };
    const reached = best?.totals[impact] ?? INFINITY;
    if (!best || (found.best && found.best.totals[impact]! <= reached)) break;

    if (!prover) {
      prover = new BranchAndBound(
        request,
        { cuts: search.ownCuts, guess: search.guess && { ...search.guess, capPrices: {} } },
        journal,
      );
      searches.push(prover);
    }
    prover.proveNear(reached);
    found = { best, bound: prover.bound };
    // Where even the relaxation gets no lower, a higher price would buy nothing.
    const margin = problem.solver.gap * Math.max(1, Math.abs(reached));
    if (!(reached - prover.reachable > margin)) break;
    floor = prover.reachable - margin;
  }
  return { ...found, cuts: searches.map(({ ownCuts }) => ownCuts) };
}
