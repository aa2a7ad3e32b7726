import { closest } from "fastest-levenshtein";
import { anyNumber, type DecimalMark, isGapMark, markShown, parseNumber } from "../cells/numbers.ts";
import { splitHeader } from "../cells/units.ts";
import { counted, DataError, type Notes, type Place, quoted } from "../notes.ts";
import type { Column, Table } from "./table.ts";

/** A column that was asked for. It has several parts where the format splits the quantity, to be added up. */
export interface Selection {
  readonly table: Table;
  readonly parts: readonly [Column, ...Column[]];
}

const WEATHER_NAMES: Readonly<Record<string, RegExp>> = {
  ghi: /^(g\(h\)|swgdn|irradiance surface|shortwave radiation|global horizontal (ir)?radia\w+|globalstrahlung)$/,
  temperature: /^(t2m|temperature 2m|dry bulb( temperature)?|temp air|air temperature)$/,
};

/** Codes that loggers and weather services write for no value. */
const MISSING_CODES = new Set([-999, -999.9, -999.99, -9999, -9999.9, -9900, -99_999, -999_999]);
const LISTED_COLUMNS = 30;

function folded(text: string): string {
  const plain = text.normalize("NFKC").toLowerCase();
  return plain
    .replace(/[\s_-]+/g, " ")
    .replace(/ ?[[(] ?/g, "(")
    .replace(/ ?[\])]/g, ")")
    .trim();
}

export function selectSheets(tables: readonly Table[], sheet: string | undefined): readonly Table[] {
  if (sheet === undefined) return tables;
  if (tables[0]?.sheet === undefined)
    throw new DataError("the file is no workbook, so it has no sheets", { key: "sheet" });
  const chosen = tables.filter((table) => table.sheet?.trim().toLowerCase() === sheet.trim().toLowerCase());
  if (chosen.length > 0) return chosen;
  const names = tables.map((table) => quoted(table.sheet)).join(", ");
  throw new DataError(`there is no sheet ${quoted(sheet)} with a table. There are: ${names}`, { key: "sheet" });
}

/** Finds a column by its header, with or without its unit, in any letter case. An exact name goes first. */
export function selectColumn(tables: readonly Table[], name: string): Selection {
  const wanted = folded(name);
  const beforeUnit = (text: string): string => text.replace(/\s+[[(].*/s, "");
  const tests: ((column: Column) => boolean)[] = [
    (column) => column.name === name,
    (column) => folded(column.name) === wanted,
    (column) => folded(splitHeader(column.name).bare) === wanted,
    (column) => folded(beforeUnit(column.name)) === wanted || folded(column.name).startsWith(`${wanted}(`),
    (column) => folded(column.name.replace(/(?<=[\])]).*/s, "")) === wanted,
    ({ name, otherName }) =>
      [otherName, splitHeader(otherName).bare, `${otherName} ${name}`, `${name} ${otherName}`, `${name} (${otherName})`]
        .map(folded)
        .includes(wanted),
  ];
  for (const test of tests) {
    const found = tables.flatMap((table) =>
      table.columns.filter(test).map((column): Selection => ({ table, parts: [column] })),
    );
    if (found.length > 0) return onlyOne(found, name);
  }
  const weather = tables.flatMap((table) => weatherColumn(table, wanted));
  if (weather.length > 0) return onlyOne(weather, name);

  const names = tables.flatMap((table) => table.columns.map((column) => column.name.slice(0, 200))).filter(Boolean);
  const listed = names.slice(0, LISTED_COLUMNS).map(quoted).join(", ");
  const isCut = names.length > LISTED_COLUMNS;
  const shortcuts = tables.flatMap(weatherShortcuts);
  const offered = [...shortcuts.map((shortcut) => shortcut.name), ...names];
  const nearest =
    offered.find((other) => folded(other).startsWith(wanted)) ?? (isCut ? closest(name, names) : undefined);
  const more = [
    isCut ? ", …" : "",
    ...shortcuts.map((shortcut) => `; ${shortcut.name} stands for ${shortcut.parts.join(" + ")}`),
    nearest === undefined ? "" : `. The nearest is ${quoted(nearest)}`,
  ].join("");
  const at = { line: tables[0]!.headerLine, column: 1 };
  throw new DataError(`there is no column ${quoted(name)}. There are: ${listed}${more}`, { key: "column", at });
}

/** The columns that `ghi` and `temperature` stand for, where the table calls them something else. */
export function weatherShortcuts(table: Table): { name: string; parts: string[] }[] {
  return Object.keys(WEATHER_NAMES)
    .filter((name) => name !== "ghi" || typeof table.format.ghi !== "string")
    .filter((name) => !table.columns.some((column) => folded(splitHeader(column.name).bare) === name))
    .flatMap((name) =>
      weatherColumn(table, name).map(({ parts }) => ({ name, parts: parts.map((part) => part.name) })),
    );
}

function weatherColumn(table: Table, wanted: string): Selection[] {
  if (wanted !== "ghi" && wanted !== "temperature") return [];
  const { ghi, temperature } = table.format;
  if (wanted === "ghi" && typeof ghi === "string") {
    throw new DataError(`the file has no ghi: ${ghi}`, { key: "column", at: { line: table.headerLine, column: 1 } });
  }
  const names = wanted === "ghi" ? (ghi as readonly string[] | undefined) : temperature && [temperature];
  const [first, ...rest] = names
    ? table.columns.filter((column) => names.some((name) => folded(name) === folded(column.name)))
    : table.columns.filter((column) => WEATHER_NAMES[wanted]!.test(folded(splitHeader(column.name).bare))).slice(0, 1);
  return first ? [{ table, parts: [first, ...rest] }] : [];
}

