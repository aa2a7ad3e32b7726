import { withSession } from "../../milp/highs.ts";
import { buildModel } from "../../model/model.ts";
import type { System } from "../../system/system.ts";
import { onFewerDays, onLongerSteps } from "../../time/coarse.ts";
import { makeTimeline } from "../../time/timeline.ts";
import { type Journal, unlessTimedOut } from "../journal.ts";
import { relaxedOnOff } from "./dispatch.ts";
import { SIMPLEX } from "./linear-step.ts";
import type { Estimate } from "./master.ts";
import { capPrices, firstPenalties, nudges, type Weights, withSoftCaps } from "./prices.ts";
import { type Guess, Search } from "./search.ts";

/** An LP over this many steps solves at once, sizes and all. */
const STEPS = 80;
const DAYS = 12;
const TIED_STEPS = 2200;

/**
 * Sizes and cap prices to start from: those of one tiny LP, refined on a few typical days where the real model is
 * much larger. Starting from nothing, half of all dispatch solves would go on finding their scale.
 */
export function startFor(system: System, journal: Journal, tiny?: Guess): Guess | undefined {
  const few = onFewerDays(system, DAYS);
  const sketch = (smaller: System, guess: Guess | undefined): Estimate | undefined =>
    journal.withinShare(0.1, () => new Search({ system: smaller }, { cuts: [], guess }, journal).sketch());
  const first = tiny ?? unlessTimedOut(() => journal.step("guess", () => solveTiny(system)));
  const second = (few && sketch(few, first)) ?? first;

  // Tied days need more storage than linked ones, and emit more, so they are sketched as they are, on longer steps.
  const { steps, typicalDays } = system.time;
  const tied =
    typicalDays?.mode === "hybrid" && steps > TIED_STEPS ? onLongerSteps(system, steps, TIED_STEPS) : undefined;
  const third = tied && sketch(tied, second);
  return third ? { ...third, closeValue: third.value } : second;
}

/** The whole LP on a few long steps, with every binary relaxed. */
export function solveTiny(real: System): (Guess & { totals: Weights }) | undefined {
  const { objective } = real;
  const few = onFewerDays(real, DAYS) ?? real;
  const system = onLongerSteps(few, makeTimeline(few).steps.count, STEPS);
  if (!system) return undefined;
  const model = buildModel(relaxedOnOff(system), { slack: "any" });
  const total = model.totals.get(objective.minimize)!;
  const program = withSoftCaps(
    model,
    total.plus(nudges(model, undefined).times(100)),
    objective.caps,
    firstPenalties(system),
  );
  return withSession({ ...program, integers: [] }, (session) => {
    const { solution } = session.run({ tuning: SIMPLEX });
    if (!solution) return undefined;
    const design = [...solution.subarray(0, buildModel(real, { sizesOnly: true }).program.cost.length)];
    const totals = Object.fromEntries([...model.totals].map(([name, sum]) => [name, sum.valueIn(solution)]));
    return { design, capPrices: capPrices(session, program, Object.keys(objective.caps)), totals };
  });
}
