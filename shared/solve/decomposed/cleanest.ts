import { Bases } from "../../milp/bases.ts";
import { INFINITY } from "../../milp/program.ts";
import type { Journal } from "../journal.ts";
import { planFor } from "../plan.ts";
import type { Found } from "../sharing/lesson.ts";
import { readWarmStarts } from "../sharing/warm-start.ts";
import type { Request } from "../strategy.ts";
import { BranchAndBound, foundBy } from "./branch-and-bound.ts";
import { guessFor, solveTiny } from "./guess.ts";
import { steepPrice, underPrice, unitPrice } from "./steep-price.ts";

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
  const roughly = underPrice(problem, 100 * unitPrice(problem), 0);
  const shared = readWarmStarts({ ...request, problem: roughly }, journal, true);
  // The price comes from this scenario alone, or how clean its design gets would depend on its neighbours.
  const bases = shared.bases ?? new Bases();
  const tiny = solveTiny(roughly, journal, bases);
  let { price, floor } = steepPrice(problem, tiny?.totals.cost ?? 0, tiny?.totals[impact] ?? 0);

  const searches: BranchAndBound[] = [];
  let prover: BranchAndBound | undefined;
  let winner: BranchAndBound | undefined;
  let bound = -INFINITY;
  for (let raises = 0; raises <= MAX_RAISES; raises++, price *= RAISE) {
    const priced = underPrice(problem, price, floor);
    const search = journal.withinShare(0.7, () => {
      const start = {
        ...(raises === 0 && shared),
        bases,
        cuts: [...new Set([shared, ...searches].flatMap(({ cuts }) => cuts))],
        guess: searches[0]?.guess ?? guessFor(priced, journal, shared.guess ?? tiny),
      };
      return new BranchAndBound({ problem: priced }, start, journal).run({ provesBound: false });
    });
    searches.push(search);
    const { best } = search.incumbents;
    if (search.bound === INFINITY && !winner) bound = INFINITY;
    const reached = best?.totals[impact] ?? INFINITY;
    if (!best || (winner && winner.incumbents.best!.totals[impact]! <= reached)) break;

    if (!prover) {
      prover = new BranchAndBound(
        request,
        { cuts: search.cuts, bases, guess: search.guess && { ...search.guess, capPrices: {} } },
        journal,
      );
      searches.push(prover);
    }
    prover.proveNear(reached);
    [winner, bound] = [search, prover.bound];
    // Where even the relaxation gets no lower, a higher price would buy nothing. That is known to the cuts' tolerance.
    const scale = Math.max(1, Math.abs(reached));
    const margin = problem.solver.gap * scale;
    if (!(reached - prover.reachable > margin + planFor(problem).cuts.tolerance * scale)) break;
    floor = prover.reachable - margin;
  }
  if (!winner) return { bound, cuts: [] };
  const [ofDesign, ofBound] = [winner, prover!].map((search) => search.cutsToShare());
  const inTurn = [...ofDesign!.entries(), ...ofBound!.entries()].sort(([a], [b]) => a - b).map(([, cut]) => cut);
  // The winner's own solution is of the priced problem, and whatever reads it would take that for the objective.
  const { solution: _, ...found } = foundBy(winner, bound, [...new Set(inTurn)]);
  return found;
}
