import * as Plot from "@observablehq/plot";
import type { Quantity } from "../../page/data.ts";
import { amount, axisTitle, nameOf, titled } from "../../page/format.ts";
import { pickedWith, upTo } from "../../page/layout.ts";
import { type Chart, clipped, FAINT, INK, plot, widthOf } from "../drawing/chart.ts";
import type { View } from "../view.ts";

/** Each curve has its own mark and dash, so that none is told by colour alone. The colours suit light and dark pages. */
const STYLES = [
  { colour: "#3d6fb0", symbol: "circle", dash: "none" },
  { colour: "#b5651d", symbol: "square", dash: "7 3" },
  { colour: "#3b8c86", symbol: "triangle", dash: "2 3" },
  { colour: "#a05a8f", symbol: "diamond", dash: "10 3 2 3" },
  { colour: "#7d7d7d", symbol: "cross", dash: "4 4" },
  { colour: "#8c8c2e", symbol: "star", dash: "12 4" },
  { colour: "#8573d1", symbol: "wye", dash: "1 4" },
] as const;

const MOST_CURVES = 100;
const MOST_POINTS = 4000;
/** On a longer curve, marks would hide the line. */
const MOST_MARKS = 60;

/** What designs can be lined up along: their front, the cases, an axis or a sampled input. */
export interface CurveAxis {
  readonly side: number;
  readonly name: string;
  readonly title: string;
  readonly x: (row: number) => number | null;
  /** Where `x` is only a place among these. */
  readonly labels?: readonly string[] | undefined;
  readonly isJoined: boolean;
}

export function curveAxesOf({ table, layout }: View): CurveAxis[] {
  const { dimensions, front, quantities } = table;
  if (front) {
    const against = quantities[front.against]!;
    const x = (row: number): number | null => (front.has[row] ? against.values[row]! : null);
    return [{ side: dimensions.length - 1, name: against.label, title: axisTitle(against), x, isJoined: true }];
  }
  return dimensions.flatMap(({ name, unit, labels, numbers, draws }, side): CurveAxis[] => {
    const at = (values: readonly number[]) => (row: number) => values[layout.position(row, side)]!;
    if (labels.length < 2) return [];
    if (draws) {
      return draws.map((draw) => ({
        side,
        name: draw.name,
        title: titled(draw.name, draw.unit),
        x: at(draw.values),
        isJoined: false,
      }));
    }
    const x = at(numbers ?? upTo(labels.length));
    return [
      { side, name, title: titled(name, unit), x, labels: numbers ? undefined : labels, isJoined: Boolean(numbers) },
    ];
  });
}

interface Curve {
  readonly label: string;
  /** Its row at the first position, which may have no design. */
  readonly first: number;
  /** In the order of `x`. */
  readonly rows: readonly number[];
  readonly isChosen: boolean;
  /** Absent where there are too many curves to tell apart. */
  readonly style: (typeof STYLES)[number] | undefined;
}

export interface Curves {
  readonly along: CurveAxis;
  readonly shown: readonly Curve[];
  /** How many pass the filters. */
  readonly total: number;
  readonly lacksPoints: boolean;
}

export function curvesOf(view: View, along: CurveAxis, mostCurves = MOST_CURVES): Curves {
  const { layout, chosen, filtered } = view;
  const { side, x } = along;
  const firsts = upTo(layout.size).filter((row) => layout.position(row, side) === 0);
  const passing = firsts.filter((row) =>
    [...filtered].every((other) => other === side || layout.position(row, other) === layout.position(chosen, other)),
  );
  const own = layout.moved(chosen, side, 0);
  const picked = pickedWith(passing, mostCurves, [own]);
  const most = Math.floor(MOST_POINTS / picked.length);
  // A curve keeps its style under a filter, if there are styles enough for all.
  const styled = firsts.length <= STYLES.length ? firsts : picked;
  const shown = picked.map((first): Curve => {
    const rows = pickedWith(
      layout.line(first, side).filter((row) => x(row) !== null),
      most,
      [chosen],
    );
    return {
      label: view.describe(first, side),
      first,
      rows: rows.sort((a, b) => x(a)! - x(b)!),
      isChosen: first === own,
      style: styled.length <= STYLES.length ? STYLES[styled.indexOf(first)] : undefined,
    };
  });
  return { along, shown, total: passing.length, lacksPoints: layout.lengths[side]! > most };
}

interface Drawing {
  readonly width: number;
  readonly height: number;
  /** Draws the chosen curve in this colour, and the others faintly. */
  readonly colour?: string;
  /** Leaves out the ring, the names and the tips, which only a page needs. */
  readonly isStill?: boolean;
}

