import { isWithinGap, relativeGap } from "../milp/program.ts";
import { type Design, hasDesign, isDecided, underCaps } from "../solve/outcome.ts";
import type { Front, ScenarioSummary } from "./summary.ts";

type Designed = ScenarioSummary & Design;

/** Differences under this share of a value are the solver's tolerance. */
const SAME = 1e-9;

function isBelow(a: number, b: number): boolean {
  return a < b - SAME * Math.max(1, Math.abs(b));
}

/**
 * Each point is solved only to within the gap, so a neighbour may have found a better design for its cap. This gives
 * each point the best design of the whole front that keeps its cap, and the best bound, so none is dominated.
 */
export function shareDesigns(points: readonly ScenarioSummary[], against: string, gap: number): ScenarioSummary[] {
  const designs = points.filter(hasDesign);
  const impact = (design: Design): number => design.impacts[against]!;
  const isCheaper = (a: Design, b: Design): boolean =>
    isBelow(a.cost, b.cost) || (!isBelow(b.cost, a.cost) && isBelow(impact(a), impact(b)));
  const isCleaner = (a: Design, b: Design): boolean =>
    isBelow(impact(a), impact(b)) || (!isBelow(impact(b), impact(a)) && isBelow(a.cost, b.cost));

  let boundOfLooserCaps = Number.NEGATIVE_INFINITY;
  return points.map((point, index) => {
    const isLast = index === points.length - 1;
    // A failure stays in sight, so that it is solved again.
    if (!hasDesign(point)) return point;
    const cap = Math.max(point.caps?.[against] ?? Number.POSITIVE_INFINITY, impact(point));
    const best = designs
      .filter((design) => !isBelow(cap, impact(design)))
      .reduce<Designed>((a, b) => ((isLast ? isCleaner : isCheaper)(b, a) ? b : a), point);

    const ownBound = point.bound ?? Number.NEGATIVE_INFINITY;
    if (!isLast) boundOfLooserCaps = Math.max(boundOfLooserCaps, ownBound);
    const value = isLast ? impact(best) : best.cost;
    const bound = Math.min(isLast ? ownBound : boundOfLooserCaps, value);
    const { cost, costs, impacts, sizes, fullYear } = best;
    return {
      ...point,
      ...(best !== point && { cost, costs, impacts, sizes, designOf: best.id }),
      ...(best !== point && {
        fullYear: fullYear && underCaps(fullYear, point.caps),
        notes: undefined,
        costBound: undefined,
      }),
      ...(Number.isFinite(bound) && { bound, gap: relativeGap(value, bound) }),
      status: isWithinGap(value, bound, gap) ? "optimal" : "feasible",
    };
  });
}

/** The designs that no other beats on both counts, cheapest first, and what each step between them costs. */
export function frontOf(points: readonly ScenarioSummary[], against: string): Front {
  const kept: Designed[] = [];
  const impact = (design: Design): number => design.impacts[against]!;
  const sorted = points.filter(hasDesign).sort((a, b) => a.cost - b.cost || impact(a) - impact(b));
  for (const design of sorted) {
    const last = kept.at(-1);
    if (last && !isBelow(impact(design), impact(last))) continue;
    if (last && !isBelow(last.cost, design.cost)) kept.pop();
    kept.push(design);
  }
  const avoided = kept.slice(1).map((to, index) => {
    const from = kept[index]!;
    const [saved, cost] = [impact(from) - impact(to), to.cost - from.cost];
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
    against,
    scenarios: kept.map(({ id }) => id),
    avoided,
    ...(message !== undefined && { message }),
  };
}
