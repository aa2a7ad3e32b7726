import type { Stamp } from "../cells/stamps.ts";
import { DAY, HOUR, MINUTE, remainder } from "../cells/zones.ts";
import { DataError, type Notes, quoted } from "../notes.ts";
import { placeOf, type Table } from "../table/table.ts";
import type { FileSeries } from "../types.ts";
import { designDayRows, readDataRows } from "./data-rows.ts";
import { type TimeColumns, unreadableTime } from "./time-columns.ts";

export type DateOrder = NonNullable<FileSeries["dateOrder"]>;

/** The rows' stamps as a clock on the wall shows them, oldest first. */
export interface WallTimes {
  /** Indices into the table's rows. */
  readonly rows: readonly number[];
  /** In milliseconds, as if the clock were UTC. */
  readonly times: readonly number[];
  readonly stamps: readonly Stamp[];
  readonly dateOrder: DateOrder | undefined;
  readonly typicalYear: boolean;
  /** Whether the days run up to 24:00 and have no 00:00. */
  readonly endsAt24: boolean;
}

/** The years given to a typical year whose own are mixed or absent. */
export const PLAIN_YEAR = 2001;
export const LEAP_YEAR = 2004;

/** `dateOrder` is the study's, and `usualOrder` what the series' other files show. */
export function readWallTimes(
  table: Table,
  time: TimeColumns,
  { dateOrder: stated, usualOrder }: { dateOrder?: DateOrder | undefined; usualOrder?: DateOrder | undefined },
  notes: Notes,
): WallTimes {
  const all = readDataRows(table, time, notes);
  const order = stated ?? findDateOrder(table, time, all.stamps, usualOrder, notes);
  if (order && all.stamps[0]!.unordered)
    notes.add(`dates read with the ${order === "dayFirst" ? "day" : "month"} first`);
  const ordered = inOrder(all.stamps, order);
  const skipped = designDayRows(ordered, notes);
  const [rows, stamps] = [all.rows.slice(skipped), ordered.slice(skipped)];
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

  const trend = times.reduce((sum, wall, index) => sum + Math.sign(wall - (times[index - 1] ?? wall)), 0);
  if (trend < 0) {
    notes.add("rows are newest first");
    for (const list of [rows, times, stamps]) list.reverse();
  }
  const hasMidnights = stamps.some((stamp) => stamp.ms === 0);
  const endsAt24 = hasMidnights
    ? moveClosingMidnights(times)
    : (time.marks !== "start" && moveLastMinutes(times)) || stamps.some((stamp) => stamp.ms === DAY);
  return { rows, times, stamps, typicalYear, endsAt24, dateOrder: order };
}

/** Some files close each day with 00:00 under that day's own date. Moves those to its end, and says if there were any. */
function moveClosingMidnights(times: number[]): boolean {
  const midnights = [...times.keys()].filter((index) => remainder(times[index]!, DAY) === 0);
  const closesDay = (index: number): boolean =>
    times[index - 1]! - times[index]! >= DAY - HOUR && times[index - 1]! - times[index]! < DAY;
  if (!midnights.every(closesDay)) return false;
  for (const index of midnights) times[index]! += DAY;
  return true;
}

/** Some files stamp an interval with its last minute: 00:14, or 23:59 for want of 24:00. Moves those to its end. */
function moveLastMinutes(times: number[]): boolean {
  const isLastOf = (period: number, wall: number): boolean => remainder(wall + MINUTE, period) === 0;
  const all = times.every((wall) => isLastOf(15 * MINUTE, wall));
  const closesDays =
    times.some((wall) => isLastOf(DAY, wall)) &&
    times.every((wall) => isLastOf(DAY, wall) || remainder(wall, 5 * MINUTE) === 0);
  if (!all && !closesDays) return false;
  for (const [index, wall] of times.entries()) if (isLastOf(15 * MINUTE, wall)) times[index] = wall + MINUTE;
  return true;
}

/** Some of the rows, by their positions in `walls`. */
export function pickRows(walls: WallTimes, indices: readonly number[]): WallTimes {
  const pick = <Item>(list: readonly Item[]): Item[] => indices.map((index) => list[index]!);
  return { ...walls, rows: pick(walls.rows), times: pick(walls.times), stamps: pick(walls.stamps) };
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

function findDateOrder(
  table: Table,
  time: TimeColumns,
  stamps: readonly Stamp[],
  usualOrder: DateOrder | undefined,
  notes: Notes,
): DateOrder | undefined {
  const unordered = stamps.filter((stamp) => stamp.unordered);
  const dayFirst = unordered.filter((stamp) => stamp.day > 12).length;
  const monthFirst = unordered.filter((stamp) => stamp.month > 12).length;
  if (dayFirst + monthFirst > 0) return dayFirst >= monthFirst ? "dayFirst" : "monthFirst";
  const open = stamps.findIndex((stamp) => stamp.unordered && stamp.day !== stamp.month);
  if (open < 0) return undefined;
  if (/mm.dd/i.test(time.header)) return "monthFirst";
  if (/(dd|tt).mm/i.test(time.header) || stamps[open]!.unordered === ".") return "dayFirst";
  const known = table.format.dateOrder ?? usualOrder;
  if (known) return known;

  const column = time.columns[0].index;
  const pointer = { key: "dateOrder", at: placeOf(table, open, column) } as const;
  const example = quoted(table.rows[open]![column]);
  const isUnbroken = (order: DateOrder): boolean => {
    const times = inOrder(stamps, order)
      .map((stamp) => wallTime(stamp))
      .sort((one, other) => one - other);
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
