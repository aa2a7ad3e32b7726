import { holdsNumber } from "../cells/amounts.ts";
import type { Grid, Row } from "../cells/grid.ts";
import { parseStamp, parseTimeOfDay } from "../cells/stamps.ts";
import { type Header, headerAbove, TIME_HEADING } from "./header.ts";
import {
  HEAD_ROWS,
  hasTotalLabel,
  isComment,
  isEmpty,
  isFooter,
  kindOf,
  patternOf,
  usualPattern,
  widthOf,
} from "./kinds.ts";
import type { Block } from "./table.ts";

/** Rows in a row that each have a date or a time in the same place. */
interface Run {
  readonly from: number;
  to: number;
  /** The first row's cell with the time. */
  readonly column: number;
  /** The same, but 0 where only empty cells come before it, as when a date is written once a day. */
  readonly indent: number;
}

const PLAIN_DATE = /^\d{1,4}[-/.]\d\d?[-/.]\d{2,4}(?![\d,.])/;
/** More times of day than this in one row are a header's. */
const MOST_TIMES = 6;
/** Labels such as "From" and "To" stand before dates in no more rows than this. */
const MOST_LABELLED_ROWS = 8;

/**
 * The tables of a grid whose rows have dates, from top to bottom. Each run of dated rows is data, and what stands
 * between two runs is the next table's title and header, or totals. Empty where the grid is not of this kind.
 */
export function findDatedBlocks(grid: Grid, patterns: readonly string[]): Block[] {
  if (!isDated(grid, patterns)) return [];
  const blocks: Block[] = [];
  let last: Run | undefined;
  for (const run of findRuns(grid.rows)) {
    if (!isData(grid, run) && !(last && continues(grid, last, run))) continue;
    const from = last?.to ?? 0;
    const current = blocks.at(-1);
    const header = from === run.from ? undefined : headerAbove(grid, from, run.from, patternOfRun(grid, run));
    if (header && (!current || beginsTable(grid, header, current.header, from, run))) {
      const title = grid.rows.slice(Math.max(from, header.top - HEAD_ROWS), header.top);
      const rows = [
        ...dayHeading(grid, from, header.top, run),
        ...strayRows(grid, header.bottom, run.from, run.column, true),
      ];
      blocks.push({
        header,
        titles: [title, ...(blocks[0]?.titles ?? [])],
        rows,
        emptyLines: [],
        end: grid.rows.length,
      });
    } else if (!current) continue;
    else {
      for (const index of strayRows(grid, from, run.from, run.column, false)) current.rows.push(index);
      // A title alone may begin the rows of another meter, under the same header.
      const title = grid.rows
        .slice(from, run.from)
        .filter((row) => widthOf(row) === 1 && kindOf(row[0]!) === "w" && !isComment(row));
      if (title.length > 0) blocks.push({ ...current, titles: [title, ...current.titles.slice(-1)], rows: [] });
    }
    for (let index = run.from; index < run.to; index++) blocks.at(-1)!.rows.push(index);
    last = run;
  }
  if (!last) return [];

  const end = footerStart(grid, last);
  for (const index of strayRows(grid, last.to, end, last.column, false)) blocks.at(-1)!.rows.push(index);
  return blocks.map((block) => ({ ...block, end }));
}

function isDated({ rows }: Grid, patterns: readonly string[]): boolean {
  const hasDayHeading = patterns.some((pattern) => pattern.startsWith("s"));
  const timed = patterns.filter(
    (pattern, index) => pattern.includes("s") || (hasDayHeading && rows[index]!.some(parseTimeOfDay)),
  );
  return timed.length > 1 && timed.length >= patterns.filter((pattern) => pattern.includes("n")).length / 8;
}

function findRuns(rows: readonly Row[]): Run[] {
  const runs: Run[] = [];
  let column = 0;
  for (let index = 0; index < rows.length; index++) {
    const row = rows[index]!;
    const run = runs.at(-1);
    // Nearly every row has a plain date where the row before it had one, and that is quick to see.
    if (!PLAIN_DATE.test(String(row[column])) || (column > 0 && run?.indent === 0)) {
      const found = timeColumn(row);
      if (found < 0) continue;
      column = found;
    }
    const indent = row.findIndex((cell) => cell !== "") === column ? 0 : column;
    if (run?.to === index && run.indent === indent) run.to++;
    else runs.push({ from: index, to: index + 1, column, indent });
  }
  return runs;
}

