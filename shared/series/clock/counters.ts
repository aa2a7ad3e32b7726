import type { Cell, Row } from "../cells/grid.ts";
import { anyNumber } from "../cells/numbers.ts";
import type { TimeOfDay } from "../cells/stamps.ts";
import { DAY, HOUR, MINUTE } from "../cells/zones.ts";
import { type Column, sampleOf, type Table } from "../table/table.ts";

/** A column that numbers the intervals of each day: hours 1 to 24, or settlement periods 1 to 48. */
export interface Counter {
  readonly column: Column;
  /** Hour 1 is read as the stamp 01:00, which ends it. Other intervals are read as their starts. */
  readonly marks: "start" | "end";
  readonly read: (row: Row) => TimeOfDay | undefined;
}

const LENGTHS = [60, 30, 15, 10, 5].map((minutes) => minutes * MINUTE);

const countIn = (cell: Cell | undefined): number =>
  typeof cell === "string" && /^\d\d?:00$/.test(cell) ? Number.parseInt(cell, 10) : anyNumber(cell);

/** `dates` are the columns that tell one day from the next, and `clock` is one that gives the time by its name or form. */
export function findCounter(table: Table, dates: readonly Column[], clock: Column | undefined): Counter | undefined {
  const dayOf = (row: Row): string => dates.map(({ index }) => row[index]).join();
  const candidates = table.counter
    ? [table.counter.column]
    : clock
      ? [clock]
      : table.columns.filter((column) => !dates.includes(column));
  for (const column of candidates) {
    if (!table.counter && !countsOn(sampleOf(table, column).map(countIn))) continue;
    const highest = new Map<string, number>();
    let lowest = Number.POSITIVE_INFINITY;
    for (const row of table.rows) {
      const count = countIn(row[column.index]);
      if (Number.isNaN(count)) continue;
      highest.set(dayOf(row), Math.max(count, highest.get(dayOf(row)) ?? 0));
      lowest = Math.min(lowest, count);
    }
    const most = [...highest.values()].reduce((one, other) => Math.max(one, other), 0) + 1 - lowest;
    const length = table.counter?.length ?? LENGTHS.find((each) => [DAY - HOUR, DAY, DAY + HOUR].includes(most * each));
    const repeatsDates = highest.size <= table.rows.length / 2;
    if (length === undefined || lowest > 1 || lowest < 0 || !repeatsDates || (clock === column && lowest === 0))
      continue;

    const marks = !table.counter && length === HOUR && lowest === 1 ? "end" : "start";
    const read = (row: Row): TimeOfDay | undefined => {
      const count = countIn(row[column.index]);
      if (!Number.isInteger(count)) return undefined;
      // On a day of 23 or 25 hours, the numbers run on while the clock jumps.
      const elapsed = Math.abs((highest.get(dayOf(row))! + 1 - lowest) * length - DAY) === HOUR;
      return { ms: (marks === "end" ? count : count - lowest) * length, elapsed };
    };
    return { column, marks, read };
  }
  return undefined;
}

/** Whether whole numbers mostly go up or down by one, when they change at all. */
function countsOn(numbers: readonly number[]): boolean {
  const counts = numbers.filter((number) => !Number.isNaN(number));
  const changes = counts
    .slice(1)
    .map((count, index) => Math.abs(count - counts[index]!))
    .filter((change) => change !== 0);
  return (
    counts.length >= 0.8 * numbers.length &&
    counts.every(Number.isInteger) &&
    changes.filter((change) => change === 1).length > 0.8 * changes.length
  );
}
