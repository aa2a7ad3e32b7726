import { type Cell, commonest, type Grid, type Row } from "../cells/grid.ts";
import { anyNumber, isGapMark } from "../cells/numbers.ts";
import { parseStamp } from "../cells/stamps.ts";
import { isOtherUnit, parseUnit, splitHeader } from "../cells/units.ts";
import { DataError, type Place } from "../notes.ts";
import { type Format, impliedHeader, recogniseFormat } from "../providers/providers.ts";

export interface Column {
  readonly index: number;
  readonly name: string;
  /** What a second header row calls it. */
  readonly otherName: string;
  /** As the file writes it. */
  readonly unit: string | undefined;
}

/** The data rows of a grid under their header, without titles, footers and empty rows. */
export interface Table extends Grid {
  readonly format: Format;
  readonly columns: readonly Column[];
  readonly headerLine: number;
  /** The lines of empty rows among the data. */
  readonly emptyLines: readonly number[];
  /** The line of the first footer row that holds numbers, such as totals. */
  readonly totalsLine: number | undefined;
  /** Where a row first has more cells than the header. */
  readonly overflow: Place | undefined;
}

interface Header {
  readonly names: readonly string[];
  readonly otherNames: readonly string[];
  readonly line: number;
  /** The indices of the header's first row and of the row below its last. */
  readonly top: number;
  readonly bottom: number;
}

/** How far down a header is looked for. */
const HEAD_ROWS = 400;
const TOTAL =
  /^(grand )?(totals?|sum|summe|gesamt\w*|mean|average|avg|mittel\w*|durchschnitt|min(imum)?|max(imum)?)\b/i;

/** A stamp, a number, a word or a gap, by its first letter. */
type Kind = "s" | "n" | "w" | "g";

function kindOf(cell: Cell): Kind {
  if (isGapMark(cell)) return "g";
  if (!Number.isNaN(anyNumber(cell))) return "n";
  return parseStamp(cell) ? "s" : "w";
}

