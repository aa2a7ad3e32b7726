import { holdsNumber } from "../cells/amounts.ts";
import type { Row } from "../cells/grid.ts";
import { parseStamp } from "../cells/stamps.ts";
import { DataError, listed, type Notes, type Place, quoted } from "../notes.ts";
import type { Selection } from "../table/columns.ts";
import { type Column, oncePerTable, sampleOf, type Table } from "../table/table.ts";
import { textsOf } from "../table/where.ts";
import type { DatedRows } from "./types.ts";

/** A column that tells the rows of one series from another's, and the texts for `where` that each take one. */
export interface Label {
  readonly column: Column;
  readonly texts: readonly string[];
  readonly choices: readonly string[];
}

/** A long table that was read without saying which of its series is meant. */
export class MixedRowsError extends DataError {
  readonly label: Label;

  constructor(cause: string, label: Label, at: Place) {
    const { column, texts, choices } = label;
    const key = /^[\p{L}_][\p{L}\d_ ]*$/u.test(column.name) ? column.name : quoted(column.name);
    super(
      `${cause}, since the file holds several series. The column ${quoted(column.name)} tells them apart, with ${listed(texts)}. ` +
        `Choose one, as with where: { ${key}: ${JSON.stringify(choices[0]!.slice(0, 200))} }`,
      { key: "where", at },
    );
    this.label = label;
  }
}

const IDENTITY =
  /entity|sensor|meter|device|channel|kanal|serial|z[äa]e?hler|obis|(?<![a-z])(id|ean|mpan|mprn|nmi|cups|pod)(?![a-z])/i;
const INTO = /import|consum|deliver|afname|bezug|verbrauch|pob[oó]r|preliev|soutirage|forbru/i;
const OUT_OF = /export|receiv|inje[ck]t|einspeis|feed|surplus|odda|immiss|genera|produ[ck]/i;

function isCode(table: Table, column: Column): boolean {
  return (
    column.unit === undefined &&
    sampleOf(table, column).every((cell) => /^\d+$/.test(String(cell)) || !holdsNumber(cell))
  );
}

/** The columns that could be labels: of text, or of whole numbers that repeat, as a meter's number does. */
function labelColumns({ table, parts }: Selection, times: readonly Column[]): Column[] {
  const columns = table.columns.filter(
    (column) => column.name !== "" && !parts.includes(column) && !times.includes(column),
  );
  const isText = (column: Column): boolean => !sampleOf(table, column).some(holdsNumber);
  const rank = (column: Column): number =>
    Number(!isText(column) && !IDENTITY.test(column.name)) +
    Number(/status|qualit|valid|unit|enheid|einheit/i.test(column.name));
  return columns
    .filter((column) => isText(column) || isCode(table, column))
    .sort((one, other) => rank(one) - rank(other));
}

/**
 * The label under which most of the clashes among `rows` go away. `clashes` counts them within groups, given each
 * row's group.
 */
export function findLabel(
  dated: DatedRows,
  rows: readonly number[],
  clashes: (groups: readonly string[]) => number,
): Label | undefined {
  let fewest = clashes(rows.map(() => ""));
  let best: Label | undefined;
  for (const column of labelColumns(dated.files[0]!, dated.files[0]!.time.columns)) {
    const groups = rows.map((row) => dated.textOf(row, column));
    const texts = [...new Set(groups)];
    if (fewest === 0 || texts.length < 2 || texts.length > Math.max(2, rows.length / 2)) continue;
    const left = clashes(groups);
    // Any column of flags parts a few rows by chance.
    if (left > 0.75 * fewest) continue;
    // "Afname Dag" and "Afname Nacht" are one series, as they never clash.
    const firstWord = (text: string): string => text.split(/\s/, 1)[0]!;
    const choices = clashes(groups.map(firstWord)) <= left ? [...new Set(texts.map(firstWord))] : texts;
    if (choices.filter(Boolean).length === 0) continue;
    [fewest, best] = [left, { column, texts, choices: choices.filter(Boolean) }];
  }
  return best;
}

/** Every column of a table is read with the same labels beside it, so they are looked through once. */
const columnsThatMayMix = oncePerTable((table) =>
  table.columns.filter(
    (column) =>
      column.name !== "" &&
      (IDENTITY.test(column.name)
        ? isCode(table, column)
        : !holdsNumber(table.rows[0]![column.index]) &&
          !parseStamp(table.rows[0]![column.index]) &&
          textsOf(table, column).some((text) => OUT_OF.test(text))),
  ),
);

/** A label whose rows look like two series though their times never clash: import and export, or two meters at once. */
export function findInterleaved(dated: DatedRows, rows: readonly number[]): Label | undefined {
  const [first] = dated.files;
  for (const column of columnsThatMayMix(first!.table)) {
    if (first!.parts.includes(column) || first!.time.columns.includes(column)) continue;
    const names = new Set<string>();
    let [changes, last] = [-1, ""];
    for (const row of rows) {
      const text = dated.textOf(row, column);
      if (text === last || text === "") continue;
      names.add(text);
      [changes, last] = [changes + 1, text];
    }
    const texts = [...names];
    const goesBothWays =
      texts.some((text) => OUT_OF.test(text)) && texts.some((text) => INTO.test(text) && !OUT_OF.test(text));
    // One meter that replaces another takes over once.
    const takeTurns = IDENTITY.test(column.name) && changes >= texts.length && texts.length <= rows.length / 2;
    if (texts.length > 1 && (goesBothWays || takeTurns)) return { column, texts, choices: texts };
  }
  return undefined;
}

/** A label under each of whose texts all rows are of one kind, such as one unit. Rows of no kind fit any. */
export function findSortingLabel(
  selection: Selection,
  times: readonly Column[],
  kindOf: (row: Row) => unknown,
): Label | undefined {
  const { rows } = selection.table;
  for (const column of labelColumns(selection, times)) {
    const kinds = new Map<string, unknown>();
    const isPure = rows.every((row) => {
      const [text, kind] = [String(row[column.index] ?? ""), kindOf(row)];
      kinds.set(text, kinds.get(text) ?? kind);
      return kind === undefined || kinds.get(text) === kind;
    });
    const texts = [...kinds.keys()].filter(Boolean);
    if (isPure && texts.length > 1 && texts.length <= rows.length / 2) return { column, texts, choices: texts };
  }
  return undefined;
}

export function warnOfInterleaved(dated: DatedRows, rows: readonly number[], notes: Notes): void {
  const label = findInterleaved(dated, rows);
  if (!label) return;
  notes.warn(
    `rows whose ${quoted(label.column.name)} is ${listed(label.texts)} were read as one series: set where to choose among them`,
    { key: "where" },
  );
}
