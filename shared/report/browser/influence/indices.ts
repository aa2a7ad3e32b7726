import * as Plot from "@observablehq/plot";
import type { Figure } from "../../../economics/figures.ts";
import type { SampleSensitivity } from "../../../sweep/records/summary.ts";
import type { Measure } from "../../page/data.ts";
import { economicsMeasure } from "../../page/economics.ts";
import { amount, axisTitle, counted, nameOf, titled } from "../../page/format.ts";
import { influencesIn } from "../../page/influences.ts";
import { type Chart, INK, namedRows, plot } from "../drawing/chart.ts";
import { type Child, columns, controls, element, heading, note, select, table } from "../drawing/dom.ts";
import { figure } from "../drawing/figure.ts";
import { HIGHER, LOWER, tornadoChart } from "../drawing/tornado.ts";
import type { View } from "../view.ts";

type Interval = readonly [number, number] | null;
type Estimate = readonly [value: number | null, interval: Interval];

const EXPLANATIONS = {
  sobol:
    "Sobol's first index is the share of the variance that an input explains alone, and the total index adds what it does together with others. Whiskers and brackets are 95% intervals.",
  morris:
    "Morris's μ* is an input's mean effect over its whole range. A large σ means that the effect is curved, or depends on other inputs. Whiskers and brackets are 95% intervals.",
  lhs: "Each bar joins the mean results in an input's lowest and highest quarter. A rank correlation of ±1 means that the input alone sets the order of the results. Brackets are 95% intervals.",
} as const;

/** What the sample says of each uncertain input, for the chosen case, grid point and point of a front. */
export function indices(view: View, width: number): Child {
  const all = view.indices(view.chosen);
  const side = view.table.dimensions.findIndex(({ kind }) => kind === "sample");
  if (side < 0) return undefined;
  const held = view.describe(view.chosen, side);
  if (all.length === 0) return [heading("The uncertain inputs"), note(`No sample has a design for ${held}.`)];
  // Of a figure that no input moves, there is nothing to show.
  const entries = all.filter((each) => !each.spread || influencesIn(each).some(({ strength }) => strength !== 0));
  if (entries.length === 0) return undefined;

  const at = Math.min(view.setting("indices-of", 0), entries.length - 1);
  const entry = entries[at]!;
  const measure = measureOf(view, entry);
  const options = entries.map((each, index) => [index, nameOf(measureOf(view, each))] as const);
  const { spread, samples, message } = entry;
  const range =
    spread && `${amount(spread.p5)} to ${amount(spread.p95, measure.unit)}, with a median of ${amount(spread.p50)}`;
  return [
    heading("The uncertain inputs"),
    controls(select("indices-of", "Effect on", options, at, view.setter("indices-of"))),
    range !== null &&
      element(
        "p",
        {},
        `In nine tenths of the ${counted(samples, "sample")}${held && ` for ${held}`}, ${nameOf(measure)} is ${range}.`,
      ),
    message === undefined
      ? [note(EXPLANATIONS[entry.method]), columns(width, 440, 2, (each) => drawn(view, entry, measure, each))]
      : element("p", { class: "warnings" }, `There are no figures for ${nameOf(measure)}, since ${message}`),
  ];
}

function measureOf(view: View, { of }: SampleSensitivity): Measure {
  const name = of.slice(of.indexOf(".") + 1);
  if (of === "cost") return view.cost;
  if (of.startsWith("impacts."))
    return view.table.quantities.find((each) => each.kind === "impact" && each.name === name)!;
  if (of === "economics.irr") return { kind: "economics", name, label: "IRR, as a share", unit: "" };
  if (of.startsWith("economics.")) return economicsMeasure(name as Figure, view.cost.unit);
  return {
    kind: "size",
    name,
    label: view.names.plant(name),
    unit: view.plants.get(name)!.isLine ? "kW" : view.lookOf(name).unit,
  };
}

