import type { Zone } from "luxon";
import { commonest } from "../cells/grid.ts";
import { DAY, formatDuration, HOUR, offsetAt } from "../cells/zones.ts";
import { DataError, type Notes, type Place } from "../notes.ts";
import type { Instants, StampedRows } from "./instants.ts";

/** The interval that each row covers, oldest first. */
export interface Timeline extends Omit<Instants, "instants" | "marksEnd"> {
  readonly starts: readonly number[];
  readonly lengths: readonly number[];
}

/** This many equal distances in a row are a resolution of their own, as where a market moved to quarter hours. */
const RUN = 12;

/** Gives each row its interval. `stated` is a row's length, where the format has one. */
export function toTimeline(
  { instants, marksEnd, ...common }: Instants,
  stamped: StampedRows,
  stated: ((row: number) => number) | undefined,
  notes: Notes,
): Timeline {
  const { rows, zone } = common;
  const placeAt = (index: number): Place => stamped.placeOfTime(rows[index]!);
  const lengths = stated ? rows.map(stated) : rowLengths(instants, marksEnd, common.step, zone, placeAt);
  const step = stated ? commonest(lengths)! : common.step;
  const early = stated
    ? instants.findIndex((instant, index) => instant < instants[index - 1]! + lengths[index - 1]!)
    : -1;
  if (early >= 0)
    throw new DataError("this reading begins before the one before it has ended: download one resolution at a time", {
      at: placeAt(early),
    });
  const starts = marksEnd ? instants.map((instant, index) => instant - lengths[index]!) : instants;
  const other = lengths.find((length) => length !== step && length <= HOUR);
  if (other) notes.add(`some rows last ${formatDuration(other)} and the others ${formatDuration(step)}`);
  return { ...common, step, starts, lengths };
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
      `this row comes ${formatDuration(distance)} after the one before it, but the file's step is ${formatDuration(step)}: ` +
        "delete the row if it is a stray one, or set cumulative: true if the column is a running total",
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
