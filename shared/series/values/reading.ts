import { suitsName } from "../cells/unit-names.ts";
import { isMoney, isOtherUnit, parseUnit, type Unit } from "../cells/units.ts";
import { DAY, formatDuration, HOUR, MINUTE, offsetAt, remainder } from "../cells/zones.ts";
import { statedZone } from "../clock/clock.ts";
import {
  type Instants,
  isUneven,
  type Neighbours,
  readInstants,
  readMoments,
  usualDistance,
} from "../clock/instants.ts";
import { type Timeline, toTimeline } from "../clock/timeline.ts";
import { pickRows } from "../clock/wall-times.ts";
import { DataError, inFile, Notes, type Place } from "../notes.ts";
import type { Selection } from "../table/columns.ts";
import { inOneUnit, joinFiles, readFileRows } from "./files.ts";
import { warnOfInterleaved } from "./labels.ts";
import type { Resampled } from "./moments.ts";
import { withoutRepeats } from "./repeats.ts";
import { risesOf } from "./rises.ts";
import { followsRegister, isRunningTotal, looksLikeRunningTotal } from "./running-total.ts";
import { meansOf } from "./samples.ts";
import type { ColumnUnit, DatedRows, FileRows, ReadingOptions, Source } from "./types.ts";
import { stepOfYear, undatedRows } from "./undated.ts";

/** What the study tells about how to read a file. A listing has none of it. */
export interface StudyContext {
  readonly step?: number;
  readonly neighbours?: Neighbours;
}

/** One column, oldest interval first, in the file's own unit and resolution. */
export interface Reading extends ColumnUnit {
  /** In the first of its files. */
  readonly selection: Selection;
  /** NaN for a gap. */
  readonly values: Float64Array;
  readonly placeOf: (index: number) => Place;
  /** Absent where the table has no dates. */
  readonly timeline?: Timeline;
  /** A row's usual length. Absent where each row is one step of the study. */
  readonly step: number | undefined;
}

const KILOWATT_HOURS: Unit = parseUnit("kWh")!;

/** Reads a series from its column in each of its files. */
export function readColumn(
  sources: readonly Source[],
  options: ReadingOptions,
  study: StudyContext,
  notes: Notes,
): Reading {
  statedZone(options.timezone);
  const read = (wholeTexts: boolean): Reading => {
    const own = new Notes();
    const files = sources.map((source) => readFileRows(source, options, wholeTexts, own));
    if (files.length > 1) own.add(`joined ${files.length} files`);
    const reading = files.every((file): file is DatedRows["files"][number] => file.time !== undefined)
      ? readDated(joinFiles(files, options, own), options, study, own)
      : readUndated(files, options, own);
    warnOfNoUnit(reading, own);
    notes.adopt(own);
    return reading;
  };
  try {
    return read(false);
  } catch (error) {
    // A text in `where` that is all of one label may be the beginning of another.
    if (error instanceof DataError && error.pointer.key === "where" && options.where) return read(true);
    throw error;
  }
}

function readDated(
  dated: DatedRows,
  options: ReadingOptions,
  { step, neighbours }: StudyContext,
  notes: Notes,
): Reading {
  const toReading = ({ values, timeline }: Resampled, unit = dated.unit): Reading => ({
    selection: dated.files[0]!,
    unit,
    writtenUnit: dated.writtenUnit,
    values,
    placeOf: (index) => dated.placeOfValue(timeline.rows[index]!),
    timeline,
    step: timeline.step,
  });

  if (isRunningTotal(dated, options, notes)) {
    const rises = risesOf(atIntervalEnds(readMoments(dated, options, neighbours, notes), dated), dated, step, notes);
    return toReading(rises, dated.unit ?? unitOfRises(dated, notes));
  }
  if (dated.format.lengthColumn === undefined && isUneven(dated.walls)) {
    return toReading(meansOf(readMoments(dated, options, neighbours, notes), dated, step, notes));
  }

  const own = atOwnStep(dated, notes);
  const isReadingTime = own.time.isReadingTime || followsRegister(dated, options);
  const timed = withoutRepeats(
    readInstants({ ...own, time: { ...own.time, isReadingTime } }, options, neighbours, notes),
    dated,
    notes,
  );
  if (!options.where) warnOfInterleaved(dated, timed.rows, notes);
  const { lengthColumn } = dated.format;
  const stated =
    lengthColumn === undefined ? undefined : (row: number) => Number(dated.cellsOf(row)[lengthColumn]) * MINUTE;
  const timeline = toTimeline(withoutOpeningRow(timed, dated), dated, stated, notes);
  return toReading({ timeline, values: new Float64Array(timeline.rows).map((row) => dated.values[row]!) });
}

/** A total in a row that names both ends of an interval is the total at its end. */
function atIntervalEnds(timed: Instants, { files: [first], format, cellsOf }: DatedRows): Instants {
  const { readEnd, isCounted } = first!.time;
  const lengthOf = (row: number): number =>
    format.lengthColumn === undefined
      ? readEnd || isCounted
        ? timed.step
        : 0
      : Number(cellsOf(row)[format.lengthColumn]) * MINUTE;
  return { ...timed, instants: timed.instants.map((instant, index) => instant + lengthOf(timed.rows[index]!)) };
}

