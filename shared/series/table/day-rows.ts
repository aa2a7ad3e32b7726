import { holdsNumber } from "../cells/amounts.ts";
import { type Cell, commonest, type Row, refuseOversizedGrid } from "../cells/grid.ts";
import { anyNumber, isGapMark } from "../cells/numbers.ts";
import { parseStamp, parseTimeOfDay } from "../cells/stamps.ts";
import { splitHeader } from "../cells/unit-names.ts";
import { DAY, HOUR, MINUTE, remainder } from "../cells/zones.ts";
import { DataError, quoted } from "../notes.ts";
import { type Column, columnsOf, sampleOf, type Table } from "./table.ts";

/** A column that holds one interval of each day. */
interface Slot {
  readonly column: Column;
  /** What its name says: a time of day in milliseconds, or a count. */
  readonly position: number;
  readonly isTime: boolean;
  readonly isRange: boolean;
  /** Its name apart from that. */
  readonly rest: string;
}

/** The columns of one day, in order. `extra` are for the hour that comes twice when the clocks go back. */
interface Day {
  readonly slots: readonly Slot[];
  readonly extra: ReadonlySet<Slot>;
  readonly length: number;
}

const LENGTHS = [60, 30, 15, 10, 5].map((minutes) => minutes * MINUTE);
const TIME_IN_NAME =
  /\d\d?(?::\d\d){1,2}(?:\s*[ap]m)?(\s*(?:[-–_ ]|to|bis)\s*\d\d?(?::\d\d){1,2}(?:\s*[ap]m)?)?|\d\d?\s*[ap]m|\d\d?(\s*[-–]\s*\d\d?)/i;
/** What may stand beside the number of an interval. "Meter 1" to "Meter 24" are no hours. */
const INTERVAL_WORD =
  /^(|h|he|hb|hr|hh|q|qh|p|t|v|i|hours?( ?(ending|beginning))?|half ?hour|ora|hora|heure|uur|stunde|std|time|int|interval+o?|periodo?|sp|slot|value|val|wert|reading|usage|[km]?wh?)$/i;

/**
 * Turns a table with a day in each row into one with an interval in each row, and the one column "value".
 * The file's other columns, such as a daily total, remain as a table of days.
 */
export function unfoldDayRows(table: Table): Table[] {
  if (table.columns.length < 24) return [table];
  const days = groupSlots(table).flatMap((slots) => splitRepeats(slots).flatMap((each) => toDay(table, each) ?? []));
  const taken = new Set(days.flatMap(({ slots }) => slots.map(({ column }) => column)));
  const others = { ...table, columns: table.columns.filter((column) => !taken.has(column)) };
  const hasOwnTimes =
    columnsOf(others, parseStamp).every((column) => sampleOf(table, column).some((cell) => parseStamp(cell)?.ms)) &&
    columnsOf(others, parseStamp).length > 0;
  if (days.length === 0 || (hasOwnTimes && !days[0]!.slots[0]!.isTime)) return [table];

  const firstSlot = days[0]!.slots[0]!.column.index;
  const holdsFlags = (column: Column): boolean => column.index > firstSlot && slotOf(column) !== undefined;
  const labels = others.columns.filter(
    (column) => !holdsFlags(column) && (column.index < firstSlot || !sampleOf(table, column).some(holdsNumber)),
  );
  const rows = days.reduce((sum, { slots }) => sum + slots.length * table.rows.length, 0);
  refuseOversizedGrid({ rows, cells: rows * (labels.length + 2) });
  return [...days.map((day) => unfold(table, day, labels)), { ...others, unlisted: true }];
}

