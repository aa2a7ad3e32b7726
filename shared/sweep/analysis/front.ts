import { isWithinGap, relativeGap } from "../../milp/program.ts";
import { MIX } from "../../model/model.ts";
import {
  type Design,
  hasDesign,
  holds,
  isDecided,
  minimisedCost,
  objectiveValue,
  underCaps,
} from "../../solve/outcome.ts";
import type { Scale } from "../../system/system.ts";
import type { Front, ScenarioSummary } from "../records/summary.ts";
import { isBelow } from "../scenarios/tolerance.ts";
import type { Designed } from "./designs.ts";

/**
 * Each point is solved only to within the gap, so a neighbour may have found a better design for its cap or weight.
 * This gives each point the best design of the whole front for its own aim, and the best bound, so none is dominated.
 * Figures from typical days say nothing of the real year's, so a point that was resized there keeps to others that were.
 * With `mustHold`, it takes only a design that keeps its caps on the real year.
 */
export function shareDesigns(
  points: readonly ScenarioSummary[],
  against: string,
  gap: number,
  unitOf: Scale["total"] = () => 1,
  mustHold = false,
): ScenarioSummary[] {
  const designs = points.filter(hasDesign);
  const cost = minimisedCost;
  const impact = (design: Design): number => design.impacts[against]!;

  const isRefined = ({ fullYear }: ScenarioSummary): boolean => fullYear?.refinedFrom !== undefined;
  const boundsOfLooserCaps = new Map<boolean, number>();
  return points.map((point, index) => {
    // A failure stays in sight, so that it is solved again.
    if (!hasDesign(point)) return point;
    const { mix } = point;
    const mixed = (design: Design): number => objectiveValue(design, { minimize: MIX, caps: {}, mix: mix! });
    const [aim, tieBreak] = index === points.length - 1 ? [impact, cost] : [mix ? mixed : cost, impact];
    const isBetter = (a: Design, b: Design): boolean =>
      isBelow(aim(a), aim(b)) || (!isBelow(aim(b), aim(a)) && isBelow(tieBreak(a), tieBreak(b)));
    const cap = Math.max(point.caps?.[against] ?? Number.POSITIVE_INFINITY, impact(point));
    const best = designs
      .filter((design) => !isBelow(cap, impact(design)) && isRefined(design) === isRefined(point))
      .filter(({ fullYear }) => !mustHold || (fullYear && holds(underCaps(fullYear, point.caps, unitOf))))
      .reduce<Designed>((a, b) => (isBetter(b, a) ? b : a), point);

    const ownBound = point.bound ?? Number.NEGATIVE_INFINITY;
    const boundOfLooserCaps = Math.max(boundsOfLooserCaps.get(isRefined(point)) ?? ownBound, ownBound);
    if (aim === cost) boundsOfLooserCaps.set(isRefined(point), boundOfLooserCaps);
    const [value, unit] = [aim(best), unitOf(aim === impact ? against : "cost")];
    const bound = Math.min(aim === cost ? boundOfLooserCaps : ownBound, value);
    return {
      ...(best === point ? point : withDesignOf(best, point, unitOf)),
      ...(Number.isFinite(bound) && { bound, gap: relativeGap(value, bound, unit) }),
      status: isWithinGap(value, bound, gap, unit) ? "optimal" : "feasible",
    };
  });
}

/** All that describes the design comes from its finder. The place, the aim and what was proven stay the point's own. */
function withDesignOf(finder: Designed, own: Designed, unitOf: Scale["total"]): Designed {
  const { id, point, key, weight, mix, caps, seconds, strategy, search, bound, gap } = own;
  const { costBound: _costBound, marginalPrices: _marginalPrices, fullYear, ...design } = finder;
  return {
    ...design,
    ...{ id, point, key, weight, mix, caps, seconds, strategy, search, bound, gap },
    ...(fullYear && { fullYear: underCaps(fullYear, caps, unitOf) }),
    designOf: finder.id,
  };
}

/** The designs that no other beats on both counts, cheapest first, and what each step between them costs. */
export function frontOf(points: readonly ScenarioSummary[], against: string): Front {
  const kept: Designed[] = [];
  const impact = (design: Design): number => design.impacts[against]!;
  const sorted = points.filter(hasDesign).sort((a, b) => minimisedCost(a) - minimisedCost(b) || impact(a) - impact(b));
  for (const design of sorted) {
    const last = kept.at(-1);
    if (last && !isBelow(impact(design), impact(last))) continue;
    if (last && !isBelow(minimisedCost(last), minimisedCost(design))) kept.pop();
    kept.push(design);
  }
  const avoided = kept.slice(1).map((to, index) => {
    const from = kept[index]!;
    const [saved, cost] = [impact(from) - impact(to), minimisedCost(to) - minimisedCost(from)];
    return { from: from.id, to: to.id, impact: saved, cost, costPerTonne: (1000 * cost) / saved };
  });

  const [first, last] = [points[0]!, points.at(-1)!];
  const open = points.filter((point) => !isDecided(point)).length;
  let message = open > 0 ? `${open} of its ${points.length} points failed or are unsolved.` : undefined;
  if (!hasDesign(last)) message = `its cleanest end is ${last.status}: ${last.message}`;
  if (!hasDesign(first)) message = `its cheapest end is ${first.status}: ${first.message}`;
  return {
    ...(first.case !== undefined && { case: first.case }),
    parameters: first.parameters,
    ...(first.sample !== undefined && { sample: first.sample }),
    against,
    scenarios: kept.map(({ id }) => id),
    avoided,
    ...(message !== undefined && { message }),
  };
}
