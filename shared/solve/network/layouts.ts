import type { Penalties } from "../../model/caps.ts";
import { type Problem, plantOf, switchingUnits, withUnbuilt } from "../../model/problem.ts";
import { givenBy, type Storage } from "../../system/system.ts";
import { onLongerSteps, withEachOperation } from "../coarse.ts";
import type { Journal } from "../journal.ts";
import { firstPenalties, raised } from "../penalties.ts";
import { planFor } from "../plan.ts";
import { stage } from "../stage.ts";
import type { Request } from "../strategy.ts";
import type { Relaxed } from "./bound.ts";
import { marginalRate } from "./builds.ts";
import { JointLp, type Layout } from "./joint-lp.ts";
import { SlopeScaling } from "./slope-scaling.ts";

/** What is built is decided on about this many steps. */
const COARSE_STEPS = 60;
/** Single changes to try. A candidate of an evolutionary search needs few, since that search tries such changes itself. */
const TRIALS = { alone: 60, candidate: 6 };
const MAX_RAISES = 4;
/** Shares of the whole cost. A store that takes less hardly sways what else is built, or is hardly worth building. */
const STORE_SHARE = { swaying: 5e-3, worthwhile: 2e-4 };

/**
 * Decides what is built, on a coarse LP. The best layout comes first. The others have other on/off units: the LP lets units
 * cycle, so it may rank them wrongly. The penalties are those under which nothing was missed.
 */
export function chooseLayouts(
  { problem, isCandidate }: Request,
  relaxed: Relaxed | undefined,
  journal: Journal,
): { layouts: Layout[]; penalties: Penalties } {
  let layouts: Layout[] = [];
  let penalties = firstPenalties(problem);
  const choose = (rough: Problem, left: readonly string[]): Layout[] => {
    const lp = new JointLp(withUnbuilt(rough, left), "relaxed", penalties, journal);
    return lp.use(() => {
      const scaling = new SlopeScaling(lp, left);
      const from = relaxed ? { built: relaxed.built, idling: {}, missed: [] } : lp.solve({});
      const scaled = from && scaling.scale(from);
      if (scaled?.missed.length !== 0) return scaled ? [scaled] : [];
      const improved = scaling.improve(scaled, isCandidate ? TRIALS.candidate : TRIALS.alone, relaxed?.certain);
      return [improved, ...scaling.rivalsOf(improved)];
    });
  };
  stage(() => {
    const swaying = storesOver(STORE_SHARE.swaying, problem, relaxed);
    const { offersAllStores } = planFor(problem).network;
    const minor = storesOf(problem).flatMap(({ name }) => (offersAllStores || swaying.includes(name) ? [] : name));
    layouts = choose(coarse(problem), minor);
    if (minor.length > 0 && layouts[0]?.missed.length !== 0) layouts = choose(coarse(problem), []);
    for (let raises = 1; raises <= MAX_RAISES && layouts[0]?.missed.length; raises++) {
      penalties = raised(problem, penalties, layouts[0].missed);
      layouts = choose(coarse(problem, raises > 1), []);
    }
  });
  return { layouts, penalties };
}

/** Linking the days would take more rows than the steps do. Stores are offered again on the real steps. */
export function coarse(real: Problem, isLinked = false): Problem {
  const unlinked = withEachOperation(real, (operation) => {
    const { time } = operation;
    if (!time.typicalDays || isLinked) return undefined;
    return { ...operation, time: { ...time, typicalDays: { ...time.typicalDays, mode: "independent" } } };
  });
  return onLongerSteps(unlinked ?? real, () => COARSE_STEPS) ?? unlinked ?? real;
}

/**
 * The stores to offer when a layout is sized on the real steps: at first those that the relaxation builds, and under a
 * schedule those that its on/off units give to or take from.
 */
export function likelyStores(problem: Problem, relaxed: Relaxed | undefined, scheduled: Layout | undefined): string[] {
  if (!scheduled || !relaxed) return storesOver(STORE_SHARE.worthwhile, problem, relaxed);
  const units = switchingUnits(problem);
  const carriers = plantOf(problem).flatMap((unit) =>
    unit.kind === "converter" && units.has(unit.name) && scheduled.sizes[unit.name]
      ? [unit.input, ...givenBy(unit)]
      : [],
  );
  return storesOf(problem).flatMap(({ name, carrier }) => (carriers.includes(carrier) ? name : []));
}

/** Those that stand or cost nothing, or on which the relaxation spends this share of its value. Without one, all. */
function storesOver(share: number, problem: Problem, relaxed: Relaxed | undefined): string[] {
  const isOver = ({ name, sizing }: Storage): boolean => {
    if (!relaxed || sizing.existing > 0) return true;
    const size = relaxed.built[name];
    if (size === undefined) return false;
    const cost = marginalRate(sizing, size) * size;
    return cost <= 0 || cost >= share * Math.abs(relaxed.bound);
  };
  return storesOf(problem).flatMap((store) => (isOver(store) ? store.name : []));
}

function storesOf(problem: Problem): Storage[] {
  return plantOf(problem).filter((unit) => unit.kind === "storage");
}
