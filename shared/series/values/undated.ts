import { HOUR } from "../cells/zones.ts";
import { undatedRowLength } from "../clock/time-columns.ts";
import { counted, type Notes } from "../notes.ts";
import { isDashes } from "../table/kinds.ts";
import { placeOf, type Table } from "../table/table.ts";

/** The length of a row, if this many make exactly a year of hours, half hours or quarter hours. */
export function stepOfYear(rows: number): number | undefined {
  const perHour = [1, 2, 4].find((each) => rows === 8760 * each || rows === 8784 * each);
  return perHour && HOUR / perHour;
}

/** The values of a table without dates, with a gap for each empty row that stands for a step. */
export function undatedRows(
  table: Table,
  values: Float64Array,
  notes: Notes,
): { values: Float64Array; lines: number[]; step: number | undefined } {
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
  return { values: all, lines, step: byClock };
}