function onlyOne(found: readonly Selection[], name: string): Selection {
  const [first, second] = found as [Selection, Selection?];
  if (!second) return first;
  if (first.table !== second.table) {
    const sheets = found.map(({ table }) => quoted(table.sheet)).join(", ");
    throw new DataError(`the sheets ${sheets} each have a column ${quoted(name)}: set sheet`, { key: "sheet" });
  }
  const fullName = ({ parts: [column] }: Selection): string => quoted(`${column.name} ${column.otherName}`.trim());
  const names = found.slice(0, LISTED_COLUMNS).map(fullName).join(", ");
  const at = { line: second.table.headerLine, column: second.parts[0].index + 1 };
  throw new DataError(`${quoted(name)} fits several columns: ${names}. Give column the whole name`, {
    key: "column",
    at,
  });
}

export function placeOf(table: Table, row: number, column: number): Place {
  return { line: table.lines[row]!, column: column + 1 };
}

/** The unit as the file writes it: in the header, or all the way down a column named "unit" that can only mean this one. */
export function writtenUnit({ table, parts: [column] }: Selection): string | undefined {
  const holdsUnits = (each: Column): boolean => /^(units?|einheit)$/i.test(each.name);
  const holdsValues = (each: Column): boolean =>
    !/time|date|start|end/i.test(each.name) && !Number.isNaN(anyNumber(table.rows[0]![each.index]));
  const isAlone = !table.columns.some((each) => each !== column && holdsValues(each));
  const beside = table.columns.find((each) => holdsUnits(each) && (isAlone || each.index === column.index + 1));
  if (column.unit !== undefined || !beside) return column.unit;
  const unitIn = (row: Table["rows"][number]): string => String(row[beside.index] ?? "");
  const unit = table.rows.map(unitIn).find(Boolean);
  const other = table.rows.findIndex((row) => unitIn(row) !== "" && unitIn(row) !== unit);
  if (other < 0) return unit;
  throw new DataError(`the unit changes from ${quoted(unit)} to ${quoted(unitIn(table.rows[other]!))}`, {
    at: placeOf(table, other, beside.index),
  });
}

/** One number for each row in the file's own unit, NaN for a gap. */
export function readValues({ table, parts }: Selection, decimal: DecimalMark | undefined, notes: Notes): Float64Array {
  if (table.overflow) {
    throw new DataError(
      "this row has more cells than the header. If its numbers hold commas, put them in quotes or save with semicolons",
      { at: table.overflow },
    );
  }
  return parts
    .map((column) => readPart(table, column, decimal ?? findDecimalMark(table, column), notes))
    .reduce((sum, part) => sum.map((value, row) => value + part[row]!));
}

function readPart(table: Table, column: Column, mark: DecimalMark, notes: Notes): Float64Array {
  const values = new Float64Array(table.rows.length);
  let lowest = 0;
  table.rows.forEach((row, index) => {
    const cell = row[column.index];
    const value = parseNumber(cell, mark);
    if (Number.isNaN(value) && !isGapMark(cell)) {
      const at = placeOf(table, index, column.index);
      if (!markShown(cell)) throw new DataError(`${quoted(cell)} in ${quoted(column.name)} is not a number`, { at });
      throw new DataError(`${quoted(cell)} is not a number with a decimal ${mark}, as the column is read`, {
        key: "decimal",
        at,
      });
    }
    values[index] = value;
    if (value < lowest && !MISSING_CODES.has(value)) lowest = value;
  });

  // In a column that does reach such depths, as a net flow may, -999 is a value like any other.
  const isCode = (value: number): boolean =>
    table.format.isMissing?.(column.name, value) === true || (MISSING_CODES.has(value) && value < 2 * lowest);
  const codes = values.filter(isCode);
  if (codes.length > 0) notes.add(`${counted(codes.length, "missing-value code")} (${codes[0]}) read as gaps`);
  if (mark === "comma") notes.add("numbers read with a decimal comma");
  return values.map((value) => (isCode(value) ? Number.NaN : value));
}

function findDecimalMark(table: Table, column: Column): DecimalMark {
  const shown = { point: 0, comma: 0, either: 0 };
  for (const row of table.rows) {
    const mark = markShown(row[column.index]);
    if (mark) shown[mark]++;
  }
  if (shown.point + shown.comma > 0 || shown.either === 0) return shown.comma > shown.point ? "comma" : "point";

  const open = table.rows.findIndex((row) => markShown(row[column.index]) === "either");
  const cell = String(table.rows[open]![column.index]);
  const elsewhere = new Set<string | undefined>();
  for (const row of table.rows) for (const other of row) elsewhere.add(markShown(other));
  if (elsewhere.has("point") !== elsewhere.has("comma")) return elsewhere.has("point") ? "point" : "comma";
  if (table.format.decimal === "ungrouped") return cell.includes(".") ? "point" : "comma";
  if (table.format.decimal) return table.format.decimal;
  // Where the comma is a decimal mark, spreadsheets and programs do not put it between cells or leave out the tabs.
  if (cell.includes(".") && table.delimiter !== ";" && table.delimiter !== "\t" && !elsewhere.has("comma"))
    return "point";
  throw new DataError(
    `${quoted(cell)} may be ${parseNumber(cell, "point")} or ${parseNumber(cell, "comma")}, and no other number ` +
      "tells which: set decimal to point or comma",
    { key: "decimal", at: placeOf(table, open, column.index) },
  );
}
