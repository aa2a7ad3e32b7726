import type { Grid } from "../cells/grid.ts";
import type { Channel } from "../formats/channel.ts";
import { readContents } from "../formats/formats.ts";
import { DataError } from "../notes.ts";
import { findDatedBlocks } from "./dated-blocks.ts";
import { unfoldDayColumns } from "./day-columns.ts";
import { carryDatesDown } from "./day-headings.ts";
import { unfoldDayRows } from "./day-rows.ts";
import { joinBlocks } from "./joined-blocks.ts";
import { HEAD_ROWS, patternOf } from "./kinds.ts";
import { splitSideBySide } from "./side-by-side.ts";
import { findSingleBlock } from "./single-block.ts";
import { type Table, toTable } from "./table.ts";

/** A file's tables, from every sheet that holds any. Whatever their layout in the file, each has one time in a row. */
export async function readTables(bytes: Uint8Array): Promise<Table[]> {
  const tables: Table[] = [];
  const failures: DataError[] = [];
  for (const content of await readContents(bytes)) {
    try {
      tables.push(...("format" in content ? [channelTable(content)] : findTables(content)));
    } catch (error) {
      if (!(error instanceof DataError)) throw error;
      failures.push(error);
    }
  }
  if (tables.length === 0) throw failures[0] ?? new DataError("the file holds no data");
  return tables;
}

function findTables(grid: Grid): Table[] {
  const patterns = grid.rows.slice(0, HEAD_ROWS).map(patternOf);
  const dated = findDatedBlocks(grid, patterns);
  const blocks = dated.length > 0 ? joinBlocks(grid, dated) : [findSingleBlock(grid, patterns)];
  return blocks
    .map((block) => toTable(grid, block))
    .flatMap(unfoldDayColumns)
    .flatMap(splitSideBySide)
    .map(carryDatesDown)
    .flatMap(unfoldDayRows);
}

function channelTable({ format, name, otherNames, labels, rows, lines }: Channel): Table {
  const columns = ["start", "", name, "unit", ...labels].map((each, index) => ({
    index,
    name: each,
    otherNames: index === 2 ? otherNames : [],
    unit: undefined,
  }));
  return { format, rows, lines, columns, headerLine: lines[0]!, titles: [], emptyLines: [], columnInFile: () => 0 };
}
