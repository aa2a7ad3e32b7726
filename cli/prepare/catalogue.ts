import { stringify } from "yaml";
import { CATALOGUE } from "../../shared/catalogue/catalogue.ts";
import { type Entry, SERIES } from "../../shared/catalogue/entry.ts";
import { YEARS } from "../../shared/catalogue/figures.ts";
import { writtenOut } from "../../shared/catalogue/written.ts";
import { alignColumns } from "../../shared/report/terminal/table.ts";
import { catalogueYear } from "../../shared/schema/catalogue-schema.ts";
import { didYouMean } from "../../shared/schema/problems.ts";
import { namesIn } from "../../shared/study/expression/syntax.ts";
import { UsageError } from "../exit.ts";

const CAUTION = "These figures are published averages, and no quotation. Ask suppliers before you decide.";

const table = (rows: readonly (readonly string[])[]): string => alignColumns(rows, rows[0]!.length);

/** Lists the catalogue, or shows one entry with its sources. */
export function catalogueCommand(name: string | undefined, options: { year?: string; json?: boolean }): number {
  const year = Number(options.year ?? YEARS[0]);
  if (!catalogueYear.admits(year)) throw new UsageError(`--year must be ${catalogueYear.text}`);
  if (name !== undefined && !CATALOGUE.has(name)) {
    throw new UsageError(`the catalogue has no "${name}"${didYouMean(name, CATALOGUE.keys())}`);
  }
  const entries = [...CATALOGUE].map(([each, entry]) => describe(each, entry, year));
  const one = entries.find((entry) => entry.name === name);
  if (options.json) console.log(JSON.stringify(one ?? { entries }, null, 2));
  else console.log(`${one ? formatEntry(one) : formatList(entries)}\n\n${CAUTION}`);
  return 0;
}

type Described = ReturnType<typeof describe>;

function describe(name: string, entry: Entry, year: number) {
  const { about, sizeUnit, carriers, settings, rows, method } = entry;
  const needed = Object.values(settings).flatMap(({ usual }) => namesIn(`${usual}`));
  const series = Object.keys(SERIES).filter((each) => needed.includes(each));
  const technology = writtenOut(entry, { year, priceFactor: 1 });
  return { name, about, sizeUnit, carriers, series, settings, years: YEARS, sources: rows, method, year, technology };
}

function formatList(entries: readonly Described[]): string {
  const rows = entries.map(({ name, about, sizeUnit, series }) => [name, about, sizeUnit, series.join(", ")]);
  return [
    table([["name", "is", "size in", "needs the series"], ...rows]),
    "In a study: technologies: { roof: { use: pv } }. For an entry's figures and sources: hubsweep catalogue NAME",
  ].join("\n\n");
}

function formatEntry(entry: Described): string {
  const settings = Object.entries(entry.settings).map(([name, { usual, about }]) => [name, `${usual}`, about]);
  const figures = entry.sources.map(({ publication, name, prices, figures }) => {
    const rows = Object.entries(figures).map(([figure, { values, unit, source }]) => [
      figure,
      unit,
      ...values.map(String),
      source,
    ]);
    return `${publication}, "${name}", in ${prices}:\n${table([["figure", "unit", ...YEARS.map(String), "source"], ...rows])}`;
  });
  const facts = [
    ["size in", entry.sizeUnit],
    ["carriers", entry.carriers.join(", ")],
    ...entry.series.map((name) => ["needs the series", `${name}: ${SERIES[name]}`]),
  ];
  return [
    `${entry.name}: ${entry.about}\n${table(facts)}`,
    ...figures,
    ...(entry.method ? [entry.method] : []),
    ...(settings.length > 0 ? [table([["under with", "usually", "is"], ...settings])] : []),
    `For ${entry.year}, use: ${entry.name} stands for:\n${stringify(entry.technology, { lineWidth: 0 }).trimEnd().replace(/^/gm, "  ")}`,
  ].join("\n\n");
}
