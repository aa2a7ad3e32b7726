import { findGaps, listGaps } from "./axis/gaps.ts";
import { slotNames } from "./axis/steps.ts";
import { rowByRow, spread } from "./axis/track.ts";
import { anyNumber } from "./cells/numbers.ts";
import { isOtherUnit, parseUnit } from "./cells/units.ts";
import { formatTime, HOUR, MINUTE } from "./cells/zones.ts";
import { findTimeColumns } from "./clock/time-columns.ts";
import { DataError, Notes } from "./notes.ts";
import { type Selection, selectColumn, selectSheets, weatherShortcuts } from "./table/columns.ts";
import type { Column, Table } from "./table/table.ts";
import { readTables } from "./table/tables.ts";
import { type Reading, type ReadingOptions, readColumn } from "./values/reading.ts";

type Options = ReadingOptions & { readonly sheet?: string | undefined };

/** A column's figures in the file's own unit, with missing values left out. Null where the file does not tell. */
export interface ColumnSummary {
  readonly column: string;
  readonly sheet?: string;
  /** `ghi` or `temperature`, where that name stands for this column or for a sum with it. */
  readonly partOf?: string;
  readonly rows: number;
  readonly stepMinutes: number | null;
  /** When the first and the last row's intervals begin, with the offset where the clock is known. */
  readonly first: string | null;
  readonly last: string | null;
  readonly unit: string | null;
  /** Cells without a value, and rows that are absent. */
  readonly missing: number;
  readonly mean: number | null;
  readonly min: number | null;
  readonly max: number | null;
  readonly gaps: string | null;
  readonly notes: readonly string[];
  readonly warnings: readonly string[];
}

export interface UnreadableColumn {
  readonly column: string;
  readonly sheet?: string;
  readonly problem: string;
}

export async function describeColumn(bytes: Uint8Array, column: string, options: Options): Promise<ColumnSummary> {
  return summarise(selectColumn(selectSheets(await readTables(bytes), options.sheet), column), options);
}

/** Every column of numbers. The file is refused only if none of them can be read. */
export async function describeColumns(
  bytes: Uint8Array,
  options: Options,
): Promise<(ColumnSummary | UnreadableColumn)[]> {
  const failures: DataError[] = [];
  const listed = selectSheets(await readTables(bytes), options.sheet)
    .flatMap(numericColumns)
    .map((selection) => {
      try {
        return summarise(selection, options);
      } catch (error) {
        if (!(error instanceof DataError)) throw error;
        failures.push(error);
        const line = error.pointer.at ? `line ${error.pointer.at.line}: ` : "";
        return { ...nameOf(selection), problem: line + error.message };
      }
    });
  if (failures.length === listed.length) throw failures[0] ?? new DataError("the file has no column of numbers");
  return listed;
}

function numericColumns(table: Table): Selection[] {
  const time: readonly Column[] = findTimeColumns(table)?.columns ?? [];
  return table.columns
    .filter((column) => column.name !== "" && !time.includes(column))
    .filter(
      ({ index, unit }) => table.rows.some((row) => !Number.isNaN(anyNumber(row[index]))) || (unit && parseUnit(unit)),
    )
    .map((column) => ({ table, parts: [column] }));
}

function nameOf({ table, parts }: Selection): { column: string; sheet?: string } {
  return {
    column: parts.map(({ name }) => name).join(" + "),
    ...(table.sheet !== undefined && { sheet: table.sheet }),
  };
}

function summarise(selection: Selection, options: Options): ColumnSummary {
  const notes = new Notes();
  const reading = readColumn(selection, options, undefined, notes);
  const { values, timeline, step, writtenUnit } = reading;
  const present = values.filter((value) => !Number.isNaN(value));
  const figure = (combine: (sofar: number, value: number) => number): number | null =>
    present.length > 0 ? present.reduce(combine) : null;
  const sum = figure((total, value) => total + value);
  const stampOf = (instant: number | undefined): string | null => {
    if (!timeline || instant === undefined) return null;
    return `${formatTime(instant, timeline.zone).replace(" ", "T")}:00${timeline.zoneKnown ? timeline.zone.formatOffset(instant, "short") : ""}`;
  };
  const { absentRows, gaps } = gapsOf(reading);
  const partOf = weatherShortcuts(selection.table).find(({ parts }) => parts.includes(selection.parts[0].name))?.name;
  return {
    ...nameOf(selection),
    ...(partOf && { partOf }),
    rows: values.length,
    stepMinutes: step === undefined ? null : step / MINUTE,
    first: stampOf(timeline?.starts[0]),
    last: stampOf(timeline?.starts.at(-1)),
    unit: reading.unit?.label ?? (writtenUnit && isOtherUnit(writtenUnit) ? writtenUnit : null),
    missing: values.length - present.length + absentRows,
    mean: sum === null ? null : sum / present.length,
    min: figure((lowest, value) => Math.min(lowest, value)),
    max: figure((highest, value) => Math.max(highest, value)),
    gaps,
    notes: notes.done,
    warnings: notes.warnings.map(({ message }) => message),
  };
}

function gapsOf(reading: Reading): { absentRows: number; gaps: string | null } {
  const { timeline, step } = reading;
  const placed = timeline ? spread(reading, timeline) : rowByRow(reading, step ?? HOUR);
  const gaps = findGaps(Float64Array.from(placed.cover, (index) => reading.values[index] ?? Number.NaN));
  const absent = placed.cover.filter((index) => index < 0).length * placed.slot;
  const names = slotNames(reading, placed, timeline?.zone);
  return { absentRows: Math.ceil(absent / (step ?? HOUR)), gaps: gaps.length > 0 ? listGaps(gaps, names) : null };
}
