import { holdsNumber } from "../cells/amounts.ts";
import type { Row } from "../cells/grid.ts";
import { isGapMark } from "../cells/numbers.ts";
import { scaleBetween } from "../cells/units.ts";
import { findTimeColumns, type TimeColumns } from "../clock/time-columns.ts";
import { type DateOrder, readWallTimes, type WallTimes } from "../clock/wall-times.ts";
import { DataError, inFile, listed, Notes, placedIn, quoted } from "../notes.ts";
import type { Selection } from "../table/columns.ts";
import { oncePerTable, placeOf } from "../table/table.ts";
import { selectRows, textsOf } from "../table/where.ts";
import { findSortingLabel, MixedRowsError } from "./labels.ts";
import { readValues } from "./numbers.ts";
import type { DatedRows, FileRows, ReadingOptions, Source } from "./types.ts";
import { readUnit } from "./units.ts";

const timeColumnsOf = oncePerTable(findTimeColumns);
/** By the order of day and month that the study gives. */
const wallTimesKnown = oncePerTable(() => new Map<DateOrder | undefined, { walls: WallTimes; notes: Notes }>());

export function readFileRows(source: Source, options: ReadingOptions, wholeTexts: boolean, outer: Notes): FileRows {
  return inFile(source.file, outer, (notes) => {
    const { parts, twins } = source;
    const table = selectRows(source.table, options.where, wholeTexts);
    const { format, sheet, totalsLine, counter } = table;
    const origin =
      format.name !== "table" ? `${format.name} data` : sheet === undefined ? "a table" : `the sheet ${quoted(sheet)}`;
    notes.add(
      `read ${parts.map((column) => quoted(column.name)).join(" + ")} from ${origin}${counter ? " with a day in each row" : ""}`,
    );
    for (const column of table.columns.filter(({ name }) => Object.hasOwn(options.where ?? {}, name))) {
      notes.add(`took the rows whose ${quoted(column.name)} is ${listed(textsOf(table, column))}`);
    }
    if (totalsLine) notes.add(`left out the footer on line ${totalsLine}`);
    if (twins) {
      const name = parts[0].name;
      notes.warn(
        `${twins} columns are called ${quoted(name)}, and the first was read: set column to ${quoted(`${name} #1`)} to be sure, or to ${quoted(`${name} #2`)} for the second`,
        {
          key: "column",
          at: { line: table.headerLine, column: parts[0].index + 1 },
        },
      );
    }

    const selection = { ...source, table };
    const time = timeColumnsOf(table);
    if (time) refuseRowsOfWords(selection, time);
    const values = readValues(selection, options.decimal, notes);
    return { ...selection, ...readUnit(selection, values, time?.columns ?? [], options.unit, notes), values, time };
  });
}

/** A logger's one column may hold a switch's "on" and "off" between a meter's numbers. */
function refuseRowsOfWords(selection: Selection, time: TimeColumns): void {
  const {
    table,
    parts: [{ index }],
  } = selection;
  const isNumber = (row: Row): boolean | undefined => (isGapMark(row[index]) ? undefined : holdsNumber(row[index]));
  const word = table.rows.findIndex((row) => /^\p{L}/u.test(String(row[index])) && isNumber(row) === false);
  const label =
    word >= 0 && table.rows.some(isNumber) ? findSortingLabel(selection, time.columns, isNumber) : undefined;
  // One word under a flag such as "Error" is a damaged row, and no series of its own.
  if (!label || table.rows.filter((row) => isNumber(row) === false).length < 2) return;
  throw new MixedRowsError(`${quoted(table.rows[word]![index])} is not a number`, label, placeOf(table, word, index));
}

/** Puts every file's values in the unit of the first. */
export function inOneUnit(files: readonly FileRows[]): Float64Array[] {
  const [first] = files as [FileRows];
  return files.map(({ file, table, parts, values, unit, writtenUnit }) => {
    const scale =
      unit && first.unit
        ? scaleBetween(unit, first.unit)
        : unit === first.unit && writtenUnit === first.writtenUnit
          ? 1
          : undefined;
    if (scale !== undefined) return scale === 1 ? values : values.map((value) => value * scale);
    const [own, other] = [unit?.label ?? writtenUnit, first.unit?.label ?? first.writtenUnit];
    throw new DataError(
      `this file has ${own ?? "no unit"}, but ${first.file} has ${other ?? "no unit"}: ${own && other ? "download them in the same unit" : "set unit if it holds for both"}`,
      { key: "unit", at: { file, line: table.headerLine, column: parts[0].index + 1 } },
    );
  });
}

