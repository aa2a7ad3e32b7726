// How economics are told, in the page and in the workbook. The browser imports this file too.
import { FIGURE_NAMES, type Figure } from "../../economics/figures.ts";
import type { Economics } from "../../sweep/records/economics.ts";
import type { ScenarioSummary } from "../../sweep/records/summary.ts";
import type { Measure } from "./data.ts";
import { amount, baselineName, NOTHING } from "./format.ts";
import type { Names } from "./names.ts";

export type Appraised = Required<Omit<Economics, "message" | "withinGap">> & Economics;

/** Absent where the baseline has no design. */
export function appraised(economics: Economics | undefined): Appraised | undefined {
  return economics?.npv === undefined ? undefined : (economics as Appraised);
}

export function economicsMeasure(name: Figure, money: string): Measure {
  const unit = name === "paybackYears" ? "years" : name === "irr" ? "%" : money;
  return { kind: "economics", name, label: FIGURE_NAMES[name], unit };
}

/** Years, and a rate in percent, to a tenth. */
export function shownValue(economics: Economics | undefined, name: Figure): number | null {
  const value = economics?.[name] ?? null;
  if (value === null || (name !== "paybackYears" && name !== "irr")) return value;
  return Number((name === "irr" ? 100 * value : value).toFixed(1));
}

/** What stands where a design has no such figure. */
export function lackOf({ kind, name }: Measure): string {
  return kind === "economics" && name === "paybackYears" ? "never" : "none";
}

export function baselineOf({ baseline }: Economics, names: Names): string {
  return baselineName(baseline.case === undefined ? undefined : names.of("cases", baseline.case));
}

/** Such as "pays back in 4.8 years". */
export function paybackPhrase(economics: Appraised): string {
  const years = shownValue(economics, "paybackYears");
  if (years === null) return economics.upfront < 0 ? "is cheaper to buy and dearer to run" : "never pays back";
  return economics.paybackYears === 0
    ? "is ahead from the start"
    : `pays back in ${amount(years, years === 1 ? "year" : "years")}`;
}

const BILL_PARTS = {
  energy: "energy",
  tiers: "tiered prices",
  peak: "peak charge",
  standing: "standing charge",
  export: "export",
  unmet: "unmet demand",
} as const;

/** Money a year. `before` is the baseline's, and 0 where there is none. */
export interface BillLine {
  /** Absent for what is on no carrier's bill. */
  readonly carrier?: string;
  readonly label: string;
  readonly before: number;
  readonly after: number;
}

/**
 * Each part of each carrier's bill, over all sites. With a baseline, all else that is paid year by year follows, so that
 * the two sides differ by the saving.
 */
export function billOf(
  design: Pick<ScenarioSummary, "bills" | "costs" | "costsBy" | "economics">,
  names: Names,
): BillLine[] {
  const economics = appraised(design.economics);
  const sides = [economics?.baseline.bills ?? {}, design.bills ?? {}].map((bills) => Object.entries(bills));
  const entryOf = ([name]: readonly [string, unknown]): string => name.split("@")[0]!;
  const lines: BillLine[] = [...new Set(sides.flat().map(entryOf))].flatMap((name) =>
    (Object.keys(BILL_PARTS) as (keyof typeof BILL_PARTS)[]).map((part) => {
      const [before = 0, after = 0] = sides.map((bills) =>
        bills.reduce((sum, bill) => sum + (entryOf(bill) === name ? (bill[1][part] ?? 0) : 0), 0),
      );
      const carrier = names.carrier(name);
      return { carrier, label: `${carrier}: ${BILL_PARTS[part]}`, before, after };
    }),
  );
  if (economics) {
    const { baseline, outgoings } = economics;
    const [then, now] = [baseline.impactCosts, design.costsBy?.impact].map(
      (costs = {}) => new Map(Object.entries(costs)),
    );
    for (const name of new Set([...then!.keys(), ...now!.keys()])) {
      lines.push({
        label: `price on ${names.of("impacts", name)}`,
        before: then!.get(name) ?? 0,
        after: now!.get(name) ?? 0,
      });
    }
    lines.push({ label: "upkeep", before: baseline.costs!.maintenance, after: design.costs!.maintenance });
    const { before, after } = billTotal(lines);
    // The page is given rounded figures, whose sum leaves a trace.
    const rest = (whole: number, listed: number): number =>
      Math.abs(whole - listed) >
      1e-6 * lines.reduce((sum, line) => sum + Math.abs(line.before) + Math.abs(line.after), 0)
        ? whole - listed
        : 0;
    lines.push({
      label: "other costs and income",
      before: rest(baseline.outgoings!, before),
      after: rest(outgoings, after),
    });
  }
  return lines.filter(({ before, after }) => Math.max(Math.abs(before), Math.abs(after)) > NOTHING);
}

export function billTotal(lines: readonly BillLine[]): BillLine {
  const sum = (side: "before" | "after"): number => lines.reduce((total, line) => total + line[side], 0);
  return { label: "total", before: sum("before"), after: sum("after") };
}

/** kWh a year of each carrier's demand that a design leaves unserved, over all sites. */
export function unmetIn({ energy = {} }: Pick<ScenarioSummary, "energy">): [carrier: string, kwh: number][] {
  const totals = new Map<string, number>();
  for (const [name, { unmet = 0 }] of Object.entries(energy)) {
    const [carrier] = name.split("@") as [string];
    if (unmet > 0) totals.set(carrier, (totals.get(carrier) ?? 0) + unmet);
  }
  return [...totals];
}
