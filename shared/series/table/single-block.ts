import type { Grid } from "../cells/grid.ts";
import { DataError } from "../notes.ts";
import { impliedHeader } from "../providers/weather.ts";
import { firstHeader, type Header } from "./header.ts";
import { HEAD_ROWS, isComment, isDashes, isEmpty, isFooter, isRule, usualPattern } from "./kinds.ts";
import type { Block } from "./table.ts";

/** The one table of a grid whose rows show no dates to tell tables apart by. `patterns` are those of its first rows. */
export function findSingleBlock(grid: Grid, patterns: readonly string[]): Block {
  const pattern = usualPattern(patterns);
  if (pattern === undefined) throw new DataError("the file has no rows of numbers");
  const implied = impliedHeader(grid.rows.slice(0, HEAD_ROWS));
  const header: Header | undefined = implied
    ? { names: implied.header, otherRows: [], top: implied.after + 1, bottom: implied.after + 1 }
    : firstHeader(grid, patterns, pattern);
  if (!header) throw new DataError("the file has no header row: put the columns' names above the numbers");

  let end = grid.rows.length;
  while (end > header.bottom && isFooter(grid.rows[end - 1]!, pattern)) end--;
  const rows: number[] = [];
  const emptyLines: number[] = [];
  const headerRow = grid.rows[header.top]?.join();
  for (let index = header.bottom; index < end; index++) {
    const row = grid.rows[index]!;
    // Downloads that were pasted together repeat their header.
    const repeatsHeader = !implied && row[0] === header.names[0] && row.join() === headerRow;
    const underlinesHeader = rows.length === 0 && (isRule(row) || (pattern.includes("s") && isDashes(row)));
    if (isEmpty(row)) emptyLines.push(grid.lines[index]!);
    else if (!repeatsHeader && !underlinesHeader && !isComment(row)) rows.push(index);
  }
  if (rows.length === 0) {
    throw new DataError("there is no data below the header", {
      at: { line: implied ? 1 : grid.lines[header.top]!, column: 1 },
    });
  }
  return { header, titles: [grid.rows.slice(0, header.top)], rows, emptyLines, end };
}
