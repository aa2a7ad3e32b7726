import type { Cell } from "./grid.ts";
import { DAY, HOUR, MINUTE, parseOffset, SPREADSHEET_EPOCH } from "./zones.ts";

export interface TimeOfDay {
  /** Since midnight, to the nearest minute. 24:00 is a whole day. */
  readonly ms: number;
  readonly offset?: number | undefined;
  /** What rounding to the minute took off, in milliseconds. */
  readonly rest?: number | undefined;
  /** Whether `ms` is time that has passed, rather than what a clock shows, as in hour 25 of a day. */
  readonly elapsed?: boolean | undefined;
}

/** A date and time as written, before any zone is applied. */
export interface Stamp extends TimeOfDay {
  readonly year: number | undefined;
  readonly month: number;
  readonly day: number;
  /** The separator of a date like 01/02/2024. Its `day` and `month` are as if the day came first. */
  readonly unordered?: string | undefined;
}

const MONTH_NAMES = "jan|jän feb mar|mär|mrz|mrt|maa apr may|mai|mei|maj jun jul aug sep oct|okt nov dec|dez|des"
  .split(" ")
  .map((names) => new RegExp(`^(${names})`, "i"));

const OFFSET_HOURS: Readonly<Record<string, number>> = {
  ...{ WET: 0, WEST: 1, BST: 1, CET: 1, MEZ: 1, CEST: 2, MESZ: 2, EET: 2, EEST: 3 },
  ...{ EST: -5, EDT: -4, CST: -6, CDT: -5, MST: -7, MDT: -6, PST: -8, PDT: -7 },
  ...{ AEST: 10, AEDT: 11, ACST: 9.5, ACDT: 10.5, AWST: 8, NZST: 12, NZDT: 13 },
};

const DATE_FORMS = [
  /^(?<year>\d{4})[-/.](?<month>\d\d?)[-/.](?<day>\d\d?)(?!\d)/,
  /^(?<day>\d\d?)(?<unordered>[-/.]) ?(?<month>\d\d?)\k<unordered> ?(?<year>\d{4}|\d\d)(?![\d:])/,
  /^(?<year>\d{4})(?<month>\d\d)(?<day>\d\d)(?=[:T ]\d\d)/i,
  /^(?<day>\d\d?)\.?[ -]?(?<month>[a-zä]{3,9})\.?[ ,-]*(?<year>\d{4}|\d\d)(?![\d:])/i,
  /^(?<month>[a-zä]{3,9})\.? (?<day>\d\d?),? (?<year>\d{4})/i,
  /^(?<day>\d\d?)(?<unordered>[-/.])(?<month>\d\d?)\.?(?= +\d\d?:)/,
];
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun|mo|di|mi|do|fr|sa|so)[a-z]*[.,]* +/i;
const TIME =
  /^(\d\d?)(?:[:.h]?([0-5]\d)(?:[:.]?([0-5]\d(?:[.,]\d+)?))?)?\s*(?:([ap])\.?m\.?|uhr|h)?\s*\(?([^()]*)\)?$/i;
const RANGE = /\s(?:-|to|bis|tot|till?)\s|[–~]/;
/** Two times with a dash between them. After a date, the second may as well be an offset from UTC. */
export const TIGHT_RANGE = /(?<=(?:^|\s)\d\d?(?:[:.]\d\d){0,2})-\d\d?(?:[:.]\d\d){0,2}$/;
const HOUR_RANGE = /^(?:[a-z]{1,5}\.?\s*)?(\d\d?)\s*(?:[-–]|to|bis)\s*(\d\d?)(?:\s*(?:h|uhr))?$/i;
/** What stands between a date and its time: a T, a comma, or a word such as "Kl.", "at" or "um". */
const BEFORE_TIME = /^[T:_,\s]+(?:\p{L}{1,5}\.?\s+(?=\d))?|^[T:_,\s]+/iu;
const LONGEST_STAMP = 100;

/** Most files have row after row of one date with a plain time, so the last date is kept. */
const PLAIN_STAMP = /^(\d{1,4}[-/.]\d\d?[-/.]\d{2,4})[ T]([01]\d|2[0-3]):([0-5]\d)(?::00)?$/;
let lastDate: { readonly text: string; readonly stamp: Stamp | undefined } | undefined;

/** Reads a date with or without a time. Of a range, it reads the start. */
export function parseStamp(cell: Cell | undefined): Stamp | undefined {
  if (typeof cell !== "string" || cell.length < 6 || cell.length > LONGEST_STAMP) return undefined;
  const plain = PLAIN_STAMP.exec(cell);
  if (!plain) return readStamp(cell);
  if (lastDate?.text !== plain[1]) lastDate = { text: plain[1]!, stamp: readStamp(plain[1]!) };
  if (!lastDate?.stamp) return undefined;
  const { year, month, day, unordered } = lastDate.stamp;
  return {
    year,
    month,
    day,
    unordered,
    ms: Number(plain[2]) * HOUR + Number(plain[3]) * MINUTE,
    offset: undefined,
    rest: 0,
  };
}

