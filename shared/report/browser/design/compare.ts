import * as Plot from "@observablehq/plot";
import { cashFlow } from "../../../economics/cash-flow.ts";
import type { Quantity } from "../../page/data.ts";
import { appraised } from "../../page/economics.ts";
import { amount, axisTitle, percent, titled } from "../../page/format.ts";
import { upTo } from "../../page/layout.ts";
import { type Chart, plot } from "../drawing/chart.ts";
import { type Child, columns, controls, element, swatch, table } from "../drawing/dom.ts";
import { figure } from "../drawing/figure.ts";
import type { View } from "../view.ts";
import { pickers } from "./pickers.ts";

const SIDES = [
  { label: "A", colour: "#2f4f7f", dash: "none" },
  { label: "B", colour: "#b5651d", dash: "7 3" },
] as const;

/** The chosen design beside any other. */
export function compareSection(view: View, width: number): Child {
  const pair = [view.chosen, view.setting("other", counterpart(view))] as const;
  const landmarks = view.landmarks();
  const side = (at: 0 | 1, picking: Child): HTMLElement => {
    const [row, landmark] = [pair[at], landmarks.get(pair[at])];
    const status = view.cost.values[row] === null && `, which is ${view.table.statuses[row]}`;
    const words = [`${SIDES[at].label}: ${view.describe(row)}`, landmark && ` (${landmark})`, status];
    return element("div", {}, element("p", { class: "caption" }, words), controls(picking));
  };
  const both = (each: number): Child => {
    const chart = cashFlowsChart(view, pair, each);
    return [table("Two designs", ["", "A", "B", "B − A"], rowsOf(view, pair)), chart && figure(chart)];
  };
  return [
    columns(width, 340, 2, () => [
      side(
        0,
        pickers(view, "first", pair[0], (row) => view.choose(row)),
      ),
      side(1, pickers(view, "second", pair[1], view.setter("other"))),
    ]),
    columns(width, 440, 2, both),
  ];
}

/** The design furthest along the last dimension from the chosen one: with fronts, the other end. */
function counterpart({ layout, chosen, cost }: View): number {
  const side = layout.lengths.findLastIndex((length) => length > 1);
  const isOther = (row: number): boolean => row !== chosen && cost.values[row] !== null;
  const line = layout.line(chosen, side);
  const ordered = chosen === line.at(-1) ? line : line.toReversed();
  return ordered.find(isOther) ?? upTo(layout.size).find(isOther) ?? chosen;
}

function rowsOf(view: View, pair: readonly [number, number]): { cells: Child[] }[] {
  const { quantities, looks } = view.table;
  const sizes = quantities.filter(({ kind }) => kind === "size");
  const ofQuantity = (quantity: Quantity, title: Child): { cells: Child[] } => {
    const [a = null, b = null] = pair.map((row) => quantity.values[row]);
    // Each figure has seven digits, so their difference is good to the seventh digit of the larger.
    const change = a === null || b === null || Math.abs(b - a) <= 1e-6 * Math.abs(a) ? undefined : b - a;
    const texts = pair.map((row) => (view.cost.values[row] === null ? "–" : view.textOf(quantity, row)));
    return { cells: [title, ...texts, change === undefined ? "–" : `${change > 0 ? "+" : ""}${amount(change)}`] };
  };
  const shares = pair.map((row) => new Map(Object.entries(view.detail(row).detail?.selfSufficiency ?? {})));
  const supplied = new Set(
    shares.flatMap((each) => [...each.keys()].filter((name) => each.get(name)! > 0 && !name.includes("@"))),
  );
  return [
    ...sizes.flatMap((quantity, look) =>
      pair.some((row) => quantity.values[row]! > 0)
        ? ofQuantity(quantity, [swatch(looks[look]!.colour), titled(quantity.label, quantity.unit)])
        : [],
    ),
    ...quantities.filter(({ kind }) => kind !== "size").map((quantity) => ofQuantity(quantity, axisTitle(quantity))),
    ...[...supplied].map((name) => ({
      cells: [
        `self-sufficiency, ${view.names.carrier(name)}`,
        ...shares.map((each) => (each.has(name) ? percent(each.get(name)!) : "–")),
        "",
      ],
    })),
  ];
}

function cashFlowsChart(view: View, pair: readonly [number, number], width: number): Chart | undefined {
  const both = pair.map((row) => appraised(view.detail(row).detail?.economics));
  if (both.includes(undefined) || both.every((each) => each!.outlays.length === 0 && each!.yearlySaving === 0))
    return undefined;
  const lines = both.map((economics, at) =>
    Plot.line(cashFlow(economics!), {
      x: "year",
      y: "cumulative",
      stroke: SIDES[at]!.colour,
      strokeDasharray: SIDES[at]!.dash,
      strokeWidth: 2,
    }),
  );
  const svg = plot({
    width,
    height: 300,
    marginLeft: 70,
    x: { label: "year" },
    y: { label: view.cost.unit || "currency", grid: true, nice: true },
    marks: [Plot.ruleY([0]), lines],
  });
  return { title: "Cumulative cash flow of each", svg, legend: SIDES };
}
