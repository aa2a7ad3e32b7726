// Sentences about futures and stages, for the page and the terminal alike. The browser imports this file.
import type { ScenarioSummary } from "../../sweep/records/summary.ts";
import { amount } from "./format.ts";

type Told = Pick<ScenarioSummary, "futures" | "stages" | "hedge" | "riskAdjustedCost" | "presentCost">;

/** The futures that may come, cheapest first, and then those that must merely be served. */
export function futuresByCost({ futures = {} }: Told): (NonNullable<Told["futures"]>[string] & { name: string })[] {
  return Object.entries(futures)
    .map(([name, future]) => ({ name, ...future }))
    .sort((a, b) => Number(a.probability === 0) - Number(b.probability === 0) || a.cost - b.cost);
}

export function spreadSentence(design: Told, unit: string): string | undefined {
  const likely = futuresByCost(design).filter(({ probability }) => probability > 0);
  const [low, high] = [likely[0], likely.at(-1)];
  if (!low || !high || amount(low.cost) === amount(high.cost)) return undefined;
  return `Its cost is an expectation: from ${amount(low.cost)} in ${low.name} to ${amount(high.cost, unit)} a year in ${high.name}.`;
}

export function hedgeSentence({ hedge, riskAdjustedCost }: Told, unit: string): string | undefined {
  if (!hedge) return undefined;
  const { future, worth, withinGap, message } = hedge;
  if (worth === undefined) return `${message!.charAt(0).toUpperCase()}${message!.slice(1)}`;
  if (worth === 0 || withinGap)
    return `The design for ${future} alone would do as well${withinGap ? ", within the solver's gap" : ""}.`;
  const measure = riskAdjustedCost === undefined ? "expected" : "risk-adjusted";
  return worth > 0
    ? `Planning for all futures is worth ${amount(worth, unit)} a year: the ${measure} cost of the design for ${future} alone is that much higher.`
    : `The design for ${future} alone has a ${measure} cost that is ${amount(-worth, unit)} a year lower; search for longer.`;
}

export function stagesSentence({ stages = {}, presentCost }: Told, unit: string): string | undefined {
  const [first] = Object.keys(stages);
  if (first === undefined) return undefined;
  const years = Object.values(stages).reduce((sum, stage) => sum + stage.years, 0);
  return `Its sizes are those of ${first}. All ${years} years together cost ${amount(presentCost!, unit)} in the money of ${first}, and its cost is the even yearly amount of that.`;
}
