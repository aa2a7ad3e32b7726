import { readDelimited } from "./delimited.ts";
import type { Grid } from "./grid.ts";
import { readJson } from "./json.ts";
import { MAX_FILE_BYTES, MEBIBYTE } from "./limits.ts";
import { DataError } from "./remarks.ts";
import { findTable, type Table } from "./table.ts";
import { decodeText } from "./text.ts";
import { readWorkbook } from "./workbook.ts";

export function refuseOversizedFile(bytes: number): void {
  if (bytes <= MAX_FILE_BYTES) return;
  throw new DataError(`the file is larger than the limit of ${MAX_FILE_BYTES / MEBIBYTE} MiB`, { key: "file" });
}

/** A file's tables: one, or one for each sheet of a workbook that holds any. The format is told by content. */
export async function readTables(bytes: Uint8Array): Promise<Table[]> {
  refuseOversizedFile(bytes.length);
  const tables: Table[] = [];
  const failures: DataError[] = [];
  for (const grid of await readGrids(bytes)) {
    try {
      tables.push(findTable(grid));
    } catch (error) {
      if (!(error instanceof DataError)) throw error;
      failures.push(error);
    }
  }
  if (tables.length === 0) throw failures[0] ?? new DataError("the workbook has no sheet");
  return tables;
}

async function readGrids(bytes: Uint8Array): Promise<Grid[]> {
  const signature = Buffer.from(bytes.subarray(0, 4)).toString("hex");
  if (signature === "504b0304") return readWorkbook(bytes);
  if (signature === "d0cf11e0") {
    throw new DataError("the file is an XLS workbook or has a password: save it as XLSX or CSV");
  }
  if (signature.startsWith("1f8b")) throw new DataError("the file is compressed with gzip: unpack it");

  const text = decodeText(bytes);
  const opening = text.slice(0, 4096).trimStart();
  if (text.trim() === "") throw new DataError("the file is empty");
  if (opening.includes("\0")) throw new DataError("the file is neither text nor an XLSX workbook");
  if (/^<[!?a-z]/i.test(opening)) throw new DataError("the file is a web page or XML: download the data as CSV");
  return [/^(\{|\[\s*([[{\]]|-?[\d.]+\s*,))/.test(opening) ? readJson(text) : readDelimited(text)];
}
