import type { Row } from "../cells/grid.ts";
import { parseStamp, parseTimeOfDay } from "../cells/stamps.ts";
import type { Table } from "./table.ts";

/** Gives every row its date, where a file writes it once a day: in the day's first row, or in a row above it. */
export function carryDatesDown(table: Table): Table {
  const head = table.rows.slice(0, 200);
  const column = head[0]!.findIndex(parseStamp);
  const clock = head.find((row) => row.some(parseTimeOfDay))?.findIndex(parseTimeOfDay) ?? -1;
  const lacksDate = (row: Row): boolean =>
    (clock === column || !row[column]) && parseTimeOfDay(row[clock]) !== undefined;
  if (
    !table.columns.some(({ index }) => index === column) ||
    clock < 0 ||
    head.filter(lacksDate).length < head.length / 2
  )
    return table;

  const rows: Row[] = [];
  const lines: number[] = [];
  let date = "";
  for (const [index, row] of table.rows.entries()) {
    const isDated = parseStamp(row[column]) !== undefined;
    if (isDated) date = String(row[column]).replace(/T00:00$/, "");
    // A heading has no time. Any number in it is the day's total.
    if (isDated && !parseTimeOfDay(row[clock])) continue;
    rows.push(lacksDate(row) ? row.with(column, clock === column ? `${date} ${row[clock]}` : date) : row);
    lines.push(table.lines[index]!);
  }
  return { ...table, rows, lines };
}
