import type { Zone } from "luxon";
import { DAY, formatDuration, formatTime, HOUR, MINUTE, remainder, UTC } from "../cells/zones.ts";
import { DataError, Notes, type Place } from "../notes.ts";
import type { Format } from "../providers/format.ts";
import type { FileSeries } from "../types.ts";
import { type ClockClues, type Clocked, findClock, liesInClockChange } from "./clock.ts";
import type { TimeColumns } from "./time-columns.ts";
import type { WallTimes } from "./wall-times.ts";

export type TimeOptions = Pick<FileSeries, "timezone" | "dateOrder" | "stamps" | "fill">;

/** What the study's other series tell about a file that leaves its clock or its stamps open. */
export interface Neighbours {
  readonly zone: Zone | undefined;
  readonly starts: readonly number[];
}

/** The rows of a series' files, with their stamps and what the files say of those. */
export interface StampedRows {
  readonly walls: WallTimes;
  readonly fileStarts: readonly number[];
  readonly format: Format;
  readonly time: Pick<TimeColumns, "header" | "marks" | "isCounted" | "isReadingTime">;
  /** These take one of `walls.rows`. */
  readonly isBlank: (row: number) => boolean;
  readonly placeOfTime: (row: number) => Place;
}

/** The instant of each row's stamp, oldest first. Several rows may have the same. */
export interface Instants {
  readonly rows: readonly number[];
  readonly instants: readonly number[];
  /** The usual distance between them. */
  readonly step: number;
  readonly zone: Zone;
  readonly zoneKnown: boolean;
  /** Whether it is a guess which end of its interval a stamp marks. */
  readonly marksGuessed: boolean;
  readonly typicalYear: boolean;
  readonly marksEnd: boolean;
}

/** For rows that each cover an interval. Stamps are read to the minute. */
export function readInstants(
  stamped: StampedRows,
  options: TimeOptions,
  neighbours: Neighbours | undefined,
  notes: Notes,
): Instants {
  const { walls, format, time } = stamped;
  const clues = cluesOf(stamped, options, neighbours, false);
  const { step } = clues;
  const told =
    time.isCounted || format.lengthColumn
      ? "start"
      : (options.stamps ?? format.stamps ?? time.marks ?? (walls.endsAt24 ? "end" : marksOfReadings(stamped)));
  const isLate = !told && beginsOneStepLate(walls, step);
  const marks = isLate ? guessMarks(walls, step, findClock(clues, new Notes()), neighbours) : (told ?? "start");
  if (isLate || (!told && time.isReadingTime && step < DAY)) {
    const first = isLate ? `is ${formatDuration(step)} after midnight` : "is a reading's time, but at midnight";
    notes.warn(
      `the first stamp ${first}, and stamps were taken to mark each interval's ${marks}: set stamps to start or end to be sure`,
      {
        key: "stamps",
        at: stamped.placeOfTime(walls.rows[0]!),
      },
    );
  } else if (marks === "end") notes.add("stamps mark each interval's end");

  const shift = (index: number): number => (marks === "within" ? -remainder(walls.times[index]!, step) : 0);
  return { ...onClock(stamped, { ...clues, marksEnd: marks === "end" }, shift, options, notes), marksGuessed: isLate };
}

/** For readings that each hold at a moment. Stamps are read to the millisecond. */
export function readMoments(
  stamped: StampedRows,
  options: TimeOptions,
  neighbours: Neighbours | undefined,
  notes: Notes,
): Instants {
  const { walls } = stamped;
  const clues = cluesOf(stamped, options, neighbours, isUneven(walls));
  return { ...onClock(stamped, clues, (index) => walls.stamps[index]!.rest ?? 0, options, notes), marksGuessed: false };
}

function cluesOf(
  stamped: StampedRows,
  { timezone }: TimeOptions,
  neighbours: Neighbours | undefined,
  uneven: boolean,
): ClockClues {
  const { walls, format, time, fileStarts } = stamped;
  const step = usualDistance(
    new Float64Array(walls.times).map((wall, index) => wall - (walls.stamps[index]!.offset ?? 0)).sort(),
  );
  const isBlank = (index: number): boolean => stamped.isBlank(walls.rows[index]!);
  return {
    walls,
    step,
    isBlank,
    format,
    header: time.header,
    timezone,
    neighbour: neighbours?.zone,
    marksEnd: false,
    uneven,
    fileStarts,
  };
}