/** A rise is an amount for each interval, whatever it is an amount of. */
function unitOfRises({ writtenUnit }: ColumnUnit, notes: Notes): Unit {
  if (writtenUnit && isOtherUnit(writtenUnit)) {
    notes.warn(
      `the running total is in ${writtenUnit}, so the series is in ${writtenUnit} an hour: scale it in an expression`,
      { key: "unit" },
    );
    return { ...KILOWATT_HOURS, label: writtenUnit };
  }
  notes.warn("the running total has no unit, and was taken as kWh: set unit to be sure", { key: "unit" });
  return KILOWATT_HOURS;
}

/** The first reading of a meter, at midnight, only opens the count: it ends no interval of the file's own. */
function withoutOpeningRow(timed: Instants, { values }: DatedRows): Instants {
  const { rows, instants, marksEnd, zone } = timed;
  const isOpening =
    marksEnd &&
    rows.length > 1 &&
    Number.isNaN(values[rows[0]!]) &&
    remainder(instants[0]! + offsetAt(zone, instants[0]!), DAY) === 0;
  return isOpening ? { ...timed, rows: rows.slice(1), instants: instants.slice(1) } : timed;
}

/** A column of hours in a table of quarter hours has a value in every fourth row. The rows between are not its gaps. */
function atOwnStep(dated: DatedRows, notes: Notes): DatedRows {
  const { walls, values, fileStarts, format } = dated;
  if (!values.some(Number.isNaN)) return dated;
  const filled = [...walls.rows.keys()].filter((index) => !Number.isNaN(values[walls.rows[index]!]));
  if (filled.length < 2 || filled.length > walls.rows.length / 2 + 1 || format.lengthColumn !== undefined) return dated;
  const own = pickRows(walls, filled);
  const [step, ownStep] = [walls, own].map(({ times }) => usualDistance(Float64Array.from(times).sort())) as [
    number,
    number,
  ];
  const isUsual = [15 * MINUTE, 30 * MINUTE, HOUR, DAY].includes(ownStep) && ownStep > step;
  const keepsBeat = own.times.every((time) => remainder(time - own.times[0]!, ownStep) === 0);
  // Every one of its own steps must have its row, or the empty ones are gaps after all.
  const slots = walls.times.filter((time) => remainder(time - own.times[0]!, ownStep) === 0);
  if (
    !isUsual ||
    !keepsBeat ||
    (filled.length < 12 && filled.length * ownStep !== walls.rows.length * step) ||
    slots.length > 2 * filled.length
  )
    return dated;
  notes.add(`the column has a value every ${formatDuration(ownStep)}, and was read at that step`);
  const kept = [...walls.rows.keys()].filter((index) => remainder(walls.times[index]! - own.times[0]!, ownStep) === 0);
  return {
    ...dated,
    walls: pickRows(walls, kept),
    fileStarts: fileStarts.map((start) => kept.findIndex((index) => index >= start)),
  };
}

/** Files without dates follow one another as they are listed. */
function readUndated(files: readonly FileRows[], options: ReadingOptions, notes: Notes): Reading {
  const [first] = files as [FileRows];
  const undated = files.find(({ time }) => !time)!;
  if (files.some(({ time }) => time)) {
    throw new DataError("this file has no dates, but others of the list have: give it a column of times", {
      at: { file: undated.file, line: undated.table.headerLine, column: 1 },
    });
  }
  const scaled = inOneUnit(files);
  const parts = files.map(({ file, table }, index) =>
    inFile(file, notes, (own) => undatedRows(table, scaled[index]!, own)),
  );
  const places = parts.flatMap(({ lines }, index) => lines.map((line) => [line, index] as const));
  const written = Float64Array.from(parts.flatMap(({ values }) => [...values]));
  const cumulative =
    options.cumulative ?? (first.unit?.perRow === true && looksLikeRunningTotal(written, first.parts[0].name, notes));
  const values = cumulative
    ? written.subarray(1).map((value, index) => (value >= written[index]! ? value - written[index]! : Number.NaN))
    : written;
  const step = parts[0]!.step ?? stepOfYear(values.length);
  if (cumulative) notes.add("took the rise of the running total from each row to the next");
  notes.add(`there are no dates, so each of the ${values.length} rows is ${step ? formatDuration(step) : "one step"}`);
  const placeOf = (index: number): Place => {
    const [line, file] = places[cumulative ? index + 1 : index]!;
    return { file: files[file]!.file, line, column: files[file]!.parts[0].index + 1 };
  };
  return {
    selection: first,
    unit: first.unit ?? (cumulative ? unitOfRises(first, notes) : undefined),
    writtenUnit: first.writtenUnit,
    values,
    placeOf,
    step,
  };
}

/** Without a unit, numbers are taken as kW. In rows of less than an hour, that is a fraction of what kWh would give. */
function warnOfNoUnit({ unit, writtenUnit = "", step = HOUR, selection: { parts } }: Reading, notes: Notes): void {
  if (unit || step >= HOUR || isOtherUnit(writtenUnit) || isMoney(writtenUnit)) return;
  const { name } = parts[0];
  if (!suitsName(KILOWATT_HOURS, name) && !suitsName(parseUnit("kW")!, name)) return;
  notes.warn(
    `the column has no unit, so its numbers are taken as kW. If they are kWh in each ${formatDuration(step)}, the true power is ${Number((HOUR / step).toFixed(1))} times that: set unit to kW or kWh`,
    { key: "unit" },
  );
}