function slotOf(column: Column): Slot | undefined {
  const name = column.name.normalize("NFKC").slice(0, 100);
  const restOf = (part: string): string =>
    name
      .replace(part, " ")
      .replace(/[\s_]+/g, " ")
      .replace(/\(?\b(dst|[ab])\b\)?|\*/gi, "")
      .trim();
  const time = TIME_IN_NAME.exec(name);
  const ms = parseTimeOfDay(time?.[0].replace(time[1] ?? "", ""))?.ms;
  if (time && ms !== undefined)
    return { column, position: ms, isTime: true, isRange: Boolean(time[1] ?? time[2]), rest: restOf(time[0]) };
  const [count] = /\d+/.exec(name) ?? [];
  if (count === undefined) return undefined;
  const rest = restOf(count);
  const { bare } = splitHeader(rest);
  return INTERVAL_WORD.test(bare.replace(/[-.#:]/g, " ").trim())
    ? { column, position: Number(count), isTime: false, isRange: false, rest }
    : undefined;
}

/** Slots by what else their names say, since each value may have a column of quality flags beside it. */
function groupSlots(table: Table): Slot[][] {
  const groups = new Map<string, Slot[]>();
  for (const slot of table.columns.flatMap((column) => slotOf(column) ?? [])) {
    if (!groups.has(slot.rest)) groups.set(slot.rest, []);
    groups.get(slot.rest)!.push(slot);
  }
  const holdsWords = ({ column }: Slot): boolean =>
    sampleOf(table, column).length > 0 && !sampleOf(table, column).some(holdsNumber);
  // A few words are damage, to be refused in their place.
  return [...groups.values()].map((slots) =>
    slots.filter(holdsWords).length < slots.length / 3 ? slots : slots.filter((slot) => !holdsWords(slot)),
  );
}

/** Two days' worth of columns, as for import and export, are two series. */
function splitRepeats(slots: readonly Slot[]): Slot[][] {
  const starts = [...slots.keys()].filter(
    (index) =>
      index === 0 ||
      (index >= 24 &&
        slots.length - index >= 24 &&
        slots[index]!.position === slots[0]!.position &&
        slots[index + 1]!.position === slots[1]!.position),
  );
  return starts.map((start, index) => slots.slice(start, starts[index + 1]));
}

function toDay(table: Table, written: readonly Slot[]): Day | undefined {
  const length = LENGTHS.find((each) => written.length === DAY / each || written.length === (DAY + HOUR) / each);
  if (length === undefined) return undefined;
  const { position: first, isTime, isRange, column } = written[0]!;
  // Counts may be times without a colon, as 0030, 0100.
  const isCompact = !isTime && written.some(({ position }) => position >= 2300);
  const msOf = ({ position }: Slot): number =>
    isTime ? position : isCompact ? Math.floor(position / 100) * HOUR + (position % 100) * MINUTE : position * length;
  const numberOf = (slot: Slot): number =>
    (isTime ? remainder(msOf(slot) - first, DAY) : msOf(slot) - msOf(written[0]!)) / length;
  const slots = written.toSorted((one, other) => numberOf(one) - numberOf(other));
  const extra = new Set(
    slots.filter(
      (slot, index) => numberOf(slot) >= DAY / length || (index > 0 && numberOf(slot) === numberOf(slots[index - 1]!)),
    ),
  );
  if (!slots.filter((slot) => !extra.has(slot)).every((slot, index) => numberOf(slot) === index)) return undefined;
  if (msOf(written[0]!) !== 0 && (isRange || msOf(written[0]!) !== length)) {
    if (!isTime) return undefined;
    throw new DataError(
      `each row is a day that begins at ${quoted(column.name)}, not at midnight: save the file with one interval in each row`,
      {
        at: { line: table.headerLine, column: column.index + 1 },
      },
    );
  }
  // The second time round comes after the whole of the first.
  const repeat = slots.findLastIndex((slot) => extra.has(slot)) + 1;
  const before = slots.slice(0, repeat);
  return { slots: [...before.filter((slot) => !extra.has(slot)), ...extra, ...slots.slice(repeat)], extra, length };
}

function unfold(table: Table, day: Day, labels: readonly Column[]): Table {
  const rows: Row[] = [];
  const lines: number[] = [];
  const usualWidth = commonest([table.columns.at(-1)!.index + 1, ...table.rows.map((row) => row.length)])!;
  let overflow: Table["overflow"];
  for (const [index, row] of table.rows.entries()) {
    const line = table.lines[index]!;
    const cells = labels.map((label) => row[label.index] ?? "");
    const places = placesIn(row, day, row.length - usualWidth);
    if (row.slice(Math.max(table.columns.at(-1)!.index, places.at(-1) ?? 0) + 1).some(holdsNumber))
      overflow ??= { line, column: table.columns.length + 1 };
    for (const [count, place] of places.entries()) {
      rows.push([...cells, count + 1, row[place] ?? "", place]);
      lines.push(line);
    }
  }
  const { column: first, rest } = day.slots[0]!;
  const counter: Column = { index: labels.length, name: "", otherNames: [], unit: undefined };
  const unit = first.unit ?? splitHeader(rest).unit;
  const value: Column = {
    index: labels.length + 1,
    name: "value",
    otherNames: [rest, ...first.otherNames].filter(Boolean),
    unit,
  };
  return {
    ...table,
    rows,
    lines,
    overflow,
    format: { ...table.format, padsDays: true },
    columns: [...labels.map((label, index) => ({ ...label, index })), counter, value],
    counter: { column: counter, length: day.length },
    columnInFile: (row, column) => labels[column]?.index ?? Number(row.at(-1)),
  };
}

/** Where a row has its day's values: an hour's worth more or fewer of them when the clocks change. */
function placesIn(row: Row, { slots, extra, length }: Day, surplus: number): number[] {
  const perHour = HOUR / length;
  const cellOf = ({ column }: Slot): Cell | undefined => row[column.index];
  const isLong = [...extra].some((slot) => !isGapMark(cellOf(slot)) && anyNumber(cellOf(slot)) !== 0);
  const places = slots.filter((slot) => isLong || !extra.has(slot)).map(({ column }) => column.index);
  if (extra.size === 0 && surplus === perHour && holdsNumber(row[places.at(-1)! + perHour]))
    return [...places, ...places.slice(-perHour).map((place) => place + perHour)];
  const isShort =
    (extra.size === 0 && surplus === -perHour) || places.slice(-perHour).every((place) => isGapMark(row[place]));
  return isShort && !places.every((place) => isGapMark(row[place])) ? places.slice(0, -perHour) : places;
}
