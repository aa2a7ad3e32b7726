import type { Figure } from "../../economics/figures.ts";
import { figure } from "../../solve/outcome.ts";
import type { ScenarioSummary } from "../../sweep/records/summary.ts";
import { baselineName, tenths } from "../page/format.ts";
import type { UnitLabels } from "../unit-labels.ts";

export function economicsCell(name: Figure, value: number | null): string {
  if (value === null) return name === "paybackYears" ? "never" : "none";
  if (name === "irr") return `${tenths(100 * value)}%`;
  return name === "paybackYears" ? tenths(value) : figure(value);
}

/** What the table's savings are measured against. */
export function baselineLines(scenarios: readonly ScenarioSummary[], units: UnitLabels): string[] {
  const all = scenarios.flatMap(({ economics }) => (economics?.npv === undefined ? [] : [economics]));
  if (all.length === 0) return [];
  const distinct = (texts: string[]): string[] => [...new Set(texts)];
  const names = distinct(all.map(({ baseline }) => baselineName(baseline.case)));
  const costs = distinct(all.map(({ baseline }) => `${figure(baseline.cost!)} ${units.of("cost")}`.trim()));
  const years = distinct(all.map((economics) => figure(economics.years)));
  const cost = costs.length === 1 ? `, which costs ${costs[0]} a year` : "";
  const horizon = years.length === 1 ? ` The NPV is over ${years[0]} years.` : "";
  return [`Savings are against ${names.join(" or ")}${cost}.${horizon}`];
}

/** What to know before quoting a saving. */
export function aboutEconomics({ economics, bills, stages }: ScenarioSummary): string[] {
  if (!economics) return [];
  if (economics.message !== undefined) return [economics.message];
  const [before = 0, after = 0] = [economics.baseline.bills, bills].map((each = {}) =>
    Object.values(each).reduce((sum, { unmet = 0 }) => sum + unmet, 0),
  );
  return [
    stages &&
      economics.upfront !== 0 &&
      "its saving is the even yearly amount over all stages, and its payback and IRR take that as coming from the first year on.",
    economics.withinGap &&
      "its cost is within the solver's gap of the baseline's, so its NPV may have either sign; lower solver.gap to tell.",
    before - after > 1e-6 * before &&
      `the baseline leaves demand unmet, so ${figure(before - after)} a year of the saving is its unmetPrice and on no bill.`,
  ].filter((text) => typeof text === "string");
}
