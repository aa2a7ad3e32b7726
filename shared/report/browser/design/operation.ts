import * as Plot from "@observablehq/plot";
import type { ShownDispatch } from "../../page/data.ts";
import { upTo } from "../../page/layout.ts";
import { type Chart, INK, type LegendEntry, plot } from "../drawing/chart.ts";
import { type Child, columns, controls, heading, note, select, slider } from "../drawing/dom.ts";
import { figure } from "../drawing/figure.ts";
import type { View } from "../view.ts";
import { byFlowGroup, carrierOf } from "./flow-groups.ts";
import { Horizon } from "./horizon.ts";

const WITH_DEMAND = -1;
const MOST_STORES = 12;

const BASES: Readonly<Record<ShownDispatch["basis"], string>> = {
  everyStep: "",
  linkedDays: "Each day has the flows of the typical day that stands for it. ",
  independentDays: "Each day is the typical day that stands for it, and no store carries energy to the next. ",
  linkedPeriods: "The study's typical periods are shown in their order. ",
  independentPeriods: "The study's typical periods are shown back to back, and no store carries energy to the next. ",
};

/** How the chosen design runs: two weeks of flows, and its stores over the whole horizon. */
export function operation(view: View, dispatch: ShownDispatch, width: number): Child {
  const horizon = new Horizon(dispatch);
  if (horizon.steps < 2 || dispatch.flows.length === 0) return undefined;
  return [flowsPart(view, dispatch, horizon, width), levelsPart(view, dispatch, horizon, width)];
}

function flowsPart(view: View, dispatch: ShownDispatch, horizon: Horizon, width: number): Child {
  const carriersOf = (flows: ShownDispatch["flows"]): string[] => [
    ...new Set(flows.map(({ carrier }) => carrierOf(carrier))),
  ];
  const carriers = carriersOf(dispatch.flows);
  const demanded = carriersOf(dispatch.flows.filter(({ role }) => role === "demand"));
  const picked = carriers[view.setting("carrier", WITH_DEMAND)];
  const shown = picked === undefined ? (demanded.length > 0 ? demanded : carriers) : [picked];
  const options = [
    [WITH_DEMAND, "those with a demand"] as const,
    ...carriers.map((name, at) => [at, view.names.carrier(name)] as const),
  ];
  const carrierControl =
    carriers.length > 1 &&
    select(
      "carrier",
      "Carriers",
      options,
      picked === undefined ? WITH_DEMAND : carriers.indexOf(picked),
      view.setter("carrier"),
    );
  const explanation = `${BASES[dispatch.basis]}Supply is above the axis; what is stored, converted or sold is below. `;

  const count = Math.floor(horizon.hours / 168);
  if (count < 3 || dispatch.stepHours >= 24) {
    const charts = shown.map((carrier) => figure(flowsChart(view, dispatch, carrier, [0, horizon.steps], width)));
    return [heading("How it runs"), note(explanation), controls(carrierControl), charts];
  }
  const seasons = horizon.seasonWeeks();
  const weeks = seasons.map((week, at) => Math.min(count - 1, view.setting(`week-${at}`, week)));
  const charts = (each: number): Child =>
    shown.flatMap((carrier) => {
      const draw = (week: number, domain?: number[]): Chart => {
        const [from, to] = [week, week + 1].map((edge) => Math.round((168 * edge) / dispatch.stepHours));
        const chart = flowsChart(view, dispatch, carrier, [from!, to!], each, domain);
        return { ...chart, title: `${chart.title}, ${horizon.describeWeek(week)}` };
      };
      // Both weeks share one scale, or a summer's flows would look as large as a winter's.
      const ends = weeks.flatMap((week) => [...draw(week).svg.scale("y")!.domain!]);
      return weeks.map((week) => figure(draw(week, [Math.min(...ends), Math.max(...ends)])));
    });
  const textOf = (week: number): string => horizon.describeWeek(week);
  return [
    heading(horizon.isYear ? "A winter and a summer week" : "Two weeks"),
    note(
      explanation,
      horizon.isYear && !dispatch.clock && "The series have no dates, so the year is taken to start in January.",
    ),
    controls(
      carrierControl,
      weeks.map((value, at) =>
        slider(`week-${at}`, at === 0 ? "One week" : "Another", { count, value, textOf }, view.setter(`week-${at}`)),
      ),
    ),
    columns(width, 340, 2, charts),
  ];
}

