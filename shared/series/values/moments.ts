import { formatDuration, formatSpan, HOUR, MINUTE, offsetAt, remainder } from "../cells/zones.ts";
import type { Instants } from "../clock/instants.ts";
import type { Timeline } from "../clock/timeline.ts";
import { MAX_STEPS } from "../limits.ts";
import { DataError } from "../notes.ts";
import type { DatedRows } from "./types.ts";

/** Values on equal intervals, made from readings at any times. */
export interface Resampled {
  readonly timeline: Timeline;
  readonly values: Float64Array;
}

export function median(numbers: ArrayLike<number>): number {
  return new Float64Array(numbers).sort()[Math.floor((numbers.length - 1) / 2)] ?? Number.NaN;
}

export function distancesOf(instants: readonly number[]): number[] {
  return instants.slice(1).map((instant, index) => instant - instants[index]!);
}

/** Intervals for uneven readings: the study's steps, but hours at most. With no study, about as long as the readings'. */
export function intervalFor(instants: readonly number[], studyStep: number | undefined): number {
  if (studyStep !== undefined && studyStep >= MINUTE) return studyStep % HOUR === 0 ? HOUR : studyStep;
  const usual = median(distancesOf(instants));
  return [60, 30, 15, 5].map((minutes) => minutes * MINUTE).find((length) => length <= 1.1 * usual) ?? MINUTE;
}

/**
 * Shares out what was counted between each reading and the next among intervals of `step`, by their overlap. NaN makes
 * a gap of every interval that it touches. An interval at either end counts if the readings cover half of it, and is
 * completed at the rate of that part.
 */
export function resample(timed: Instants, amounts: readonly number[], step: number, dated: DatedRows): Resampled {
  const { instants, marksEnd: _marksEnd, ...common } = timed;
  const [first, last] = [instants[0]!, instants.at(-1)!];
  const start = first + step / 2 - remainder(first + step / 2 + offsetAt(timed.zone, first), step);
  const count = Math.round((last - start) / step);
  const at = dated.placeOfTime(timed.rows.at(-1)!);
  const runs = `the readings run from ${formatSpan({ start: first, end: last }, timed.zone)}`;
  if (count < 1) throw new DataError(`${runs}, which is too short for a step of ${formatDuration(step)}`, { at });
  if (count > MAX_STEPS)
    throw new DataError(`${runs}, which is over the limit of ${MAX_STEPS} steps of ${formatDuration(step)}`, { at });

  const starts = Array.from({ length: count }, (_, index) => start + index * step);
  const rows: number[] = [];
  let reading = 0;
  const values = Float64Array.from(starts, (from) => {
    while (instants[reading + 1]! <= from) reading++;
    let [sum, row] = [0, timed.rows[reading + 1]!];
    for (let each = reading; each < amounts.length && instants[each]! < from + step; each++) {
      const [begins, ends] = [instants[each]!, instants[each + 1]!];
      if (Number.isNaN(amounts[each]) && !Number.isNaN(sum)) row = timed.rows[each + 1]!;
      sum +=
        amounts[each]! *
        (ends === begins ? 1 : (Math.min(ends, from + step) - Math.max(begins, from)) / (ends - begins));
    }
    rows.push(row);
    return (sum * step) / (Math.min(last, from + step) - Math.max(first, from));
  });
  return { values, timeline: { ...common, rows, starts, lengths: starts.map(() => step), step } };
}
