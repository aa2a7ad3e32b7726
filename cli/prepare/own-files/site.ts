// What a user's weather and meter files tell about their site, and what has to be assumed to read them together.
import { readInput } from "../../../shared/local/read-file.ts";
import { parseUnit } from "../../../shared/series/cells/units.ts";
import { type ColumnSummary, describeColumn, describeColumns } from "../../../shared/series/describe.ts";
import { loadSeries } from "../../../shared/series/load.ts";
import { DataError } from "../../../shared/series/notes.ts";
import type { Coordinates, FileSeries, SeriesProblem, SeriesSet } from "../../../shared/series/types.ts";
import { UsageError } from "../../exit.ts";
import { isHeat, likeliestLoad, otherRegisters } from "./load-column.ts";

export interface OwnFiles {
  readonly weather: string;
  readonly load: string;
  readonly column?: string | undefined;
  readonly unit?: string | undefined;
  readonly carrier?: "electricity" | "heat" | undefined;
}

/** A series' keys, and for each that the file did not settle, what was assumed. */
export interface Taken {
  source: FileSeries & { readonly file: string };
  readonly assumed: Map<string, string>;
  readonly summary: ColumnSummary;
}

export interface Site {
  readonly series: Readonly<Record<string, Taken>>;
  /** The sum of the series that are its consumption. */
  readonly demand: string;
  readonly carrier: "electricity" | "heat";
  readonly place: Coordinates | undefined;
  /** Whether the sun is that on the panels already, and not on level ground. */
  readonly isSunOnPlane: boolean;
  readonly days: number;
  readonly yearlyKwh: number;
}

/** Past this share of gaps, a study would say more about the filling than about the site. */
const MOST_FILLED = 0.5;

export async function readSite(files: OwnFiles): Promise<Site> {
  const [weather, meter] = [await bytesOf(files.weather), await bytesOf(files.load)];
  const level = await weatherSeries(files.weather, weather, "ghi");
  const sun = level instanceof DataError ? await weatherSeries(files.weather, weather, "G(i)") : level;
  if (sun instanceof DataError)
    throw refusal(files.weather, level as DataError, "A weather file needs the sun on level ground");
  const air = await weatherSeries(files.weather, weather, "temperature");
  const registers = await loadsOf(files, meter);
  const load = registers[0]!;
  const loads = registers.map((_, index) => (index === 0 ? "load" : `load${index + 1}`));
  const series = {
    ...Object.fromEntries(loads.map((name, index) => [name, registers[index]!])),
    sun,
    ...(!(air instanceof DataError) && { air }),
  };

  const read = await readTogether(series);
  const values = loads.flatMap((name) => [...read.series.get(name)!.values]);
  const yearlyKwh = (8760 * values.reduce((a, b) => a + b)) / read.steps;
  if (!(yearlyKwh > 0)) {
    throw new UsageError(
      `${files.load}: "${load.source.column}" adds up to no consumption. Name another with --column`,
    );
  }
  return {
    series,
    demand: loads.join(" + "),
    carrier: files.carrier ?? (isHeat(load.source) ? "heat" : "electricity"),
    place: read.series.get("sun")!.place,
    isSunOnPlane: sun !== level,
    days: read.steps / 24,
    yearlyKwh,
  };
}

function bytesOf(file: string): Promise<Uint8Array> {
  return readInput(file).catch((error: Error) => Promise.reject(new UsageError(`${file}: ${error.message}`)));
}

function refusal(file: string, { message, pointer: { at } }: DataError, advice: string): UsageError {
  return new UsageError(
    `${file}${at ? `:${at.line}:${at.column}` : ""}: ${message}\n${advice}. To see what it holds: hubsweep series ${file}`,
  );
}

function asDataError(error: unknown): DataError {
  if (error instanceof DataError) return error;
  throw error;
}

async function weatherSeries(file: string, bytes: Uint8Array, column: string): Promise<Taken | DataError> {
  const summary = await describeColumn(bytes, column, {}).catch(asDataError);
  if (summary instanceof DataError) return summary;
  // So the meter sets the horizon, whichever year the weather is from.
  const taken: Taken = { source: { file, column, typicalYear: true }, assumed: new Map(), summary };
  if (!summary.unit && column !== "temperature") {
    const unit = summary.max! > 10 ? "W/m2" : "kW/m2";
    assume(taken, { unit }, `the file states no unit, so the sun is in ${unit}`);
  }
  return taken;
}

/** The consumption, and any further registers that add to it. */
async function loadsOf(files: OwnFiles, bytes: Uint8Array): Promise<Taken[]> {
  let loads = await readLoads(files, bytes, {}).catch(asDataError);
  if (loads instanceof DataError && loads.pointer.key === "dateOrder") {
    loads = await readLoads(files, bytes, { dateOrder: "dayFirst" }).catch(asDataError);
  }
  if (loads instanceof DataError) throw refusal(files.load, loads, "A load file needs a column of consumption");
  return loads;
}

