import { holdsNumber } from "../cells/amounts.ts";
import { type Cell, commonest, type Row } from "../cells/grid.ts";
import { isGapMark } from "../cells/numbers.ts";
import { parseStamp } from "../cells/stamps.ts";

/** A stamp, a number, a word or a gap, by its first letter. */
type Kind = "s" | "n" | "w" | "g";

/** How far a header is looked for. */
export const HEAD_ROWS = 400;

const TOTAL =
  /^(grand |daily |day |monthly |sub-?|tages|monats|zwischen)?(tota+l[es]?|totalt|sum|summe|summa|suma|somme|gesamt\w*|mean|average|avg|mittel\w*|durchschnitt|min(imum)?|max(imum)?)\b/i;

export function kindOf(cell: Cell): Kind {
  if (isGapMark(cell)) return "g";
  if (holdsNumber(cell)) return "n";
  return parseStamp(cell) ? "s" : "w";
}

export const isEmpty = (row: Row): boolean => row.every((cell) => cell === "");
export const isDashes = (row: Row): boolean => /^-+$/.test(row.join(""));
export const widthOf = (row: Row): number => row.findLastIndex((cell) => cell !== "") + 1;
export const isRule = (row: Row): boolean => /^([*=_#]{3,}|[-:]{7,}|```\w*)$/.test(row.join(""));
export const isComment = (row: Row): boolean => String(row[0]).startsWith("# ");
export const hasTotalLabel = (row: Row): boolean =>
  row.some((cell) => typeof cell === "string" && TOTAL.test(cell.replace(/^[-\d./]+\s+/, "")));

/** The kinds of a row's cells, a letter for each. */
export const patternOf = (row: Row): string => row.slice(0, widthOf(row)).map(kindOf).join("");

/** The pattern of a data row. Data comes after any metadata, so the later of two equally common patterns wins. */
export function usualPattern(patterns: readonly string[]): string | undefined {
  const withNumbers = patterns.filter((row) => row.includes("n") || /s.*g|^s$/.test(row));
  const stamped = withNumbers.filter((row) => row.includes("s"));
  const candidates = stamped.length > 1 && stamped.length >= withNumbers.length / 8 ? stamped : withNumbers;
  return commonest(candidates.toReversed());
}

/** Whether a row below the data is no part of it. A damaged last row is no footer: it stays, to be refused with its place. */
export function isFooter(row: Row, pattern: string): boolean {
  if (isEmpty(row)) return true;
  const stamp = pattern.indexOf("s");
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
