import { chooseAxis } from "./axis/axis.ts";
import { type Draft, toSteps } from "./axis/steps.ts";
import { layOut } from "./axis/track.ts";
import { findWarnings } from "./axis/warnings.ts";
import { commonest } from "./cells/grid.ts";
import { formatSpan, HOUR, parseZone, UTC } from "./cells/zones.ts";
import type { Neighbours } from "./clock/instants.ts";
import { MAX_ROWS } from "./limits.ts";
import { counted, DataError, inFile, Notes, type Place, placedIn } from "./notes.ts";
import { selectColumn, selectSheets } from "./table/columns.ts";
import type { Table } from "./table/table.ts";
import { readTables } from "./table/tables.ts";
import type { FileSeries, LoadedSeries, ReadFile, SeriesProblem, SeriesSet, SeriesSource } from "./types.ts";
import { readColumn, type StudyContext } from "./values/reading.ts";
import type { Source } from "./values/types.ts";

/**
 * Reads every series and puts them on one time axis. Bad input comes back as `problems`, all at once.
 * `timezone` is the study's own clock, which a file that names none is taken to follow.
 */
export async function loadSeries(
  sources: Readonly<Record<string, SeriesSource>>,
  stepHours: number,
  readFile: ReadFile,
  timezone?: string,
): Promise<SeriesSet> {
  const step = Math.round(stepHours * HOUR);
  const problems: SeriesProblem[] = [];
  const attempt = async (name: string, work: () => unknown): Promise<void> => {
    try {
      await work();
    } catch (error) {
      if (!(error instanceof DataError)) throw error;
      problems.push(toProblem(name, sources[name]!, error.message, error.pointer));
    }
  };

  const drafts = await readDrafts(sources, step, timezone, readFile, attempt);
  const tracks = new Map([...drafts].flatMap(([name, { track }]) => (track ? [[name, track] as const] : [])));
  const axis = step >= 1 ? chooseAxis(tracks, step) : undefined;
  const series = new Map<string, LoadedSeries>();
  for (const [name, source] of Object.entries(sources)) {
    await attempt(name, () => {
      if (!("file" in source)) return series.set(name, fromList(source));
      if (!(step >= 1)) throw new DataError(`a step of ${stepHours} hours is too short: raise time.stepHours`);
      return drafts.has(name) && series.set(name, toSteps(drafts.get(name)!, axis, step));
    });
  }

  const steps = axis
    ? (axis.end - axis.start) / step
    : (commonest([...series.values()].map(({ values }) => values.length)) ?? 0);
  const model = axis?.series ?? [...series].find(([, { values }]) => values.length === steps)?.[0];
  const span = axis ? ` (${formatSpan(axis, axis.zone)})` : "";
  for (const [name, { values }] of series) {
    if (values.length === steps) continue;
    problems.push({
      series: name,
      message: `it has ${counted(values.length, "step")}, but "${model}" has ${steps}${span}`,
    });
    series.delete(name);
  }

  const warnings = [...drafts].flatMap(([name, { source, notes }]) =>
    notes.warnings.map(({ message, ...pointer }) => toProblem(name, source, message, pointer)),
  );
  const names = Object.keys(sources);
  return {
    steps,
    ...(axis && { start: { epochMs: axis.start, zone: axis.zone.name } }),
    isZoneKnown: [...drafts.values()].some(({ reading }) => reading.timeline?.zoneKnown),
    series,
    problems: problems.sort((one, other) => names.indexOf(one.series) - names.indexOf(other.series)),
    warnings: [...warnings, ...findWarnings(series, drafts, axis, step)],
  };
}