const isEmpty = (row: Row): boolean => row.every((cell) => cell === "");
export const isDashes = (row: Row): boolean => /^-+$/.test(row.join(""));
const widthOf = (row: Row): number => row.findLastIndex((cell) => cell !== "") + 1;
const isRule = (row: Row): boolean => /^([*=_#]{3,}|[-:]{7,}|```\w*)$/.test(row.join(""));

export function findTable(grid: Grid): Table {
  const head = grid.rows.slice(0, HEAD_ROWS);
  const kinds = head.map((row) => row.slice(0, widthOf(row)).map(kindOf).join(""));
  const pattern = usualPattern(kinds);
  const implied = impliedHeader(head);
  const header: Header = implied
    ? { names: implied.header, otherNames: [], line: 1, top: implied.after + 1, bottom: implied.after + 1 }
    : findHeader(grid, kinds, pattern);

  let end = grid.rows.length;
  while (end > header.bottom && isFooter(grid.rows[end - 1]!, pattern)) end--;
  const above = grid.rows.slice(0, header.top);
  const footer = grid.rows.slice(end, end + HEAD_ROWS);
  const text = [...above, ...footer].map((row) => row.join().slice(0, 2000)).join("\n");
  const format = recogniseFormat({ above, header: header.names.map((name) => name.normalize("NFKC")), text });

  const rows: Row[] = [];
  const lines: number[] = [];
  const emptyLines: number[] = [];
  const headerRow = grid.rows[header.top]?.join();
  for (let index = header.bottom; index < end; index++) {
    const row = grid.rows[index]!;
    const line = grid.lines[index]!;
    // Downloads that were pasted together repeat their header.
    const repeatsHeader = !implied && row[0] === header.names[0] && row.join() === headerRow;
    const underlinesHeader = rows.length === 0 && (isRule(row) || (pattern.includes("s") && isDashes(row)));
    if (isEmpty(row)) emptyLines.push(line);
    else if (!repeatsHeader && !underlinesHeader && !String(row[0]).startsWith("# ")) {
      rows.push(row);
      lines.push(line);
    }
  }
  if (rows.length === 0)
    throw new DataError("there is no data below the header", { at: { line: header.line, column: 1 } });

  const width = Math.max(widthOf(header.names), widthOf(header.otherNames));
  const splitsNumbers = !implied && (grid.delimiter === "," || grid.delimiter === " ");
  const tooWide = splitsNumbers ? rows.findIndex((row) => row.length > width && widthOf(row) > width) : -1;
  const totals = footer.findIndex((row) => row.some((cell) => kindOf(cell) === "n"));
  return {
    ...grid,
    rows,
    lines,
    format,
    columns: Array.from({ length: width }, (_, index) => describeColumn(header, index, format)),
    headerLine: header.line,
    emptyLines: emptyLines.filter((line) => line > lines[0]! || width === 1),
    totalsLine: totals < 0 ? undefined : grid.lines[end + totals],
    overflow: tooWide < 0 ? undefined : { line: lines[tooWide]!, column: width + 1 },
  };
}

/** The kinds of a data row's cells. Data comes after any metadata, so the later of two equally common patterns wins. */
function usualPattern(kinds: readonly string[]): string {
  const withNumbers = kinds.filter((row) => row.includes("n") || /s.*g|^s$/.test(row));
  const stamped = withNumbers.filter((row) => row.includes("s"));
  const candidates = stamped.length > 1 && stamped.length >= withNumbers.length / 8 ? stamped : withNumbers;
  const pattern = commonest(candidates.toReversed());
  if (pattern === undefined) throw new DataError("the file has no rows of numbers");
  return pattern;
}

function findHeader(grid: Grid, kinds: readonly string[], pattern: string): Header {
  const numeric = [...pattern].flatMap((kind, index) => (kind === "n" ? [index] : []));
  const stamp = pattern.indexOf("s");
  const isData = (row: string): boolean =>
    stamp >= 0
      ? row[stamp] === "s"
      : row.length >= pattern.length && numeric.every((index) => row[index] !== "w") && row.includes("n");
  const isText = (index: number): boolean => /^[wg]*w[wg]*$/.test(kinds[index] ?? "") && !isRule(grid.rows[index]!);
  const covers = (index: number): boolean => isText(index) && kinds[index]!.length > (numeric[0] ?? 0);

  let bottom: number | undefined;
  for (let first = 0; first < kinds.length && bottom === undefined; first++) {
    if (!isData(kinds[first]!)) continue;
    const above = kinds
      .slice(0, first)
      .flatMap((row, index) => (row === "" || isRule(grid.rows[index]!) ? [] : [index]));
    // Between the header and the first whole row may stand rows with gaps or damage. A header may also hold numbers.
    const nearest = above.at(-1) ?? -1;
    const holdsNumbers = stamp >= 0 && /^(time|date|zeit|datum)/i.test(String(grid.rows[nearest]?.[stamp]));
    bottom = holdsNumbers ? nearest : (above.findLast(covers) ?? (kinds[nearest]?.includes("w") ? nearest : undefined));
    const later = headerBelowMetadata(kinds, first, isText, isData);
    if (later !== undefined && grid.rows[later]!.join() !== grid.rows[bottom ?? -1]?.join()) bottom = undefined;
  }
  if (bottom === undefined) throw new DataError("the file has no header row: put the columns' names above the numbers");

  const texts = (index: number): string[] => grid.rows[index]!.map((cell) => String(cell).replace(/^#\s*/, ""));
  const lower = texts(bottom);
  const upper = covers(bottom - 1) ? texts(bottom - 1) : [];
  const unitsBelow = upper.length > 0 && isUnitRow(lower, numeric, stamp);
  const top = unitsBelow ? bottom - 1 : bottom;
  const twoRows = unitsBelow || (widthOf(upper) > 1 && widthOf(upper) >= widthOf(lower));
  const otherNames = twoRows ? (unitsBelow ? lower : upper) : [];
  return { names: unitsBelow ? upper : lower, otherNames, line: grid.lines[top]!, top, bottom: bottom + 1 };
}

/** What looks like data at `first` may be a line or two of metadata. Then this is the true header, close below it. */
function headerBelowMetadata(
  kinds: readonly string[],
  first: number,
  isText: (index: number) => boolean,
  isData: (row: string) => boolean,
): number | undefined {
  const header = [1, 2, 3].map((step) => first + step).find((index) => isText(index) && kinds[index]!.length > 1);
  if (header === undefined || !isData(kinds[header + 1] ?? "")) return undefined;
  return kinds[first]!.includes("w") || kinds[header - 1] === "" ? header : undefined;
}

function isUnitRow(cells: readonly string[], numeric: readonly number[], stamp: number): boolean {
  const filled = numeric.map((index) => cells[index] ?? "").filter((cell) => cell !== "");
  const isUnit = (cell: string): boolean =>
    /^[[(].*[\])]$/.test(cell) || /^[€$£]$/.test(cell) || isOtherUnit(cell) || parseUnit(cell) !== undefined;
  const namesQuantity = (cell: string): boolean => cells[stamp] === "" && splitHeader(cell).unit !== undefined;
  return filled.filter((cell) => isUnit(cell) || namesQuantity(cell)).length >= Math.max(1, filled.length / 2);
}

function describeColumn(header: Header, index: number, format: Format): Column {
  const otherName = header.otherNames[index] ?? "";
  const name = header.names[index] || otherName;
  const bracketless = otherName.replace(/^[[(](.*)[\])]$/, "$1");
  const alone = parseUnit(bracketless) || isOtherUnit(bracketless) ? bracketless : undefined;
  const written = [format.unitOf?.(name), splitHeader(name).unit, alone, splitHeader(otherName).unit];
  const unit = written.find((text) => text && parseUnit(text)) ?? written.find((text) => text && text !== "-");
  return { index, name, otherName, unit };
}

function isFooter(row: Row, pattern: string): boolean {
  if (isEmpty(row)) return true;
  const stamp = pattern.indexOf("s");
  // A damaged last row is no footer: it stays, to be refused with its place.
  const kinds = row.map(kindOf);
  if (stamp >= 0) {
    const text = String(row[stamp] ?? "");
    return kinds[stamp] !== "s" && (TOTAL.test(text) || !(kinds.includes("n") ? /\d/ : /^\d/).test(text));
  }
  const words = row.filter((_, index) => kinds[index] === "w").map(String);
  const label = kinds.findIndex((kind, index) => kind === "w" && TOTAL.test(String(row[index])));
  if (label >= 0 && (pattern[label] !== "w" || label === 0)) return true;
  if (kinds.includes("n")) return pattern[0] === "n" && kinds[0] === "w" && /:$/.test(String(row[0]));
  const isDamagedValue = pattern.length === 1 && /^[^\s:]+( \S+)?$/.test(words[0] ?? "") && !isRule(row);
  return words.length > 0 && !isDamagedValue && !/^[-+]?\d/.test(words[0]!);
}
