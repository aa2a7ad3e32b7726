import { figure, hasDesign } from "../solve/outcome.ts";
import { describeCombination } from "../study/study.ts";
import type { SampleSensitivity, ScenarioSummary, Summary } from "../sweep/records/summary.ts";
import { dollars } from "../sweep/records/usage.ts";
import { influencesIn } from "./page/influences.ts";

const MAX_ROWS = 40;
const MAX_REMARKS = 5;

/** Columns padded to one width, the first `textColumns` to the left and the rest to the right. */
export function alignColumns(rows: readonly (readonly string[])[], textColumns = 1): string {
  const widths = rows[0]!.map((_, column) => Math.max(...rows.map((row) => row[column]!.length)));
  const pad = (text: string, column: number): string =>
    column < textColumns ? text.padEnd(widths[column]!) : text.padStart(widths[column]!);
  return rows.map((row) => row.map(pad).join("  ").trimEnd()).join("\n");
}

export function describeScenario(scenario: Pick<ScenarioSummary, "case" | "parameters" | "point">): string {
  const parts = [describeCombination(scenario), scenario.point === undefined ? "" : `point ${scenario.point}`];
  return parts.filter(Boolean).join(", ") || "the scenario";
}

/** A header and the first scenarios. The first `textColumns` hold text, and the rest numbers. */
function summaryRows({ scenarios, fronts, sample }: Summary, most: number): { rows: string[][]; textColumns: number } {
  const shown = scenarios.slice(0, most);
  const designs = shown.filter(hasDesign);
  const impacts = [...new Set(designs.flatMap((design) => Object.keys(design.impacts)))];
  const built = [...new Set(designs.flatMap(({ sizes }) => Object.keys(sizes).filter((name) => sizes[name]! > 1e-9)))];
  const tonneCosts = new Map(
    fronts.flatMap(({ avoided }) => avoided.map(({ to, costPerTonne }) => [to, costPerTonne])),
  );
  const number = (value: number | undefined): string => (value === undefined ? "" : figure(value));

  type Column = [header: string, cell: (scenario: ScenarioSummary) => string];
  const swept = Object.keys(shown[0]?.parameters ?? {}).map(
    (key): Column => [
      key,
      ({ parameters: { [key]: value } }) => {
        if (sample?.parameters.includes(key)) return figure(value as number);
        return typeof value === "string" ? value : JSON.stringify(value);
      },
    ],
  );
  const texts: Column[] = [
    ["case", (scenario) => scenario.case ?? ""],
    ...swept,
    ["point", ({ point }) => `${point ?? ""}`],
    ["status", ({ status }) => status],
  ];
  const numbers: Column[] = [
    ["gap", ({ gap }) => (gap === undefined ? "" : `${(100 * gap).toFixed(2)}%`)],
    ["cost", ({ cost }) => number(cost)],
    ...impacts.map((name): Column => [name, (scenario) => number(scenario.impacts?.[name])]),
    [fronts[0]?.against === "co2" ? "per tonne" : "per 1,000", ({ id }) => number(tonneCosts.get(id))],
    ...built.map((name): Column => [name, (scenario) => number(scenario.sizes?.[name])]),
  ];
  const isUsed = ([, cell]: Column): boolean => shown.some((scenario) => cell(scenario) !== "");
  const columns = [...texts, ...numbers].filter(isUsed);
  const rows = [
    columns.map(([header]) => header),
    ...shown.map((scenario) => columns.map(([, cell]) => cell(scenario))),
  ];
  return { rows, textColumns: texts.filter(isUsed).length };
}

/** How many scenarios ended which way, and what that cost on AWS. */
export function countsLines({ counts, usage }: Summary): string[] {
  const { total, ...kinds } = counts;
  const tally = Object.entries(kinds).flatMap(([kind, count]) =>
    count > 0 || kind === "solved" ? [`${count} ${kind}`] : [],
  );
  return [
    `${total} scenario${total === 1 ? "" : "s"}: ${tally.join(", ")}.`,
    ...(usage ? [`AWS: ${figure(usage.gbSeconds)} GB-seconds, about ${dollars(usage.totalUsd)} in all.`] : []),
  ];
}