function drawn(view: View, entry: SampleSensitivity, measure: Measure, width: number): Child {
  const influences = influencesIn(entry);
  const names = influences.map(({ name }) => name);
  const labels = names.map((name) => view.names.input(name));
  const title = `What moves ${nameOf(measure)}`;
  const listing = (header: string[], estimates: Estimate[][], format: (value: number) => string): HTMLElement => {
    const text = ([value, interval]: Estimate): Child => [
      value === null ? "" : format(value),
      interval !== null && element("span", { class: "muted" }, ` [${interval.map(format).join(", ")}]`),
    ];
    const rows = influences.map(({ withinGap }, input) => ({
      cells: [`${labels[input]}${withinGap ? " †" : ""}`, ...estimates[input]!.map(text)],
    }));
    const caveat =
      influences.some(({ withinGap }) => withinGap) && note("† Its effect is no larger than the solver's gap.");
    return element("div", {}, table("Indices", ["input", ...header], rows), caveat);
  };
  const share = (value: number): string => (Math.round(100 * value) / 100).toFixed(2).replace("-", "−");

  if (entry.method === "lhs") {
    const inputs = names.map((name) => entry.inputs[name]!);
    const bars = inputs.flatMap(({ low, high }, input) => {
      if (low === null || high === null) return [];
      const ends = [
        { value: low, label: "low" },
        { value: high, label: "high" },
      ].sort((a, b) => a.value - b.value);
      return [
        {
          name: labels[input]!,
          detail: `by ${amount(Math.abs(high - low), measure.unit)}`,
          low: ends[0]!,
          high: ends[1]!,
        },
      ];
    });
    return [
      figure(tornadoChart(title, axisTitle(measure), bars, entry.spread!.mean, width)),
      listing(
        ["rank correlation"],
        inputs.map((input) => [[input.correlation, input.correlationInterval]]),
        share,
      ),
    ];
  }
  const isSobol = entry.method === "sobol";
  const estimates = names.map((name): Estimate[] => {
    const input = entry.inputs[name]!;
    if ("total" in input)
      return [
        [input.total, input.totalInterval],
        [input.first, input.firstInterval],
      ];
    return [
      [input.muStar, input.muStarInterval],
      [input.sigma, null],
    ];
  });
  const kinds = isSobol ? ["total index", "first index"] : ["μ*", "σ"];
  return [
    figure({
      title,
      ...pairedBars(labels, kinds, estimates, isSobol ? "share of the variance" : axisTitle(measure), width),
    }),
    listing(
      isSobol ? kinds : kinds.map((kind) => titled(kind, measure.unit)),
      estimates,
      isSobol ? share : (value) => amount(value),
    ),
  ];
}

function pairedBars(
  names: string[],
  kinds: string[],
  estimates: Estimate[][],
  label: string,
  width: number,
): Omit<Chart, "title"> {
  const colours = [HIGHER, LOWER];
  const bars = estimates.flatMap((pair, input) =>
    pair.map(([value, interval], kind) => ({ value, interval, colour: colours[kind], y: input + 0.36 * kind - 0.18 })),
  );
  const rows = namedRows(names, width);
  const svg = plot({
    width,
    height: 48 + 44 * names.length,
    ...rows,
    marginTop: 4,
    x: { label, grid: true, nice: true },
    color: { type: "identity" },
    marks: [
      Plot.rect(bars, { x1: () => 0, x2: "value", y1: ({ y }) => y - 0.16, y2: ({ y }) => y + 0.16, fill: "colour" }),
      Plot.ruleX([0]),
      ...["#fff", INK].map((stroke, layer) =>
        Plot.ruleY(
          bars.filter(({ interval }) => interval),
          {
            y: "y",
            x1: ({ interval }) => interval[0],
            x2: ({ interval }) => interval[1],
            stroke,
            strokeWidth: layer === 0 ? 3.5 : 1.5,
          },
        ),
      ),
    ],
  });
  return { svg, legend: kinds.map((kind, at) => ({ label: kind, colour: colours[at]! })) };
}
