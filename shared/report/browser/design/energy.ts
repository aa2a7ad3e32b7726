import type { DispatchFlow, Energy } from "../../../solve/readout/dispatch.ts";
import { amount } from "../../page/format.ts";
import { type Chart, clipped, INK, MUTED, plot, svgElement, widthOf } from "../drawing/chart.ts";
import type { View } from "../view.ts";
import { byFlowGroup, carrierOf, type FlowGroup } from "./flow-groups.ts";

interface Ribbon extends FlowGroup {
  readonly kwh: number;
}

interface Band {
  readonly carrier: string;
  readonly total: number;
  readonly sides: readonly [from: Ribbon[], to: Ribbon[]];
}

const THICKEST = 110;
const NODE = 8;
const TITLE = 26;
/** Room for a name over a figure. */
const LABEL = 30;

/**
 * Where each carrier's energy comes from and goes in a year, all to one scale. Stores and chains of converters make
 * loops, so each carrier has its own band, and a technology is known from band to band by its colour.
 */
export function energyChart(view: View, energy: Energy, width: number): Chart | undefined {
  const bands = bandsOf(view, energy);
  if (bands.length === 0) return undefined;
  const largest = Math.max(...bands.map(({ total }) => total));
  const [divisor, unit] = largest >= 1e8 ? [1e6, "GWh"] : largest >= 1e5 ? [1e3, "MWh"] : [1, "kWh"];
  const text = (kwh: number): string => amount(kwh / divisor, unit);
  const thickness = (kwh: number): number => Math.max(1, (THICKEST * kwh) / largest);
  const slot = ({ kwh }: Ribbon): number => Math.max(LABEL, thickness(kwh)) + 4;
  const sum = (numbers: number[]): number => numbers.reduce((a, b) => a + b, 0);
  const words = bands.flatMap(({ sides }) => sides.flat()).flatMap(({ label, kwh }) => [label, text(kwh)]);
  const margin = Math.min(0.3 * width, 16 + Math.max(...words.map(widthOf)));
  const middle = width / 2;

  let top = 0;
  const shapes = bands.flatMap(({ carrier, total, sides }) => {
    const height = Math.max(...sides.map((ribbons) => sum(ribbons.map(slot))));
    const centre = top + TITLE + height / 2;
    const heading = svgElement(
      "text",
      { x: middle, y: top + TITLE - 7, "text-anchor": "middle", fill: INK },
      svgElement("tspan", { "font-weight": 700 }, clipped(view.names.carrier(carrier), width / 2)),
      ` ${text(total)}`,
    );
    top += TITLE + height + 10;
    const drawn = sides.flatMap((ribbons, side) => {
      const outwards = side === 0 ? -1 : 1;
      const [inner, outer] = [middle + (outwards * NODE) / 2, middle + outwards * (middle - margin - NODE)];
      const bend = (inner + outer) / 2;
      let atNode = centre - sum(ribbons.map(slot)) / 2;
      let atCarrier = centre - thickness(total) / 2;
      return ribbons.flatMap((ribbon) => {
        const { label, colour, opacity, kwh } = ribbon;
        const [thick, y, joins] = [thickness(kwh), atNode + slot(ribbon) / 2, atCarrier];
        const leaves = y - thick / 2;
        atNode += slot(ribbon);
        atCarrier += (THICKEST * kwh) / largest;
        const upper = `M${outer} ${leaves}C${bend} ${leaves} ${bend} ${joins} ${inner} ${joins}`;
        const lower = `v${thick}C${bend} ${joins + thick} ${bend} ${leaves + thick} ${outer} ${leaves + thick}z`;
        const beside = { x: outer + outwards * (NODE + 5), "text-anchor": side === 0 ? "end" : "start" };
        const node = { x: Math.min(outer, outer + outwards * NODE), y: leaves, width: NODE, height: thick };
        return [
          svgElement(
            "path",
            { d: upper + lower, fill: colour, "fill-opacity": 0.5 * opacity },
            svgElement("title", {}, `${label}: ${text(kwh)}`),
          ),
          svgElement("rect", { ...node, fill: colour, "fill-opacity": opacity }),
          svgElement("text", { ...beside, y: y - 2, fill: INK }, clipped(label, margin - 5)),
          svgElement("text", { ...beside, y: y + 11, fill: MUTED }, text(kwh)),
        ];
      });
    });
    const bar = { x: middle - NODE / 2, y: centre - thickness(total) / 2, width: NODE, height: thickness(total) };
    return [heading, ...drawn, svgElement("rect", { ...bar, fill: INK })];
  });

  const svg = plot({ width, height: Math.ceil(top), axis: null });
  svg.append(...shapes);
  const spoken = bands.map(({ carrier, sides }) => {
    const [from, to] = sides.map((ribbons) => ribbons.map(({ label, kwh }) => `${label} ${text(kwh)}`).join(", "));
    return `${view.names.carrier(carrier)} from ${from}, to ${to}.`;
  });
  svg.setAttribute("aria-label", spoken.join(" "));
  return { title: "Where a year's energy goes", svg };
}

function bandsOf(view: View, energy: Energy): Band[] {
  const flows = Object.entries(energy).flatMap(([name, roles]) =>
    Object.entries(roles).flatMap(([role, kwh]) =>
      (typeof kwh === "number" ? [[undefined, kwh] as const] : Object.entries(kwh)).map(([technology, value]) => ({
        carrier: carrierOf(name),
        role: role as DispatchFlow["role"],
        technology,
        values: [value],
      })),
    ),
  );
  const bands = [...new Set(flows.map(({ carrier }) => carrier))].map((carrier): Band => {
    const groups = byFlowGroup(
      view,
      flows.filter((flow) => flow.carrier === carrier),
    );
    const largest = Math.max(...groups.map(({ values }) => Math.abs(values[0]!)));
    // A negative demand gives. What is left of lossless lines is rounding.
    const ribbons = groups
      .map(({ values: [kwh = 0], ...group }) => ({ ...group, gives: group.gives === kwh > 0, kwh: Math.abs(kwh) }))
      .filter(({ kwh }) => kwh > 1e-5 * largest)
      .sort((a, b) => b.kwh - a.kwh);
    const [from, to] = [ribbons.filter(({ gives }) => gives), ribbons.filter(({ gives }) => !gives)];
    return { carrier, total: from.reduce((total, { kwh }) => total + kwh, 0), sides: [from, to] };
  });
  // What is only passed on comes before what meets a demand.
  const demanded = ({ carrier }: Band): number =>
    Number(flows.some((flow) => flow.carrier === carrier && flow.role === "demand"));
  return bands.filter(({ total }) => total > 0).sort((a, b) => demanded(a) - demanded(b));
}
