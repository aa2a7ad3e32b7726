import type { Cell } from "./grid.ts";

export type DecimalMark = "point" | "comma";

const GAP_MARK =
  /^(|[-–—?]{1,3}|n\/?[ae]|n\.[aev]\.|k\.a\.|nan|null|none|missing|unknown|unavailable|undefined|no data|#[\w/]{2,8}[!?]?)$/i;
const LONGEST_NUMBER = 60;

function numberPattern(mark: string, grouping: string): RegExp {
  const whole = `\\d+|[1-9]\\d{0,2}(?:[${grouping}'’\\s]\\d{3})+`;
  return new RegExp(`^[-+−–]?(?:(?:${whole})(?:[${mark}]\\d*)?|[${mark}]\\d+)(?:e[-+]?\\d+)?$`, "i");
}
const PATTERNS = { point: numberPattern(".", ","), comma: numberPattern(",", ".") };

/** Nearly every number is one of these, which need no tidying. */
const PLAIN = { point: /^\d+(\.\d+)?$/, comma: /^\d+(,\d+)?$/ };

/** Whether a cell says that there is no value, as an empty one, `n/e`, `-` and a spreadsheet's error do. */
export function isGapMark(cell: Cell | undefined): boolean {
  return typeof cell !== "number" && GAP_MARK.test(cell ?? "");
}

/** NaN unless the cell is a finite number with that decimal mark. */
export function parseNumber(cell: Cell | undefined, mark: DecimalMark): number {
  if (typeof cell === "number") return Number.isFinite(cell) ? cell : Number.NaN;
  if (cell === undefined || cell.length > LONGEST_NUMBER) return Number.NaN;
  if (PLAIN[mark].test(cell)) return Number(mark === "point" ? cell : cell.replace(",", "."));
  if (!PATTERNS[mark].test(cell)) return Number.NaN;
  const digits = mark === "point" ? cell.replace(/[,'’\s]/g, "") : cell.replace(/[.'’\s]/g, "").replace(",", ".");
  const value = Number(digits.replace(/^[−–]/, "-"));
  // Adding zero turns -0 into 0.
  return Number.isFinite(value) ? value + 0 : Number.NaN;
}

/** The cell's number under whichever mark it can be read with. Only for telling what kind of cell it is. */
export function anyNumber(cell: Cell | undefined): number {
  const value = parseNumber(cell, "point");
  return Number.isNaN(value) ? parseNumber(cell, "comma") : value;
}

/** The decimal mark that a cell proves, or "either" for one like 1,234 whose value depends on it. */
export function markShown(cell: Cell | undefined): DecimalMark | "either" | undefined {
  if (typeof cell !== "string" || cell.length > LONGEST_NUMBER || !/[.,]/.test(cell)) return undefined;
  const point = PATTERNS.point.test(cell);
  const comma = PATTERNS.comma.test(cell);
  // Thousands are set off in one way throughout a number, so after a space or an apostrophe the mark is decimal.
  if (point && comma) return /[e'’\s]/i.test(cell) ? (cell.includes(".") ? "point" : "comma") : "either";
  if (point) return "point";
  return comma ? "comma" : undefined;
}
