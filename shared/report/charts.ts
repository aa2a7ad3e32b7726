import * as Plot from "@observablehq/plot";
import { parseHTML } from "linkedom";
import { type Design, figure } from "../solve/outcome.ts";
import type { Curves, Point } from "./curves.ts";
import { describeScenario } from "./table.ts";

/** Each curve has its own mark and dash, so that none is told by colour alone. The colours suit light and dark pages. */
const CURVE_STYLES = [
  { colour: "#3d85c6", symbol: "circle", dash: "none" },
  { colour: "#d9771e", symbol: "square", dash: "7 3" },
  { colour: "#1f9e7a", symbol: "triangle", dash: "2 3" },
  { colour: "#c76b9f", symbol: "diamond", dash: "10 3 2 3" },
  { colour: "#8a8a8a", symbol: "cross", dash: "4 4" },
  { colour: "#999933", symbol: "star", dash: "12 4" },
  { colour: "#8f7be0", symbol: "wye", dash: "1 5" },
] as const;

export interface Frame {
  readonly width: number;
  readonly height: number;
}

interface Quantity {
  readonly label: string;
  readonly of: (design: Design) => number;
  /** In place of each curve's own. */
  readonly colour?: string;
  readonly fromZero?: boolean;
}

const { document } = parseHTML("<html></html>");
const compact = new Intl.NumberFormat("en-US", { notation: "compact", maximumSignificantDigits: 7 });

export function costChart(curves: Curves, frame: Frame): string {
  return chart(curves, { label: "cost a year", of: ({ cost }) => cost }, frame);
}

export function sizeChart(curves: Curves, technology: string, colour: string, frame: Frame): string {
  const of = ({ sizes }: Design): number => (Object.hasOwn(sizes, technology) ? sizes[technology]! : 0);
  return chart(curves, { label: "size", of, colour, fromZero: true }, frame);
}

/** A stretch of one curve, for a legend. */
export function curveSample(index: number, colour: string = CURVE_STYLES[index]!.colour): string {
  const { symbol, dash } = CURVE_STYLES[index]!;
  return Plot.plot({
    document,
    width: 44,
    height: 14,
    margin: 0,
    axis: null,
    x: { domain: [0, 1] },
    marks: [
      Plot.ruleY([0], { stroke: colour, strokeWidth: 2, strokeDasharray: dash }),
      Plot.dot([[0.5, 0]], { fill: colour, symbol, r: 4 }),
    ],
  }).outerHTML;
}

function chart({ along, areFronts, shown }: Curves, quantity: Quantity, { width, height }: Frame): string {
  const xLabel = areFronts ? `${along} a year${along === "co2" ? " (kg)" : ""}` : along;
  const place = { x: "x", y: ({ design }: Point) => quantity.of(design) };
  const title = ({ x, design }: Point): string =>
    `${describeScenario(design)}\n${xLabel}: ${figure(x)}\n${quantity.label}: ${figure(quantity.of(design))}`;
  const tickFormat = (value: number): string => compact.format(value);
  const marks = shown.flatMap(({ points }, index) => {
    const { symbol, dash, colour: own } = CURVE_STYLES[index]!;
    const colour = quantity.colour ?? own;
    return [
      Plot.line(points, { ...place, stroke: colour, strokeWidth: 1.75, strokeDasharray: dash }),
      Plot.dot(points, { ...place, fill: colour, symbol, r: width > 400 ? 4.5 : 3.5, title }),
    ];
  });
  return Plot.plot({
    document,
    width,
    height,
    marginLeft: 58,
    marginTop: 28,
    marginBottom: 42,
    style: { fontSize: "13px" },
    grid: true,
    x: { label: xLabel, labelAnchor: "center", labelArrow: "none", tickFormat, ticks: width / 90, inset: 8 },
    y: {
      label: quantity.label,
      labelArrow: "none",
      tickFormat,
      ticks: height / 60,
      nice: true,
      zero: quantity.fromZero,
    },
    marks,
  }).outerHTML;
}
