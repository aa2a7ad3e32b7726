import { readFile, stat } from "node:fs/promises";
import { z } from "zod";
import { alignColumns } from "../shared/report/terminal/table.ts";
import {
  type ColumnName,
  type ColumnSummary,
  describeColumn,
  describeColumns,
  type UnreadableColumn,
} from "../shared/series/describe.ts";
import { refuseOversizedFile } from "../shared/series/formats/formats.ts";
import { DataError } from "../shared/series/notes.ts";
import { readingOptions } from "../shared/series/options.ts";

/** Each is a flag of the same name. All but `column` and `json` mean what they do in a study's series. */
interface SeriesOptions {
  readonly column?: string;
  readonly json?: boolean;
  readonly sheet?: string;
  readonly where?: readonly string[];
  readonly cumulative?: boolean;
  readonly unit?: string;
  readonly timezone?: string;
  readonly dateOrder?: string;
  readonly decimal?: string;
  readonly stamps?: string;
}

/** Lists a file's columns, or reads one. Gives the exit status. */
export async function seriesCommand(file: string, options: SeriesOptions): Promise<number> {
  try {
    const reading = parseOptions(options);
    const bytes = await readBytes(file);
    if (options.column === undefined) {
      const columns = await describeColumns(bytes, reading);
      console.log(options.json ? JSON.stringify({ columns }, null, 2) : formatList(columns));
    } else {
      const summary = await describeColumn(bytes, options.column, reading);
      console.log(options.json ? JSON.stringify(summary, null, 2) : formatColumn(summary));
    }
    return 0;
  } catch (error) {
    if (!(error instanceof DataError)) throw error;
    const { line, column } = error.pointer.at ?? { line: 1, column: 1 };
    const { key } = error.pointer;
    const hint = key && key in readingOptions ? ` (here: ${flagOf(key)}${key === "where" ? " COLUMN=TEXT" : ""})` : "";
    console.error(`${file}:${line}:${column}: ${error.message}${hint}`);
    return 2;
  }
}

function flagOf(key: string): string {
  return `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

function parseOptions(options: SeriesOptions): z.infer<z.ZodObject<typeof readingOptions>> {
  const parsed = z.object(readingOptions).safeParse({ ...options, where: options.where && parseWhere(options.where) });
  if (parsed.success) return parsed.data;
  throw new DataError(
    parsed.error.issues.map(({ path, message }) => `${flagOf(String(path[0]))}: ${message}`).join("; "),
  );
}

/** Texts that are given for the same column make a list. */
function parseWhere(conditions: readonly string[]): Record<string, string[]> {
  const texts = new Map<string, string[]>();
  for (const condition of conditions) {
    const [, column, text] = /^([^=]+)=(.+)$/s.exec(condition) ?? [];
    if (!column || !text) throw new DataError(`--where: "${condition}" must be COLUMN=TEXT, as in Register=Afname`);
    texts.set(column, [...(texts.get(column) ?? []), text]);
  }
  return Object.fromEntries(texts);
}

async function readBytes(file: string): Promise<Uint8Array> {
  try {
    const status = await stat(file);
    if (!status.isFile()) throw new DataError("this is not a file");
    refuseOversizedFile(status.size);
    return await readFile(file);
  } catch (error) {
    if (error instanceof DataError) throw error;
    const { code } = error as NodeJS.ErrnoException;
    throw new DataError(code === "ENOENT" ? "there is no such file" : `the file cannot be read (${code})`);
  }
}

const figure = (value: number | null): string => (value === null ? "-" : String(Number(value.toPrecision(6))));
const spanOf = ({ first, last }: ColumnSummary): string => (first ? `${first} to ${last}` : "no dates");
const stepOf = ({ stepMinutes }: ColumnSummary): string =>
  stepMinutes ? `${stepMinutes} minutes` : "one step of the study";

const extentOf = (summary: ColumnSummary): string =>
  `${summary.rows} rows, each ${stepOf(summary)}; ${spanOf(summary)}`;

/** A column with what tells it from others of its name: its heading, or the `where` that a study would give. */
function titleOf({ column, heading, where }: ColumnName): string {
  const conditions = Object.entries(where ?? {}).map(([name, text]) => `${name}: ${JSON.stringify(text)}`);
  return `${column}${heading ? `, under "${heading}"` : ""}${where ? `, where: { ${conditions.join(", ")} }` : ""}`;
}

const aligned = (rows: readonly (readonly string[])[]): string => alignColumns(rows, rows[0]!.length);

function formatColumn(summary: ColumnSummary): string {
  return aligned([
    ["column", titleOf(summary)],
    ["unit", summary.unit ?? "not stated"],
    ["rows", `${summary.rows}, each ${stepOf(summary)}`],
    ["span", spanOf(summary)],
    ["missing", summary.gaps ? `${summary.missing}: ${summary.gaps}` : "0"],
    ...(["mean", "min", "max"] as const).map((name) => [name, figure(summary[name])]),
    ...summary.notes.map((note) => ["note", note]),
    ...summary.warnings.map((warning) => ["warning", warning]),
  ]);
}

function formatList(columns: readonly (ColumnSummary | UnreadableColumn)[]): string {
  const sheets = [...new Set(columns.map(({ sheet }) => sheet))];
  const blocks = sheets.map((sheet) => {
    const own = columns.filter((column) => column.sheet === sheet);
    const read = own.filter((column) => "rows" in column);
    const tables = [...new Set(read.map(extentOf))].map((extent) => {
      const rows = read
        .filter((each) => extentOf(each) === extent)
        .map((each) => [
          titleOf(each),
          each.unit ?? "-",
          String(each.missing),
          ...[each.mean, each.min, each.max].map(figure),
        ]);
      return `${extent}\n\n${aligned([["column", "unit", "missing", "mean", "min", "max"], ...rows])}`;
    });
    return [
      ...(sheet === undefined ? [] : [`Sheet ${sheet}`]),
      ...(tables.length > 0 ? [tables.join("\n\n")] : []),
      ...[...new Set(read.flatMap(({ partOf }) => partOf ?? []))].map((name) => {
        const parts = read.filter(({ partOf }) => partOf === name).map(({ column }) => column);
        return `column: ${name} stands for ${parts.join(" + ")}`;
      }),
      ...read.flatMap((each) => (each.gaps ? [`gaps in ${titleOf(each)}: ${each.gaps}`] : [])),
      ...own.flatMap((each) => ("problem" in each ? [`cannot read ${titleOf(each)}: ${each.problem}`] : [])),
      ...new Set(read.flatMap(({ warnings }) => warnings.map((warning) => `warning: ${warning}`))),
    ].join("\n");
  });
  return blocks.join("\n\n");
}
