import type { Cell, Row } from "../cells/grid.ts";
import { commonest } from "../cells/grid.ts";
import { anyNumber } from "../cells/numbers.ts";
import {
  parseStamp,
  parseTimeOfDay,
  type Stamp,
  splitRange,
  stampOfNumber,
  TIGHT_RANGE,
  type TimeOfDay,
} from "../cells/stamps.ts";
import { DAY, HOUR, MINUTE, remainder } from "../cells/zones.ts";
import { DataError, quoted } from "../notes.ts";
import { type Column, columnsOf, placeOf, sampleOf, type Table } from "../table/table.ts";
import { findCounter } from "./counters.ts";

/** The columns that say when each row holds. */
export interface TimeColumns {
  /** Every column about time, used or not. The first is the one to point at in a message. */
  readonly columns: readonly [Column, ...Column[]];
  /** The header text of the columns in use. */
  readonly header: string;
  /** Which end of the interval the header or the cells say that a stamp marks. */
  readonly marks: "start" | "end" | undefined;
  /** Whether the layout leaves no doubt of that, so that `stamps` has nothing to say. */
  readonly isCounted: boolean;
  /** Whether the header calls it the time of a meter reading. */
  readonly isReadingTime: boolean;
  readonly read: (row: Row) => Stamp | undefined;
  /** Where a row gives its end as well as its start: that end. */
  readonly readEnd: ((row: Row) => Stamp | TimeOfDay | undefined) | undefined;
  /** The column with the time of day, where that is not the date's. */
  readonly clock: Column | undefined;
}

