import * as Plot from "@observablehq/plot";
import type { Detail, Look } from "../../page/data.ts";
import { amount, axisTitle, NOTHING, percent, titled } from "../../page/format.ts";
import { futuresByCost, hedgeSentence, stagesSentence } from "../../page/outlook.ts";
import { type Chart, FAINT, INK, namedRows, plot } from "../drawing/chart.ts";
import { type Child, element, heading, note, swatch, table } from "../drawing/dom.ts";
import { figure } from "../drawing/figure.ts";
import { HIGHER } from "../drawing/tornado.ts";
import type { View } from "../view.ts";

const OTHER = "#b5651d";
const WIDEST = 820;

/** The chosen design in each of its futures, and over its stages. */
export function outlook(view: View, detail: Detail, width: number): Child {
  const { unit } = view.cost;
  const paragraph = (text: string | undefined): Child => text !== undefined && element("p", {}, text);
  const rows = detail.stages ? timelineOf(view, detail) : [];
  return [
    detail.futures && [
      heading("In each future"),
      paragraph(hedgeSentence(detail, unit)),
      figure(spreadChart(view, detail, Math.min(width, WIDEST))),
      futuresTable(view, detail),
    ],
    detail.stages && [
      heading("Over the years"),
      paragraph(stagesSentence(detail, unit)),
      rows.length > 0 && figure(timelineChart(detail, rows, Math.min(width, WIDEST))),
      stagesTable(view, detail, rows),
      note("In brackets is what is built at the start of the stage. Costs and impacts are for each of its years."),
    ],
  ];
}

function impactsOf(view: View, { impacts = {} }: Detail) {
  return view.table.quantities.filter(({ kind, name }) => kind === "impact" && Object.hasOwn(impacts, name));
}

function spreadChart(view: View, detail: Detail, width: number): Chart {
  const futures = futuresByCost(detail).map((future, y) => ({ ...future, y }));
  // A design that leaves demand unserved has no cost to compare.
  const others = futures.flatMap(({ name, y }) => {
    const other = detail.hedge?.futures?.[name];
    return other && !Object.values(other.unmet ?? {}).some((kwh) => kwh > 0) ? { y, cost: other.cost } : [];
  });
  const names = futures.map(({ name, probability }) => `${name} (${percent(probability)})`);
  const { riskAdjustedCost } = detail;
  const svg = plot({
    width,
    height: 56 + 30 * futures.length,
    ...namedRows(names, width),
    marginTop: 8,
    x: { label: axisTitle(view.cost), grid: true },
    color: { type: "identity" },
    marks: [
      Plot.rect(futures, {
        x1: 0,
        x2: "cost",
        y1: ({ y }) => y - 0.35,
        y2: ({ y }) => y + 0.35,
        fill: ({ probability }) => (probability > 0 ? HIGHER : FAINT),
      }),
      Plot.ruleX([0]),
      Plot.ruleX([detail.cost], { stroke: INK, strokeDasharray: "4 3" }),
      riskAdjustedCost === undefined ? null : Plot.ruleX([riskAdjustedCost], { stroke: INK, strokeDasharray: "1 3" }),
      Plot.dot(others, { x: "cost", y: "y", symbol: "diamond", fill: OTHER, stroke: "#fff", r: 5 }),
    ],
  });
  const legend = [
    { label: "this design", colour: HIGHER },
    { label: `expected: ${amount(detail.cost!)}`, colour: INK, dash: "4 3" },
    ...(riskAdjustedCost === undefined
      ? []
      : [{ label: `risk-adjusted: ${amount(riskAdjustedCost)}`, colour: INK, dash: "1 3" }]),
    ...(others.length > 0
      ? [
          {
            label: `the design for ${detail.hedge!.future} alone`,
            colour: OTHER,
            symbol: "diamond" as const,
            isPoint: true,
          },
        ]
      : []),
  ];
  return { title: "The spread of cost over the futures", svg, legend };
}

function futuresTable(view: View, detail: Detail): Child {
  const impacts = impactsOf(view, detail);
  const rows = futuresByCost(detail).map(({ name, probability, cost, impacts: own }) => ({
    cells: [
      name,
      probability > 0 ? percent(probability) : "must be served",
      amount(cost),
      ...impacts.map((each) => amount(own[each.name]!)),
    ],
  }));
  return table(
    "Each future",
    ["future", "probability", ...[view.cost, ...impacts].map(({ label, unit }) => titled(label, unit))],
    rows,
  );
}

