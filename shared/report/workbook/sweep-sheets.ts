// The sheets that list a whole sweep.
import type { Front } from "../../sweep/records/summary.ts";
import { withoutSite } from "../../system/system.ts";
import { mainColumns } from "../csv.ts";
import { amount, perAvoided } from "../page/format.ts";
import type { Sweep } from "../page/sweep.ts";
import type { Sheet, SheetColumn } from "./sheet.ts";

/** For each sheet. A workbook is put together in memory, which on AWS is a function's. */
export const MOST_CELLS = 300_000;
/** Excel's own limit. */
const MOST_COLUMNS = 16_384;
/** Those that every study has. */
const FEWEST_COLUMNS = 7;

export interface Listing {
  readonly sheet: Sheet;
  /** A sentence for each thing that there was no room for. */
  readonly leftOut: string[];
}

export const yearly = (unit: string): string => (unit === "" ? "a year" : `${unit}/year`);

function some(count: number, of: number, what: string, where: string): string[] {
  return count < of
    ? [`${what.replace("#", `the first ${amount(count)} of the ${amount(of)}`)} All are in ${where}.`]
    : [];
}

/** The CSV's main columns, under the same names. */
export function scenariosSheet(sweep: Sweep, mostCells: number): Listing {
  const { scenarios, fronts, breakEven } = sweep.summary;
  // Finding the columns reads each scenario several times, so those that can have no row are left alone.
  const first = scenarios.slice(0, Math.ceil(mostCells / FEWEST_COLUMNS));
  const all = mainColumns({ scenarios: first, fronts: fronts.slice(0, first.length), breakEven });
  const columns = all.slice(0, MOST_COLUMNS);
  const rows = first.slice(0, Math.max(1, Math.floor(mostCells / columns.length))).map((packed) => {
    const scenario = { ...packed };
    return columns.map(([, pick]) => pick(scenario));
  });
  return {
    sheet: { name: "Scenarios", columns: columns.map(([name]) => columnOf(sweep, name)), rows },
    leftOut: [
      ...some(rows.length, scenarios.length, "The sheet Scenarios holds # scenarios.", "results.csv"),
      ...some(columns.length, all.length, "The sheet Scenarios holds # columns.", "results.csv"),
    ],
  };
}

function columnOf({ catalogue, cost, run: { study }, summary }: Sweep, name: string): SheetColumn {
  const key = Object.hasOwn(summary.scenarios[0]!.parameters, name) ? name : /^parameters\.(.*)/s.exec(name)?.[1];
  if (key !== undefined && (key !== name || !/^(cost|gap|bound|seconds)$/.test(name))) {
    const isDrawn = study.sample?.keys.includes(key);
    return {
      name,
      unit: catalogue.unitOf("parameters", key.replace(/^parameters\./, "")),
      format: isDrawn ? undefined : "General",
    };
  }
  const [, group = "", member = ""] = /^(?:fullYear\.|economics\.baseline\.)?([^.]*)\.?(.*)$/s.exec(name)!;
  const ofTotal = (total: string): string => yearly(total === "cost" ? cost.unit : catalogue.unitOf("impacts", total));
  const ofEconomics = { upfront: cost.unit, yearlySaving: ofTotal("cost"), paybackYears: "years", npv: cost.unit };
  const ranged = group === "alternatives" ? member.split(".")[0] : undefined;
  const plant = catalogue.plants.get(
    [...(ranged ? catalogue.plants.keys() : [])].find((key) => [key, withoutSite(key)].includes(ranged!)) ?? member,
  );
  const ofSize = plant && (plant.isLine ? "kW" : catalogue.looks[plant.look]!.unit);
  const probed = ["value", "from", "to"].includes(member) && study.breakEven?.parameter.replace(/^parameters\./, "");
  const units = new Map([
    ["cost", ofTotal("cost")],
    ["costs", ofTotal("cost")],
    ["impacts", ofTotal(member)],
    ["caps", ofTotal(member)],
    ["sizes", ofSize],
    ["alternatives", ofSize],
    ["breakEven", probed ? catalogue.unitOf("parameters", probed) : undefined],
    ["costPerTonne", cost.unit],
    ["unmet", "kWh/year"],
    ["seconds", "s"],
    ["economics", ofEconomics[member as keyof typeof ofEconomics]],
  ]);
  const isShare = ["selfSufficiency", "selfConsumption"].includes(group) || name === "economics.irr";
  return { name, unit: units.get(group), isShare, format: name === "gap" ? "0.00%" : undefined };
}

/** Each front's designs, cheapest first, with what each step along it costs. */
export function frontsSheet(sweep: Sweep, mostCells: number): Listing | undefined {
  const { against, cost, summary } = sweep;
  if (!against) return undefined;
  const { factor, per } = perAvoided(against);
  const columns = [
    { name: "front" },
    { name: "id" },
    { name: "point" },
    { name: "cost", unit: yearly(cost.unit) },
    { name: against.label, unit: yearly(against.unit) },
    { name: "avoided since the last", unit: yearly(against.unit) },
    { name: "dearer than the last", unit: yearly(cost.unit) },
    { name: `cost of each ${per} avoided`, unit: cost.unit },
  ];
  const points = sweep.layout.lengths.at(-1)!;
  const rowsOf = ({ scenarios: ids, avoided }: Front, front: number): unknown[][] => {
    const own = summary.scenarios.slice(front * points, (front + 1) * points);
    return ids.map((id, at) => {
      const design = own.find((scenario) => scenario.id === id)!;
      const step = avoided[at - 1];
      return [
        sweep.describe(front * points, "point") || "the only one",
        ...[id, design.point, design.cost, design.impacts![against.name]],
        ...(step ? [step.impact, step.cost, (factor * step.cost) / step.impact] : []),
      ];
    });
  };
  const fronts = summary.fronts.slice(0, Math.max(1, Math.floor(mostCells / columns.length / points)));
  return {
    sheet: { name: "Fronts", columns, rows: fronts.flatMap(rowsOf) },
    leftOut: some(fronts.length, summary.fronts.length, "The sheet Fronts holds # fronts.", "summary.json"),
  };
}
