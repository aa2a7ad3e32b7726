import { DAY, formatDuration, formatTime, HOUR, offsetAt, remainder } from "../cells/zones.ts";
import type { Instants } from "../clock/instants.ts";
import { counted, DataError, type Notes } from "../notes.ts";
import { findInterleaved, findLabel, MixedRowsError } from "./labels.ts";
import { distancesOf, intervalFor, median, type Resampled, resample } from "./moments.ts";
import type { DatedRows } from "./types.ts";

/** A rise this many times faster than any other is another meter's reading, not consumption. */
const JUMP = 1000;
/** One this many times faster may be either. */
const BURST = 50;

/** A running total's rise in each interval. */
export function risesOf(all: Instants, dated: DatedRows, studyStep: number | undefined, notes: Notes): Resampled {
  const present = pick(all, (index) => !Number.isNaN(dated.values[all.rows[index]!]));
  refuseMixed(present, dated);
  const timed = withoutDropouts(present, dated, notes);
  const { rows, instants, zone } = timed;
  if (rows.length < 2)
    throw new DataError("a running total needs two readings or more", {
      key: "cumulative",
      at: dated.placeOfValue(all.rows[0]!),
    });
  const distances = distancesOf(instants);
  // Rounding takes off the noise that subtracting two large readings leaves.
  const rises = distances.map((_, index) =>
    Number((dated.values[rows[index + 1]!]! - dated.values[rows[index]!]!).toFixed(9)),
  );
  const fastest = fastestRate(rises, distances, JUMP);
  const usual = median(distances);
  const amounts = rises.map((rise, index) =>
    rise < 0 || rise / Math.max(distances[index]!, usual) > fastest ? Number.NaN : rise,
  );

  const isOnBeat =
    timed.step <= HOUR &&
    instants.every((instant) => remainder(instant + offsetAt(zone, instant), timed.step) === 0) &&
    usual === timed.step;
  const step = isOnBeat ? timed.step : intervalFor(instants, studyStep);
  notes.add(
    `took the rise of the running total${distances.every((distance) => distance === step) ? "" : `, interpolated onto intervals of ${formatDuration(step)}`}`,
  );
  const breaks = [...amounts.keys()].filter((index) => Number.isNaN(amounts[index]));
  const [first] = breaks;
  if (first !== undefined) {
    const [from, to] = [first, first + 1].map((index) => dated.values[rows[index]!]);
    notes.gapCause = `The running total goes from ${from} to ${to} on line ${dated.placeOfValue(rows[first + 1]!).line}, as at a reset or a change of meter`;
    notes.add(`${counted(breaks.length, "reset")} of the running total read as gaps`);
  }
  const usualTop = fastestRate(rises, distances, BURST);
  const burst = amounts.findIndex((amount, index) => amount / Math.max(distances[index]!, usual) > usualTop);
  if (burst >= 0) {
    notes.warn(
      `the running total rises by ${amounts[burst]} at ${formatTime(instants[burst + 1]!, zone)}, far faster than at any other time: check that the meter was not changed`,
      {
        at: dated.placeOfValue(rows[burst + 1]!),
      },
    );
  }
  const longest = distances.reduce(
    (best, distance, index) => (distance > distances[best]! && amounts[index]! > 0 ? index : best),
    0,
  );
  if (distances[longest]! > Math.max(DAY, 3 * usual)) {
    notes.warn(
      `there is no reading for ${formatDuration(distances[longest]!)} from ${formatTime(instants[longest]!, zone)}, so what was counted then is spread evenly`,
      {
        at: dated.placeOfValue(rows[longest + 1]!),
      },
    );
  }
  return resample(timed, amounts, step, dated);
}

function pick(timed: Instants, keep: (index: number) => boolean): Instants {
  const kept = [...timed.rows.keys()].filter(keep);
  return {
    ...timed,
    rows: kept.map((index) => timed.rows[index]!),
    instants: kept.map((index) => timed.instants[index]!),
  };
}

/** The readings of two registers, sorted into one column, would zigzag and pass for resets. */
function refuseMixed({ rows, instants, zone }: Instants, dated: DatedRows): void {
  const readings = rows.map((row) => dated.values[row]!);
  const fall = readings.findIndex((reading, index) => reading < readings[index - 1]!);
  const label =
    fall < 0
      ? undefined
      : findLabel(dated, rows, (groups) => {
          const latest = new Map<string, number>();
          return readings.filter((reading, index) => {
            const before = latest.get(groups[index]!);
            latest.set(groups[index]!, reading);
            return reading < before!;
          }).length;
        });
  // A new meter's number parts the one fall at which it takes over.
  const isInterleaved =
    label &&
    (findInterleaved(dated, rows) ||
      readings.filter((reading, index) => reading < readings[index - 1]!).length >= label.texts.length);
  if (isInterleaved)
    throw new MixedRowsError(
      `the running total falls at ${formatTime(instants[fall]!, zone)}`,
      label,
      dated.placeOfValue(rows[fall]!),
    );
}

/** Loggers write a zero when they lose the meter. The total then comes back where it was, which no reset does. */
function withoutDropouts(timed: Instants, dated: DatedRows, notes: Notes): Instants {
  const readings = timed.rows.map((row) => dated.values[row]!);
  const usualRise = median(distancesOf(readings).filter((rise) => rise > 0));
  const lost = new Set<number>();
  for (let index = 1; index < readings.length; index++) {
    const before = readings[index - 1]!;
    if (readings[index]! >= before) continue;
    let end = index;
    while (readings[end] === readings[index]) end++;
    const comesBack = readings[end]! >= before && before > BURST * usualRise;
    for (; index < end; index++) if (comesBack) lost.add(index);
    index--;
  }
  if (lost.size > 0)
    notes.add(`left out ${counted(lost.size, "reading")} in which the running total dips and comes back`);
  return lost.size > 0 ? pick(timed, (index) => !lost.has(index)) : timed;
}

/** The fastest rise but for any few that are `factor` times faster than all the others. */
function fastestRate(rises: readonly number[], distances: readonly number[], factor: number): number {
  const usual = median(distances);
  const rates = Float64Array.from(rises, (rise, index) => rise / Math.max(distances[index]!, usual))
    .filter((rate) => rate > 0)
    .sort()
    .reverse();
  const few = rates.subarray(0, Math.ceil(rates.length / 100));
  const last = few.findLastIndex((rate, index) => rate > factor * rates[index + 1]!);
  return rates[last + 1] ?? Number.POSITIVE_INFINITY;
}
