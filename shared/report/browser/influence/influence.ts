import type { Quantity } from "../../page/data.ts";
import { amount, axisTitle, nameOf, withUnit } from "../../page/format.ts";
import { swingOver, varies } from "../../page/layout.ts";
import { type Child, columns, controls, heading, note } from "../drawing/dom.ts";
import { figure } from "../drawing/figure.ts";
import { type Bar, tornadoChart } from "../drawing/tornado.ts";
import { quantityChoice } from "../trade-off/trade-off.ts";
import type { View } from "../view.ts";
import { heatMap } from "./heat-map.ts";
import { indices } from "./indices.ts";

/** How one figure answers to the inputs, around the chosen scenario. */
export function influenceSection(view: View, width: number): Child {
  const used = view.table.quantities.filter(({ values }) => varies(values));
  const [control, quantity] = quantityChoice(view, "influence-of", used);
  const [bars, cells] = [tornadoes(view, quantity, width), heatMap(view, quantity, width)];
  const hasAxes = view.table.dimensions.some(
    ({ kind, labels }) => (kind === "case" || kind === "grid") && labels.length > 1,
  );
  return [indices(view, width), (hasAxes || cells !== undefined) && controls(control), bars, cells];
}

/** An inner point's cap differs from front to front, so only fronts' ends can be compared. */
function tornadoes(view: View, quantity: Quantity, width: number): Child {
  const { layout, chosen, table } = view;
  const { front, dimensions, quantities } = table;
  const last = dimensions.length - 1;
  const atEnds = (each: number): Child => [
    tornado(view, layout.moved(chosen, last, 0), quantity, "Cheapest design:", each),
    [quantity, ...(quantity === view.cost ? [quantities[front!.against]!] : [])].map((shown) =>
      tornado(view, layout.moved(chosen, last, layout.lengths[last]! - 1), shown, "Cleanest design:", each),
    ),
  ];
  const charts = front ? columns(width, 400, 2, atEnds) : tornado(view, chosen, quantity, "What moves", width);
  if (!charts || (front && !charts.hasChildNodes())) return undefined;
  return [
    heading("One input at a time"),
    note(
      `Each input is moved alone from ${front ? view.describe(chosen, last) : view.describe(chosen)}, and the design is chosen anew. `,
      "Beside each end of a bar stands the input's value there.",
    ),
    charts,
  ];
}

function tornado(
  view: View,
  from: number,
  quantity: Quantity,
  subject: string,
  width: number,
): HTMLElement | undefined {
  const { layout, table } = view;
  const valueAt = (row: number): number | null => quantity.values[row]!;
  const bars = table.dimensions.flatMap(({ kind, name, unit, labels }, side): Bar[] => {
    const swing = (kind === "case" || kind === "grid") && swingOver(layout.line(from, side), valueAt);
    if (!swing || !varies(layout.line(from, side).map(valueAt))) return [];
    const end = (row: number) => ({ value: valueAt(row)!, label: withUnit(labels[layout.position(row, side)]!, unit) });
    const isNoise =
      (quantity.kind === "cost" || quantity.kind === "impact") &&
      swing.width <= (table.gaps[swing.high] ?? 0) * Math.abs(valueAt(swing.high)!);
    const notes = [
      ...(swing.width > 0
        ? [`by ${amount(swing.width, quantity.unit)}${isNoise ? ", within the solver's gap" : ""}`]
        : []),
      ...(swing.withoutDesign > 0
        ? [`${swing.withoutDesign} without ${quantity.kind === "economics" ? "one" : "a design"}`]
        : []),
    ];
    return [{ name, detail: notes.join("; "), low: end(swing.low), high: end(swing.high) }];
  });
  if (bars.length === 0) return undefined;
  return figure(tornadoChart(`${subject} ${nameOf(quantity)}`, axisTitle(quantity), bars, valueAt(from), width));
}
