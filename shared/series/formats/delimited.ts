import { CsvError, parse } from "csv-parse/sync";
import { commonest, countOf, type Grid, refuseOversizedGrid } from "../cells/grid.ts";
import { MAX_COLUMNS } from "../limits.ts";
import { DataError } from "../notes.ts";

const SAMPLE_LINES = 400;
const LONGEST_SAMPLED_LINE = 20_000;

/** Splits text at commas, semicolons, tabs, bars or runs of spaces, whichever the file uses. */
export function readDelimited(raw: string): Grid {
  refuseOversizedGrid({ rows: Math.max(countOf(raw, "\n"), countOf(raw, "\r") / 2) });
  // Quotes in a comment line follow no rule, and would swallow the lines below.
  const text = raw.replace(/\r\r\n|\r\n?/g, "\n").replace(/^#.*/gm, (comment) => comment.replaceAll('"', " "));
  const rows = countOf(text, "\n");
  refuseOversizedGrid({ rows });
  const sample = text
    .split("\n", SAMPLE_LINES)
    .map((line) => line.slice(0, LONGEST_SAMPLED_LINE))
    .join("\n")
    .replace(/(?<=^|[,;\t] ?)"([^"]*)"/gm, (_, cell: string) => (/^[-+]?\d/.test(cell) ? "0" : "text"))
    .split("\n")
    .filter((line) => line.trim() !== "");
  const delimiter = findDelimiter(sample);
  if (delimiter === " ") return splitAtSpaces(text);

  refuseOversizedGrid({ cells: countOf(text, delimiter) + rows });
  const usualWidth = commonest(sample.map((line) => countOf(line, delimiter))) ?? 0;
  return { ...numberLines(parseRecords(text, delimiter, usualWidth), delimiter), delimiter };
}

function findDelimiter(sample: readonly string[]): string {
  const declared = /^sep=(.)$/i.exec(sample[0] ?? "")?.[1];
  if (declared) return declared;
  const withDigits = sample.filter((line) => /\d/.test(line));
  const numeric = withDigits.filter((line) => /^\s*[-+]?\d/.test(line));
  const data = numeric.length > withDigits.length / 4 ? numeric : sample;
  const most = (test: (line: string) => boolean): boolean => data.filter(test).length > data.length / 2;

  const plain = ["\t", ";"].find((delimiter) => most((line) => line.includes(delimiter)));
  if (plain) return plain;
  const aboveData = sample[sample.indexOf(data[0] ?? "") - 1];
  if (aboveData?.includes("|") && most((line) => line.includes("|"))) return "|";
  const oneColumnWithCommas = aboveData?.includes(",") === false && most((line) => /^[-+\d.,\s]+$/.test(line));
  if (!oneColumnWithCommas && most((line) => line.includes(","))) return ",";
  const spaced = (line: string): boolean => /^[-+\d.,:/TZeE ]+$/.test(line) && /\d +[-+]?\d/.test(line);
  const spacedThousands = (line: string): boolean => /^\s*[-+]?\d{1,3}( \d{3})*([.,]\d+)?\s*$/.test(line);
  if (most(spaced) && !data.every(spacedThousands)) return " ";
  return oneColumnWithCommas ? ";" : ",";
}

function splitAtSpaces(text: string): Grid {
  let cells = 0;
  for (const gap = /\S[ \n]/g; gap.test(text); ) refuseOversizedGrid({ cells: ++cells });
  const rows = text.split("\n").map((line) => line.trim().split(/(?<!\d[-./]\d{2,4}) +(?![ [(])| +(?![ [(]|\d\d?:)/));
  return { rows, lines: rows.map((_, index) => index + 1), delimiter: " " };
}

function parseRecords(text: string, delimiter: string, usualWidth: number): string[][] {
  // Without quotes there is nothing to parse, and splitting is several times faster.
  if (!text.includes('"')) return text.split("\n").map((line) => line.split(delimiter));
  // csv-parse builds an error object for every record that is not as wide as the first, which is slow under a title.
  const firstLine = `${delimiter.repeat(usualWidth)}\n`;
  try {
    const options = { delimiter, record_delimiter: "\n", relax_column_count: true, relax_quotes: true };
    return parse(firstLine + text, { ...options, ltrim: delimiter !== "\t" }).slice(1);
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    // The line put in front counts among the records, so their number is the line of the broken one.
    throw unclosedQuote(Math.max(1, Number(error.records) || 1), (Number(error.index) || 0) + 1);
  }
}

function numberLines(rows: string[][], delimiter: string): Grid {
  const lines: number[] = [];
  let line = 1;
  for (const row of rows) {
    if (row.length > MAX_COLUMNS) refuseOversizedGrid({ columns: row.length });
    lines.push(line);
    row.forEach((cell, index) => {
      if (cell.includes("\n")) {
        const swallowedRows = /\n[-+"]?\d/.test(cell) && (cell.includes(delimiter) || row.length === 1);
        if (swallowedRows) throw unclosedQuote(line, index + 1);
        line += countOf(cell, "\n");
      }
      // Portals write ="0123" to keep a spreadsheet from taking it for a number.
      row[index] = cell.startsWith('="') ? cell.slice(2).replace(/"$/, "") : cell.trim();
    });
    line++;
  }
  return { rows, lines };
}

function unclosedQuote(line: number, column: number): DataError {
  return new DataError("a quotation mark opens here and is not closed", { at: { line, column } });
}