type Coordinate = (row: number) => number | null;

/** Names go down the side, where they have room. */
export function placeOf({ x, labels }: CurveAxis, { values }: Quantity): { x: Coordinate; y: Coordinate } {
  const value: Coordinate = (row) => values[row]!;
  return labels ? { x: value, y: x } : { x, y: value };
}

function axesOf({ title, labels }: CurveAxis, quantity: Quantity, { width, height, colour }: Drawing) {
  const label = colour ? quantity.unit : axisTitle(quantity);
  const figures = { type: "linear", label, nice: true, zero: quantity.kind === "size" } as const;
  if (!labels) {
    const x = { type: "linear", label: title, inset: colour ? 14 : 24 } as const;
    return { height, x, y: { ...figures, insetTop: colour ? 0 : 28 } };
  }
  const ticks = pickedWith(upTo(labels.length), 30, []);
  const marginLeft = Math.min(0.48 * width, 18 + Math.max(...ticks.map((at) => widthOf(labels[at]!))));
  const tickFormat = (at: number): string => clipped(labels[at]!, marginLeft - 10);
  return {
    height: 70 + (colour ? 20 : 32) * ticks.length,
    marginLeft,
    x: { ...figures, inset: 10, ticks: Math.max(2, (width - marginLeft) / 110) },
    y: { type: "linear" as const, label: title, domain: [labels.length - 0.5, -0.5], ticks, tickFormat },
  };
}

export function curvesChart(view: View, { along, shown }: Curves, quantity: Quantity, drawing: Drawing): Chart {
  const { width, colour, isStill } = drawing;
  const { chosen, table } = view;
  const y = (row: number): number | null => quantity.values[row]!;
  const place = placeOf(along, quantity);
  const lookOf = ({ style, isChosen }: Curve) => {
    if (style && !colour) return { ...style, strength: isChosen && !isStill ? 3 : 1.75 };
    const plain = { symbol: "circle", dash: "none" } as const;
    return isChosen
      ? { ...plain, colour: colour ?? STYLES[0].colour, strength: 2.5 }
      : { ...plain, colour: FAINT, strength: 1 };
  };
  const marks = shown
    .toSorted((a, b) => Number(a.isChosen) - Number(b.isChosen))
    .flatMap((curve) => {
      const { colour: ink, symbol, dash, strength } = lookOf(curve);
      const isShort = curve.rows.length <= MOST_MARKS;
      const hasMarks = !along.isJoined || curve.rows.length === 1 || (isShort && strength > 1);
      const r = isShort && strength > 1 ? (colour ? 3 : 4.5) : !colour && curve.rows.length < 500 ? 3 : 2;
      return [
        along.isJoined
          ? Plot.line(curve.rows, { ...place, stroke: ink, strokeWidth: strength, strokeDasharray: dash })
          : null,
        hasMarks ? Plot.dot(curve.rows, { ...place, fill: ink, fillOpacity: isShort ? 1 : 0.6, symbol, r }) : null,
      ];
    });

  const rows = shown.flatMap((curve) => curve.rows);
  // A point that another on its front beats has no place of its own there.
  const ring = table.front ? { y, x: (row: number) => table.quantities[table.front!.against]!.values[row] } : place;
  const named = colour ? [] : [...view.landmarks()].map(([row, name]) => ({ row, name }));
  const title = (row: number): string => {
    const at = table.front ? `\n${along.title}: ${amount(along.x(row)!)}` : "";
    return `${view.describe(row)}${at}\n${axisTitle(quantity)}: ${amount(y(row)!)}`;
  };
  const extras = [
    Plot.dot([chosen], { ...ring, r: colour ? 6 : 9, stroke: INK, strokeWidth: 2 }),
    Plot.text(named, {
      x: ({ row }) => along.x(row),
      y: ({ row }) => y(row),
      text: "name",
      dy: -19,
      fill: INK,
      stroke: "#fff",
      fontWeight: 600,
    }),
    Plot.tip(
      rows.filter((row) => y(row) !== null),
      Plot.pointer({ ...place, title, lineWidth: 40 }),
    ),
  ];

  const svg = plot({ width, grid: true, ...axesOf(along, quantity, drawing), marks: [marks, isStill ? [] : extras] });
  const legend = shown.filter(({ label, style, isChosen }) => label !== "" && !colour && (style || isChosen));
  const [first = "", ...rest] = `${nameOf(quantity)} against ${along.name}`;
  return {
    title: colour ? quantity.label : (quantity.kind === "impact" ? first : first.toUpperCase()) + rest.join(""),
    svg,
    legend: legend.map((curve) => ({ label: curve.label, ...lookOf(curve) })),
  };
}
