import { titled } from "../../page/format.ts";
import { type Child, select, slider } from "../drawing/dom.ts";
import type { View } from "../view.ts";

/** Past this many values, a slider is handier than a list. */
const MOST_OPTIONS = 40;

/** A control for each dimension, which moves from `row` to another. Their ids begin with `prefix`. */
export function pickers(view: View, prefix: string, row: number, onPick: (row: number) => void): Child {
  const { layout } = view;
  return view.table.dimensions.map(({ name, unit, labels }, side) => {
    const [id, label, value] = [`${prefix}-${side}`, titled(name, unit), layout.position(row, side)];
    const onChange = (position: number): void => onPick(layout.moved(row, side, position));
    if (labels.length < 2) return undefined;
    return labels.length > MOST_OPTIONS
      ? slider(id, label, { count: labels.length, value, textOf: (at) => labels[at]! }, onChange)
      : select(id, label, [...labels.entries()], value, onChange);
  });
}
