import type { Zone } from "luxon";
import { commonest } from "../cells/grid.ts";
import { anyNumber } from "../cells/numbers.ts";
import { DAY, formatDuration, formatTime, HOUR, offsetAt, remainder } from "../cells/zones.ts";
import { DataError, Notes, type Place } from "../notes.ts";
import { placeOf } from "../table/columns.ts";
import type { Table } from "../table/table.ts";
import type { FileSeries } from "../types.ts";
import { type Clocked, findClock } from "./clock.ts";
import type { TimeColumns } from "./time-columns.ts";
import { readWallTimes, type WallTimes } from "./wall-times.ts";

export type TimeOptions = Pick<FileSeries, "timezone" | "dateOrder" | "stamps" | "fill">;

/** What the study's other series tell about a file that leaves its clock or its stamps open. */
export interface Neighbours {
  readonly zone: Zone | undefined;
  readonly starts: readonly number[];
}

/** The interval that each row covers, oldest first. */
export interface Timeline {
  /** Indices into the table's rows. */
  readonly rows: readonly number[];
  readonly starts: readonly number[];
  readonly lengths: readonly number[];
  /** The usual length. */
  readonly step: number;
  readonly zone: Zone;
  readonly zoneKnown: boolean;
  /** Whether it is a guess which end of its interval a stamp marks. */
  readonly marksGuessed: boolean;
  readonly typicalYear: boolean;
}

/** This many equal distances in a row are a resolution of their own, as where a market moved to quarter hours. */
const RUN = 12;

export function readTimeline(
  table: Table,
  time: TimeColumns,
  options: TimeOptions,
  neighbours: Neighbours | undefined,
  notes: Notes,
): Timeline {
  const walls = readWallTimes(table, time, options.dateOrder, notes);
  const step = usualDistance(
    walls.times.map((wall, index) => wall - (walls.offsets[index] ?? 0)).sort((a, b) => a - b),
  );
  const placeAt = (row: number): Place => placeOf(table, row, time.columns[0].index);
  const isBlank = (index: number): boolean =>
    table.rows[walls.rows[index]!]!.every(
      (cell, column) => Number.isNaN(anyNumber(cell)) || time.columns.some((each) => each.index === column),
    );
  const clues = {
    walls,
    step,
    isBlank,
    format: table.format,
    header: time.header,
    timezone: options.timezone,
    neighbour: neighbours?.zone,
  };

  const told = options.stamps ?? table.format.stamps ?? time.marks ?? (walls.endsAt24 ? "end" : undefined);
  const marksGuessed = !told && beginsOneStepLate(walls, step);
  const marks = marksGuessed
    ? guessMarks(walls, step, findClock({ ...clues, marksEnd: false }, new Notes()), neighbours)
    : (told ?? "start");
  if (marksGuessed) {
    notes.warn(
      `the first stamp is ${formatDuration(step)} after midnight, and stamps were taken to mark each interval's ${marks}: ` +
        "set stamps to start or end to be sure",
      { key: "stamps", at: placeAt(walls.rows[0]!) },
    );
  } else if (marks === "end") notes.add("stamps mark each interval's end");

  const clock = findClock({ ...clues, marksEnd: marks === "end" }, notes);
  if (clock.impossible >= 0) rejectSkippedHour(clock, placeAt(walls.rows[clock.impossible]!), options, notes);
  const order = walls.rows.map((_, index) => index).filter((index) => !Number.isNaN(clock.instants[index]));
  if (order.length === 0) throw new DataError("every row lies in the hour that the clocks skip", { at: placeAt(0) });
  order.sort((one, other) => clock.instants[one]! - clock.instants[other]!);
  const rows = order.map((index) => walls.rows[index]!);
  const instants = order.map(
    (index) => clock.instants[index]! - (marks === "within" ? remainder(walls.times[index]!, step) : 0),
  );

  const twice = instants.findIndex((instant, index) => instant === instants[index - 1]);
  if (twice >= 0) {
    const advice = clock.known ? "" : ". If the clocks went back then, set timezone";
    throw new DataError(
      `the time ${formatTime(instants[twice]!, clock.zone)} is also on line ${table.lines[rows[twice - 1]!]}${advice}`,
      { at: placeAt(rows[twice]!), ...(clock.known ? {} : { key: "timezone" }) },
    );
  }
  const lengths = rowLengths(instants, marks === "end", step, clock.zone, (index) => placeAt(rows[index]!));
  const starts = marks === "end" ? instants.map((instant, index) => instant - lengths[index]!) : instants;
  const other = lengths.find((length) => length !== step && length <= HOUR);
  if (other) notes.add(`some rows last ${formatDuration(other)} and the others ${formatDuration(step)}`);
  return {
    rows,
    starts,
    lengths,
    step,
    zone: clock.zone,
    zoneKnown: clock.known,
    marksGuessed,
    typicalYear: walls.typicalYear,
  };
}

/** The commonest distance between sorted times, the shortest of several such. One row alone counts as an hour. */
function usualDistance(times: readonly number[]): number {
  const distances = Float64Array.from(times, (time, index) => time - (times[index - 1] ?? time));
  return commonest(distances.filter((distance) => distance > 0).sort()) ?? HOUR;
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

/** Each row lasts until the next stamp, or since the one before, unless rows are missing between them. */
function rowLengths(
  instants: readonly number[],
  marksEnd: boolean,
  step: number,
  zone: Zone,
  placeAt: (index: number) => Place,
): number[] {
  const distances = instants.slice(1).map((instant, index) => instant - instants[index]!);
  const isMonthly = step >= 28 * DAY && step <= 31 * DAY + HOUR;
  const inRun = new Uint8Array(distances.length);
  for (let from = 0, to = 0; from < distances.length; from = to) {
    while (distances[to] === distances[from]) to++;
    if (to - from >= RUN && distances[from]! <= HOUR) inRun.fill(1, from, to);
  }
  const whole = distances.map((distance, index) => {
    const onWall = distance + offsetAt(zone, instants[index + 1]!) - offsetAt(zone, instants[index]!);
    const isMonth = isMonthly && onWall >= 28 * DAY && onWall <= 31 * DAY;
    if (distance === step || inRun[index] || isMonth || (step > HOUR && onWall === step)) return distance;
    if (distance > step) return undefined;
    throw new DataError(
      `this row comes ${formatDuration(distance)} after the one before it, but the file's step is ${formatDuration(step)}`,
      { at: placeAt(index + 1) },
    );
  });

  // A row beside a gap or at the file's edge lasts as long as its neighbour.
  const lengths = marksEnd ? whole.toReversed() : whole;
  let length = step;
  const filled = [...lengths, undefined].map((own, index) => {
    if (own === undefined && isMonthly) return monthBeside(instants.at(marksEnd ? -1 - index : index)!, marksEnd, zone);
    if (own !== undefined && own <= HOUR) length = own;
    return own ?? Math.min(length, distances.at(marksEnd ? -1 - index : index) ?? length);
  });
  return marksEnd ? filled.reverse() : filled;
}

function monthBeside(instant: number, before: boolean, zone: Zone): number {
  const date = new Date(instant + offsetAt(zone, instant));
  const wall = date.setUTCMonth(date.getUTCMonth() + (before ? -1 : 1));
  return Math.abs(wall - offsetAt(zone, wall) - instant);
}
