import { CLOSED_GAP } from "../../../milp/program.ts";
import { hasDesign, isDecided, minimisedCost, type Outcome } from "../../../solve/outcome.ts";
import type { RangeSummary, ShownDesign } from "../../records/questions.ts";
import { ENDS, type End, type Range, type Ranges, sizeOf } from "../../scenarios/alternatives.ts";
import { isBelow } from "../../scenarios/tolerance.ts";
import type { Designed } from "../designs.ts";

/** `key` is that of the solve which found the scenario's design. Absent while its front is unfinished. */
export async function alternativesOf(
  own: Designed & { readonly key: string },
  { costLimit, ranges }: Ranges,
  outcomeAt: (key: string) => Promise<Outcome>,
): Promise<Record<string, RangeSummary> | undefined> {
  if (costLimit === undefined) return undefined;
  const outcomes = new Map<string, Outcome>();
  for (const { job } of ranges.flatMap(({ solves }) => Object.values(solves)))
    outcomes.set(job.key, await outcomeAt(job.key));
  // Every one of them is within the limit, so one technology's search may have gone furthest with another.
  const designs = [own, ...[...outcomes].map(([key, outcome]) => ({ ...outcome, key })).filter(hasDesign)].map(shown);

  const endOf = ({ plant, limits, solves }: Range, end: End) => {
    const outward = (size: number): number => (end === "least" ? size : -size);
    const reach = (design: ShownDesign): number => outward(sizeOf(design, plant));
    const design = designs.reduce((a, b) => {
      const isCheaper = !isBelow(reach(a), reach(b)) && isBelow(minimisedCost(b), minimisedCost(a));
      return isBelow(reach(b), reach(a)) || isCheaper ? b : a;
    });
    const outcome = solves[end] && outcomes.get(solves[end].job.key);
    const proven = Math.max(outward(outcome?.sizeBound ?? limits[end]), outward(limits[end]));
    const isClosed = !isBelow(proven + CLOSED_GAP * Math.abs(proven), reach(design));
    const size = sizeOf(design, plant);
    return { size, design, outcome, bound: isClosed ? size : outward(proven) + 0 };
  };

  const entries = ranges.map((range): [string, RangeSummary] => {
    const [least, most] = [endOf(range, "least"), endOf(range, "most")];
    const isEndless = most.outcome?.status === "unbounded";
    const messages = ENDS.flatMap((end) => {
      const { outcome } = end === "least" ? least : most;
      if (!outcome || hasDesign(outcome)) return [];
      return end === "most" && isEndless
        ? `any amount of ${range.name} fits within the cost; give it a price or a size.max.`
        : `the search for the ${end} of ${range.name} is ${outcome.status}: ${outcome.message}`;
    });
    const summary = {
      least: least.size,
      most: isEndless ? null : most.size,
      leastBound: least.bound,
      mostBound: isEndless || !Number.isFinite(most.bound) ? null : most.bound,
      costLimit,
      leastDesign: least.design,
      ...(!isEndless && { mostDesign: most.design }),
      ...([least, most].some(({ outcome }) => outcome && !isDecided(outcome)) && { unfinished: true as const }),
      ...(messages.length > 0 && { message: messages.join(" Also, ") }),
    };
    return [range.name, summary];
  });
  return Object.fromEntries(entries);
}

function shown({ cost, riskAdjustedCost, impacts, sizes, key }: ShownDesign): ShownDesign {
  return { cost, ...(riskAdjustedCost !== undefined && { riskAdjustedCost }), impacts, sizes, key };
}
