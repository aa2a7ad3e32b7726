// Whether a study needs dates. That sets its horizon, so it is read off the text before anything is worked out.
import { Formula } from "../../schema/formula.ts";
import type { WrittenScenario } from "../../schema/schema.ts";
import { keysIn, type Tree, valueIn } from "../../schema/tree.ts";
import { isCalendarName } from "../../time/clock.ts";
import { namesIn } from "../expression/syntax.ts";

function leavesOf(part: unknown): unknown[] {
  if (part instanceof Formula || typeof part !== "object" || part === null) return [part];
  return Object.values(part).flatMap(leavesOf);
}

/** Whether an expression names the calendar or follows the sun, or something is counted for each month or day. */
export function usesCalendar(written: WrittenScenario, data: Tree, declared: ReadonlySet<string>): boolean {
  const { parameters, series, sweep: _sweep, ...rest } = written;
  const sitesOwn = Object.values(written.sites ?? {}).filter(({ technologies }) => !Array.isArray(technologies));
  const texts = [
    ...leavesOf(rest).map((leaf) => leaf instanceof Formula && leaf.source),
    ...Object.values(parameters),
    ...Object.values(series),
    ...leavesOf(sitesOwn.map(({ technologies }) => technologies)),
  ].filter((text) => typeof text === "string");
  if (texts.flatMap(namesIn).some((name) => name === "tilted()" || (isCalendarName(name) && !declared.has(name))))
    return true;

  const limits = keysIn(data, ["limits"]).map((name) => valueIn(data, ["limits", name, "per"]));
  return [...limits, ...tierPeriods(data.carriers), ...tierPeriods(data.sites)].some(
    (per) => per === "month" || per === "day",
  );
}

function tierPeriods(part: unknown): unknown[] {
  if (typeof part !== "object" || part === null) return [];
  return [valueIn(part, ["tiers", "per"]), ...Object.values(part).flatMap(tierPeriods)].filter(Boolean);
}