async function readLoads(
  { load: file, column, unit }: OwnFiles,
  bytes: Uint8Array,
  order: Pick<FileSeries, "dateOrder">,
): Promise<Taken[]> {
  const options = { ...order, ...(unit !== undefined && { unit }) };
  const all = await describeColumns(bytes, options);
  const named = column === undefined ? all : all.filter((each) => each.column === column);
  const first = column !== undefined && named.length === 0 ? { column } : likeliestLoad(named);
  const names = [first, ...otherRegisters(first, named).map((other) => ({ ...first, column: other }))];
  return Promise.all(
    names.map(async (name) => {
      const summary = await describeColumn(bytes, name.column, { ...options, ...name });
      if (summary.unit && parseUnit(summary.unit)?.kind !== "power") {
        throw new DataError(
          `"${name.column}" is in ${summary.unit}, which is no power or energy; --column names another`,
        );
      }
      const taken: Taken = { source: { file, ...name, ...options }, assumed: new Map(), summary };
      const part = names.length > 1 ? "a part of " : "";
      if (column === undefined && all.length > 1) {
        assume(
          taken,
          name,
          `"${name.column}" is ${part}the consumption, of the file's ${all.length} series (--column names another)`,
        );
      }
      if (order.dateOrder) assume(taken, order, "dates give the day before the month");
      if (!summary.unit)
        assume(
          taken,
          { unit: "kW" },
          "the file states no unit, so the load is in kW. If each row is its energy, write kWh",
        );
      return taken;
    }),
  );
}

function assume(taken: Taken, keys: Partial<Omit<FileSeries, "file">>, reason: string): void {
  taken.source = { ...taken.source, ...keys };
  taken.assumed.set(Object.keys(keys)[0]!, reason);
}

/** Reads the series as a run will, and adds each key that the reader asks for. */
async function readTogether(series: Readonly<Record<string, Taken>>): Promise<SeriesSet> {
  for (;;) {
    const sources = Object.fromEntries(Object.entries(series).map(([name, { source }]) => [name, source]));
    const read = await loadSeries(sources, 1, readInput);
    const [first] = read.problems;
    if (!first) {
      for (const [name, taken] of Object.entries(series))
        noteGaps(taken, read.series.get(name)!.filledHours, read.steps);
      return read;
    }
    // The year settles the horizon, and with it which hours are missing.
    const ofYears = read.problems.filter(({ key }) => key === "year");
    const mended = (ofYears.length > 0 ? ofYears : read.problems).filter((problem) =>
      mend(series[problem.series]!, problem),
    );
    if (mended.length > 0) continue;
    const { file } = series[first.series]!.source;
    throw refusal(
      file,
      new DataError(first.message, first.at ? { at: first.at } : {}),
      "It cannot be read without more keys",
    );
  }
}

/** Tells whether there was anything left to try. */
function mend(taken: Taken, { key }: SeriesProblem): boolean {
  const { source, summary } = taken;
  if (key === "year" && source.year === undefined) {
    const year = fullestYear(summary);
    assume(taken, { year }, `the file holds more than a year, and ${year} stands for all`);
  } else if (key === "fill" && typeof source.fill !== "number") {
    assume(taken, { fill: source.fill === undefined ? "previousDay" : Number(summary.mean!.toPrecision(4)) }, "");
  } else return false;
  return true;
}

/** The latest of the calendar years of which the file has the most, to within a week. */
function fullestYear({ first, last }: ColumnSummary): number {
  const [from, to] = [first!, last!].map((stamp) => Date.parse(stamp.slice(0, 10))) as [number, number];
  const weeksIn = (year: number): number =>
    Math.round((Math.min(to, Date.UTC(year + 1, 0)) - Math.max(from, Date.UTC(year, 0))) / (7 * 86_400_000));
  let best = new Date(from).getUTCFullYear();
  for (let year = best; Date.UTC(year, 0) <= to; year++) if (weeksIn(year) >= weeksIn(best)) best = year;
  return best;
}

function noteGaps({ source, assumed }: Taken, filledHours: number, hours: number): void {
  if (source.fill === undefined) return;
  const gaps = `${Number(filledHours.toFixed(2))} of the ${hours} hours`;
  if (filledHours > MOST_FILLED * hours) {
    throw new UsageError(
      `${source.file}: "${source.column}" lacks ${gaps} that the load spans, which is too many to fill`,
    );
  }
  assumed.set(
    "fill",
    `${gaps} are missing, and ${source.fill === "previousDay" ? "repeat the day before" : "take the mean"}`,
  );
}
