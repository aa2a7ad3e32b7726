import { holdsNumber } from "../cells/amounts.ts";
import { commonest } from "../cells/grid.ts";
import { anyNumber } from "../cells/numbers.ts";
import { parseStamp, parseTimeOfDay, stampOfNumber } from "../cells/stamps.ts";
import { DAY, remainder } from "../cells/zones.ts";
import { TIME_HEADING } from "./header.ts";
import { type Column, columnsOf, sampleOf, type Table, withRows } from "./table.ts";

/** Columns that come with a time, and are no readings. */
const PART_OF_TIME = /^(year|month|week|day|hour|minute|period|interval|duration|he|id|index)\b/i;

/** Splits a table wherever, after a column of times and its values, another column of times begins with its own. */
export function splitSideBySide(table: Table): Table[] {
  const dates = columnsOf(
    table,
    (cell, { name }) => parseStamp(cell) ?? (TIME_HEADING.test(name) ? stampOfNumber(anyNumber(cell)) : undefined),
  );
  if (dates.length < 2) return [table];
  const holdsValues = (column: Column): boolean =>
    !dates.includes(column) &&
    !PART_OF_TIME.test(column.name) &&
    column.name !== "" &&
    !sampleOf(table, column).some((cell) => !holdsNumber(cell));
  const values = table.columns.filter(holdsValues);
  const isSpacer = (column: Column): boolean => column.name === "" && sampleOf(table, column).length === 0;

  const cuts = [0];
  let [time] = dates as [Column];
  for (const next of dates.slice(1)) {
    const from = cuts.at(-1)!;
    const spacer = table.columns.slice(time.index, next.index).findLast(isSpacer);
    const isTwin = stemOf(next) === stemOf(time);
    // Twin tables have their times in the same place, which need not be the first.
    const cut = spacer?.index ?? Math.max(time.index + 1, next.index - (isTwin ? time.index - from : 0));
    const hasValues =
      values.some(({ index }) => index < cut && index >= (spacer || isTwin ? from : time.index)) &&
      values.some(({ index }) => index >= cut);
    const isOtherClock = /utc|gmt|local/i.test(`${time.name} ${next.name}`);
    if (!hasValues || !(spacer || isTwin || (!isOtherClock && ticks(table, next)))) continue;
    cuts.push(spacer ? cut + 1 : cut);
    time = next;
  }
  if (cuts.length === 1) return [table];
  return cuts.map((cut, part) => {
    const columns = table.columns.slice(cut, cuts[part + 1]);
    return withRows({ ...table, columns }, (row) => columns.some(({ index }) => (row[index] ?? "") !== ""));
  });
}

const stemOf = ({ name }: Column): string => name.toLowerCase().replace(/[\d\s._#()]+$/, "");

/** Whether a column's times move on evenly, as a series' own do and the time of a peak or of a correction does not. */
function ticks(table: Table, column: Column): boolean {
  const clock = table.columns[column.index + 1];
  const clocks = clock ? sampleOf(table, clock) : [];
  const times = sampleOf(table, column).map(
    (cell, row) => (parseStamp(cell) ?? stampOfNumber(anyNumber(cell)))?.ms || (parseTimeOfDay(clocks[row])?.ms ?? 0),
  );
  const distances = times.slice(1).map((time, index) => remainder(time - times[index]!, DAY));
  const usual = commonest(distances);
  if (usual === 0) return new Set(sampleOf(table, column)).size === times.length && times.length > 1;
  return distances.filter((distance) => distance === usual).length > distances.length / 2;
}
