import type { Zone } from "luxon";
import { DAY, formatDuration, formatSpan, newYear, type Span } from "../cells/zones.ts";
import type { Timeline } from "../clock/timeline.ts";
import { MAX_STEPS } from "../limits.ts";
import { DataError, type Notes } from "../notes.ts";
import type { FileSeries } from "../types.ts";
import type { Reading } from "../values/reading.ts";

/** A reading's rows laid out on equal slots of `slot` milliseconds. */
export interface Slots {
  readonly start: number;
  readonly slot: number;
  /** For each slot, the index of the value that covers it, or -1 where rows are missing. */
  readonly cover: Int32Array;
}

/** The slots of a series with dates, and how they may be used. */
export interface Track extends Slots, Span {
  /** The part that the study uses, and that sets its horizon. */
  readonly window: Span;
  /** Whether the end of the window may stand in for the hours before it, and its beginning for those after. */
  readonly wraps: boolean;
  readonly zone: Zone;
  readonly typicalYear: boolean;
}

export const LONGEST_HORIZON = 366 * DAY;

/** Whether a span is a year, or lacks less than `slack` of one. */
export function isWholeYear({ start, end }: Span, slack = 0): boolean {
  const date = new Date(start + DAY / 2);
  const year = date.setUTCFullYear(date.getUTCFullYear() + 1) - start - DAY / 2;
  return end - start <= year && end - start >= year - slack;
}

function greatestDivisor(one: number, other: number): number {
  return other === 0 ? one : greatestDivisor(other, one % other);
}

export function rowByRow(reading: Reading, slot: number): Slots {
  return { start: 0, slot, cover: Int32Array.from(reading.values, (_, index) => index) };
}

export function spread(reading: Reading, timeline: Timeline): Slots {
  const { starts, lengths, zone } = timeline;
  const first = starts[0]!;
  const last = starts.at(-1)! + lengths.at(-1)!;
  const slot = starts.reduce(
    (divisor, start, index) => greatestDivisor(greatestDivisor(start - first, divisor), lengths[index]!),
    0,
  );
  if ((last - first) / slot > MAX_STEPS) {
    const jumps = starts.map((start, index) => start - (starts[index - 1] ?? start));
    throw new DataError(
      `the times run from ${formatSpan({ start: first, end: last }, zone)}, which is over the limit of ${MAX_STEPS} steps of ${formatDuration(slot)}`,
      { at: reading.placeOf(jumps.indexOf(jumps.reduce((longest, jump) => Math.max(longest, jump)))) },
    );
  }
  const cover = new Int32Array((last - first) / slot).fill(-1);
  for (const [index, start] of starts.entries()) {
    cover.fill(index, (start - first) / slot, (start + lengths[index]! - first) / slot);
  }
  return { start: first, slot, cover };
}

export function layOut(
  reading: Reading,
  timeline: Timeline,
  source: Pick<FileSeries, "year" | "typicalYear" | "stamps">,
  notes: Notes,
): Track {
  const { start: first, slot, cover } = spread(reading, timeline);
  const last = first + cover.length * slot;
  const { table, parts } = reading.selection;
  const trails = source.stamps === undefined && table.format.trailingColumns?.test(parts[0].name) === true;
  if (trails) notes.add("each value is the mean over the interval before its stamp");
  const lag = trails ? timeline.step : 0;
  // Whole days keep their span, with the hour before the first midnight standing in for the one before the last.
  const keepsDays = trails && (last - first) % DAY === 0;
  const shift = keepsDays ? 0 : lag;
  const window = chooseWindow({ start: first - shift, end: last - shift }, timeline, source.year, notes);
  return {
    start: first - lag,
    end: last - lag,
    slot,
    cover,
    window,
    wraps: keepsDays || isWholeYear(window),
    zone: timeline.zone,
    typicalYear: source.typicalYear ?? timeline.typicalYear,
  };
}

function chooseWindow(all: Span, { zone, typicalYear }: Timeline, year: number | undefined, notes: Notes): Span {
  const isLong = all.end - all.start > LONGEST_HORIZON;
  const runs = `the file runs from ${formatSpan(all, zone)}`;
  if (year === undefined || (typicalYear && !isLong)) {
    if (!isLong) return all;
    const whole = wholeYearsIn(all, zone);
    const hint = whole.length > 0 ? `. It holds all of ${whole.join(", ")}` : "";
    throw new DataError(`${runs}, which is more than 366 days: set year to choose one${hint}`, { key: "year" });
  }
  const chosen = Math.abs(year) < 10_000 ? { start: newYear(year, zone), end: newYear(year + 1, zone) } : undefined;
  if (!chosen || chosen.end <= all.start || chosen.start >= all.end) {
    throw new DataError(`year is ${year}, but ${runs}`, { key: "year" });
  }
  if (!isLong && all.start > chosen.start - DAY && all.end < chosen.end + DAY) return all;
  notes.add(`took the year ${year}`);
  return chosen;
}

function wholeYearsIn({ start, end }: Span, zone: Zone): number[] {
  const years: number[] = [];
  for (let year = new Date(start).getUTCFullYear(); newYear(year + 1, zone) <= end; year++) {
    if (newYear(year, zone) >= start) years.push(year);
  }
  return years;
}
