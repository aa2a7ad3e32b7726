import { type Cell, commonest, type Row } from "../cells/grid.ts";
import { anyNumber, isGapMark } from "../cells/numbers.ts";
import { parseStamp, parseTimeOfDay, type Stamp, stampOfNumber, type TimeOfDay } from "../cells/stamps.ts";
import { DAY, HOUR, MINUTE, remainder } from "../cells/zones.ts";
import { DataError, quoted } from "../notes.ts";
import { placeOf } from "../table/columns.ts";
import type { Column, Table } from "../table/table.ts";

/** The columns that say when each row holds. */
export interface TimeColumns {
  /** Every column about time, used or not. The first is the one to point at in a message. */
  readonly columns: readonly [Column, ...Column[]];
  /** The header text of the columns in use. */
  readonly header: string;
  /** Which end of the interval the header or the cells say that a stamp marks. */
  readonly marks: "start" | "end" | undefined;
  readonly read: (row: Row) => Stamp | undefined;
}

const TIME_NAME =
  /^(|t|ts|start|begin|end|from|to|von|bis|time|date|datum|mtu|utc|epoch|unix.*|.*(time[ _]?stamp|date[ _]?time|zeitpunkt|zeitstempel|datum).*|(start|end|local)[ _]?(time|date)|(time|date|zeit|uhrzeit)[ _(/[].*|zeit|uhrzeit)$/i;
const END_NAME =
  /(?<![a-z])(end|ending|ende|bis|until|to)(?![a-z])|endtime|endzeit|intervallende|(?<=[a-z]{4})(?<!week|tr|sp|leg)end$/i;
const START_NAME = /start|begin|anfang|(?<![a-z])(von|from|ab)(?![a-z])/i;
const PART_NAMES = {
  year: /^(year|yr|yyyy|jahr)$/i,
  month: /^(month|mo|mm|monat)$/i,
  day: /^(day|dy|dd|tag)$/i,
  hour: /^(hour|hr|hh|he|stunde)([ _]*(of day|ending|beginning|[[(].*))?$/i,
  minute: /^(minute|min|mi)$/i,
};
const SAMPLE_ROWS = 200;

function sampleOf(table: Table, column: Column): Cell[] {
  const cells = table.rows.slice(0, SAMPLE_ROWS).map((row) => row[column.index] ?? "");
  return cells.filter((cell) => !isGapMark(cell));
}

function columnsOf(table: Table, read: (cell: Cell, column: Column) => unknown): Column[] {
  return table.columns.filter((column) => {
    const cells = sampleOf(table, column);
    return cells.filter((cell) => read(cell, column) !== undefined).length >= Math.max(1, cells.length / 2);
  });
}

function readStamp(cell: Cell | undefined, column: Column): Stamp | undefined {
  return parseStamp(cell) ?? (TIME_NAME.test(column.name) ? stampOfNumber(anyNumber(cell)) : undefined);
}

/** Row numbers and elapsed seconds can pass through the range of a spreadsheet's dates without being any. */
function isCounter(table: Table, column: Column): boolean {
  const numbers = sampleOf(table, column).map(anyNumber);
  if (!numbers.every((number) => Number.isInteger(number) && number < 1e6)) return false;
  return numbers[0]! < 20_000 || !/date|datum|time|zeit/i.test(column.name);
}

/** Of several columns, a start is better than an end, and one that names its clock is better than one that does not. */
function best(table: Table, columns: readonly Column[]): Column | undefined {
  const hasOffset = (column: Column): boolean => readStamp(sampleOf(table, column)[0], column)?.offset !== undefined;
  const rank = (column: Column): number =>
    (new Set(sampleOf(table, column)).size === 1 ? 8 : 0) +
    (END_NAME.test(column.name) ? 4 : 0) +
    (/utc/i.test(column.name) || hasOffset(column) ? 0 : 2) +
    (/local/i.test(column.name) ? 1 : 0);
  return columns.toSorted((one, other) => rank(one) - rank(other))[0];
}

export function findTimeColumns(table: Table): TimeColumns | undefined {
  const part = (name: keyof typeof PART_NAMES): Column | undefined =>
    table.columns.find((column) => PART_NAMES[name].test(column.name));
  const [year, month, day, hour, minute] = [part("year"), part("month"), part("day"), part("hour"), part("minute")];
  const dates = columnsOf(table, readStamp).filter((column) => !isCounter(table, column));
  const clocks = columnsOf(table, parseTimeOfDay);
  const date = best(table, dates);
  const hasParts = month && day && sampleOf(table, month).some((cell) => anyNumber(cell) > 0);
  if (!date && !hasParts) return undefined;

  const dateHasTime = date && sampleOf(table, date).some((cell) => readStamp(cell, date)?.ms);
  const clock = dateHasTime ? undefined : (best(table, clocks) ?? hour ?? fractionColumn(table, dates));
  const readClock = clock && clockReader(table, clock, clock === hour ? minute : undefined);
  const readDate = (row: Row): Stamp | undefined => {
    if (date) return readStamp(row[date.index], date);
    const number = (column: Column): number => anyNumber(row[column.index]);
    return { year: year && number(year), month: number(month!), day: number(day!), ms: 0 };
  };
  const read = (row: Row): Stamp | undefined => {
    const stamp = readDate(row);
    if (!stamp || !readClock) return stamp;
    const time = readClock(row);
    return time && { ...stamp, ms: time.ms, offset: time.offset };
  };

  const main = date ?? day!;
  const header = [main, clock].map((column) => (column ? `${column.name} ${column.otherName}` : "")).join(" ");
  const finest = clock ?? main;
  const isRange = /\s-\s|–|:\d\d-\d\d?:/.test(String(table.rows[0]![finest.index])) && !read(table.rows[0]!)?.offset;
  const hasEndBeside = [...dates, ...clocks].some((other) => other !== finest && END_NAME.test(other.name));
  const saysStart = isRange || START_NAME.test(finest.name) || (hasEndBeside && !END_NAME.test(finest.name));
  const others = [...dates, ...clocks, clock, year, month, day, hour, minute].filter((column) => column !== undefined);
  const marks = saysStart ? "start" : END_NAME.test(finest.name) || /^he$/i.test(finest.name) ? "end" : undefined;
  return { columns: [main, ...others], header, marks, read };
}

/** A time of day as a spreadsheet stores it, or as a bare hour, under a header that says so. */
function fractionColumn(table: Table, dates: readonly Column[]): Column | undefined {
  return table.columns.find((column) => /^(time|zeit|uhrzeit)$/i.test(column.name) && !dates.includes(column));
}

function clockReader(table: Table, clock: Column, minute: Column | undefined): (row: Row) => TimeOfDay | undefined {
  const isFraction = sampleOf(table, clock).every((cell) => anyNumber(cell) <= 1) && !PART_NAMES.hour.test(clock.name);
  const hasMinutes = minute && new Set(sampleOf(table, minute).map(anyNumber)).size > 1;
  // EPW counts hours from 1 and gives the minute within that hour at which the interval ends, or any constant.
  const countsFromOne = table.format.stamps === "end";
  return (row) => {
    const number = anyNumber(row[clock.index]);
    if (Number.isNaN(number)) return parseTimeOfDay(row[clock.index]);
    const minutes = minute && (hasMinutes || !countsFromOne) ? anyNumber(row[minute.index]) : 0;
    const within = countsFromOne && hasMinutes ? (minutes || 60) - 60 : minutes;
    const ms = Math.round((number * (isFraction ? DAY : HOUR)) / MINUTE + within) * MINUTE;
    return ms >= 0 && ms <= DAY ? { ms } : undefined;
  };
}

/**
 * The length of a row in a table without dates, where a column of times of day gives it.
 * Dates that cannot be read are refused: counting rows in their place could slip the series unseen.
 */
export function undatedRowLength(table: Table): number | undefined {
  const clock = best(table, columnsOf(table, parseTimeOfDay));
  const looksLikeDate = (cell: Cell): true | undefined =>
    /\d[-/.:]\w+[-/.: ]\d|^\d{4}-\d\d/.test(String(cell).slice(0, 40)) || undefined;
  const unread = columnsOf(table, (cell) =>
    Number.isNaN(anyNumber(cell)) && !parseTimeOfDay(cell) ? looksLikeDate(cell) : undefined,
  );
  const column = unread.find(({ name, index }) => index === 0 || TIME_NAME.test(name));
  if (column) throw unreadableTime(table, 0, column);
  if (!clock || table.rows.length < 2) return undefined;

  const times = table.rows.map((row) => parseTimeOfDay(row[clock.index])?.ms ?? Number.NaN);
  const lengths = times.slice(1).map((time, index) => remainder(time - times[index]!, DAY));
  const usual = commonest(lengths)!;
  const odd = lengths.findIndex((length) => length !== usual);
  if (odd < 0) return usual || undefined;
  throw new DataError("the times of day are not evenly spaced, and there is no date to place them by", {
    at: placeOf(table, odd + 1, clock.index),
  });
}

export function unreadableTime(table: Table, row: number, column: Column): DataError {
  const text = table.rows[row]!.slice(column.index, column.index + 3).join(" ");
  return new DataError(`${quoted(text)} does not begin with a date and time such as 2024-01-31 13:00`, {
    at: placeOf(table, row, column.index),
  });
}
