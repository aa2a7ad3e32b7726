import * as Plot from "@observablehq/plot";
import type { Quantity } from "../../page/data.ts";
import { amount, axisTitle, titled } from "../../page/format.ts";
import { pickedWith, upTo, varies } from "../../page/layout.ts";
import { clipped, INK, plot, widthOf } from "../drawing/chart.ts";
import { type Child, controls, heading, note, select } from "../drawing/dom.ts";
import { figure, onNearest } from "../drawing/figure.ts";
import type { View } from "../view.ts";

const NO_DESIGN = "#eef0f2";

/** A figure over any two dimensions, with the others held as chosen. */
export function heatMap(view: View, quantity: Quantity, width: number): Child {
  const { layout, chosen, table } = view;
  const sides = upTo(table.dimensions.length).filter(
    (side) => layout.lengths[side]! > 1 && table.dimensions[side]!.kind !== "sample",
  );
  if (sides.length < 2) return undefined;
  const inputs = sides.filter((side) => table.dimensions[side]!.kind !== "point");
  const across = view.setting("heat-across", (inputs.length > 1 ? inputs : sides).at(-1)!);
  const others = sides.filter((side) => side !== across);
  const wanted = view.setting("heat-up", others.findLast((side) => inputs.includes(side)) ?? others[0]!);
  const up = wanted === across ? others[0]! : wanted;
  const options = (some: number[]) => some.map((side) => [side, table.dimensions[side]!.name] as const);

  const [xs, ys] = [across, up].map((side) =>
    pickedWith(upTo(layout.lengths[side]!), side === across ? Math.floor(width / 16) : 30, [
      layout.position(chosen, side),
    ]),
  ) as [number[], number[]];
  const rows = ys.flatMap((y) => xs.map((x) => layout.moved(layout.moved(chosen, across, x), up, y)));
  const place = { x: (row: number) => layout.position(row, across), y: (row: number) => layout.position(row, up) };
  const valueAt = (row: number): number | null => quantity.values[row]!;
  // One that the reader has asked for stays, or its controls would go with it.
  const isAskedFor = ["heat-across", "heat-up"].some((id) => view.setting(id, -1) >= 0);
  if (!isAskedFor && !varies(rows.map(valueAt))) return undefined;
  const known = rows.filter((row) => valueAt(row) !== null);
  const [low, high] = [Math.min(...known.map((row) => valueAt(row)!)), Math.max(...known.map((row) => valueAt(row)!))];
  const colours = Plot.scale({ color: { type: "linear", scheme: "ylgnbu", range: [0.05, 0.9], domain: [0, 1] } });
  const shade = (value: number): number => (high > low ? (value - low) / (high - low) : 0.3);
  const text = (row: number): string => view.textOf(quantity, row);

  const labelsOf = (side: number): readonly string[] => table.dimensions[side]!.labels;
  const longest = (side: number, some: number[]): number => Math.max(...some.map((at) => widthOf(labelsOf(side)[at]!)));
  const marginLeft = Math.min(0.3 * width, 14 + longest(up, ys));
  const cell = {
    width: Math.min(150, (width - marginLeft - 4) / xs.length),
    height: Math.max(14, Math.min(44, 420 / ys.length)),
  };
  const axis = (side: number, domain: number[], every: number, room: number): Plot.ScaleOptions => ({
    type: "band",
    domain,
    padding: 0.03,
    round: false,
    label: titled(table.dimensions[side]!.name, table.dimensions[side]!.unit),
    ticks: domain.filter((_, at) => at % every === 0),
    tickSize: 0,
    tickFormat: (at: number) => clipped(labelsOf(side)[at]!, room),
  });
  const every = Math.ceil(Math.min(90, longest(across, xs) + 8) / cell.width);
  const hasRoom = cell.height >= 18 && rows.every((row) => widthOf(text(row)) + 2 < cell.width);
  const svg = plot({
    width: Math.min(width, marginLeft + 4 + cell.width * xs.length),
    height: 70 + cell.height * ys.length,
    marginLeft,
    marginRight: 4,
    x: axis(across, xs, every, every * cell.width),
    y: axis(up, ys.toReversed(), Math.ceil(16 / cell.height), marginLeft - 6),
    color: { type: "identity" },
    marks: [
      Plot.cell(rows, {
        ...place,
        fill: (row: number) => (valueAt(row) === null ? NO_DESIGN : colours.apply(shade(valueAt(row)!))),
        title: (row: number) => `${view.describe(row)}: ${text(row)}`,
      }),
      Plot.text(hasRoom ? rows : rows.filter((row) => valueAt(row) === null), {
        ...place,
        text: hasRoom ? text : () => "×",
        fill: (row: number) => (valueAt(row) !== null && shade(valueAt(row)!) > 0.62 ? "#fff" : INK),
        pointerEvents: "none",
      }),
      Plot.cell([chosen], { ...place, stroke: "#d55e00", strokeWidth: 3 }),
    ],
  });
  const steps = known.length === 0 ? [] : high > low ? [0, 0.25, 0.5, 0.75, 1] : [0.3];
  const legend = [
    ...steps.map((at) => ({ label: amount(low + at * (high - low)), colour: colours.apply(at) })),
    ...(known.length < rows.length
      ? [{ label: quantity.kind === "economics" ? "none" : "no design", colour: NO_DESIGN }]
      : []),
  ];
  const chart = { title: axisTitle(quantity), svg, legend };
  onNearest(
    chart,
    rows,
    (row) => [place.x(row), place.y(row)],
    (row) => view.choose(row),
  );
  const held = view.describe(chosen, across, up);
  return [
    heading("Two at a time"),
    controls(
      select("heat-across", "Across", options(sides), across, view.setter("heat-across")),
      select("heat-up", "Up", options(others), up, view.setter("heat-up")),
    ),
    figure(
      chart,
      note(
        "The chosen scenario is outlined. ",
        table.front && "Each front has its own caps, so a point between its ends is not equally clean on all. ",
        held && `Held: ${held}. `,
        rows.length < layout.lengths[across]! * layout.lengths[up]! && "Only an even pick of the values is drawn.",
      ),
    ),
  ];
}
