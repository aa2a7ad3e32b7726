// The sheets about one design.
import { cashFlow } from "../../economics/cash-flow.ts";
import type { Designed } from "../../sweep/analysis/designs.ts";
import type { MonthlyFlow } from "../monthly.ts";
import { type Appraised, appraised, billOf, billTotal } from "../page/economics.ts";
import { MONTHS, NOTHING } from "../page/format.ts";
import type { Sweep } from "../page/sweep.ts";
import type { Sheet } from "./sheet.ts";
import { yearly } from "./sweep-sheets.ts";

const PARTS = ["investment", "maintenance", "operation"] as const;

/** These add up to the design's cost. */
export function costsSheet({ names, catalogue, cost }: Sweep, design: Designed): Sheet {
  const { technology = {}, carrier = {}, impact = {} } = design.costsBy ?? {};
  const outlays = appraised(design.economics)?.outlays;
  const upfrontOf = (name: string): number =>
    outlays!.reduce((sum, each) => sum + (each.name === name ? each.amount : 0), 0);
  const [sizes, costs] = [new Map(Object.entries(design.sizes)), new Map(Object.entries(technology))];
  const plant = [...new Set([...sizes.keys(), ...costs.keys(), ...(outlays ?? []).map(({ name }) => name)])].flatMap(
    (name) => {
      const parts = PARTS.map((part) => costs.get(name)?.[part] ?? 0);
      const upfront = outlays ? [upfrontOf(name)] : [];
      if ([sizes.get(name) ?? 0, ...parts, ...upfront].every((value) => Math.abs(value) <= NOTHING)) return [];
      const entry = catalogue.plants.get(name);
      const unit = entry?.isLine ? "kW" : entry && catalogue.looks[entry.look]!.unit;
      return [[names.plant(name), sizes.get(name), unit, parts.reduce((a, b) => a + b), ...parts, ...upfront]];
    },
  );
  const others = [
    ...Object.entries(carrier).flatMap(([name, ways]) =>
      Object.entries(ways).map(([way, paid]) => [`${names.carrier(name)} ${way}`, paid] as const),
    ),
    ...Object.entries(impact).map(([name, paid]) => [`price on ${names.of("impacts", name)}`, paid] as const),
  ].flatMap(([label, paid]) => (paid ? [[label, undefined, undefined, paid, 0, 0, paid]] : []));
  const total = [
    "total",
    undefined,
    undefined,
    design.cost,
    ...PARTS.map((part) => design.costs[part]),
    design.economics?.upfront,
  ];
  return {
    name: "Costs",
    columns: [
      ...["item", "size", "unit"].map((name) => ({ name, format: "#,##0.00" })),
      ...["cost", ...PARTS].map((name) => ({ name, unit: yearly(cost.unit) })),
      ...(outlays ? [{ name: "up front, less the baseline's", unit: cost.unit }] : []),
    ],
    rows: [...plant, ...others, total],
  };
}

export function billSheet({ names, cost }: Sweep, design: Designed): Sheet | undefined {
  const lines = billOf(design, names);
  if (lines.length === 0) return undefined;
  const hasBefore = appraised(design.economics) !== undefined;
  const headings = hasBefore ? ["before", "after", "saving"] : ["bill"];
  return {
    name: "Bill",
    columns: [{ name: "item" }, ...headings.map((name) => ({ name, unit: yearly(cost.unit) }))],
    rows: [...lines, billTotal(lines)].map(({ label, before, after }) =>
      hasBefore ? [label, before, after, before - after] : [label, after],
    ),
  };
}

export function monthsSheet({ names }: Sweep, flows: readonly MonthlyFlow[]): Sheet {
  return {
    name: "Monthly energy",
    columns: [{ name: "carrier" }, { name: "flow" }, ...["year", ...MONTHS].map((name) => ({ name, unit: "kWh" }))],
    rows: flows.map(({ carrier, role, technology, kwh }) => [
      names.carrier(carrier),
      technology === undefined ? role : `${role} by ${names.plant(technology)}`,
      kwh.reduce((a, b) => a + b),
      ...kwh,
    ]),
  };
}

export function cashFlowSheet({ cost }: Sweep, economics: Appraised): Sheet {
  const headings = {
    investment: "investment and renewals",
    saving: "saving",
    residual: "worth at the end",
    net: "net",
    cumulative: "cumulative",
    discounted: "discounted",
    cumulativeDiscounted: "cumulative, discounted",
  } as const;
  const keys = Object.keys(headings) as (keyof typeof headings)[];
  return {
    name: "Cash flow",
    columns: [{ name: "year" }, ...keys.map((key) => ({ name: headings[key], unit: cost.unit }))],
    rows: cashFlow(economics).map((row) => [row.year, ...keys.map((key) => row[key])]),
  };
}
