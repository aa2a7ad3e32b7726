import * as Plot from "@observablehq/plot";

export const INK = "#1d232a";
export const MUTED = "#56616c";
export const FAINT = "#b9c1c9";
const FONT = "system-ui, Helvetica, Arial, sans-serif";

export interface LegendEntry {
  readonly label: string;
  readonly colour: string;
  readonly opacity?: number;
  /** With either of these, the entry is a stretch of line and not a patch. */
  readonly symbol?: Plot.SymbolName;
  readonly dash?: string;
  /** The symbol alone. */
  readonly isPoint?: boolean;
}

export interface Chart {
  readonly title: string;
  readonly svg: SVGSVGElement & Plot.Plot;
  readonly legend?: readonly LegendEntry[];
}

const compact = new Intl.NumberFormat("en-US", { notation: "compact", maximumSignificantDigits: 7 });
const plain = new Intl.NumberFormat("en-US", { maximumSignificantDigits: 7 });
const tick = (value: number): string => (Math.abs(value) < 1e6 ? plain : compact).format(value).replace("-", "−");

/** Plot, with this report's type and axes. */
export function plot(options: Plot.PlotOptions & { width: number; height: number }): Chart["svg"] {
  const { width, height, x, y } = options;
  const svg = Plot.plot({
    document,
    marginLeft: 62,
    marginRight: 24,
    marginTop: 28,
    marginBottom: 42,
    style: { fontSize: "12px", fontFamily: FONT },
    ...options,
    x: {
      labelAnchor: "center",
      labelOffset: 36,
      labelArrow: "none",
      tickFormat: tick,
      ticks: Math.max(2, (width - 80) / 110),
      ...x,
    },
    y: { labelAnchor: "top", labelArrow: "none", tickFormat: tick, ticks: Math.max(3, height / 60), ...y },
  }) as Chart["svg"];
  // Plot labels its groups for debugging, which a screen reader would read out.
  for (const group of svg.querySelectorAll("g[aria-label]")) group.setAttribute("aria-hidden", "true");
  return svg;
}

export function svgElement(
  tag: string,
  attributes: Readonly<Record<string, string | number>>,
  ...children: (Node | string)[]
): SVGElement {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, `${value}`);
  node.append(...children);
  return node;
}

/** A generous guess at a text's width at 12px. */
export const widthOf = (text: string): number => 7 * text.length;

export function clipped(text: string, width: number): string {
  const most = Math.max(2, Math.floor(width / widthOf(" ")));
  return text.length > most ? `${text.slice(0, most - 1)}…` : text;
}

/** Names down the side, at y = 0, 1, 2 and so on from the top. */
export function namedRows(names: readonly string[], width: number): { marginLeft: number; y: Plot.ScaleOptions } {
  const marginLeft = Math.min(0.4 * width, 14 + Math.max(...names.map(widthOf)));
  const tickFormat = (row: number): string => clipped(names[row]!, marginLeft - 8);
  return {
    marginLeft,
    y: { domain: [names.length - 0.5, -0.5], ticks: [...names.keys()], tickFormat, tickSize: 0, label: null },
  };
}

export function legendSample({ colour, opacity = 1, symbol, dash, isPoint }: LegendEntry): SVGElement {
  if (symbol === undefined && dash === undefined) {
    const patch = svgElement("rect", { y: 1, width: 12, height: 12, rx: 2, fill: colour, "fill-opacity": opacity });
    return svgElement("svg", { width: 12, height: 14 }, patch);
  }
  const marks = [
    isPoint ? null : Plot.ruleY([0], { stroke: colour, strokeWidth: 2, strokeDasharray: dash ?? "none" }),
    symbol && Plot.dot([[0.5, 0]], { fill: colour, symbol, r: 4 }),
  ];
  return Plot.plot({
    document,
    width: isPoint ? 14 : 36,
    height: 14,
    margin: 0,
    axis: null,
    x: { domain: [0, 1] },
    marks,
  }) as SVGElement;
}

/** A chart with its title and legend, as a file of its own. */
export function standalone({ title, svg, legend = [] }: Chart, ink = INK, paper = "#fff"): SVGElement {
  const margin = 12;
  const width = Math.max(Number(svg.getAttribute("width")), 1.25 * widthOf(title));
  let [left, top] = [0, 28];
  const entries = legend.map((entry) => {
    const sample = legendSample(entry);
    const indent = Number(sample.getAttribute("width")) + 6;
    const length = indent + widthOf(entry.label) + 18;
    if (left > 0 && left + length > width) [left, top] = [0, top + 20];
    left += length;
    const label = svgElement("text", { x: indent, y: 11 }, entry.label);
    return svgElement("g", { transform: `translate(${left - length} ${top})` }, sample, label);
  });
  const chartTop = top + (legend.length > 0 ? 24 : 0);
  const size = { width: width + 2 * margin, height: chartTop + Number(svg.getAttribute("height")) + 2 * margin };
  return svgElement(
    "svg",
    {
      ...size,
      viewBox: `0 0 ${size.width} ${size.height}`,
      color: ink,
      fill: ink,
      "font-family": FONT,
      "font-size": 12,
    },
    svgElement("title", {}, title),
    svgElement("rect", { ...size, fill: paper }),
    svgElement(
      "g",
      { transform: `translate(${margin} ${margin})` },
      svgElement("text", { y: 14, "font-size": 14, "font-weight": 600 }, title),
      ...entries,
      svgElement("g", { transform: `translate(0 ${chartTop})` }, svg.cloneNode(true)),
    ),
  );
}