const TIME_NAME =
  /^(|t|ts|start|begin|end|from|to|von|bis|time|date|datum|mtu|utc|epoch|unix.*|.*(time[ _]?stamp|date[ _]?time|zeitpunkt|zeitstempel|datum).*|(start|end|local)[ _]?(time|date)|(time|date|zeit|uhrzeit)[ _(/[].*|zeit|uhrzeit)$/i;
const END_NAME =
  /(?<![a-z])(end|ending|ende|bis|until|to|tot|till?|fine?|fim|hasta|slutt?|eind)(?![a-z])|endtime|enddat|eind(tijd|datum)|endzeit|intervallende|(?<=[a-z]{4})(?<!week|tr|sp|leg)end$/i;
const START_NAME = /start|begin|anfang|(?<![a-z])(von|from|ab|van|fra|från|desde)(?![a-z])|d[ée]but|in[ií][cz]io/i;
const PART_NAMES = {
  year: /^(year|yr|yyyy|jahr|año|anno|jaar)$/i,
  month: /^(month|mo|mm|monat|mes|mese|maand)$/i,
  day: /^(day|dy|dd|tag|d[ií]a|giorno|dag)$/i,
  hour: /^(hours?|hr|hh|he|stunde|hora|ora|heure|uur|godzina)([ _]*(of day|ending|beginning|[[(].*))?$/i,
  minute: /^(minute|min|mi)$/i,
};
/** These head a date only where it is written as 20240131, since "data" may as well head the values. */
const DATE_NAME = /^(data|dato|fecha|giorno|d[ií]a|day|tag|jour)$|date/i;
/** When a row was written, which is not when it holds. */
const BOOKKEEPING = /revis|updat|creat|modif|publi|export|insert|bill|erstellt/i;
const READING_NAME = /ablese|(?<![a-z])read(ing)?s?[ _]?(time|date|at)|relev[ée]|lectura|lettura/i;

const wordsOf = ({ name }: Column): string => name.replace(/(?<=[a-z])(?=[A-Z])/g, " ");
const isEnd = (column: Column): boolean => END_NAME.test(wordsOf(column));

function readStamp(cell: Cell | undefined, column: Column): Stamp | undefined {
  const stamp = parseStamp(cell);
  if (stamp) return stamp;
  const isTime =
    TIME_NAME.test(column.name) || (DATE_NAME.test(column.name) && /^(19|20)\d{6}(\d{4}|\d{6})?$/.test(String(cell)));
  return isTime ? stampOfNumber(anyNumber(cell)) : undefined;
}

/** In "2024-01-31 04:00-05:00" the last part is an offset, unless it moves on with the hours. */
function holdsTightRanges(table: Table, column: Column): boolean {
  const ends = sampleOf(table, column).map((cell) => TIGHT_RANGE.exec(String(cell))?.[0]);
  const starts = sampleOf(table, column).map(
    (cell) => parseStamp(String(cell).replace(TIGHT_RANGE, ""))?.ms ?? Number.NaN,
  );
  const follows = (end: string | undefined, row: number): boolean => {
    const [hour = Number.NaN, minute = 0] = end?.slice(1).split(/[:.]/).map(Number) ?? [];
    return remainder(hour * HOUR + minute * MINUTE - starts[row]!, DAY) <= 2 * HOUR;
  };
  return new Set(ends).size > 1 && ends.filter(follows).length > ends.length / 2;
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
    (table.rows.every((row) => row[column.index] === table.rows[0]![column.index]) ? 8 : 0) +
    (BOOKKEEPING.test(column.name) ? 16 : 0) +
    (isEnd(column) ? 4 : 0) +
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

  const dateHasTime = !table.counter && date && sampleOf(table, date).some((cell) => readStamp(cell, date)?.ms);
  const isTight = date && holdsTightRanges(table, date);
  const readDate = (row: Row): Stamp | undefined => {
    if (date) return readStamp(isTight ? String(row[date.index]).replace(TIGHT_RANGE, "") : row[date.index], date);
    const number = (column: Column): number => anyNumber(row[column.index]);
    return { year: year && number(year), month: number(month!), day: number(day!), ms: 0 };
  };
  const written = best(table, clocks);
  const counter =
    dateHasTime || minute ? undefined : findCounter(table, date ? [date] : [month!, day!], written ?? hour);
  const clock = dateHasTime ? undefined : (counter?.column ?? written ?? hour ?? fractionColumn(table, dates));
  const readClock = counter?.read ?? (clock && clockReader(table, clock, clock === hour ? minute : undefined));
  const read = (row: Row): Stamp | undefined => {
    const stamp = readDate(row);
    if (!stamp || !readClock) return stamp;
    const time = readClock(row);
    return time && { ...stamp, ms: time.ms, offset: time.offset, rest: time.rest, elapsed: time.elapsed };
  };

  const main = date ?? day!;
  const header = [main, clock].flatMap((column) => (column ? [column.name, ...column.otherNames] : [])).join(" ");
  const finest = clock ?? main;
  const sample = String(sampleOf(table, finest)[0]);
  const rangeEnd = (row: Row): Stamp | TimeOfDay | undefined => {
    const [start, end] = splitRange(String(row[finest.index]));
    return parseStamp(end) ?? (/:/.test(start) ? parseTimeOfDay(end) : undefined);
  };
  const isRange =
    isTight ||
    (clock
      ? /\d\s*([-–]|to|bis)\s*\d/.test(sample) && !read(table.rows[0]!)?.offset
      : (/\s\d\d? ?[-–] ?\d\d?$/.test(sample) && /\s-\s|–/.test(sample)) || rangeEnd(table.rows[0]!) !== undefined);
  const end = isEnd(finest)
    ? undefined
    : [...(clock ? clocks : []), ...dates].find((other) => other !== main && isEnd(other));
  const saysStart = isRange || START_NAME.test(wordsOf(finest)) || end !== undefined;
  const others = [...dates, ...clocks, clock, year, month, day, hour, minute].filter((column) => column !== undefined);
  const named = saysStart ? "start" : isEnd(finest) || /^he$/i.test(finest.name) ? "end" : undefined;
  return {
    columns: [main, ...others],
    header,
    marks: counter ? counter.marks : named,
    isCounted: counter?.marks === "start",
    isReadingTime: READING_NAME.test(header),
    read,
    readEnd: end
      ? (row) => readStamp(row[end.index], end) ?? parseTimeOfDay(row[end.index])
      : isRange
        ? rangeEnd
        : undefined,
    clock,
  };
}

/** A time of day as a spreadsheet stores it, or as a bare hour, under a header that says so. */
function fractionColumn(table: Table, dates: readonly Column[]): Column | undefined {
  return table.columns.find((column) => /^(time|zeit|uhrzeit)$/i.test(column.name) && !dates.includes(column));
}

function clockReader(table: Table, clock: Column, minute: Column | undefined): (row: Row) => TimeOfDay | undefined {
  const isFraction = sampleOf(table, clock).every((cell) => anyNumber(cell) <= 1) && !PART_NAMES.hour.test(clock.name);
  const hasMinutes = minute && new Set(sampleOf(table, minute).map(anyNumber)).size > 1;
  const numbers = sampleOf(table, clock).map(anyNumber);
  const lacksColon =
    numbers.some((number) => number >= 100) && numbers.every((number) => Number.isInteger(number) && number % 100 < 60);
  // EPW counts hours from 1 and gives the minute within that hour at which the interval ends, or any constant.
  const countsFromOne = table.format.stamps === "end";
  return (row) => {
    const number = anyNumber(row[clock.index]);
    if (Number.isNaN(number)) return parseTimeOfDay(row[clock.index]);
    const minutes = minute && (hasMinutes || !countsFromOne) ? anyNumber(row[minute.index]) : 0;
    const within = countsFromOne && hasMinutes ? (minutes || 60) - 60 : minutes;
    const hours = lacksColon ? Math.floor(number / 100) + (number % 100) / 60 : number;
    const ms = Math.round((hours * (isFraction ? DAY : HOUR)) / MINUTE + within) * MINUTE;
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
