import * as Plot from "@observablehq/plot";
import { cashFlow } from "../../../economics/cash-flow.ts";
import type { Detail } from "../../page/data.ts";
import { type Appraised, appraised, type BillLine, baselineOf, billOf, billTotal } from "../../page/economics.ts";
import { amount, axisTitle, NOTHING, titled } from "../../page/format.ts";
import { type Chart, FAINT, namedRows, plot, widthOf } from "../drawing/chart.ts";
import { type Child, columns, element, heading, note, table } from "../drawing/dom.ts";
import { figure } from "../drawing/figure.ts";
import { HIGHER } from "../drawing/tornado.ts";
import type { View } from "../view.ts";

const LOSS = "#b5651d";

/** The chosen design's bill, and with economics its cash flow and the baseline's bill. */
export function money(view: View, detail: Detail, width: number): Child {
  const economics = appraised(detail.economics);
  const lines = billOf(detail, view.names);
  if (!economics) {
    const message = detail.economics?.message;
    const rows = [...lines, billTotal(lines)].map(({ label, after }, at) => ({
      cells: [label, amount(after)],
      kind: at === lines.length ? "total" : "",
    }));
    return [
      message !== undefined && element("p", { class: "warnings" }, `Note: ${message}`),
      lines.length > 0 && [heading("The bill"), table("The bill", ["", titled("a year", view.cost.unit)], rows)],
    ];
  }
  const { outlays, yearlySaving, outgoings, baseline } = economics;
  const charts = (each: number): Child => [
    (outlays.length > 0 || yearlySaving !== 0) &&
      figure(
        cashFlowChart(view, economics, each),
        note("Plant is bought again when its lifetime is over. The last year counts what its remaining life is worth."),
      ),
    lines.some(({ before, after }) => before !== after) && figure(billChart(view, lines, each)),
  ];
  const cell = (value: number): string => (Math.abs(value) > NOTHING ? amount(value) : "–");
  const rows = [
    ...lines.map(({ label, before, after }) => ({ cells: [label, ...[before, after, before - after].map(cell)] })),
    { cells: ["total", ...[baseline.outgoings!, outgoings, yearlySaving].map(cell)], kind: "total" },
  ];
  return [
    heading(`Against ${baselineOf(economics, view.names)}`),
    columns(width, 340, 2, charts),
    table("The bill before and after", [titled("a year", view.cost.unit), "before", "after", "saving"], rows),
  ];
}

function cashFlowChart(view: View, economics: Appraised, width: number): Chart {
  const years = cashFlow(economics);
  const svg = plot({
    width,
    height: 280,
    marginLeft: 70,
    x: { label: "year", ticks: Math.min(years.length, width / 60) },
    y: { label: view.cost.unit || "currency", grid: true, nice: true },
    color: { type: "identity" },
    marks: [
      Plot.rect(years, {
        x1: ({ year }) => year - 0.4,
        x2: ({ year }) => year + 0.4,
        y1: () => 0,
        y2: "cumulative",
        fill: ({ cumulative }) => (cumulative < 0 ? LOSS : HIGHER),
        fillOpacity: 0.45,
        title: ({ year, cumulative }) => `year ${year}: ${amount(cumulative, view.cost.unit)}`,
      }),
      Plot.ruleY([0]),
      Plot.line(years, { x: "year", y: "cumulativeDiscounted", stroke: HIGHER, strokeWidth: 2 }),
    ],
  });
  const legend = [
    { label: "behind", colour: LOSS, opacity: 0.45 },
    { label: "ahead", colour: HIGHER, opacity: 0.45 },
    { label: "in today's money, which ends at the NPV", colour: HIGHER, dash: "none" },
  ];
  return { title: "Cumulative cash flow", svg, legend };
}

function billChart(view: View, lines: readonly BillLine[], width: number): Chart {
  const groupOf = ({ carrier }: BillLine): string => carrier ?? "upkeep and other";
  const groups = [...new Set(lines.map(groupOf))];
  const totals = groups.map((group) => billTotal(lines.filter((line) => groupOf(line) === group)));
  const bars = totals.flatMap(({ before, after }, at) => [
    { x: before, y: at - 0.19, colour: FAINT },
    { x: after, y: at + 0.19, colour: HIGHER },
  ]);
  const rows = namedRows(groups, width);
  const svg = plot({
    width,
    height: 50 + 52 * groups.length,
    ...rows,
    marginTop: 4,
    marginRight: 16 + Math.max(...bars.map(({ x }) => widthOf(amount(x)))),
    x: { label: axisTitle(view.cost), grid: true, ticks: Math.max(2, (width - rows.marginLeft) / 110) },
    color: { type: "identity" },
    marks: [
      Plot.rect(bars, { x1: () => 0, x2: "x", y1: ({ y }) => y - 0.17, y2: ({ y }) => y + 0.17, fill: "colour" }),
      Plot.ruleX([0]),
      Plot.text(bars, { x: ({ x }) => Math.max(0, x), y: "y", text: ({ x }) => amount(x), textAnchor: "start", dx: 5 }),
    ],
  });
  const legend = [
    { label: "before", colour: FAINT },
    { label: "after", colour: HIGHER },
  ];
  return { title: "The bill before and after", svg, legend };
}
