import { findGaps, listGaps } from "./axis/gaps.ts";
import { slotNames } from "./axis/steps.ts";
import { rowByRow, spread } from "./axis/track.ts";
import { holdsNumber } from "./cells/amounts.ts";
import { isOtherUnit, parseUnit } from "./cells/units.ts";
import { formatTime, HOUR, MINUTE } from "./cells/zones.ts";
import { findTimeColumns } from "./clock/time-columns.ts";
import { DataError, Notes } from "./notes.ts";
import { listedNames, type Selection, selectColumn, selectSheets, weatherShortcuts } from "./table/columns.ts";
import { isEmpty } from "./table/kinds.ts";
import type { Column, Table } from "./table/table.ts";
import { readTables } from "./table/tables.ts";
import { MixedRowsError } from "./values/labels.ts";
import { type Reading, readColumn } from "./values/reading.ts";
import type { ReadingOptions } from "./values/types.ts";

type Options = ReadingOptions & { readonly sheet?: string | undefined };

/** The keys that take a series from the file. */
export interface ColumnName {
  readonly column: string;
  readonly sheet?: string;
  readonly where?: NonNullable<Options["where"]>;
  /** What stands above a column whose name others have too. */
  readonly heading?: string;
}

/** Each is read on its own, so a table of thousands of meters is not listed meter by meter. */
const MOST_LISTED_SERIES = 60;

/** A column's figures in the file's own unit, with missing values left out. Null where the file does not tell. */
export interface ColumnSummary extends ColumnName {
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

export interface UnreadableColumn extends ColumnName {
  readonly problem: string;
}

export async function describeColumn(bytes: Uint8Array, column: string, options: Options): Promise<ColumnSummary> {
  const tables = selectSheets(await readTables(bytes), options.sheet);
  return summarise(selectColumn(tables, column), listedNames(tables), options);
}

/** Every column of numbers, and in a long table each series of it. The file is refused only if nothing can be read. */
export async function describeColumns(
  bytes: Uint8Array,
  options: Options,
): Promise<(ColumnSummary | UnreadableColumn)[]> {
  const tables = selectSheets(await readTables(bytes), options.sheet);
  const names = listedNames(tables);
  const failures: DataError[] = [];
  let series = 0;
  const describe = (selection: Selection, where: Options["where"]): (ColumnSummary | UnreadableColumn)[] => {
    try {
      return [summarise(selection, names, { ...options, where })];
    } catch (error) {
      if (!(error instanceof DataError)) throw error;
      const label = error instanceof MixedRowsError ? error.label : undefined;
      series += label?.choices.length ?? 0;
      if (label && series <= MOST_LISTED_SERIES && !Object.hasOwn(where ?? {}, label.column.name)) {
        return label.choices.flatMap((text) => describe(selection, { ...where, [label.column.name]: text }));
      }
      failures.push(error);
      const line = error.pointer.at ? `line ${error.pointer.at.line}: ` : "";
      return [{ ...nameOf(selection, names, where), problem: line + error.message }];
    }
  };
  const listed = tables.flatMap(numericColumns).flatMap((selection) => describe(selection, options.where));
  // The series of a long table are worth listing even if each needs another key.
  if (failures.length === listed.length && listed.every(({ where }) => where === options.where)) {
    throw failures[0] ?? new DataError("the file has no column of numbers");
  }
  return listed;
}

function numericColumns(table: Table): Selection[] {
  if (table.unlisted) return [];
  const time: readonly Column[] = findTimeColumns(table)?.columns ?? [];
  const columns = table.counter
    ? table.columns.slice(-1)
    : table.format.lengthColumn
      ? table.columns.slice(2, 3)
      : table.columns;
  return columns
    .filter((column) => column.name !== "" && !time.includes(column))
    .filter(({ index, unit }) => table.rows.some((row) => holdsNumber(row[index])) || (unit && parseUnit(unit)))
    .map((column) => ({ table, parts: [column] }));
}

function nameOf({ table, parts }: Selection, names: ReadonlyMap<Column, string>, where: Options["where"]): ColumnName {
  const [{ name, otherNames, unit }] = parts;
  const isTwin = names.get(parts[0]) !== name || [...names.values()].includes(`${name} #2`);
  const title = table.titles[0]
    ?.findLast((row) => !isEmpty(row))
    ?.filter(Boolean)
    .join(" ");
  const heading =
    otherNames
      .filter((other) => other !== unit)
      .toReversed()
      .join(" ") || title;
  return {
    column: parts.map((part) => names.get(part)).join(" + "),
    ...(table.sheet !== undefined && { sheet: table.sheet }),
    ...(where && { where }),
    ...(isTwin && heading && { heading: heading.slice(0, 200) }),
  };
}

function summarise(selection: Selection, names: ReadonlyMap<Column, string>, options: Options): ColumnSummary {
  const notes = new Notes();
  const reading = readColumn([selection], options, {}, notes);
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
    ...nameOf(selection, names, options.where),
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