function timeColumn(row: Row): number {
  if (isComment(row)) return -1;
  const dated = row.findIndex(parseStamp);
  return dated >= 0 || row.filter(parseTimeOfDay).length > MOST_TIMES ? dated : row.findIndex(parseTimeOfDay);
}

/** Metadata has dates too, but in one row, or in a few that each begin with a label of their own. */
function isData({ rows }: Grid, { from, to, indent }: Run): boolean {
  if (to - from > MOST_LABELLED_ROWS) return true;
  const own = rows.slice(from, to);
  const labels = new Set(own.map((row) => row.find((cell) => cell !== "")!).filter((cell) => kindOf(cell) === "w"));
  return own.length > 1 && (indent === 0 || labels.size < own.length) && own.some((row) => row.some(holdsNumber));
}

/** Whether a short run is more rows of the table above it. */
function continues({ rows }: Grid, last: Run, run: Run): boolean {
  const row = rows[run.from]!;
  const isAlike = row.some(holdsNumber) || (last.to === run.from && row.length === rows[last.to - 1]!.length);
  return run.indent === last.indent && isAlike;
}

function patternOfRun({ rows }: Grid, { from, to, column }: Run): string {
  const patterns = rows.slice(from, Math.min(to, from + 20)).map(patternOf);
  const pattern = usualPattern(patterns) ?? patterns[0]!;
  return pattern.includes("s") ? pattern : `${pattern.slice(0, column)}s${pattern.slice(column + 1)}`;
}

/** A remark among the rows must not pass for a header, or the rows below it would be lost to their table. */
function beginsTable({ rows }: Grid, header: Header, previous: Header, from: number, run: Run): boolean {
  const heading = header.names[run.column] ?? "";
  if (header.names.join() === previous.names.join()) return true;
  if (widthOf(header.names) < 2 || /^\d/.test(heading) || hasTotalLabel([heading, header.names[0]!])) return false;
  const isNamed = TIME_HEADING.test(heading) && !/\d{4}/.test(heading);
  const standsApart = rows.slice(from, header.top).some(isEmpty) && !header.names.some(holdsNumber);
  return isNamed || standsApart || (heading === previous.names[run.column] && !header.names.some(holdsNumber));
}

/** A date alone above a header is the day of the times below it. */
function dayHeading({ rows }: Grid, from: number, to: number, run: Run): number[] {
  if (rows[run.from]!.some(parseStamp)) return [];
  const index = rows.slice(from, to).findLastIndex((row) => patternOf(row) === "s");
  return index < 0 ? [] : [from + index];
}

/** Rows among the data that have no time, but are no totals or remarks. They stay, to be refused with their place. */
function strayRows({ rows }: Grid, from: number, to: number, column: number, underHeader: boolean): number[] {
  const stray: number[] = [];
  for (let index = from; index < to; index++) {
    const row = rows[index]!;
    const time = String(row[column] ?? "");
    const isLabelled = underHeader && /^\D+$/.test(time);
    const isDamaged = /^\d/.test(time) || (row.some(holdsNumber) && !isLabelled);
    if (isDamaged && !isComment(row) && !hasTotalLabel(row)) stray.push(index);
  }
  return stray;
}

/** Where the footer begins. A summary with a header of its own is part of it. */
function footerStart({ rows }: Grid, last: Run): number {
  let end = rows.length;
  for (let index = last.to + 1; index < end; index++) {
    if (
      isEmpty(rows[index - 1]!) &&
      /^(g*w[wg]*|s)$/.test(patternOf(rows[index]!)) &&
      (widthOf(rows[index]!) === 1 || !/^\d/.test(rows[index]!.join("")))
    )
      end = index;
  }
  while (end > last.to && isFooter(rows[end - 1]!, "s".padStart(last.column + 1, "w"))) end--;
  return end;
}
