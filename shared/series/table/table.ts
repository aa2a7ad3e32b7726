import type { Cell, Grid, Row } from "../cells/grid.ts";
import { isGapMark } from "../cells/numbers.ts";
import { parseStamp } from "../cells/stamps.ts";
import { splitHeader } from "../cells/unit-names.ts";
import { isOtherUnit, parseUnit } from "../cells/units.ts";
import type { Place } from "../notes.ts";
import type { Format } from "../providers/format.ts";
import { recogniseFormat } from "../providers/providers.ts";
import type { Header } from "./header.ts";
import { HEAD_ROWS, kindOf, widthOf } from "./kinds.ts";

export interface Column {
  readonly index: number;
  readonly name: string;
  /** What the header's other rows call it. */
  readonly otherNames: readonly string[];
  /** As the header writes it. */
  readonly unit: string | undefined;
}

/** Rows of data under their header, without titles, footers and empty rows. */
export interface Table extends Grid {
  readonly format: Format;
  readonly columns: readonly Column[];
  readonly headerLine: number;
  /** The rows above the header, its own first. They may give the unit. */
  readonly titles: readonly (readonly Row[])[];
  /** The lines of empty rows among the data. */
  readonly emptyLines: readonly number[];
  /** The line of the first footer row that holds numbers, such as totals. */
  readonly totalsLine?: number | undefined;
  /** Where a row first has more cells than the header. */
  readonly overflow?: Place | undefined;
  /** Where a cell stands in the file, if the table is laid out differently there. */
  readonly columnInFile?: (row: Row, column: number) => number;
  /** The column that counts each day's intervals from 1, and their length, if the layout gives them. */
  readonly counter?: { readonly column: Column; readonly length: number };
  /** Whether its columns are left out of a listing, as the daily totals beside a day's values are. */
  readonly unlisted?: boolean;
}

/** Where in a grid one table stands. */
export interface Block {
  readonly header: Header;
  readonly titles: Table["titles"];
  /** The indices of its rows of data. */
  readonly rows: number[];
  readonly emptyLines: readonly number[];
  /** The index of the first row below all data. */
  readonly end: number;
}

const SAMPLE_ROWS = 200;

export function toTable(grid: Grid, { header, titles, emptyLines, end, ...block }: Block): Table {
  const above = titles[0] ?? [];
  const footer = grid.rows.slice(end, end + HEAD_ROWS);
  const text = [...above, ...footer].map((row) => row.join().slice(0, 2000)).join("\n");
  const format = recogniseFormat({ above, header: header.names.map((name) => name.normalize("NFKC")), text });
  const rows = block.rows.map((index) => grid.rows[index]!);
  const lines = block.rows.map((index) => grid.lines[index]!);

  // A column of dates often has no name, and may come last.
  const width = Math.max(
    ...[header.names, ...header.otherRows].map(widthOf),
    rows[0]!.slice(0, header.names.length).findLastIndex(parseStamp) + 1,
  );
  const isImplied = header.top === header.bottom;
  const splitsNumbers = !isImplied && (grid.delimiter === "," || grid.delimiter === " ");
  const tooWide = splitsNumbers ? rows.findIndex((row) => row.length > width && widthOf(row) > width) : -1;
  const totals = footer.findIndex((row) => row.some((cell) => kindOf(cell) === "n"));
  return {
    ...grid,
    rows,
    lines,
    format,
    columns: Array.from({ length: width }, (_, index) => describeColumn(header, index, format)),
    headerLine: isImplied ? 1 : grid.lines[header.top]!,
    titles,
    emptyLines: emptyLines.filter((line) => line > lines[0]! || width === 1),
    totalsLine: totals < 0 ? undefined : grid.lines[end + totals],
    overflow: tooWide < 0 ? undefined : { line: lines[tooWide]!, column: width + 1 },
  };
}

export function describeColumn({ names, otherRows }: Header, index: number, format?: Format): Column {
  const otherNames = otherRows.map((row) => row[index] ?? "").filter(Boolean);
  const name = names[index] || otherNames[0] || "";
  const alone = otherNames
    .map((other) => other.replace(/^[[(](.*)[\])]$/, "$1"))
    .filter((other) => parseUnit(other) || isOtherUnit(other));
  const written = [
    format?.unitOf?.(name),
    splitHeader(name).unit,
    ...alone,
    ...otherNames.map((other) => splitHeader(other).unit),
  ];
  const unit = written.find((text) => text && parseUnit(text)) ?? written.find((text) => text && text !== "-");
  return { index, name, otherNames, unit };
}

export function placeOf(table: Table, row: number, column: number): Place {
  return { line: table.lines[row]!, column: (table.columnInFile?.(table.rows[row]!, column) ?? column) + 1 };
}

/** The table with only some of its rows. */
export function withRows(table: Table, keep: (row: Row) => boolean): Table {
  const kept = [...table.rows.keys()].filter((index) => keep(table.rows[index]!));
  return { ...table, rows: kept.map((index) => table.rows[index]!), lines: kept.map((index) => table.lines[index]!) };
}

/** A column's cells in the first rows, without gaps. */
export function sampleOf(table: Table, column: Column): Cell[] {
  const cells = table.rows.slice(0, SAMPLE_ROWS).map((row) => row[column.index] ?? "");
  return cells.filter((cell) => !isGapMark(cell));
}

/** The columns in which at least half of the first cells can be read in this way. */
export function columnsOf(table: Table, read: (cell: Cell, column: Column) => unknown): Column[] {
  return table.columns.filter((column) => {
    const cells = sampleOf(table, column);
    return cells.filter((cell) => read(cell, column) !== undefined).length >= Math.max(1, cells.length / 2);
  });
}

/** Remembers what is found out about a table, for its other columns. */
export function oncePerTable<Found>(find: (table: Table) => Found): (table: Table) => Found {
  const known = new WeakMap<Table, Found>();
  return (table) => {
    if (!known.has(table)) known.set(table, find(table));
    return known.get(table) as Found;
  };
}
