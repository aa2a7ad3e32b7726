import type { Row } from "../cells/grid.ts";
import type { Stamp } from "../cells/stamps.ts";
import { DAY, HOUR } from "../cells/zones.ts";
import { counted, type Notes } from "../notes.ts";
import { hasTotalLabel } from "../table/kinds.ts";
import type { Table } from "../table/table.ts";
import { type TimeColumns, unreadableTime } from "./time-columns.ts";

/** The rows that hold an interval's value, with their stamps. Totals of a day or a month among them are left out. */
export function readDataRows(table: Table, time: TimeColumns, notes: Notes): { rows: number[]; stamps: Stamp[] } {
  const { leftOut } = table.format;
  const all = [...table.rows.keys()];
  const kept = leftOut ? all.filter((row) => !table.rows[row]!.some((cell) => leftOut.cell.test(String(cell)))) : all;
  const candidates = kept.length > 0 ? kept : all;
  if (candidates.length < all.length) notes.add(`left out the rows of ${leftOut?.what}`);

  const written = candidates.map((row) => time.read(table.rows[row]!));
  const isTotal = totalsTest(time, written);
  const rows: number[] = [];
  const stamps: Stamp[] = [];
  for (const [index, row] of candidates.entries()) {
    const stamp = written[index];
    if (isTotal(table.rows[row]!, stamp)) continue;
    if (!stamp) throw unreadableTime(table, row, time.columns[0]);
    rows.push(row);
    stamps.push(stamp);
  }
  if (rows.length === 0) throw unreadableTime(table, candidates[0]!, time.columns[0]);
  if (rows.length < candidates.length)
    notes.add(`left out ${counted(candidates.length - rows.length, "row")} of totals`);
  return { rows, stamps };
}

/** Among rows of less than a day, a total has a label or nothing in place of its time, or spans a day or more. */
function totalsTest(
  { columns: [date], clock, readEnd }: TimeColumns,
  stamps: readonly (Stamp | undefined)[],
): (row: Row, stamp: Stamp | undefined) => boolean {
  const hasTimes = stamps.filter((stamp) => stamp?.ms).length > stamps.length / 2;
  const isBare = (row: Row): boolean =>
    !clock && typeof row[date.index] === "string" && /^\d+[-/.]\w+[-/.]\d+$/.test(String(row[date.index]));
  // A spreadsheet writes midnight as a bare date too, but then it has no other way to write it.
  let writesMidnight: boolean | undefined;
  return (row, stamp) => {
    if (!stamp) return hasTotalLabel(row) || (clock !== undefined && !/\d/.test(String(row[clock.index])));
    if (!hasTimes || stamp.ms !== 0) return false;
    const end = readEnd?.(row);
    const isOtherDay = end !== undefined && "day" in end && (end.day !== stamp.day || end.month !== stamp.month);
    if (end && (isOtherDay || end.ms >= DAY - HOUR || (end.ms === 0 && !("day" in end)))) return true;
    writesMidnight ??=
      stamps.some((other) => other?.ms === DAY) || stamps.some((other) => other?.ms === 0 && other.rest !== undefined);
    return writesMidnight && isBare(row);
  };
}

/**
 * How many rows at the top are a simulation's design days. They are single days, with no year, that stand apart from
 * the longer run below them.
 */
export function designDayRows(stamps: readonly Stamp[], notes: Notes): number {
  if (stamps[0]!.year !== undefined) return 0;
  const dayOf = ({ month, day }: Stamp): number => Date.UTC(2004, month - 1, day) / DAY;
  const starts = [...stamps.keys()].filter(
    (index) =>
      index === 0 ||
      dayOf(stamps[index]!) !== dayOf(stamps[index - 1]!) ||
      stamps[index]!.ms < stamps[index - 1]!.ms - HOUR,
  );
  const days = starts.map((index) => dayOf(stamps[index]!));
  const follows = (index: number): boolean =>
    days[index + 1]! - days[index]! === 1 || (days[index] === 58 && days[index + 1] === 60);
  const run = days.findIndex((_, index) => follows(index));
  const standApart = days.slice(0, run).every((day) => day >= days[run]! || day < days[run]! - 7);
  if (run <= 0 || !standApart || starts[1] === 1) return 0;
  notes.add(`left out ${counted(run, "design day")} before the run`);
  return starts[run]!;
}
