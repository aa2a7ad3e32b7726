import * as Plot from "@observablehq/plot";
import type { Detail } from "../../page/data.ts";
import { amount, axisTitle, NOTHING } from "../../page/format.ts";
import { type Chart, clipped, INK, plot, widthOf } from "../drawing/chart.ts";
import { type Child, note, swatch, table } from "../drawing/dom.ts";
import type { View } from "../view.ts";
import { carrierOf } from "./flow-groups.ts";

const PARTS = ["investment", "maintenance", "operation"] as const;
const GRID_COLOUR = "#8d97a1";

/** A technology over all its sites, or a grid connection. */
export interface Account extends Record<(typeof PARTS)[number], number> {
  readonly label: string;
  readonly colour: string;
  readonly size: string;
}

const totalOf = (account: Account): number => PARTS.reduce((sum, part) => sum + account[part], 0);

/** Everything in the chosen design that has a size or a cost. */
export function accountsOf(view: View, detail: Detail | undefined): Account[] {
  const { technology = {}, carrier = {}, impact = {} } = detail?.costsBy ?? {};
  const sizes = view.table.quantities.filter(({ kind }) => kind === "size");
  const plant = view.table.looks.flatMap((look, index): Account[] => {
    const own = Object.entries(technology).filter(([name]) => view.lookOf(name) === look);
    const [investment = 0, maintenance = 0, operation = 0] = PARTS.map((part) =>
      own.reduce((sum, [, costs]) => sum + costs[part], 0),
    );
    const size = sizes[index]!.values[view.chosen]!;
    const account = {
      label: look.name,
      colour: look.colour,
      size: amount(size, look.unit),
      investment,
      maintenance,
      operation,
    };
    return size > 0 || Math.abs(totalOf(account)) > NOTHING ? [account] : [];
  });
  const grids = new Map<string, number>();
  for (const [name, ways] of Object.entries(carrier)) {
    for (const [way, cost] of Object.entries(ways)) {
      const label = `${view.names.carrier(carrierOf(name))} ${way}`;
      if (Math.abs(cost) > NOTHING) grids.set(label, (grids.get(label) ?? 0) + cost);
    }
  }
  for (const [name, cost] of Object.entries(impact)) {
    if (Math.abs(cost) > NOTHING) grids.set(`price on ${view.names.of("impacts", name)}`, cost);
  }
  const bare = { colour: GRID_COLOUR, size: "", investment: 0, maintenance: 0 };
  return [...plant, ...[...grids].map(([label, operation]) => ({ ...bare, label, operation }))];
}

export function accountsTable(view: View, accounts: readonly Account[], detail: Detail | undefined): Child {
  const cell = (cost: number): string => (Math.abs(cost) > NOTHING ? amount(cost) : "–");
  const rows = accounts.map((account) => ({
    cells: [
      [swatch(account.colour), account.label],
      account.size,
      ...(detail?.costsBy ? [totalOf(account), ...PARTS.map((part) => account[part])].map(cell) : []),
    ],
  }));
  if (!detail?.costsBy) return table("Sizes", ["", "size"], rows);
  const total = {
    kind: "total",
    cells: ["total", "", ...[detail.cost!, ...PARTS.map((part) => detail.costs![part])].map(cell)],
  };
  return [
    table("Sizes and costs", ["", "size", "cost", ...PARTS], [...rows, total]),
    note(
      `Costs are in ${view.cost.unit || "the study's currency"} a year, with investment spread over its lifetime. Income is negative.`,
    ),
  ];
}

export function costsChart(view: View, accounts: readonly Account[], width: number): Chart {
  const sorted = accounts.toSorted((a, b) => totalOf(b) - totalOf(a));
  const bars = sorted.flatMap((account, y) => [
    { y, colour: account.colour, opacity: 1, x: account.investment + account.maintenance },
    { y, colour: account.colour, opacity: 0.5, x: account.operation },
  ]);
  const right = (y: number): number => bars.reduce((sum, bar) => sum + (bar.y === y ? Math.max(0, bar.x) : 0), 0);
  const marginLeft = Math.min(0.36 * width, 12 + Math.max(...sorted.map(({ label }) => widthOf(label))));
  const places = [...sorted.keys()];
  const svg = plot({
    width,
    height: 50 + 30 * sorted.length,
    marginLeft,
    marginTop: 4,
    marginRight: 16 + Math.max(...sorted.map((account) => widthOf(amount(totalOf(account))))),
    x: { label: axisTitle(view.cost), grid: true, ticks: Math.max(2, (width - marginLeft) / 110) },
    y: {
      type: "band",
      domain: places,
      ticks: places,
      label: null,
      tickSize: 0,
      tickFormat: (y: number) => clipped(sorted[y]!.label, marginLeft - 6),
      padding: 0.25,
    },
    color: { type: "identity" },
    opacity: { type: "identity" },
    marks: [
      Plot.barX(bars, { x: "x", y: "y", fill: "colour", fillOpacity: "opacity" }),
      Plot.ruleX([0]),
      Plot.text(places, {
        x: right,
        y: places,
        text: (y: number) => amount(totalOf(sorted[y]!)),
        textAnchor: "start",
        dx: 5,
      }),
    ],
  });
  const legend = [
    { label: "investment and maintenance", colour: INK, opacity: 0.8 },
    { label: "operation, or income", colour: INK, opacity: 0.35 },
  ];
  return { title: "Where the money goes", svg, legend };
}
