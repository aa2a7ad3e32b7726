import type { Stamp } from "../cells/stamps.ts";
import { DAY } from "../cells/zones.ts";
import { DataError, type Notes, quoted } from "../notes.ts";
import { placeOf } from "../table/columns.ts";
import type { Table } from "../table/table.ts";
import type { FileSeries } from "../types.ts";
import { type TimeColumns, unreadableTime } from "./time-columns.ts";

type DateOrder = NonNullable<FileSeries["dateOrder"]>;

/** The rows' stamps as a clock on the wall shows them, oldest first. */
export interface WallTimes {
  /** Indices into the table's rows. */
  readonly rows: readonly number[];
  /** In milliseconds, as if the clock were UTC. */
  readonly times: readonly number[];
  readonly offsets: readonly (number | undefined)[];
  readonly typicalYear: boolean;
  /** Whether the days run up to 24:00 and have no 00:00. */
  readonly endsAt24: boolean;
}

/** The years given to a typical year whose own are mixed or absent. */
export const PLAIN_YEAR = 2001;
export const LEAP_YEAR = 2004;

export function readWallTimes(table: Table, time: TimeColumns, stated: DateOrder | undefined, notes: Notes): WallTimes {
  const { leftOut } = table.format;
  const all = table.rows.map((_, row) => row);
  const kept = leftOut ? all.filter((row) => !table.rows[row]!.some((cell) => leftOut.cell.test(String(cell)))) : all;
  const rows = kept.length > 0 ? kept : all;
  if (rows.length < all.length) notes.add(`left out the rows of ${leftOut?.what}`);

  const written = rows.map((row) => {
    const stamp = time.read(table.rows[row]!);
    if (!stamp) throw unreadableTime(table, row, time.columns[0]);
    return stamp;
  });
  const order = stated ?? findDateOrder(table, time, written, notes);
  if (order && written[0]!.unordered) notes.add(`dates read with the ${order === "dayFirst" ? "day" : "month"} first`);
  const stamps = inOrder(written, order);
  const typicalYear = table.format.typicalYear === true || stamps[0]!.year === undefined || hasMixedYears(stamps);
  const year = typicalYear ? commonYear(stamps) : undefined;
  const times = stamps.map((stamp, index) => {
    const wall = wallTime(stamp, year);
    if (!Number.isNaN(wall)) return wall;
    const { message, pointer } = unreadableTime(table, rows[index]!, time.columns[0]);
    throw stated && stamp.unordered
      ? new DataError(`${message}, with dateOrder ${stated}`, { ...pointer, key: "dateOrder" })
      : new DataError(message, pointer);
  });
  const offsets = stamps.map((stamp) => stamp.offset);
  const endsAt24 = stamps.some((stamp) => stamp.ms === DAY) && !stamps.some((stamp) => stamp.ms === 0);

  const trend = times.reduce((sum, wall, index) => sum + Math.sign(wall - (times[index - 1] ?? wall)), 0);
  if (trend < 0) {
    notes.add("rows are newest first");
    for (const list of [rows, times, offsets]) list.reverse();
  }
  return { rows, times, offsets, typicalYear, endsAt24 };
}

/** NaN for a date that the calendar does not have. */
function wallTime(stamp: Stamp, givenYear?: number): number {
  const year = givenYear ?? stamp.year ?? LEAP_YEAR;
  const { month, day } = stamp;
  const midnight = Date.UTC(year, month - 1, day);
  const whole = Number.isInteger(year) && Number.isInteger(month) && Number.isInteger(day);
  const exists =
    year >= 1900 && year < 2200 && month >= 1 && month <= 12 && day >= 1 && midnight < Date.UTC(year, month);
  return whole && exists ? midnight + stamp.ms : Number.NaN;
}

function inOrder(stamps: readonly Stamp[], order: DateOrder | undefined): readonly Stamp[] {
  if (order !== "monthFirst") return stamps;
  return stamps.map((stamp) => (stamp.unordered ? { ...stamp, month: stamp.day, day: stamp.month } : stamp));
}

function findDateOrder(table: Table, time: TimeColumns, stamps: readonly Stamp[], notes: Notes): DateOrder | undefined {
  const unordered = stamps.filter((stamp) => stamp.unordered);
  const dayFirst = unordered.filter((stamp) => stamp.day > 12).length;
  const monthFirst = unordered.filter((stamp) => stamp.month > 12).length;
  if (dayFirst + monthFirst > 0) return dayFirst >= monthFirst ? "dayFirst" : "monthFirst";
  const open = stamps.findIndex((stamp) => stamp.unordered && stamp.day !== stamp.month);
  if (open < 0) return undefined;
  if (/mm.dd/i.test(time.header)) return "monthFirst";
  if (/(dd|tt).mm/i.test(time.header) || stamps[open]!.unordered === ".") return "dayFirst";
  if (table.format.dateOrder) return table.format.dateOrder;

  const column = time.columns[0].index;
  const pointer = { key: "dateOrder", at: placeOf(table, open, column) } as const;
  const example = quoted(table.rows[open]![column]);
  const isUnbroken = (order: DateOrder): boolean => {
    const times = inOrder(stamps, order).map((stamp) => wallTime(stamp));
    return times.every((wall, index) => Math.abs(wall - (times[index - 1] ?? wall)) < DAY);
  };
  const [order, other] = (["dayFirst", "monthFirst"] as const).filter(isUnbroken);
  if (!order || other) {
    throw new DataError(
      `${example} may have its day or its month first: set dateOrder to dayFirst or monthFirst`,
      pointer,
    );
  }
  notes.warn(
    `dates like ${example} were read as ${order}, as only then do the days follow each other: set dateOrder to be sure`,
    pointer,
  );
  return order;
}

/** A typical year is pieced together from months of different years. */
function hasMixedYears(stamps: readonly Stamp[]): boolean {
  let seams = 0;
  for (let index = 1; index < stamps.length; index++) {
    const [before, stamp] = [stamps[index - 1]!, stamps[index]!];
    const months = Math.abs(stamp.month - before.month);
    if (months > 1 || (months === 0 && stamp.year !== before.year)) return false;
    if (stamp.year !== before.year) seams++;
  }
  return seams > 1;
}

/** The year in which to lay out a typical year: its own where it has one that fits, none if it holds several years. */
function commonYear(stamps: readonly Stamp[]): number | undefined {
  const days = stamps.filter((stamp, index) => stamp.day !== stamps[index - 1]?.day).length;
  if (days > 367) return undefined;
  const hasLeapDay = stamps.some((stamp) => stamp.month === 2 && stamp.day === 29);
  const { year = Number.NaN } = stamps[0]!;
  const fits = (day: number, month: number): boolean => !Number.isNaN(wallTime({ year, month, day, ms: 0 }));
  if (stamps.every((stamp) => stamp.year === year) && fits(1, 1) && fits(29, 2) === hasLeapDay) return year;
  return hasLeapDay ? LEAP_YEAR : PLAIN_YEAR;
}