/** Joins files in the order of their times, so that one clock is found for them all. */
export function joinFiles(given: DatedRows["files"], options: ReadingOptions, notes: Notes): DatedRows {
  const scaled = inOneUnit(given);
  const read = wallTimesOf(given, options, notes)
    .map((walls, index) => ({ ...given[index]!, values: scaled[index]!, walls }))
    .sort((one, other) => one.walls.times[0]! - other.walls.times[0]!);
  const [first] = read as [(typeof read)[number]];
  const odd = read.find(
    ({ time, table }) =>
      time.marks !== first.time.marks ||
      time.isCounted !== first.time.isCounted ||
      clockWords(time) !== clockWords(first.time) ||
      table.format.offset !== first.table.format.offset,
  );
  if (odd) {
    throw new DataError(
      `this file gives its times in another way than ${first.file}: download them in the same layout`,
      {
        at: { file: odd.file, line: odd.table.headerLine, column: odd.time.columns[0].index + 1 },
      },
    );
  }

  const startsOf = (lengths: readonly number[]): number[] => {
    let sum = 0;
    return lengths.map((length) => {
      sum += length;
      return sum - length;
    });
  };
  const firstRows = startsOf(read.map(({ values }) => values.length));
  const values = new Float64Array(firstRows.at(-1)! + read.at(-1)!.values.length);
  for (const [index, file] of read.entries()) values.set(file.values, firstRows[index]);
  const at = <Result>(row: number, look: (file: (typeof read)[number], own: number) => Result): Result => {
    const index = firstRows.findLastIndex((start) => start <= row);
    return look(read[index]!, row - firstRows[index]!);
  };
  const walls: WallTimes =
    read.length === 1
      ? first.walls
      : {
          ...first.walls,
          rows: read.flatMap(({ walls }, index) => walls.rows.map((row) => row + firstRows[index]!)),
          times: read.flatMap(({ walls }) => walls.times),
          stamps: read.flatMap(({ walls }) => walls.stamps),
        };
  return {
    files: read,
    unit: given[0]!.unit,
    writtenUnit: given[0]!.writtenUnit,
    values,
    walls,
    fileStarts: startsOf(read.map(({ walls }) => walls.rows.length)),
    format: first.table.format,
    time: first.time,
    isBlank: (row) => Number.isNaN(values[row]) || (first.table.format.padsDays === true && values[row] === 0),
    placeOfTime: (row) =>
      at(row, ({ file, table, time }, own) => ({ file, ...placeOf(table, own, time.columns[0].index) })),
    placeOfValue: (row) => at(row, ({ file, table, parts }, own) => ({ file, ...placeOf(table, own, parts[0].index) })),
    cellsOf: (row) => at(row, ({ table }, own) => table.rows[own]!),
    textOf: (row, column) =>
      at(row, ({ table }, own) => {
        const same = table.columns.includes(column) ? column : table.columns.find(({ name }) => name === column.name);
        return String(table.rows[own]![same?.index ?? -1] ?? "");
      }),
  };
}

const clockWords = ({ header }: TimeColumns): string | undefined =>
  /(?<![a-z])(utc|gmt)( ?[+-]\d+)?|(?<![a-z])[cwe]et(?![a-z])/i.exec(header)?.[0].toUpperCase();

/** A file of the first twelve days of a month takes the order of day and month from the others. */
function wallTimesOf(files: DatedRows["files"], { dateOrder }: ReadingOptions, notes: Notes): WallTimes[] {
  let usualOrder: DateOrder | undefined;
  const sure = files.map(({ file, table, time }) => {
    const known = wallTimesKnown(table);
    try {
      const own = known.get(dateOrder)?.notes ?? new Notes();
      const walls = known.get(dateOrder)?.walls ?? readWallTimes(table, time, { dateOrder }, own);
      known.set(dateOrder, { walls, notes: own });
      if (own.warnings.length > 0) return undefined;
      notes.adopt(own);
      usualOrder ??= walls.dateOrder;
      return walls;
    } catch (error) {
      if (error instanceof DataError && error.pointer.key === "dateOrder") return undefined;
      throw placedIn(file, error);
    }
  });
  return files.map(
    ({ file, table, time }, index) =>
      sure[index] ?? inFile(file, notes, (own) => readWallTimes(table, time, { dateOrder, usualOrder }, own)),
  );
}
