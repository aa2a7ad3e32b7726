import { DataError, Notes, quoted } from "../notes.ts";
import { median } from "./moments.ts";
import { readValues } from "./numbers.ts";
import type { DatedRows, ReadingOptions } from "./types.ts";

/** A register stands at least this many of its own steps high. A load that only happens to rise does not. */
const FAR_ABOVE = 100;
const REGISTER_NAME =
  /stand\b|z[äa]e?hlerst|register|reading|cumul|kumul|counter|lifetime|total|index|^state$|^sum$|[12]\.8\.\d/i;

interface Course {
  readonly rises: number;
  readonly falls: number;
  /** How many of its usual rises the first reading comes to, and the median one if it never falls. */
  readonly firstHeight: number;
  readonly height: number;
}

function courseOf(readings: Float64Array | readonly number[]): Course {
  const present = readings.filter((value) => !Number.isNaN(value));
  const rises: number[] = [];
  let falls = 0;
  for (let index = 1; index < present.length; index++) {
    const change = present[index]! - present[index - 1]!;
    if (change > 0) rises.push(change);
    else if (change < 0) falls++;
  }
  const usual = falls > rises.length / 2 ? Number.NaN : median(rises);
  return {
    rises: rises.length,
    falls,
    firstHeight: present[0]! / usual,
    height: falls === 0 ? present[Math.floor((present.length - 1) / 2)]! / usual : Number.NaN,
  };
}

/** One that began long ago may have been reset once or twice. One that begins near zero must never fall. */
function isRegister({ rises, falls, height, firstHeight }: Course): boolean {
  return (
    rises >= 3 && (falls === 0 ? height >= FAR_ABOVE : firstHeight >= FAR_ABOVE && falls <= Math.max(1, rises / 50))
  );
}

/** Whether a column is a running total: as the study says, or else as its numbers plainly show, with a warning. */
export function isRunningTotal(dated: DatedRows, options: ReadingOptions, notes: Notes): boolean {
  const { unit, values, walls, format, files } = dated;
  const { name } = files[0]!.parts[0];
  const told = options.cumulative ?? format.cumulative;
  if (told && unit && !unit.perRow) {
    throw new DataError(
      `a running total is in a unit such as kWh, but this column is in ${unit.label}: leave cumulative out, or choose the column of energy`,
      { key: "cumulative" },
    );
  }
  if (told !== undefined || (unit && !unit.perRow)) return told ?? false;

  const inFileOrder = courseOf(walls.rows.map((row) => values[row]!));
  // Overlapping downloads make a register seem to fall.
  const isSorted =
    inFileOrder.falls === 0 || inFileOrder.falls > inFileOrder.rises / 2 || !(inFileOrder.firstHeight >= FAR_ABOVE);
  const sorted = isSorted
    ? inFileOrder
    : courseOf(
        [...walls.rows.keys()]
          .sort((one, other) => walls.times[one]! - walls.times[other]!)
          .map((index) => values[walls.rows[index]!]!),
      );
  const course = sorted.falls < inFileOrder.falls ? sorted : inFileOrder;
  const isEnergy = unit !== undefined || REGISTER_NAME.test(name);
  const standsStill = course.falls === 0 && course.rises < 3 && walls.rows.some((row) => values[row]! > 0);
  const at = dated.placeOfValue(walls.rows[0]!);
  if (isEnergy && (isRegister(course) || (standsStill && standsAmongRegisters(dated, options)))) {
    notes.warn(readAsTotal(name), { key: "cumulative", at });
    return true;
  }
  const countsRows = !isEnergy && walls.rows.every((row, index) => values[row] === index);
  if ((isRegister(course) && !countsRows) || (isEnergy && course.rises >= 6 && course.falls <= course.rises / 6)) {
    notes.warn(
      `${quoted(name)} hardly ever falls, as a running total, but each row was read as an amount of its own: set cumulative to true or false`,
      { key: "cumulative", at },
    );
  }
  return false;
}

const readAsTotal = (name: string): string =>
  `${quoted(name)} was read as a running total, since it keeps rising and stands far above its own steps: set cumulative to true to be sure, or to false if each row is an amount of its own`;

/** The same for a column of energy in a table without dates. */
export function looksLikeRunningTotal(values: Float64Array, name: string, notes: Notes): boolean {
  const isTotal = isRegister(courseOf(values));
  if (isTotal) notes.warn(readAsTotal(name), { key: "cumulative" });
  return isTotal;
}

/** A register that did not move, such as the day tariff's at a weekend, is known by those beside it. */
function standsAmongRegisters(dated: DatedRows, { decimal }: ReadingOptions): boolean {
  const level = median(dated.values.filter((value) => !Number.isNaN(value)));
  return siblingValues(dated, decimal).some(({ values, unit }) => {
    const course = courseOf(values);
    return (
      unit === dated.files[0]!.parts[0].unit &&
      isRegister(course) &&
      level * course.height >= FAR_ABOVE * median(values.filter((value) => !Number.isNaN(value)))
    );
  });
}

/** How many rows are enough to tell what the other columns are. */
const SAMPLE_ROWS = 200;

/** The first rows of the table's other columns of numbers, oldest first. */
function siblingValues(
  { files: [first], walls, fileStarts }: DatedRows,
  decimal: ReadingOptions["decimal"],
): { values: Float64Array; unit: string | undefined }[] {
  const { table, parts, time } = first!;
  const rows = walls.rows.slice(0, Math.min(SAMPLE_ROWS, fileStarts[1] ?? SAMPLE_ROWS));
  const head = { ...table, rows: rows.map((row) => table.rows[row]!), lines: rows.map((row) => table.lines[row]!) };
  return table.columns.slice(0, 50).flatMap((column) => {
    if (parts.includes(column) || time.columns.includes(column)) return [];
    try {
      return [
        {
          values: readValues(
            { table: head, parts: [column] },
            decimal ?? (table.delimiter === ";" ? undefined : "point"),
            new Notes(),
          ),
          unit: column.unit,
        },
      ];
    } catch (error) {
      if (error instanceof DataError) return [];
      throw error;
    }
  });
}

/**
 * Where a register stands beside the column, and each row goes with its rise since the row before, stamps are the times of readings.
 * The column may be that rise, or the power that makes it.
 */
export function followsRegister(dated: DatedRows, { decimal }: ReadingOptions): boolean {
  const own = dated.walls.rows.slice(0, SAMPLE_ROWS).map((row) => dated.values[row]!);
  return siblingValues(dated, decimal).some(({ values }) => {
    const matches = (lag: number): number => {
      const ratios = values
        .map((value, row) => (value - values[row - 1]!) / own[row + lag]!)
        .filter((ratio) => ratio > 0 && Number.isFinite(ratio));
      const usual = median(ratios);
      return ratios.filter((ratio) => Math.abs(ratio / usual - 1) < 0.01).length;
    };
    // A sum that someone has added in a spreadsheet begins with the first row's own value.
    return (
      values[0] !== own[0] &&
      courseOf(values).falls === 0 &&
      matches(0) > Math.max(3, 2 * matches(-1), own.filter((value) => value > 0).length / 2)
    );
  });
}
