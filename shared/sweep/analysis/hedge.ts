import { CLOSED_GAP } from "../../milp/program.ts";
import { figure, hasDesign, isDecided, minimisedCost, type Outcome, totalOf, underCaps } from "../../solve/outcome.ts";
import { stageCaps } from "../../system/outlook.ts";
import { solverUnits } from "../../system/scale.ts";
import type { System } from "../../system/system.ts";
import type { HedgeSummary } from "../records/hedge.ts";
import type { Summary } from "../records/summary.ts";
import type { Hedge } from "../scenarios/hedge.ts";
import type { Designed } from "./designs.ts";

const LISTED = 2;

/** A design against that for the likeliest future alone, whose run in all futures ended as `tried`. */
export function hedgeWorth(own: Designed, system: System, { future, trial }: Hedge, tried: Outcome): HedgeSummary {
  const { status, sizes, cost, riskAdjustedCost, futures } = tried;
  const design = `the design for ${future} alone`;
  if (!hasDesign(tried)) {
    const what = trial.lacks ? `${future} alone is ${status}` : `${design} cannot be run in all futures`;
    return { future, status, message: `${what}: ${tried.message}` };
  }
  const figures = { future, status, sizes, cost, ...(riskAdjustedCost !== undefined && { riskAdjustedCost }), futures };

  const shortfalls = Object.entries(futures ?? {})
    .flatMap(([name, { unmet = {} }]) => Object.entries(unmet).map(([carrier, kwh]) => ({ name, carrier, kwh })))
    .filter(({ kwh }) => kwh > 0)
    .sort((a, b) => b.kwh - a.kwh);
  const unserved = shortfalls
    .slice(0, LISTED)
    .map(({ name, carrier, kwh }) => `${figure(kwh)} kWh of ${carrier} in ${name}`);
  const more =
    shortfalls.length > LISTED
      ? `, with ${shortfalls.length - LISTED} smaller shortfall${shortfalls.length > LISTED + 1 ? "s" : ""}`
      : "";
  const caps = { ...stageCaps(system.outlook!), ...own.caps };
  const { brokenCaps = {} } = underCaps({ ...tried, unmet: {} }, caps, solverUnits(system).total);
  const failings = [
    ...(unserved.length > 0 ? [`leaves ${unserved.join(" and ")} unserved${more}`] : []),
    ...Object.entries(brokenCaps).map(
      ([name, cap]) =>
        `reaches ${figure(totalOf(tried, name))} of ${name.replace(".", " in ")}, above the cap of ${figure(cap)}`,
    ),
  ];
  if (failings.length > 0) return { ...figures, message: `${design} ${failings.join(", and ")}.` };

  const difference = minimisedCost(tried) - minimisedCost(own);
  const worth = Math.abs(difference) <= 1e-9 * Math.abs(own.cost) ? 0 : difference;
  const { gap = 0 } = own;
  const isNoise = gap > CLOSED_GAP && Math.abs(worth) <= gap * Math.abs(minimisedCost(own));
  return { ...figures, worth, ...(isNoise && { withinGap: true }) };
}

/** Whether a solve for some hedge failed or is unsolved, so that a resumed run has more to say. */
export function lacksHedge({ scenarios }: Pick<Summary, "scenarios">): boolean {
  return scenarios.some(({ hedge }) => hedge && !isDecided(hedge));
}
