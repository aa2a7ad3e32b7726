import type { Penalties } from "../../model/caps.ts";
import { type Problem, plantOf, switchingUnits, withUnbuilt } from "../../model/problem.ts";
import { givenBy, type Technology } from "../../system/system.ts";
import { onLongerSteps, withEachOperation } from "../coarse.ts";
import type { Journal } from "../journal.ts";
import { firstPenalties, raised } from "../penalties.ts";
import { stage } from "../stage.ts";
import type { Request } from "../strategy.ts";
import type { Relaxed } from "./bound.ts";
import { yearlyCost } from "./builds.ts";
import { JointLp, type Layout } from "./joint-lp.ts";
import { SlopeScaling } from "./slope-scaling.ts";

/** What is built is decided on about this many steps. */
const COARSE_STEPS = 60;
/** Single changes to try. A candidate of an evolutionary search needs few, since that search tries such changes itself. */
const TRIALS = { alone: 50, candidate: 6 };
const MAX_RAISES = 4;
/** A store is minor while it takes less than this share of the whole cost. */
const MINOR = 0.005;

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
    const minor = minorStores(problem, relaxed);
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

/** Stores double the time of each trial, and those that the relaxation spends little on hardly sway what else is built. */
function minorStores(problem: Problem, relaxed: Relaxed | undefined): string[] {
  if (!relaxed) return [];
  const isMinor = ({ name, sizing }: Technology): boolean =>
    !relaxed.built[name] || yearlyCost(sizing, relaxed.built[name]) < MINOR * Math.abs(relaxed.bound);
  return plantOf(problem).flatMap((unit) =>
    unit.kind === "storage" && unit.sizing.existing === 0 && isMinor(unit) ? unit.name : [],
  );
}

/** The stores that a layout's on/off units give to or take from, and that a schedule is so likeliest to need. */
export function storesAtUnits(problem: Problem, { sizes }: Layout): string[] {
  const [plant, units] = [plantOf(problem), switchingUnits(problem)];
  const carriers = plant.flatMap((unit) =>
    unit.kind === "converter" && units.has(unit.name) && sizes[unit.name] ? [unit.input, ...givenBy(unit)] : [],
  );
  return plant.flatMap((unit) => (unit.kind === "storage" && carriers.includes(unit.carrier) ? unit.name : []));
}
