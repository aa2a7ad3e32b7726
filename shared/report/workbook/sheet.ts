import writeExcelFile, { type Cell } from "write-excel-file/node";

export interface SheetColumn {
  readonly name: string;
  readonly unit?: string | undefined;
  /** A share, which is shown as a percentage. */
  readonly isShare?: boolean;
  /** Without one, it follows the size of the column's numbers. */
  readonly format?: string | undefined;
}

export interface Sheet {
  readonly name: string;
  readonly columns: readonly SheetColumn[];
  readonly rows: readonly (readonly unknown[])[];
}

/** Excel refuses a longer text in one cell. */
const MOST_CHARACTERS = 32_767;
const HEADER = { fontWeight: "bold", backgroundColor: "#eef0f2" } as const;

/** Each sheet has a row of names and, if any column has one, a row of units. These and its first column are frozen. */
export async function writeWorkbook(sheets: readonly Sheet[]): Promise<Uint8Array> {
  const laidOut = sheets.map(({ name, columns, rows }) => {
    const values = columns.map((_, at) => rows.map((row) => row[at]));
    const formats = columns.map((column, at) => column.format ?? (column.isShare ? "0.0%" : formatFor(values[at]!)));
    const aligned = (at: number) =>
      ({ align: values[at]!.some((value) => typeof value === "number") ? "right" : "left" }) as const;
    const header = [columns.map((column) => column.name), columns.map(({ unit = "" }) => unit)]
      .filter((texts) => texts.some(Boolean))
      .map((texts) => texts.map((text, at): Cell => ({ ...textCell(text), ...HEADER, ...aligned(at) })));
    return {
      sheet: name,
      data: [...header, ...rows.map((row) => formats.map((format, at) => cellOf(row[at], format)))],
      columns: columns.map((column, at) => ({ width: widthFor([column.name, column.unit, ...values[at]!]) })),
      stickyRowsCount: header.length,
      stickyColumnsCount: 1,
    };
  });
  return writeExcelFile(laidOut).toBuffer();
}

/** Stored as text and formatted as text, so that "=1+1" or "1-2" stays what it is, even when the cell is edited. */
function textCell(text: string): { value: string; type: StringConstructor; format: string } {
  return { value: text.slice(0, MOST_CHARACTERS), type: String, format: "@" };
}

function cellOf(value: unknown, format: string): Cell {
  if (value === undefined || value === null) return null;
  if (typeof value === "number") return { value, type: Number, format };
  if (typeof value === "boolean") return value;
  return textCell(typeof value === "string" ? value : JSON.stringify(value));
}

/** Four digits of the largest number. The cells keep every digit. */
function formatFor(values: readonly unknown[]): string {
  const numbers = values.filter((value) => typeof value === "number");
  const largest = numbers.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  if (largest >= 1000 || numbers.every(Number.isInteger)) return "#,##0";
  return largest < 1e-3 ? "0.000E+00" : `0.${"0".repeat(3 - Math.floor(Math.log10(largest)))}`;
}

/** In characters. */
function widthFor(values: readonly unknown[]): number {
  const lengthOf = (value: unknown): number =>
    typeof value === "number" ? 1.4 * Math.log10(1 + Math.abs(value)) + 3 : `${value ?? ""}`.length;
  return Math.min(70, Math.ceil(2 + values.reduce((most: number, value) => Math.max(most, lengthOf(value)), 8)));
}
