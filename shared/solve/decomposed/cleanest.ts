import { INFINITY } from "../../milp/program.ts";
import { MIX } from "../../model/model.ts";
import type { System } from "../../system/system.ts";
import { type Journal, unlessTimedOut } from "../journal.ts";
import { totalOf } from "../outcome.ts";
import type { Task } from "../strategy.ts";
import { solveTiny, startFor } from "./guess.ts";
import { typicalRate } from "./prices.ts";
import { type Found, Search } from "./search.ts";

/** How often the price is raised when the design that it gives is not clean enough, and by what factor. */
const MAX_RAISES = 2;
const RAISE = 6;

/**
 * The cheapest of the cleanest designs.
 *
 * At the very minimum of an impact the last kilogram can cost any amount, and a cap there leaves no room to choose
 * hours. So this minimises cost under a steep price on the impact, and then proves how near the minimum that comes.
 */
export function cleanest(task: Task, journal: Journal): Found {
  const { system } = task;
  const { minimize: impact } = system.objective;
  const { gap } = system.solver;
  const tiny = unlessTimedOut(() =>
    journal.step("guess", () => solveTiny(underPrice(system, 100 * unitPrice(system), 0))),
  );
  const { cost = 0, [impact]: rough = 0 } = tiny?.totals ?? {};
  let { price, floor } = steepPrice(system, cost, rough);

  const searches: Search[] = [];
  let prover: Search | undefined;
  let found: Found = { searches, bound: -INFINITY };
  for (let raises = 0; raises <= MAX_RAISES; raises++, price *= RAISE) {
    const priced = underPrice(system, price, floor);
    const cuts = searches.flatMap(({ ownCuts }) => ownCuts);
    const search = journal.withinShare(0.7, () => {
      const guess = searches[0]?.guess ?? startFor(priced, journal, tiny);
      return new Search({ system: priced }, { cuts, guess }, journal).run({ provesBound: false });
    });
    searches.push(search);
    const { best } = search.realiser;
    if (search.bound === INFINITY && !found.best) return { searches, bound: INFINITY };
    const reached = best ? totalOf(best.design, impact) : INFINITY;
    if (!best || (found.best && totalOf(found.best.design, impact) <= reached)) break;

    if (!prover) {
      prover = new Search(
        task,
        { cuts: search.ownCuts, guess: search.guess && { ...search.guess, capPrices: {} } },
        journal,
      );
      searches.push(prover);
    }
    prover.proveNear(reached);
    found = { searches, best, bound: prover.bound };
    // Where even the relaxation gets no lower, a higher price would buy nothing.
    if (!(reached - prover.reachable > gap * scaleOf(reached))) break;
    floor = prover.reachable - gap * scaleOf(reached);
  }
  return found;
}

/** The price on the impact at which one more gap's worth of it would be worth the whole cost again. */
export function steepPrice(system: System, cost: number, impact: number): { price: number; floor: number } {
  const [margin, unit] = [system.solver.gap * scaleOf(impact), unitPrice(system)];
  return { price: Math.min(Math.max(Math.abs(cost) / margin, 10 * unit), 1000 * unit), floor: impact - margin };
}

function unitPrice(system: System): number {
  return typicalRate(system, "cost") / typicalRate(system, system.objective.minimize);
}

function scaleOf(value: number): number {
  return Math.max(1, Math.abs(value));
}

/** Minimises cost + price × (impact − floor). The floor keeps that sum, and so its tolerance, on the scale of the cost. */
export function underPrice(system: System, price: number, floor: number): System {
  const { objective, solver } = system;
  const mix = { weights: { cost: 1, [objective.minimize]: price }, offset: -price * floor };
  return {
    ...system,
    objective: { minimize: MIX, caps: objective.caps, mix },
    solver: { ...solver, gap: Math.min(4 * solver.gap, 1) },
  };
}
