import type { Grid } from "../cells/grid.ts";
import { MAX_FILE_BYTES, MEBIBYTE } from "../limits.ts";
import { DataError } from "../notes.ts";
import { readDelimited } from "./delimited.ts";
import { readJson } from "./json.ts";
import { decodeText } from "./text.ts";
import { readWorkbook } from "./workbook.ts";

export function refuseOversizedFile(bytes: number): void {
  if (bytes <= MAX_FILE_BYTES) return;
  throw new DataError(`the file is larger than the limit of ${MAX_FILE_BYTES / MEBIBYTE} MiB`, { key: "file" });
}

/** A file's cells: one grid, or one for each sheet of a workbook. The format is told by content, never by name. */
export async function readGrids(bytes: Uint8Array): Promise<Grid[]> {
  refuseOversizedFile(bytes.length);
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
