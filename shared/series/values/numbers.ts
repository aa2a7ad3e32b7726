import { parseAmount } from "../cells/amounts.ts";
import type { Cell } from "../cells/grid.ts";
import { type DecimalMark, isGapMark, markShown, parseNumber } from "../cells/numbers.ts";
import { counted, DataError, type Notes, quoted } from "../notes.ts";
import type { Selection } from "../table/columns.ts";
import { type Column, placeOf, type Table } from "../table/table.ts";

/** Codes that loggers and weather services write for no value. */
const MISSING_CODES = new Set([-999, -999.9, -999.99, -9999, -9999.9, -9900, -99_999, -999_999]);

/** A cell without the currency or unit beside its number. */
const withoutSign = (cell: Cell | undefined): Cell | undefined =>
  typeof cell === "string" && /[^-\d.,]/.test(cell) ? (parseAmount(cell)?.number ?? cell) : cell;

/** One number for each row as it is written, NaN for a gap. */
export function readValues({ table, parts }: Selection, decimal: DecimalMark | undefined, notes: Notes): Float64Array {
  if (table.overflow) {
    throw new DataError(
      "this row has more cells than the header. If its numbers hold commas, put them in quotes or save with semicolons",
      { at: table.overflow },
    );
  }
  return parts
    .map((column) => {
      const cells = table.rows.map((row) => withoutSign(row[column.index]));
      return readPart(table, column, cells, decimal ?? findDecimalMark(table, column, cells), notes);
    })
    .reduce((sum, part) => sum.map((value, row) => value + part[row]!));
}

function readPart(
  table: Table,
  column: Column,
  cells: readonly (Cell | undefined)[],
  mark: DecimalMark,
  notes: Notes,
): Float64Array {
  const values = new Float64Array(table.rows.length);
  let lowest = 0;
  cells.forEach((cell, index) => {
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

function findDecimalMark(table: Table, column: Column, cells: readonly (Cell | undefined)[]): DecimalMark {
  const shown = { point: 0, comma: 0, either: 0 };
  for (const cell of cells) {
    const mark = markShown(cell);
    if (mark) shown[mark]++;
  }
  if (shown.point + shown.comma > 0 || shown.either === 0) return shown.comma > shown.point ? "comma" : "point";

  const open = cells.findIndex((cell) => markShown(cell) === "either");
  const cell = String(cells[open]);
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
