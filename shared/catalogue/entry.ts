// What an entry of the catalogue is made of.
import type { Range } from "../schema/formula.ts";
import type { Tree } from "../schema/tree.ts";
import { DI_SOMMA, type Figure, inYear, TECHNOLOGY_DATA } from "./figures.ts";

/** Something that a study may change under `with`. */
export interface Setting {
  /** A number, or an expression over the series that the entry needs. */
  readonly usual: number | string;
  /** With where the usual value comes from. */
  readonly about: string;
  readonly range?: Range;
}

/** One technology's figures in a publication. */
export interface Rows {
  readonly publication: string;
  readonly name: string;
  readonly prices: string;
  readonly figures: Readonly<Record<string, Figure>>;
}

/** What a study has chosen, for an entry to write its keys from. */
export interface Choices {
  readonly year: number;
  /** What the study's money is for each euro. */
  readonly priceFactor: number;
  /** A setting, fit to stand within an expression. */
  setting(name: string): string;
  /** The study's name for a carrier. */
  carrier(name: string): string;
}

export interface Entry {
  readonly label: string;
  readonly about: string;
  readonly sizeUnit: string;
  readonly rows: readonly Rows[];
  /** How the figures become keys, with the source of every number that is not among them. */
  readonly method?: string;
  readonly carriers: readonly string[];
  readonly settings: Readonly<Record<string, Setting>>;
  /** The technology, as a study would write it. */
  keys(choices: Choices): Tree;
}

export function fromTechnologyData(name: keyof typeof TECHNOLOGY_DATA): Rows {
  return { publication: "PyPSA technology-data", name, prices: "EUR of 2025", figures: TECHNOLOGY_DATA[name] };
}

export function fromDiSomma(name: keyof typeof DI_SOMMA): Rows {
  const publication = "Di Somma et al., Inventions 5 (2020) 7";
  return { publication, name, prices: "EUR of about 2020", figures: DI_SOMMA[name] };
}

/** Drops the noise that arithmetic leaves in the last digits. */
export const tidy = (value: number): number => Number(value.toPrecision(12));

export function figureOf({ figures }: Rows, name: string, { year }: Pick<Choices, "year">): number {
  return tidy(inYear(figures[name]!, year));
}

/** The keys about money. `unitsPerPrice` is how many units of size the published price is for. */
export function costsOf(rows: Rows, choices: Choices, unitsPerPrice = 1): Tree {
  const of = (name: string): number => figureOf(rows, name, choices);
  const { priceFactor } = choices;
  return {
    investment: { perSize: tidy((priceFactor * of("investment")) / unitsPerPrice), lifetime: of("lifetime") },
    ...(rows.figures.upkeep && { maintenance: { shareOfInvestment: tidy(of("upkeep") / 100) } }),
    ...(rows.figures.runningCost && { runningCost: tidy((priceFactor * of("runningCost")) / 1000) }),
  };
}

export function sourceOf({ rows }: Entry): string {
  const credited = ({ figures }: Rows): string =>
    [...new Set(Object.values(figures).map(({ source }) => source))].join("; ");
  const names = rows.map(({ name }) => `"${name}"`).join(" and ");
  return `${rows[0]!.publication}, ${names} (${credited(rows[0]!)}), in ${rows[0]!.prices}`;
}

/** The series that entries may need, by the name under which they look for it. */
export const SERIES: Readonly<Record<string, string>> = {
  sun: "kW/m² on level ground, a weather file's ghi",
  air: "°C outdoors",
  windYield: "kW for each kW installed, as Renewables.ninja gives it",
};
