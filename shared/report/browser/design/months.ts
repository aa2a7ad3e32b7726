import * as Plot from "@observablehq/plot";
import type { MonthlyFlow } from "../../monthly.ts";
import type { ShownDispatch } from "../../page/data.ts";
import { amount, MONTHS } from "../../page/format.ts";
import { type Chart, INK, plot } from "../drawing/chart.ts";
import { type Child, columns, heading, note } from "../drawing/dom.ts";
import { figure } from "../drawing/figure.ts";
import type { View } from "../view.ts";
import { byFlowGroup, carrierOf } from "./flow-groups.ts";

/** Each carrier with a demand, month by month. */
export function months(view: View, { monthly, clock, basis }: ShownDispatch, width: number): Child {
  if (!monthly?.length) return undefined;
  const demands = monthly.filter(({ role }) => role === "demand");
  const carriers = [...new Set((demands.length > 0 ? demands : monthly).map(({ carrier }) => carrierOf(carrier)))];
  const charts = (each: number): Child => carriers.map((carrier) => figure(monthsChart(view, monthly, carrier, each)));
  return [
    heading("Month by month"),
    note(
      "Supply is above the axis; what is stored, converted or sold is below. ",
      !clock && !basis.endsWith("Periods") && "The series have no dates, so the year is taken to start in January.",
    ),
    columns(width, 340, Math.min(2, carriers.length), charts),
  ];
}

function monthsChart(view: View, flows: readonly MonthlyFlow[], carrier: string, width: number): Chart {
  const own = flows
    .filter((flow) => carrierOf(flow.carrier) === carrier)
    .map((flow) => ({ ...flow, values: flow.kwh }));
  const all = byFlowGroup(view, own);
  const peakOf = ({ values }: { values: number[] }): number => Math.max(...values.map(Math.abs));
  const largest = Math.max(...all.map(peakOf));
  const [divisor, unit] = largest >= 1e5 ? [1e3, "MWh"] : [1, "kWh"];
  const groups = all.filter((group) => peakOf(group) > 1e-5 * largest);
  const bars = groups.flatMap(({ values, gives, isDemand, ...look }) =>
    values.map((kwh, month) => ({
      ...look,
      month,
      isDemand,
      y: ((gives || isDemand ? 1 : -1) * kwh) / divisor,
      title: `${look.label}, ${MONTHS[month]}: ${amount(kwh / divisor, unit)}`,
    })),
  );
  const places = [...MONTHS.keys()];
  const svg = plot({
    width,
    height: 250,
    marginBottom: 26,
    marginRight: 4,
    x: {
      type: "band",
      domain: places,
      ticks: places,
      label: null,
      tickFormat: (at: number) => MONTHS[at]!.slice(0, width < 460 ? 1 : 3),
    },
    y: { label: unit, grid: true, nice: true },
    color: { type: "identity" },
    opacity: { type: "identity" },
    marks: [
      Plot.barY(
        bars.filter(({ isDemand }) => !isDemand),
        { x: "month", y: "y", fill: "colour", fillOpacity: "opacity", title: "title" },
      ),
      Plot.ruleY([0]),
      Plot.tickY(
        bars.filter(({ isDemand }) => isDemand),
        { x: "month", y: "y", stroke: INK, strokeWidth: 2, title: "title" },
      ),
    ],
  });
  const legend = new Map(
    groups.map(({ label, colour, opacity, isDemand }) => [
      label,
      isDemand ? { label, colour: INK, dash: "none" } : { label, colour, opacity },
    ]),
  );
  return { title: `${view.names.carrier(carrier)} by month`, svg, legend: [...legend.values()] };
}