/** One entry of the catalogue over all its sites, in each stage. */
interface Row {
  readonly look: Look;
  readonly amounts: readonly { readonly size: number; readonly built: number }[];
}

function timelineOf(view: View, { stages }: Detail): Row[] {
  const { map } = view.detail(view.chosen);
  const rows = view.table.looks.map((look) => {
    // Lines count by their length, as they do elsewhere.
    const sumOf = (sizes: Record<string, number>): number =>
      Object.entries(sizes)
        .filter(([name, size]) => size > NOTHING && view.lookOf(name) === look)
        .reduce((sum, [name, size]) => sum + (map?.lines[name]?.metres ?? size), 0);
    return {
      look,
      amounts: Object.values(stages!).map(({ sizes, built }) => ({ size: sumOf(sizes), built: sumOf(built) })),
    };
  });
  return rows.filter(({ amounts }) => amounts.some(({ size }) => size > 0));
}

/** Sizes have unlike units, so each row is drawn to its own largest. */
function timelineChart({ stages }: Detail, rows: readonly Row[], width: number): Chart {
  const spans = Object.entries(stages!).map(([year, { years }]) => ({ from: Number(year), to: Number(year) + years }));
  const blocks = rows.flatMap(({ look, amounts }, y) => {
    const height = 0.58 / Math.max(...amounts.map(({ size }) => size));
    const floor = y + 0.45;
    return amounts.flatMap(({ size, built }, stage) =>
      size > 0
        ? { ...spans[stage]!, look, size, floor, old: floor - height * (size - built), top: floor - height * size }
        : [],
    );
  });
  const shape = { x1: "from", x2: "to", fill: ({ look }: { look: Look }) => look.colour, insetRight: 2 };
  const edges = [...spans.map(({ from }) => from), spans.at(-1)!.to];
  const svg = plot({
    width,
    height: 50 + 52 * rows.length,
    ...namedRows(
      rows.map(({ look }) => titled(look.name, look.unit)),
      width,
    ),
    marginTop: 8,
    x: { label: null, domain: [edges[0], edges.at(-1)], ticks: edges, tickFormat: String, grid: true },
    color: { type: "identity" },
    marks: [
      Plot.rect(blocks, { ...shape, y1: "floor", y2: "old", fillOpacity: 0.35 }),
      Plot.rect(blocks, { ...shape, y1: "old", y2: "top" }),
      Plot.text(blocks, { x: "from", y: "top", text: ({ size }) => amount(size), textAnchor: "start", dx: 3, dy: -8 }),
    ],
  });
  const legend = [
    { label: "built at the start of the stage", colour: INK, opacity: 0.8 },
    { label: "stands from before", colour: INK, opacity: 0.3 },
  ];
  return { title: "What stands and what is built", svg, legend };
}

function stagesTable(view: View, detail: Detail, plant: readonly Row[]): Child {
  const stages = Object.entries(detail.stages!);
  type Stage = (typeof stages)[number][1];
  const figures = (label: string, unit: string, pick: (stage: Stage) => number, kind = "") => ({
    kind,
    cells: [titled(label, unit), ...stages.map(([, stage]) => amount(pick(stage)))],
  });
  const { unit } = view.cost;
  const rows = [
    ...plant.map(({ look, amounts }) => ({
      cells: [
        [swatch(look.colour), titled(look.name, look.unit)],
        ...amounts.map(({ size, built }) =>
          size > 0 ? `${amount(size)}${built > 0 ? ` (+${amount(built)})` : ""}` : "–",
        ),
      ],
    })),
    figures("invested", unit, ({ invested }) => Object.values(invested).reduce((a, b) => a + b, 0)),
    ...impactsOf(view, detail).map((each) => figures(each.label, each.unit, ({ impacts }) => impacts[each.name]!)),
    figures("cost", unit, ({ cost }) => cost, "total"),
  ];
  const spans = stages.map(([year, { years }]) => (years > 1 ? `${year} to ${Number(year) + years - 1}` : year));
  return table("Each stage", ["", ...spans], rows);
}