/** What the first sample says of cost, and the design of least regret. */
function answers({ scenarios, sensitivity, regret }: Summary): string[] {
  const lines: string[] = [];
  const entry = sensitivity.find((each): each is SampleSensitivity => each.method !== "grid" && each.of === "cost");
  if (entry && entry.message === undefined) {
    const figures = { sobol: ["first", "total"], morris: ["muStar", "sigma"], lhs: ["correlation"] }[entry.method];
    const text = (value: unknown): string =>
      typeof value !== "number" ? "" : entry.method === "morris" ? figure(value) : value.toFixed(2);
    const rows = influencesIn(entry).map(({ name, withinGap }) => [
      withinGap ? `${name} (within the gap)` : name,
      ...figures.map((key) => text((entry.inputs[name] as Record<string, unknown>)[key])),
    ]);
    const held = describeCombination(entry) || entry.point !== undefined ? `, for ${describeScenario(entry)}` : "";
    lines.push(`What moves cost${held}:`, alignColumns([["input", ...figures], ...rows]), "");
  }
  if (regret?.best !== undefined) {
    const { id, worstRegret, served } = regret.designs[0]!;
    const chooser = describeScenario(scenarios.find((scenario) => scenario.id === id)!);
    lines.push(
      `Least worst regret: ${figure(worstRegret!)} a year, by the design for ${chooser}. It serves ${served} of ${regret.scenarios.length} scenarios.`,
    );
  }
  return lines;
}

/** The first scenarios as a table for the terminal, and the counts. */
export function summaryTable(summary: Summary): string {
  const { rows, textColumns } = summaryRows(summary, MAX_ROWS);
  const left = summary.counts.total - MAX_ROWS;
  const more = left > 0 ? [`… and ${left} more in results.csv`] : [];
  return [alignColumns(rows, textColumns), ...more, "", ...answers(summary), ...countsLines(summary)].join("\n");
}

/** What a reader must know before trusting the figures, one sentence each. */
export function cautions({ scenarios, stopped, counts, sensitivity, regret }: Summary): string[] {
  const remarks = (remark: (scenario: ScenarioSummary) => string[]): string[] => {
    const all = scenarios.flatMap((scenario) =>
      remark(scenario).map((text) => `${describeScenario(scenario)}: ${text}`),
    );
    return all.length > MAX_REMARKS
      ? [...all.slice(0, MAX_REMARKS), `… and ${all.length - MAX_REMARKS} more like these in summary.json.`]
      : all;
  };
  const open = scenarios.filter(({ status }) => status === "feasible");
  const widest = open.reduce((most, { gap = Number.POSITIVE_INFINITY }) => Math.max(most, gap), 0);
  const proven = Number.isFinite(widest)
    ? `the widest proven gap is ${(100 * widest).toFixed(2)}%`
    : "some have no bound";
  const filled = Object.entries(scenarios.find(({ filledHours }) => filledHours)?.filledHours ?? {});
  return [
    ...(stopped ? [`these results are partial: ${stopped}, with ${counts.unsolved} of ${counts.total} unsolved.`] : []),
    ...remarks(({ status, message }) =>
      message === undefined || (stopped && message.includes(stopped)) ? [] : [`${status}: ${message}`],
    ),
    ...remarks(({ fullYear }) =>
      Object.entries(fullYear?.unmet ?? {}).flatMap(([carrier, kwh]) =>
        kwh > 0 ? [`over the real year, ${figure(kwh)} kWh of ${carrier} demand is unmet.`] : [],
      ),
    ),
    ...remarks(({ fullYear }) =>
      Object.entries(fullYear?.surplus ?? {}).map(
        ([carrier, kwh]) => `over the real year, ${figure(kwh)} kWh of ${carrier} has nowhere to go.`,
      ),
    ),
    ...remarks(({ fullYear }) =>
      Object.entries(fullYear?.brokenCaps ?? {}).map(
        ([name, cap]) =>
          `over the real year, ${name} is ${figure(fullYear!.impacts[name] ?? fullYear!.cost)}, which breaks its cap of ${figure(cap)}.`,
      ),
    ),
    ...remarks(({ notes }) => notes ?? []),
    ...(open.length > 0
      ? [`${open.length} of the designs are not proven to be within the gap asked for; ${proven}.`]
      : []),
    ...(scenarios.some(({ onOff }) => onOff)
      ? ["on/off is relaxed: units may cycle within a step, so costs and impacts may be too low."]
      : []),
    ...sensitivity
      .flatMap((entry) =>
        entry.method !== "grid" && entry.withoutDesign > 0 ? [`indices are withheld: ${entry.message}`] : [],
      )
      .slice(0, 1),
    ...(regret?.message === undefined ? [] : [`regret: ${regret.message}`]),
    ...filled.map(([name, hours]) => `${figure(hours)} hours of gaps in ${name} were filled.`),
  ];
}
