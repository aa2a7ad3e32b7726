import type { Grid, Row } from "../cells/grid.ts";
import { anyNumber } from "../cells/numbers.ts";
import { splitHeader } from "../cells/unit-names.ts";
import { isOtherUnit, parseUnit } from "../cells/units.ts";
import { HEAD_ROWS, hasTotalLabel, isEmpty, isRule, patternOf, widthOf } from "./kinds.ts";

export interface Header {
  readonly names: readonly string[];
  /** Its other rows, the nearest to the names first. */
  readonly otherRows: readonly (readonly string[])[];
  /** The indices of the row of names and of the row below the header's last. */
  readonly top: number;
  readonly bottom: number;
}

const MOST_HEADER_ROWS = 8;
export const TIME_HEADING = /time|date|zeit|datum|period|start|^(data|dato|fecha|day|tag|giorno|from|von)\b/i;

const isText = (row: Row): boolean => /^[wg]*w[wg]*$/.test(patternOf(row)) && !isRule(row);

/** The header of the data that begins in row `first`, with this pattern. It is looked for up to row `from`. */
export function headerAbove({ rows }: Grid, from: number, first: number, pattern: string): Header | undefined {
  const stamp = pattern.indexOf("s");
  const numeric = [...pattern].flatMap((kind, index) => (kind === "n" ? [index] : []));
  const covers = (index: number): boolean =>
    index >= from && isText(rows[index]!) && widthOf(rows[index]!) > (numeric[0] ?? stamp);
  const above: number[] = [];
  for (let index = Math.max(from, first - HEAD_ROWS); index < first; index++) {
    if (!isEmpty(rows[index]!) && !isRule(rows[index]!)) above.push(index);
  }
  const nearest = above.at(-1);
  if (nearest === undefined) return undefined;

  // Between the header and the first whole row may stand rows with gaps or damage. A header may also hold numbers.
  const row = rows[nearest]!;
  const holdsNumbers = stamp >= 0 && (/^(time|date|zeit|datum)/i.test(String(row[stamp])) || countsHours(row));
  const isLastResort = patternOf(row).includes("w");
  const bottom = holdsNumbers ? nearest : (above.findLast(covers) ?? (isLastResort ? nearest : undefined));
  if (bottom === undefined) return undefined;

  const texts = (index: number): string[] => rows[index]!.map((cell) => String(cell).replace(/^#\s*/, ""));
  const unitsBelow =
    covers(bottom - 1) && isUnitRow(texts(bottom), numeric, stamp) && !isLoneTitle(texts(bottom - 1), texts(bottom));
  const top = unitsBelow ? bottom - 1 : bottom;
  const names = texts(top);
  const filled = names.filter(Boolean);
  const hasTwins = new Set(filled).size < filled.length;
  const otherRows = unitsBelow ? [texts(bottom)] : [];
  for (let index = top - 1; index >= Math.max(from, top - MOST_HEADER_ROWS); index--) {
    const upper = texts(index);
    const isAsWide = widthOf(upper) > 1 && widthOf(upper) >= widthOf(names);
    const isAligned = covers(index)
      ? isAsWide || hasTwins || upper[0] === ""
      : isAsWide && hasTwins && !hasTotalLabel(upper);
    if (!isAligned) break;
    otherRows.push(hasTwins ? spreadMerged(upper, names) : upper);
  }
  return { names, otherRows, top, bottom: bottom + 1 };
}

/** Whether a row numbers the hours of a day, as the header of a file with a day in each row may. */
function countsHours(row: Row): boolean {
  const numbers = row.map(anyNumber);
  return numbers.filter((number, index) => number === numbers[index - 1]! + 1).length >= 23;
}

/** "Phase A" above "Time, Wh" is a title over a header, not a header over its units. */
function isLoneTitle(upper: readonly string[], lower: readonly string[]): boolean {
  return widthOf(upper) === 1 && widthOf(lower) > 1;
}

/** A merged cell is saved as its text in the first of its columns, and nothing in the others. */
function spreadMerged(upper: readonly string[], names: readonly string[]): string[] {
  let last = "";
  return names.map((name, index) => {
    last = upper[index] || (name === "" ? "" : last);
    return last;
  });
}

function isUnitRow(cells: readonly string[], numeric: readonly number[], stamp: number): boolean {
  // Where the first rows have no values yet, any cell may head a column of numbers.
  const filled = (numeric.length > 0 ? numeric.map((index) => cells[index] ?? "") : cells.slice(stamp + 1)).filter(
    (cell) => cell !== "",
  );
  const isUnit = (cell: string): boolean =>
    /^[[(].*[\])]$/.test(cell) || /^[€$£VA]$/.test(cell) || isOtherUnit(cell) || parseUnit(cell) !== undefined;
  const namesQuantity = (cell: string): boolean => cells[stamp] === "" && splitHeader(cell).unit !== undefined;
  return filled.filter((cell) => isUnit(cell) || namesQuantity(cell)).length >= Math.max(1, filled.length / 2);
}

/** The header of a grid with one table, whose rows have this pattern. */
export function firstHeader(grid: Grid, patterns: readonly string[], pattern: string): Header | undefined {
  const stamp = pattern.indexOf("s");
  const isData = (row: string): boolean =>
    stamp >= 0
      ? row[stamp] === "s"
      : row.length >= pattern.length &&
        [...pattern].every((kind, index) => kind !== "n" || row[index] !== "w") &&
        row.includes("n");

  for (const [first, row] of patterns.entries()) {
    const header = isData(row) ? headerAbove(grid, 0, first, pattern) : undefined;
    if (!header) continue;
    // What looks like data may be a line or two of metadata, with the true header close below it.
    const later = [1, 2, 3]
      .map((step) => first + step)
      .find((index) => (patterns[index]?.length ?? 0) > 1 && isText(grid.rows[index]!));
    const isMetadata =
      later !== undefined &&
      isData(patterns[later + 1] ?? "") &&
      (row.includes("w") || patterns[later - 1] === "") &&
      grid.rows[later]!.join() !== grid.rows[header.bottom - 1]!.join();
    if (!isMetadata) return header;
  }
  return undefined;
}
