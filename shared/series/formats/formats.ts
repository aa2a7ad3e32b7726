import type { Grid } from "../cells/grid.ts";
import { MAX_FILE_BYTES, MEBIBYTE } from "../limits.ts";
import { DataError } from "../notes.ts";
import type { Channel } from "./channel.ts";
import { readDelimited } from "./delimited.ts";
import { isEntsoe, readEntsoe } from "./entsoe.ts";
import { isGreenButton, readGreenButton } from "./green-button.ts";
import { readJson } from "./json.ts";
import { isNem12, readNem12 } from "./nem12.ts";
import { decodeText } from "./text.ts";
import { readWorkbook } from "./workbook.ts";

export function refuseOversizedFile(bytes: number): void {
  if (bytes <= MAX_FILE_BYTES) return;
  throw new DataError(`the file is larger than the limit of ${MAX_FILE_BYTES / MEBIBYTE} MiB`, { key: "file" });
}

/**
 * What a file holds: a grid of cells for each sheet, or the channels of a format that describes its own series.
 * The format is told by content, never by name.
 */
export async function readContents(bytes: Uint8Array): Promise<(Grid | Channel)[]> {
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
  if (/^<[!?a-z]/i.test(opening)) return readXml(text);
  if (/^(\{|\[\s*([[{\]]|-?[\d.]+\s*,))/.test(opening)) return [readJson(text)];
  const grid = readDelimited(text);
  return isNem12(grid) ? readNem12(grid) : [grid];
}

function readXml(text: string): Channel[] {
  if (isEntsoe(text)) return readEntsoe(text);
  if (isGreenButton(text)) return readGreenButton(text);
  throw new DataError(
    "the file is a web page, or XML that is neither Green Button's nor ENTSO-E's: download the data as CSV",
  );
}
