import { MAX_CELLS, MAX_COLUMNS, MAX_ROWS } from "../limits.ts";
import { DataError } from "../notes.ts";

/** Trimmed text, or a number where the format stores it as one, so that no decimal mark is in question. */
export type Cell = string | number;
export type Row = readonly Cell[];

/** A file's cells, before anything is known about headers. */
export interface Grid {
  readonly rows: readonly Row[];
  /** The line on which each row begins. */
  readonly lines: readonly number[];
  readonly delimiter?: string;
  readonly sheet?: string;
}

export function refuseOversizedGrid(size: { rows?: number; columns?: number; cells?: number }): void {
  const limits = { rows: MAX_ROWS, columns: MAX_COLUMNS, cells: MAX_CELLS };
  for (const what of ["rows", "columns", "cells"] as const) {
    if ((size[what] ?? 0) <= limits[what]) continue;
    throw new DataError(`the file is over the limit of ${limits[what]} ${what}: keep only what the study uses`);
  }
}

export function countOf(text: string, character: string): number {
  let count = 0;
  for (let at = text.indexOf(character); at >= 0; at = text.indexOf(character, at + 1)) count++;
  return count;
}

/** The value that occurs most often. Of several such, the one that comes first. */
export function commonest<Value>(values: Iterable<Value>): Value | undefined {
  const counts = new Map<Value, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  let best: [Value, number] | undefined;
  for (const entry of counts) if (!best || entry[1] > best[1]) best = entry;
  return best?.[0];
}