function flowsChart(
  view: View,
  dispatch: ShownDispatch,
  carrier: string,
  [from, to]: readonly [number, number],
  width: number,
  domain?: number[],
): Chart {
  const { flows, stepHours } = dispatch;
  const horizon = new Horizon(dispatch);
  // The last value is repeated, so that the last step has its width too.
  const edges = upTo(to - from + 1);
  const own = flows
    .filter((flow) => carrierOf(flow.carrier) === carrier)
    .map((flow) => ({
      ...flow,
      values: edges.map((edge) => flow.kw[horizon.modelled(Math.min(from + edge, to - 1))]!),
    }));
  const all = byFlowGroup(view, own);
  const peakOf = ({ values }: { values: number[] }): number =>
    values.reduce((most, kw) => Math.max(most, Math.abs(kw)), 0);
  // What is too thin to see stays out of the legend.
  const largest = Math.max(...all.map(peakOf));
  const groups = all.filter((group) => peakOf(group) > 2e-3 * largest);
  const { x: xOf, scale } = horizon.axis(from * stepHours, to * stepHours, width);
  const along = { x: (edge: number) => xOf((from + edge) * stepHours), curve: "step-after" } as const;

  const stacks = { above: edges.map(() => 0), below: edges.map(() => 0) };
  const legend = new Map<string, LegendEntry>();
  const demand = groups.find(({ isDemand }) => isDemand);
  const areas = groups
    .filter((group) => group !== demand)
    .map(({ label, colour, opacity, gives, values }) => {
      const side = gives ? "above" : "below";
      const y1 = stacks[side];
      const y2 = y1.map((base, edge) => base + (gives ? 1 : -1) * values[edge]!);
      stacks[side] = y2;
      legend.set(label, { label, colour, opacity });
      return Plot.areaY(edges, { ...along, y1, y2, fill: colour, fillOpacity: opacity });
    });
  const svg = plot({
    width,
    height: 230,
    x: scale,
    y: { label: "kW", grid: true, nice: !domain, domain },
    marks: [
      areas,
      Plot.ruleY([0]),
      demand && Plot.line(edges, { ...along, y: demand.values, stroke: INK, strokeWidth: 1.25 }),
    ],
  });
  return {
    title: view.names.carrier(carrier),
    svg,
    legend: [...legend.values(), ...(demand ? [{ label: demand.label, colour: INK, dash: "none" }] : [])],
  };
}

function levelsPart(view: View, { levels, stepHours }: ShownDispatch, horizon: Horizon, width: number): Child {
  if (levels.length === 0) return undefined;
  const charts = (each: number): Child =>
    levels.slice(0, MOST_STORES).map(({ technology, kwh }) => {
      const { x, scale } = horizon.axis(0, horizon.hours, each);
      const { colour } = view.lookOf(technology);
      // A store opens at the level with which it closes. Over a long horizon, single steps would blur.
      const daily = horizon.hours > 24 * 31 && stepHours < 24;
      const length = daily ? Math.round(24 / stepHours) : 1;
      const spans = upTo(Math.ceil(kwh.length / length) + (daily ? 0 : 1)).map((span) => {
        const within = daily ? kwh.slice(span * length, (span + 1) * length) : [kwh.at(span - 1)!];
        return { x: x(span * length * stepHours), least: Math.min(...within), most: Math.max(...within) };
      });
      const marks = [
        Plot.areaY(spans, { x: "x", y: "most", fill: colour, fillOpacity: 0.35 }),
        Plot.areaY(spans, { x: "x", y: "least", fill: colour }),
        Plot.ruleY([0]),
      ];
      const legend = [
        { label: "each day's highest", colour, opacity: 0.35 },
        { label: "each day's lowest", colour },
      ];
      const svg = plot({
        width: each,
        height: 190,
        x: scale,
        y: { label: "kWh stored", grid: true, nice: true },
        marks,
      });
      return figure({ title: view.names.plant(technology), svg, legend: daily ? legend : [] });
    });
  return [
    heading(horizon.isYear ? "Storage over the year" : "Storage"),
    columns(width, 340, Math.min(2, levels.length), charts),
    levels.length > MOST_STORES && note(`${levels.length - MOST_STORES} more stores are not drawn.`),
  ];
}
