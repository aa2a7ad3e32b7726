import type { Zone } from "luxon";
import {
  DAY,
  formatDuration,
  formatSpan,
  HOUR,
  offsetAt,
  remainder,
  type Span,
  standardOffset,
} from "../cells/zones.ts";
import { DataError, type Notes } from "../notes.ts";
import { isWholeYear, LONGEST_HORIZON, type Slots, type Track } from "./track.ts";

/** The span that all series with dates are put on. */
export interface Axis extends Span {
  readonly zone: Zone;
  /** The series that it was taken from. */
  readonly series: string;
}

const lengthOf = ({ start, end }: Span): number => end - start;
const overlap = (one: Span, other: Span): boolean => one.start < other.end && other.start < one.end;
const unite = (one: Span, other: Span): Span => ({
  start: Math.min(one.start, other.start),
  end: Math.max(one.end, other.end),
});

/** Real dates go before a typical year's. A whole year is the axis as it is, and shorter spans are united. */
export function chooseAxis(tracks: ReadonlyMap<string, Track>, step: number): Axis | undefined {
  const dated = [...tracks].filter(([, track]) => !track.typicalYear);
  const isLocal = ({ zone, window }: Track): number =>
    Number(!zone.isUniversal) + Number(offsetAt(zone, window.start) !== 0);
  const ranked = (dated.length > 0 ? dated : [...tracks]).sort(
    ([, one], [, other]) =>
      lengthOf(other.window) - lengthOf(one.window) ||
      isLocal(other) - isLocal(one) ||
      one.window.start - other.window.start,
  );
  if (!ranked[0]) return undefined;
  const [series, { window, zone }] = ranked[0];
  let span = window;
  for (const [, track] of isWholeYear(window, HOUR) ? [] : dated) {
    if (overlap(track.window, window) && lengthOf(unite(span, track.window)) <= LONGEST_HORIZON)
      span = unite(span, track.window);
  }
  // Steps keep to the clock's own hours where a file of finer rows begins between two of them.
  const isFiner = ranked[0][1].slot < step && HOUR % step === 0;
  const start = span.start - (isFiner ? remainder(span.start + offsetAt(zone, span.start), step) : 0);
  return { start, end: start + Math.ceil((span.end - start) / step) * step, zone, series };
}

/** Finds for each moment of the axis the row that holds it: by its time, or in a typical year by its calendar day. */
export function place(track: Track, axis: Axis, notes: Notes): Slots {
  const { slot, window } = track;
  const isOwnAxis = window.start > axis.start - DAY && window.end < axis.end + DAY && overlap(window, axis);
  if (!track.typicalYear && !isOwnAxis) {
    throw new DataError(
      `it runs from ${formatSpan(window, track.zone)}, but the series "${axis.series}" from ${formatSpan(axis, axis.zone)}. ` +
        "Use files of the same year, or set typicalYear: true to line this one up by calendar day",
      { key: "typicalYear" },
    );
  }
  const start = axis.start - remainder(axis.start - track.start, slot);
  const cover = new Int32Array(Math.ceil((axis.end - start) / slot));
  const sameDay = track.typicalYear ? calendarMatcher(track) : undefined;
  let wrapped = 0;
  for (let index = 0; index < cover.length; index++) {
    let time = sameDay ? sameDay(start + index * slot) : start + index * slot;
    const beyond = time < track.start ? track.start - time : time - track.end + 1;
    if (beyond > 0 && beyond <= DAY && track.wraps) {
      time += time < track.start ? lengthOf(window) : -lengthOf(window);
      wrapped += slot;
    }
    cover[index] = track.cover[Math.floor((time - track.start) / slot)] ?? -1;
  }
  if (wrapped > 0) notes.add(`${formatDuration(wrapped)} beyond one end of the file taken from its other end`);
  if (sameDay) noteCalendar(track, axis, notes);
  return { start, slot, cover };
}

/** Maps an instant to the same day and time in the track's year. 28 February stands in for a missing 29th. */
function calendarMatcher({ window, zone }: Track): (instant: number) => number {
  const offset = standardOffset(zone, window.start);
  const firstYear = new Date(window.start + offset).getUTCFullYear();
  return (instant) => {
    const date = new Date(instant + offset);
    const inYear = (year: number): number => {
      const lastDay = new Date(Date.UTC(year, date.getUTCMonth() + 1, 0)).getUTCDate();
      return (
        Date.UTC(year, date.getUTCMonth(), Math.min(date.getUTCDate(), lastDay)) +
        remainder(date.getTime(), DAY) -
        offset
      );
    };
    const time = inYear(firstYear);
    return time >= window.start ? time : inYear(firstYear + 1);
  };
}

function hasLeapDay({ start, end }: Span): boolean {
  return [start, end].some((edge) => {
    const noon = new Date(Date.UTC(new Date(edge).getUTCFullYear(), 1, 29, 12));
    return noon.getUTCMonth() === 1 && noon.getTime() >= start && noon.getTime() < end;
  });
}

function noteCalendar({ window }: Track, axis: Axis, notes: Notes): void {
  if (window.start !== axis.start || window.end !== axis.end)
    notes.add(`lined up with "${axis.series}" by calendar day`);
  if (hasLeapDay(axis) && !hasLeapDay(window)) notes.add("29 February repeats the 28th");
  if (hasLeapDay(window) && !hasLeapDay(axis)) notes.add("29 February left out");
  if (lengthOf(axis) < lengthOf(window) - 2 * DAY) notes.add(`only ${formatSpan(axis, axis.zone)} is used`);
}