function readStamp(cell: string): Stamp | undefined {
  const [start, end] = splitRange(cell);
  const text = start.replace(WEEKDAY, "").trim();
  for (const form of DATE_FORMS) {
    const match = form.exec(text);
    if (!match) continue;
    const { year, month = "", day, unordered } = match.groups!;
    const rest = text.slice(match[0].length).replace(BEFORE_TIME, "");
    // In "2024-01-31 - 13:00" the dash makes no range.
    const time =
      rest === "" ? (parseTimeOfDay(end) ?? { ms: 0 }) : (readTime(rest) ?? readTime(rest.replace(TIGHT_RANGE, "")));
    const monthNumber = Number(month) || MONTH_NAMES.findIndex((name) => name.test(month)) + 1;
    if (!time || monthNumber === 0) return undefined;
    return {
      year: fullYear(year),
      month: monthNumber,
      day: Number(day),
      unordered,
      ms: time.ms,
      offset: time.offset,
      rest: time.rest,
    };
  }
  return undefined;
}

/** A range's two ends, or the whole text where it is no range. */
export function splitRange(text: string): [start: string, end?: string] {
  const match = RANGE.exec(text);
  return match ? [text.slice(0, match.index), text.slice(match.index + match[0].length).trim()] : [text];
}

/** Reads a cell that holds only a time, such as 13:15, 1 PM, 13:15-13:30 or 13 - 14. */
export function parseTimeOfDay(cell: Cell | undefined): TimeOfDay | undefined {
  if (typeof cell !== "string" || cell.length > LONGEST_STAMP) return undefined;
  if (/^\d\d?([:h]\d\d|\s*[ap]\.?m|\.\d\d\s*[-–]\s*\d\d?\.\d\d$)/i.test(cell))
    return readTime(splitRange(cell)[0].split("-", 1)[0]!.trim());
  const [, from, to] = HOUR_RANGE.exec(cell) ?? [];
  // As the clocks change, an hour runs from 01 to 03 or from 02 to 02.
  return Number(from) < 24 && (Number(to) - Number(from) + 24) % 24 <= 2 ? { ms: Number(from) * HOUR } : undefined;
}

/** Reads a number as 202401311300, as Unix seconds or milliseconds, or as a spreadsheet's count of days. */
export function stampOfNumber(value: number): Stamp | undefined {
  const compact = /^((?:19|20)\d\d)(0[1-9]|1[0-2])([0-3]\d)([0-2]\d)?([0-5]\d)?(?:00)?$/.exec(String(value));
  if (compact && String(value).length % 2 === 0) {
    const [year, month, day, hour, minute] = compact.slice(1).map((digits) => Number(digits ?? 0));
    return { year, month: month!, day: day!, ms: hour! * HOUR + minute! * MINUTE };
  }
  if (value >= 20_000 && value < 80_000) return stampAt(SPREADSHEET_EPOCH + value * DAY, undefined);
  if (value >= 3e8 && value < 4e9) return stampAt(value * 1000, 0);
  return value >= 3e11 && value < 4e12 ? stampAt(value, 0) : undefined;
}

function stampAt(time: number, offset: number | undefined): Stamp {
  const date = new Date(Math.round(time / MINUTE) * MINUTE);
  const ms = date.getUTCHours() * HOUR + date.getUTCMinutes() * MINUTE;
  return {
    year: date.getUTCFullYear(),
    month: date.getUTCMonth() + 1,
    day: date.getUTCDate(),
    ms,
    offset,
    rest: time - date.getTime(),
  };
}

function readTime(text: string): TimeOfDay | undefined {
  const match = TIME.exec(text);
  if (!match) return undefined;
  const [, hourText, minute = "0", second = "0", half, zone] = match;
  if (half && Number(hourText) > 12) return undefined;
  const hour = half ? (Number(hourText) % 12) + (half.toLowerCase() === "p" ? 12 : 0) : Number(hourText);
  const exact = hour * HOUR + Number(minute) * MINUTE + Math.round(Number.parseFloat(second) * 1000);
  const ms = Math.round(exact / MINUTE) * MINUTE;
  const rest = exact - ms;
  if (ms > DAY) return undefined;
  // A flag for summer time, or for the hour that comes twice, names no zone. The rows' order tells the same.
  if (!zone || /^(dst|\*|sommerzeit|winterzeit)$/i.test(zone)) return { ms, rest };
  const offset = parseOffset(zone) ?? (OFFSET_HOURS[zone.toUpperCase()] ?? Number.NaN) * HOUR;
  return Number.isNaN(offset) ? undefined : { ms, offset, rest };
}

function fullYear(digits: string | undefined): number | undefined {
  if (digits === undefined) return undefined;
  const year = Number(digits);
  return digits.length > 2 ? year : year + (year < 70 ? 2000 : 1900);
}
