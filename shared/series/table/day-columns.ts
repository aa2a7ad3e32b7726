import { refuseOversizedGrid } from "../cells/grid.ts";
import { parseStamp, parseTimeOfDay } from "../cells/stamps.ts";
import { type Column, columnsOf, type Table } from "./table.ts";

/**
 * Turns a table with times of day down its side and a date above each column into one with the column "value".
 * A single day can still be had by its date.
 */
export function unfoldDayColumns(table: Table): Table[] {
  const days = table.columns.filter(({ name }) => parseStamp(name)?.ms === 0);
  const [clock] = days.length > 1 ? columnsOf(table, parseTimeOfDay) : [];
  if (!clock || columnsOf(table, parseStamp).length > 0) return [table];

  refuseOversizedGrid({ rows: days.length * table.rows.length });
  const column = (index: number, name: string, unit?: string): Column => ({ index, name, otherNames: [], unit });
  const unfolded: Table = {
    ...table,
    format: { ...table.format, padsDays: true },
    columns: [column(0, "date"), column(1, clock.name), column(2, "value", days[0]!.unit)],
    rows: days.flatMap(({ name, index }) =>
      table.rows.map((row) => [name, row[clock.index] ?? "", row[index] ?? "", index]),
    ),
    lines: days.flatMap(() => table.lines),
    columnInFile: (row, index) => (index === 1 ? clock.index : Number(row[3])),
  };
  return [unfolded, { ...table, unlisted: true }];
}
