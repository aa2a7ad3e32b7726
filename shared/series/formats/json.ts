import { z } from "zod";
import { type Cell, countOf, type Grid, refuseOversizedGrid } from "../cells/grid.ts";
import { MAX_JSON_VALUES } from "../limits.ts";
import { DataError } from "../notes.ts";

const records = z.array(z.record(z.string(), z.union([z.string(), z.number(), z.boolean(), z.null()]))).min(1);
const document = z.union([records, z.object({ data: records }).transform(({ data }) => data)]);

/** Reads a list of flat records, bare or under `data`, as a table with their keys for a header. */
export function readJson(text: string): Grid {
  refuseOversizedGrid({ rows: countOf(text, "{") + countOf(text, "[") });
  if (countOf(text, ",") > MAX_JSON_VALUES) {
    throw new DataError(`the JSON is over the limit of ${MAX_JSON_VALUES} values: download the data as CSV`);
  }
  const parsed = document.safeParse(parseJson(text));
  if (!parsed.success) {
    throw new DataError('the JSON is not a list of records, bare or under "data": download the data as CSV');
  }
  const keys = new Set<string>();
  for (const record of parsed.data) for (const key of Object.keys(record)) keys.add(key);
  refuseOversizedGrid({ columns: keys.size, cells: keys.size * parsed.data.length });

  const header = [...keys];
  const toCell = (value: unknown): Cell => (typeof value === "number" ? value : String(value ?? "").trim());
  const rows = parsed.data.map((record) => header.map((key) => toCell(record[key])));
  return { rows: [header, ...rows], lines: [1, ...recordLines(text, rows.length)] };
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const position = Number(/position (\d+)/.exec((error as Error).message)?.[1] ?? 0);
    const before = text.slice(0, position);
    const at = { line: countOf(before, "\n") + 1, column: position - before.lastIndexOf("\n") };
    throw new DataError("the JSON is broken or cut short", { at });
  }
}

function recordLines(text: string, count: number): number[] {
  let from = Math.max(0, text.search(/"data"\s*:\s*\[/));
  let line = countOf(text.slice(0, from), "\n") + 1;
  return Array.from({ length: count }, () => {
    const opening = Math.max(from, text.indexOf("{", from));
    line += countOf(text.slice(from, opening), "\n");
    from = opening + 1;
    return line;
  });
}