function onClock(
  { walls, placeOfTime }: StampedRows,
  clues: ClockClues,
  shift: (index: number) => number,
  options: TimeOptions,
  notes: Notes,
): Omit<Instants, "marksGuessed"> {
  const clock = findClock(clues, notes);
  if (clock.impossible >= 0) rejectSkippedHour(clock, placeOfTime(walls.rows[clock.impossible]!), options, notes);
  const exact = clock.instants.map((instant, index) => instant + shift(index));
  const order = [...exact.keys()].filter((index) => !Number.isNaN(exact[index]));
  if (order.length === 0)
    throw new DataError("every row lies in the hour that the clocks skip", { at: placeOfTime(walls.rows[0]!) });
  order.sort((one, other) => exact[one]! - exact[other]!);
  const skipsHour = (index: number, position: number): boolean =>
    exact[index]! - exact[order[position - 1]!]! === clues.step + HOUR &&
    liesInClockChange(walls.times[index]! - HOUR, "forward");
  const skip = clock.known || !clock.zone.isUniversal ? undefined : order.find(skipsHour);
  if (skip !== undefined) {
    const cause = `an hour is missing before ${formatTime(walls.times[skip]!, UTC)}, as when the clocks go forward: set timezone to the file's own, such as America/Chicago`;
    notes.gapCause = cause.replace(/^a/, "A");
    notes.warn(cause, { key: "timezone", at: placeOfTime(walls.rows[skip]!) });
  }
  return {
    rows: order.map((index) => walls.rows[index]!),
    instants: order.map((index) => exact[index]!),
    step: clues.step,
    marksEnd: clues.marksEnd,
    zone: clock.zone,
    zoneKnown: clock.known,
    typicalYear: walls.typicalYear,
  };
}

/** A meter is read at the end of the interval that it has counted, unless the rows plainly run from midnight. */
function marksOfReadings({ walls: { times, rows }, time, isBlank }: StampedRows): "end" | undefined {
  const isMidnight = (wall: number): boolean => remainder(wall, DAY) === 0;
  if (times.every(isMidnight)) return undefined;
  const opensEmpty = isMidnight(times[0]!) && isBlank(rows[0]!) && !isBlank(rows[1]!) && isMidnight(times.at(-1)!);
  return opensEmpty ||
    (time.isReadingTime && (!isMidnight(times[0]!) || isBlank(rows[0]!) || isMidnight(times.at(-1)!)))
    ? "end"
    : undefined;
}

/** Whether rows come whenever a logger saw fit, or more often than once a minute, rather than on a beat. */
export function isUneven({ times, stamps }: WallTimes): boolean {
  const changes = times.reduce(
    (count, wall, index) =>
      count + Number(index > 1 && wall - times[index - 1]! !== times[index - 1]! - times[index - 2]!),
    0,
  );
  const hasSeconds = stamps.some(({ rest }) => rest);
  if (!hasSeconds && changes <= times.length / 50) return false;

  const rounded = new Float64Array(times).map((wall, index) => wall - (stamps[index]!.offset ?? 0)).sort();
  const distances = rounded
    .map((time, index) => time - (rounded[index - 1] ?? time))
    .filter((distance) => distance > 0);
  if (
    hasSeconds &&
    new Set(times.map((wall, index) => wall + (stamps[index]!.rest ?? 0))).size > 1.5 * (distances.length + 1)
  )
    return true;
  const step = usualDistance(rounded);
  // Missing rows leave whole steps out, and a change of resolution is one change.
  const isOffBeat = (distance: number, index: number): boolean =>
    distance !== distances[index - 1] &&
    distance !== distances[index + 1] &&
    (distance % step !== 0 || (step < 5 * MINUTE && distance !== step));
  const offBeat = distances.filter(isOffBeat).length;
  return step < DAY - HOUR && offBeat >= 3 && offBeat > distances.length / 20;
}

/** The commonest distance between sorted times, the shortest of several such. One row alone counts as an hour. */
export function usualDistance(times: Float64Array): number {
  const counts = new Map<number, number>();
  for (let index = 1; index < times.length; index++) {
    const distance = times[index]! - times[index - 1]!;
    if (distance > 0) counts.set(distance, (counts.get(distance) ?? 0) + 1);
  }
  return [...counts].sort(([one, many], [other, more]) => more - many || one - other)[0]?.[0] ?? HOUR;
}

function beginsOneStepLate({ times }: WallTimes, step: number): boolean {
  return step < DAY && remainder(times[0]!, DAY) === step && times.at(-1)! - times[0]! >= DAY - 2 * step;
}

/** A file that begins at 01:00 marks its hours' ends, or is a day of UTC shown on a clock that is an hour ahead. */
function guessMarks(
  walls: WallTimes,
  step: number,
  clock: Clocked,
  neighbours: Neighbours | undefined,
): "start" | "end" {
  const first = clock.instants[0]!;
  if (neighbours?.starts.includes(first)) return "start";
  if (neighbours?.starts.includes(first - step)) return "end";
  if (remainder(first, DAY) === 0) return "start";
  return step < HOUR || remainder(walls.times.at(-1)!, DAY) === 0 ? "end" : "start";
}

function rejectSkippedHour({ zone }: Clocked, at: Place, options: TimeOptions, notes: Notes): void {
  const cause =
    `this row's time does not exist in ${zone.name}, where the clocks skip that hour. If the file keeps standard ` +
    "time all year, set timezone to that offset, such as UTC+1";
  if (options.fill === undefined) {
    throw new DataError(`${cause}. If it follows the clocks, set fill: the row is then left out`, {
      key: "timezone",
      at,
    });
  }
  notes.warn(`${cause}. The row was left out`, { key: "timezone", at });
}
