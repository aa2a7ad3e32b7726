import { chooseUnit, needsConversion, type Unit } from "../cells/units.ts";
import { formatDuration, HOUR } from "../cells/zones.ts";
import { statedZone } from "../clock/clock.ts";
import { findTimeColumns, undatedRowLength } from "../clock/time-columns.ts";
import { type Neighbours, readTimeline, type Timeline, type TimeOptions } from "../clock/timeline.ts";
import { counted, type Notes, type Place, quoted } from "../notes.ts";
import { placeOf, readValues, type Selection, writtenUnit } from "../table/columns.ts";
import { isDashes, type Table } from "../table/table.ts";
import type { FileSeries } from "../types.ts";

export type ReadingOptions = TimeOptions & Pick<FileSeries, "unit" | "decimal">;

/** One column, oldest row first, in the file's own unit and resolution. */
export interface Reading {
  readonly selection: Selection;
  /** NaN for a gap. */
  readonly values: Float64Array;
  readonly lines: readonly number[];
  readonly unit: Unit | undefined;
  readonly writtenUnit: string | undefined;
  /** Absent where the table has no dates. */
  readonly timeline?: Timeline;
  /** A row's usual length. Absent where each row is one step of the study. */
  readonly step: number | undefined;
}

export function readColumn(
  selection: Selection,
  options: ReadingOptions,
  neighbours: Neighbours | undefined,
  notes: Notes,
): Reading {
  const { table, parts } = selection;
  const source = table.sheet === undefined ? `a ${table.format.name}` : `the sheet ${quoted(table.sheet)}`;
  const origin = table.format.name === "table" ? source : `${table.format.name} data`;
  notes.add(`read ${parts.map((column) => quoted(column.name)).join(" + ")} from ${origin}`);
  if (table.totalsLine) notes.add(`left out the footer on line ${table.totalsLine}`);

  statedZone(options.timezone);
  const written = writtenUnit(selection);
  const unit = chooseUnit(written, options.unit, { line: table.headerLine, column: parts[0].index + 1 });
  if (!unit && written && needsConversion(written)) {
    notes.warn(
      `${quoted(written)} is not converted, and a study counts in kW, kWh and kg: scale the series in an expression`,
      { key: "unit" },
    );
  }
  const values = readValues(selection, options.decimal, notes);
  const common = { selection, unit, writtenUnit: written };

  const time = findTimeColumns(table);
  if (!time) return { ...common, ...undatedRows(table, values, notes) };
  const timeline = readTimeline(table, time, options, neighbours, notes);
  return {
    ...common,
    values: Float64Array.from(timeline.rows, (row) => values[row]!),
    lines: timeline.rows.map((row) => table.lines[row]!),
    timeline,
    step: timeline.step,
  };
}

export function placeOfValue({ lines, selection }: Reading, index: number): Place {
  return { line: lines[index]!, column: selection.parts[0].index + 1 };
}

/** The length of a row, if this many make exactly a year of hours, half hours or quarter hours. */
function stepOfYear(rows: number): number | undefined {
  const perHour = [1, 2, 4].find((each) => rows === 8760 * each || rows === 8784 * each);
  return perHour && HOUR / perHour;
}

function undatedRows(table: Table, values: Float64Array, notes: Notes): Pick<Reading, "values" | "lines" | "step"> {
  const byClock = undatedRowLength(table);
  const { emptyLines } = table;
  // With no stamps to go by, an empty row may be spacing or a step without a value. A whole year settles which.
  const isSettled = byClock !== undefined || stepOfYear(values.length) !== undefined;
  const areGaps = !isSettled && (table.columns.length === 1 || stepOfYear(values.length + emptyLines.length));
  if (emptyLines.length > 0 && !isSettled && !areGaps) {
    notes.warn(`left out ${counted(emptyLines.length, "empty row")}, so the rows below move up`, {
      at: { line: emptyLines[0]!, column: 1 },
    });
  }
  const skipped = Number(!isSettled && values.length > 1 && isDashes(table.rows[0]!));
  if (skipped) {
    notes.warn("the row of dashes below the header was taken for units, not for a gap", { at: placeOf(table, 0, 0) });
  }

  const lines = [...table.lines.slice(skipped), ...(areGaps ? emptyLines : [])].sort((one, other) => one - other);
  let next = skipped;
  const all = Float64Array.from(lines, (line) => (line === table.lines[next] ? values[next++]! : Number.NaN));
  const step = byClock ?? stepOfYear(all.length);
  notes.add(`there are no dates, so each of the ${all.length} rows is ${step ? formatDuration(step) : "one step"}`);
  return { values: all, lines, step };
}
