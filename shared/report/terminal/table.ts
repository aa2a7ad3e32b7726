import { FIGURE_NAMES, FIGURES } from "../../economics/figures.ts";
import { figure, hasDesign } from "../../solve/outcome.ts";
import { describeCombination } from "../../study/study.ts";
import type { SampleSensitivity, ScenarioSummary, Summary } from "../../sweep/records/summary.ts";
import { dollars } from "../../sweep/records/usage.ts";
import { unmetIn } from "../page/economics.ts";
import { gapPercent, perAvoided } from "../page/format.ts";
import { influencesIn } from "../page/influences.ts";
import type { UnitLabels } from "../unit-labels.ts";
import { baselineLines, economicsCell } from "./economics.ts";
import { outlookOf } from "./outlook.ts";
import { breakEvenLines, rangeRows } from "./questions.ts";

export const MAX_ROWS = 40;
const MAX_RANGE_TABLES = 5;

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

/** A header, its units and the first scenarios. The first `textColumns` hold text, and the rest numbers. */
function summaryRows(
  { scenarios, fronts, sample }: Summary,
  units: UnitLabels,
): { rows: string[][]; textColumns: number } {
  const shown = scenarios.slice(0, MAX_ROWS);
  const designs = shown.filter(hasDesign);
  const impacts = [...new Set(designs.flatMap((design) => Object.keys(design.impacts)))];
  const built = [...new Set(designs.flatMap(({ sizes }) => Object.keys(sizes).filter((name) => sizes[name]! > 0)))];
  const short = [...new Set(designs.flatMap((design) => unmetIn(design).map(([carrier]) => carrier)))];
  const number = (value: number | undefined): string => (value === undefined ? "" : figure(value));
  const yearly = (unit: string): string => (unit === "" ? "a year" : `${unit}/year`);
  const { factor, per } = perAvoided({ unit: units.of("impacts", fronts[0]?.against) });
  const avoidanceCosts = new Map(
    fronts.flatMap(({ avoided }) => avoided.map(({ to, cost, impact }) => [to, (factor * cost) / impact])),
  );

  type Column = [header: string, unit: string, cell: (scenario: ScenarioSummary) => string];
  const swept = Object.keys(shown[0]?.parameters ?? {}).map(
    (key): Column => [
      key,
      units.of("parameters", key.replace(/^parameters\./, "")),
      ({ parameters: { [key]: value } }) => {
        if (sample?.parameters.includes(key)) return figure(value as number);
        return typeof value === "string" ? value : JSON.stringify(value);
      },
    ],
  );
  const texts: Column[] = [
    ["case", "", (scenario) => scenario.case ?? ""],
    ...swept,
    ["point", "", ({ point }) => `${point ?? ""}`],
    ["status", "", ({ status }) => status],
  ];
  const money = units.of("cost");
  const inUnits = { upfront: money, yearlySaving: yearly(money), paybackYears: "years", npv: money, irr: "" };
  const numbers: Column[] = [
    ["gap", "", ({ gap }) => (gap === undefined ? "" : gapPercent(gap))],
    ["cost", yearly(money), ({ cost }) => number(cost)],
    ["risk-adjusted", yearly(money), ({ riskAdjustedCost }) => number(riskAdjustedCost)],
    ["real year", yearly(money), ({ fullYear }) => number(fullYear?.cost)],
    ...impacts.map((name): Column => [name, yearly(units.of("impacts", name)), (each) => number(each.impacts?.[name])]),
    [`per ${per}`, money, ({ id }) => number(avoidanceCosts.get(id))],
    ...built.map((name): Column => [name, units.ofSize(name), (scenario) => number(scenario.sizes?.[name])]),
    ...short.map(
      (name): Column => [
        `unmet ${name}`,
        "kWh/year",
        (each) => (hasDesign(each) ? figure(new Map(unmetIn(each)).get(name) ?? 0) : ""),
      ],
    ),
    ...FIGURES.map(
      (name): Column => [
        FIGURE_NAMES[name],
        inUnits[name],
        ({ economics }) => (economics?.[name] === undefined ? "" : economicsCell(name, economics[name])),
      ],
    ),
  ];
  const isUsed = ([, , cell]: Column): boolean => shown.some((scenario) => cell(scenario) !== "");
  const columns = [...texts, ...numbers].filter(isUsed);
  const rows = [
    columns.map(([header]) => header),
    ...(columns.some(([, unit]) => unit !== "") ? [columns.map(([, unit]) => unit)] : []),
    ...shown.map((scenario) => columns.map(([, , cell]) => cell(scenario))),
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

/** The first design's futures and stages. */
function outlookLines({ scenarios }: Summary, units: UnitLabels): string[] {
  const design = scenarios.slice(0, MAX_ROWS).find(hasDesign);
  if (!design?.futures && !design?.stages) return [];
  const { tables, sentences } = outlookOf(design, units.of("cost"));
  const which = scenarios.length > 1 ? [`For ${describeScenario(design)}:`] : [];
  return [...which, ...tables.flatMap((rows) => [alignColumns(rows), ""]), ...sentences];
}

/** The first scenarios' ranges of size, and the first break-evens. */
function questions({ scenarios, breakEven = [] }: Summary, units: UnitLabels): string[] {
  const ranged = scenarios.slice(0, MAX_ROWS).filter(({ alternatives = {} }) => Object.keys(alternatives).length > 0);
  const tables = ranged.slice(0, MAX_RANGE_TABLES).flatMap((scenario) => {
    const limit = `${figure(Object.values(scenario.alternatives!)[0]!.costLimit)} ${units.of("cost")}`.trim();
    const place = scenarios.length > 1 ? `, for ${describeScenario(scenario)}` : "";
    return [
      `Sizes that fit within a cost of ${limit} a year${place}:`,
      alignColumns(rangeRows(scenario, units), 2),
      "",
    ];
  });
  return [
    ...tables,
    ...(ranged.length > MAX_RANGE_TABLES ? ["The other scenarios' ranges are in results.csv."] : []),
    ...breakEvenLines(breakEven.slice(0, MAX_ROWS), units),
    ...(breakEven.length > MAX_ROWS ? [`… and ${breakEven.length - MAX_ROWS} more break-evens in results.csv`] : []),
  ];
}

/** The first scenarios as a table for the terminal, and the counts. */
export function summaryTable(summary: Summary, units: UnitLabels): string {
  const { rows, textColumns } = summaryRows(summary, units);
  const left = summary.counts.total - MAX_ROWS;
  const more = left > 0 ? [`… and ${left} more in results.csv`] : [];
  const below = [
    ...outlookLines(summary, units),
    ...baselineLines(summary.scenarios.slice(0, MAX_ROWS), units),
    ...answers(summary),
    ...questions(summary, units),
    ...countsLines(summary),
  ];
  return [alignColumns(rows, textColumns), ...more, "", ...below].join("\n");
}
