import { DAY, formatTime, HOUR, offsetAt } from "../cells/zones.ts";
import { liesInClockChange } from "../clock/clock.ts";
import type { Instants } from "../clock/instants.ts";
import { counted, DataError, lineOf, type Notes } from "../notes.ts";
import { findLabel, MixedRowsError } from "./labels.ts";
import type { DatedRows } from "./types.ts";

/** How closely a day's total must match the sum of its rounded rows. */
const TOTAL_TOLERANCE = 0.005;

/**
 * Leaves one row for each instant. A repeat of the same value, as from overlapping downloads, and a day's total under
 * the stamp of its midnight are left out. Rows that disagree are refused, with the likely cause.
 */
export function withoutRepeats(timed: Instants, dated: DatedRows, notes: Notes): Instants {
  const isRepeat = (index: number): boolean => timed.instants[index] === timed.instants[index - 1];
  if (!timed.instants.some((_, index) => isRepeat(index))) return timed;
  const repeats = [...timed.instants.keys()].filter(isRepeat);
  const valueAt = (index: number): number => dated.values[timed.rows[index]!]!;
  const fault = (index: number, other: number): { cause: string; at: ReturnType<DatedRows["placeOfTime"]> } => {
    const at = dated.placeOfTime(timed.rows[index]!);
    const cause = `the time ${formatTime(timed.instants[index]!, timed.zone)} is also on ${lineOf(dated.placeOfTime(timed.rows[other]!), at)}`;
    return { cause, at };
  };
  const wallAt = (index: number): number => timed.instants[index]! + offsetAt(timed.zone, timed.instants[index]!);
  const first = fault(repeats[0]!, repeats[0]! - 1);

  const totals = findDayTotals(timed, valueAt, wallAt);
  const kept: number[] = [];
  let clash: ReturnType<typeof fault> | undefined;
  let blanks = 0;
  for (let index = 0; index < timed.rows.length; index++) {
    if (totals.has(index)) continue;
    const held = kept.at(-1) ?? -1;
    const [value, other] = [valueAt(index), valueAt(held)];
    if (timed.instants[index] !== timed.instants[held]) kept.push(index);
    else if (Number.isNaN(value) !== Number.isNaN(other)) {
      // The earlier download may have come before the meter had reported.
      blanks++;
      if (Number.isNaN(other)) kept[kept.length - 1] = index;
    } else if (Math.abs(value - other) > 1e-9 * Math.abs(value)) {
      const { cause, at } = clash ?? fault(index, held);
      clash ??= { cause: `${cause}, with ${other} there and ${value} here`, at };
    }
  }

  const label =
    clash || blanks > kept.length / 4
      ? findLabel(dated, timed.rows, (groups) => countRepeats(timed.instants, groups))
      : undefined;
  const isClockChange =
    repeats.length <=
      (HOUR / timed.step + 1) * Math.ceil((timed.instants.at(-1)! - timed.instants[0]! + 1) / (360 * DAY)) &&
    repeats.every((index) => liesInClockChange(wallAt(index), "back"));
  if (
    isClockChange &&
    timed.zone.isUniversal &&
    dated.walls.stamps[0]!.offset === undefined &&
    (clash || !timed.zoneKnown)
  ) {
    throw new DataError(
      `${first.cause}, as when the clocks go back: set timezone to the file's own, such as America/Chicago`,
      { key: "timezone", at: first.at },
    );
  }
  if (label) throw new MixedRowsError(first.cause, label, first.at);
  if (timed.step >= DAY && repeats.length > kept.length) {
    throw new DataError(
      `${first.cause}, and no column was found to give the time of day: write it as 13:15, beside the date or in a column of its own`,
      { at: first.at },
    );
  }
  if (clash) throw new DataError(`${clash.cause}: delete the row that is wrong`, { at: clash.at });

  if (totals.size > 0) notes.add(`left out ${counted(totals.size, "row")} with a day's total`);
  if (repeats.length > totals.size) notes.add(`left out ${counted(repeats.length - totals.size, "repeated row")}`);
  return {
    ...timed,
    rows: kept.map((index) => timed.rows[index]!),
    instants: kept.map((index) => timed.instants[index]!),
  };
}

/** How many rows have the instant of an earlier one in their group. */
function countRepeats(instants: readonly number[], groups: readonly string[]): number {
  const latest = new Map<string, number>();
  let repeats = 0;
  for (const [index, instant] of instants.entries()) {
    if (latest.get(groups[index]!) === instant) repeats++;
    latest.set(groups[index]!, instant);
  }
  return repeats;
}

/** Of two rows at a midnight, the one that is the sum of that day's other rows. */
function findDayTotals(
  { instants, step, marksEnd }: Instants,
  valueAt: (index: number) => number,
  wallAt: (index: number) => number,
): Set<number> {
  const totals = new Set<number>();
  for (let index = 0; index < instants.length && step < DAY; index++) {
    if (instants[index] !== instants[index + 1] || wallAt(index) % DAY !== 0 || instants[index] === instants[index + 2])
      continue;
    let [rest, end] = [0, index + 2];
    for (; end < instants.length && wallAt(end) < wallAt(index) + DAY; end++) rest += valueAt(end) || 0;
    const closing = marksEnd
      ? [end, end + 1].filter((each) => instants[each] === instants[end]).map(valueAt)
      : undefined;
    const isTotal = (one: number, other: number): boolean =>
      (closing ?? [valueAt(other)]).some(
        (edge) => Math.abs(valueAt(one) - rest - edge) <= TOTAL_TOLERANCE * Math.abs(valueAt(one)),
      );
    if (end - index < 4 || valueAt(index) === valueAt(index + 1)) continue;
    if (isTotal(index, index + 1)) totals.add(index);
    else if (isTotal(index + 1, index)) totals.add(index + 1);
  }
  return totals;
}
