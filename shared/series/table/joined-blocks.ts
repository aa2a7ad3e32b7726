import { holdsNumber } from "../cells/amounts.ts";
import type { Grid, Row } from "../cells/grid.ts";
import { parseStamp, parseTimeOfDay } from "../cells/stamps.ts";
import { MAX_TABLES } from "../limits.ts";
import { DataError } from "../notes.ts";
import { hasTotalLabel, isEmpty } from "./kinds.ts";
import { type Block, describeColumn } from "./table.ts";
import { unitsInTitle } from "./titles.ts";

const COMPARED_ROWS = 50;

/**
 * Joins blocks that are one table: downloads pasted together, or a block for each day. Blocks with the same header
 * stay apart only where their titles differ and they give other values for the same times, as a meter's phases do.
 */
export function joinBlocks(grid: Grid, blocks: readonly Block[]): Block[] {
  if (blocks.length === 1) return [...blocks];
  const joined: {
    key: string;
    unit: string | undefined;
    title: string;
    block: Block;
    byTime: Map<string, Row>;
    indexed: number;
  }[] = [];
  const timeOf = (row: Row): string => row.filter((cell) => parseStamp(cell) ?? parseTimeOfDay(cell)).join();
  const disagrees = (table: (typeof joined)[number], { rows }: Block): boolean => {
    for (; table.indexed < table.block.rows.length; table.indexed++) {
      const row = grid.rows[table.block.rows[table.indexed]!]!;
      table.byTime.set(timeOf(row), row);
    }
    const sample = rows
      .filter((_, index) => index % Math.ceil(rows.length / COMPARED_ROWS) === 0)
      .map((index) => grid.rows[index]!);
    const differing = sample.filter((row) => (table.byTime.get(timeOf(row)) ?? row).join() !== row.join());
    return differing.length > sample.length / 5;
  };

  let previous: (typeof joined)[number] | undefined;
  for (const block of blocks) {
    const [key, title] = [keyOf(block), titleOf(block)];
    const [unit] = unitsInTitle(block.titles[0] ?? []);
    const alike = joined.filter((table) => table.key === key && (!unit || unit === (table.unit ?? unit)));
    const isUntitled = title === "" && previous?.key === key;
    previous = isUntitled
      ? previous
      : (alike.find((table) => table.title.endsWith(title)) ?? alike.find((table) => !disagrees(table, block)));
    if (previous) for (const index of block.rows) previous.block.rows.push(index);
    else {
      previous = { key, unit, title, block: { ...block, rows: [...block.rows] }, byTime: new Map(), indexed: 0 };
      if (joined.push(previous) > MAX_TABLES)
        throw new DataError(`the file is over the limit of ${MAX_TABLES} tables: keep only what the study uses`);
    }
  }
  return joined.map(({ block }) => block);
}

/** A block's title without its dates, which differ from one download or day to the next. */
function titleOf({ titles: [title = []] }: Block): string {
  const lines = title.filter((row) => !isEmpty(row) && !(hasTotalLabel(row) && row.some(holdsNumber)));
  return lines
    .map(
      (row) =>
        `\n${row
          .join(" ")
          .slice(0, 300)
          .replace(/\d+([-/.:]\d+)+/g, "")
          .trim()}`,
    )
    .join("");
}

/** The same for blocks with the same names and units. */
function keyOf({ header }: Block): string {
  return header.names
    .map((name, index) => name && `${name}\t${describeColumn(header, index).unit}`)
    .join("\n")
    .trimEnd();
}