async function readDrafts(
  sources: Readonly<Record<string, SeriesSource>>,
  step: number,
  timezone: string | undefined,
  readFile: ReadFile,
  attempt: (name: string, work: () => unknown) => Promise<void>,
): Promise<Map<string, Draft>> {
  const files = new Map<string, Promise<Table[]>>();
  const open = async (file: string): Promise<Table[]> => {
    let bytes: Uint8Array;
    try {
      bytes = await readFile(file);
    } catch (error) {
      const cause = error instanceof Error ? error.message : String(error);
      throw new DataError(cause.includes(file) ? cause : `${file}: ${cause}`, { key: "file" });
    }
    return readTables(bytes).catch((error) => Promise.reject(placedIn(file, error)));
  };

  const drafts = new Map<string, Draft>();
  const columns = new Map<string, Source[]>();
  for (const [name, source] of Object.entries(sources)) {
    if (!("file" in source)) continue;
    await attempt(name, async () => {
      const own: Source[] = [];
      for (const file of new Set([source.file].flat())) {
        if (!files.has(file)) files.set(file, open(file));
        const tables = await files.get(file)!;
        own.push({
          file,
          ...inFile(file, new Notes(), () => selectColumn(selectSheets(tables, source.sheet), source.column)),
        });
        refuseOversizedList(own);
      }
      columns.set(name, own);
      drafts.set(name, toDraft(source, own, { step }));
    });
  }

  // A file that leaves its clock or its stamps open is read again in the light of those that do not.
  const others = neighboursOf([...drafts.values()]);
  const neighbours = timezone === undefined ? others : { ...others, zone: parseZone(timezone.trim()) };
  for (const [name, { source, reading }] of drafts) {
    const { zoneKnown = true, marksGuessed = false } = reading.timeline ?? {};
    if (!marksGuessed && (zoneKnown || !neighbours.zone)) continue;
    await attempt(name, () => drafts.set(name, toDraft(source, columns.get(name)!, { step, neighbours })));
  }
  return drafts;
}

function refuseOversizedList(columns: readonly Source[]): void {
  if (columns.reduce((rows, { table }) => rows + table.rows.length, 0) <= MAX_ROWS) return;
  throw new DataError(`the files together are over the limit of ${MAX_ROWS} rows: list only what the study uses`, {
    key: "file",
  });
}

function toDraft(source: FileSeries, columns: readonly Source[], study: StudyContext): Draft {
  const notes = new Notes();
  const reading = readColumn(columns, source, study, notes);
  return { source, reading, track: reading.timeline && layOut(reading, reading.timeline, source, notes), notes };
}

function neighboursOf(drafts: readonly Draft[]): Neighbours {
  const timed = drafts.flatMap(({ reading: { timeline }, track }) =>
    timeline && track ? [{ ...timeline, ...track }] : [],
  );
  const known = timed.filter(({ zoneKnown }) => zoneKnown);
  const zones = known.map(({ zone }) => zone).sort((one, other) => (one.name < other.name ? -1 : 1));
  const zone = zones.find((each) => !each.isUniversal) ?? zones.find((each) => !each.equals(UTC)) ?? zones[0];
  const sure = (zone ? known : timed).filter(({ marksGuessed, typicalYear }) => !marksGuessed && !typicalYear);
  return { zone, starts: sure.map(({ window }) => window.start) };
}

function fromList(list: readonly number[]): LoadedSeries {
  if (list.length === 0) throw new DataError("the list is empty");
  const bad = list.findIndex((value) => !Number.isFinite(value));
  if (bad >= 0) throw new DataError(`value ${bad + 1} of the list is not a finite number`);
  return { values: Float64Array.from(list), notes: [], filledHours: 0 };
}

function toProblem(
  series: string,
  source: SeriesSource,
  message: string,
  { key, at }: DataError["pointer"],
): SeriesProblem {
  // What has neither a place nor a key to mend it is a fault of the file as a whole.
  const place: Place | undefined = at ?? (key ? undefined : { line: 1, column: 1 });
  return {
    series,
    message,
    ...(key && { key }),
    ...(place && "file" in source && { at: { ...place, file: place.file ?? [source.file].flat()[0]! } }),
  };
}
