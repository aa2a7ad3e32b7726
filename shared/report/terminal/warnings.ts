import { figure, holds, totalOf } from "../../solve/outcome.ts";
import type { ScenarioSummary, Summary } from "../../sweep/records/summary.ts";
import { unmetIn } from "../page/economics.ts";
import { gapPercent } from "../page/format.ts";
import { aboutEconomics } from "./economics.ts";
import { describeScenario } from "./table.ts";

const MAX_KINDS = 10;
/** The real year's cost may differ from that on typical days by this share without a warning. */
const TYPICAL_DAYS_ERROR = 0.03;

/** What a reader must know before trusting the figures, one sentence each. */
export function warningsAbout(summary: Summary): string[] {
  const warnings = new ScenarioWarnings(summary.stopped);
  for (const scenario of summary.scenarios) warnings.add(scenario);
  for (const entry of summary.breakEven ?? []) if (entry.message) warnings.tell(entry, `break-even: ${entry.message}`);
  const { stopped, counts, sensitivity, regret } = summary;
  return [
    ...(stopped ? [`these results are partial: ${stopped}, with ${counts.unsolved} of ${counts.total} unsolved.`] : []),
    ...warnings.list(),
    ...(summary.scenarios.some(({ fullYear }) => fullYear && !holds(fullYear))
      ? ["time.typicalDays.refine: true resizes a design that fails on the real year, until it holds there."]
      : []),
    ...sensitivity
      .flatMap((entry) =>
        entry.method !== "grid" && entry.withoutDesign > 0 ? [`indices are withheld: ${entry.message}`] : [],
      )
      .slice(0, 1),
    ...(regret?.message === undefined ? [] : [`regret: ${regret.message}`]),
  ];
}

/** Takes a sweep's scenarios one by one, and folds warnings that differ only in their figures into one. */
class ScenarioWarnings {
  private readonly kinds = new Map<string, { first: string; text: string; count: number }>();
  private unlisted = 0;
  private unproven = 0;
  private widestGap = 0;
  private isRelaxed = false;
  private filledHours: ScenarioSummary["filledHours"];

  constructor(private readonly stopped: string | undefined) {}

  add(scenario: ScenarioSummary): void {
    const { status, message, notes = [], gap = Number.POSITIVE_INFINITY } = scenario;
    const isExplained = message === undefined || (this.stopped && message.includes(this.stopped));
    for (const text of [
      ...(isExplained ? [] : [`${status}: ${message}`]),
      ...aboutUnmet(scenario),
      ...aboutRealYear(scenario),
      ...aboutEconomics(scenario),
      ...Object.values(scenario.alternatives ?? {}).flatMap(({ message }) => message ?? []),
      ...notes,
    ])
      this.tell(scenario, text);
    if (status === "feasible") [this.unproven, this.widestGap] = [this.unproven + 1, Math.max(this.widestGap, gap)];
    this.isRelaxed ||= scenario.onOff !== undefined;
    this.filledHours ??= scenario.filledHours;
  }

  tell(place: Parameters<typeof describeScenario>[0], text: string): void {
    const kind = text.replace(/(?<=[ (])-?\d[\d.,:e+-]*/g, "");
    const known = this.kinds.get(kind);
    if (known) known.count++;
    else if (this.kinds.size < MAX_KINDS) this.kinds.set(kind, { first: describeScenario(place), text, count: 1 });
    else this.unlisted++;
  }

  list(): string[] {
    const proven = Number.isFinite(this.widestGap)
      ? `the widest proven gap is ${gapPercent(this.widestGap)}`
      : "some have no bound";
    return [
      ...[...this.kinds.values()].map(({ first, text, count }) =>
        count > 1 ? `${first} (and ${count - 1} more like it): ${text}` : `${first}: ${text}`,
      ),
      ...(this.unlisted > 0 ? [`… and ${this.unlisted} more in summary.json.`] : []),
      ...(this.unproven > 0
        ? [
            `${this.unproven} of the designs are not proven to be within the gap asked for; ${proven}. ` +
              "Set a longer solver.timeLimit to search on, or raise solver.gap to accept that.",
          ]
        : []),
      ...(this.isRelaxed
        ? ["on/off is relaxed: units may cycle within a step, so costs and impacts may be too low."]
        : []),
      ...Object.entries(this.filledHours ?? {}).map(
        ([name, hours]) => `${figure(hours)} hours of gaps in ${name} were filled.`,
      ),
    ];
  }
}

function aboutUnmet(scenario: ScenarioSummary): string[] {
  return unmetIn(scenario).map(
    ([name, kwh]) => `${figure(kwh)} kWh of ${name} demand a year is unmet, at its unmetPrice.`,
  );
}

function aboutRealYear({ fullYear, cost = 0, costs }: ScenarioSummary): string[] {
  if (!fullYear) return [];
  const { unmet, surplus = {}, brokenCaps = {} } = fullYear;
  // Where income nearly cancels the plant's cost, a share of what is left would make any difference look large.
  const turnover = Math.max(Math.abs(cost), ...Object.values(costs ?? {}).map(Math.abs));
  const differs = Math.abs(fullYear.cost - cost) > TYPICAL_DAYS_ERROR * turnover;
  const worstFor = (carrier: string): string =>
    [fullYear.futures, fullYear.stages]
      .flatMap((parts = {}) =>
        Object.entries(parts)
          .filter(([, part]) => part.unmet?.[carrier] === unmet[carrier])
          .slice(0, 1),
      )
      .map(([name]) => ` in ${name}`)
      .join("");
  return [
    ...Object.entries(unmet).flatMap(([name, kwh]) =>
      kwh > 0 ? `${figure(kwh)} kWh of ${name} demand is unmet${worstFor(name)}.` : [],
    ),
    ...Object.entries(surplus).map(([name, kwh]) => `${figure(kwh)} kWh of ${name} has nowhere to go.`),
    ...Object.entries(brokenCaps).map(
      ([name, cap]) =>
        `${name.replace(".", " in ")} is ${figure(totalOf(fullYear, name))}, which breaks its cap of ${figure(cap)}.`,
    ),
    ...(differs
      ? [`the cost is ${figure(fullYear.cost)}, against ${figure(cost)} on typical days; use more typical days.`]
      : []),
  ].map((text) => `over the real year, ${text}`);
}
