import { Unzip, UnzipInflate, unzipSync, zipSync } from "fflate";
import readXlsxFile from "read-excel-file/universal";
import { type Cell, type Grid, refuseOversizedGrid } from "./grid.ts";
import { MAX_UNPACKED_BYTES, MEBIBYTE } from "./limits.ts";
import { DataError } from "./remarks.ts";
import { DAY, MINUTE, SPREADSHEET_EPOCH } from "./zones.ts";

/** Small enough that one chunk cannot unpack to much more than 16 MiB. */
const CHUNK_BYTES = 16_384;

/** Reads every sheet of an XLSX workbook, once it is known to fit in memory. */
export async function readWorkbook(bytes: Uint8Array): Promise<Grid[]> {
  try {
    const parts = unpack(bytes);
    if (!parts["xl/workbook.xml"]) throw new DataError("the file is a ZIP archive, not an XLSX workbook: unpack it");
    let cells = 0;
    for (const [name, part] of Object.entries(parts)) {
      const xml = part.toString("latin1");
      cells += cellsSpanned(xml);
      refuseOversizedGrid({ cells });
      // The library would read dates that are stored as ISO text in this machine's time zone.
      if (xml.includes(' t="d"')) parts[name] = Buffer.from(xml.replaceAll(' t="d"', ' t="str"'), "latin1");
    }
    // Packed again, so that the library sees only what was measured above.
    const sheets = await readXlsxFile(zipSync(parts, { level: 0 }).buffer as ArrayBuffer);
    return sheets.map(({ sheet, data }) => ({
      sheet,
      rows: data.map((row) => row.map(toCell)),
      lines: data.map((_, index) => index + 1),
    }));
  } catch (error) {
    if (error instanceof DataError) throw error;
    throw new DataError("the workbook is damaged: open it and save it again as XLSX or CSV");
  }
}

function unpack(bytes: Uint8Array): Record<string, Buffer> {
  const isXml = (name: string): boolean => /\.(xml|rels)$/.test(name);
  let declared = 0;
  unzipSync(bytes, {
    filter: ({ name, originalSize }) => {
      if (isXml(name)) declared += originalSize;
      return false;
    },
  });
  refuseUnpacked(declared);

  // The declared sizes may be false, so the bytes are counted as they come.
  const parts: Record<string, Buffer> = {};
  let unpacked = 0;
  const unzip = new Unzip((entry) => {
    if (!isXml(entry.name)) return;
    const chunks: Uint8Array[] = [];
    entry.ondata = (error, chunk, final) => {
      if (error) throw error;
      unpacked += chunk.length;
      refuseUnpacked(unpacked);
      chunks.push(chunk);
      if (final) parts[entry.name] = Buffer.concat(chunks.splice(0));
    };
    entry.start();
  });
  unzip.register(UnzipInflate);
  for (let at = 0; at < bytes.length; at += CHUNK_BYTES) {
    unzip.push(bytes.subarray(at, at + CHUNK_BYTES), at + CHUNK_BYTES >= bytes.length);
  }
  return parts;
}

function refuseUnpacked(bytes: number): void {
  if (bytes <= MAX_UNPACKED_BYTES) return;
  throw new DataError(
    `the workbook unpacks to more than the limit of ${MAX_UNPACKED_BYTES / MEBIBYTE} MiB: save the sheet as CSV`,
  );
}

/** The library fills the whole rectangle up to the furthest value, however few cells hold one. */
function cellsSpanned(xml: string): number {
  let rows = 0;
  let columns = 0;
  const addressed = /<(?:\w+:)?(?:c|row)\s(?:[^<>]{0,200}?\s)?r=["']([A-Z]*)(\d+)["'][^<>]*>/g;
  for (const [tag, letters = "", row] of xml.matchAll(addressed)) {
    refuseOversizedGrid({ rows: Number(row) });
    if (letters === "" || tag.endsWith("/>")) continue;
    const column = [...letters].reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - 64, 0);
    rows = Math.max(rows, Number(row));
    columns = Math.max(columns, column);
  }
  refuseOversizedGrid({ columns });
  return rows * columns;
}

function toCell(value: unknown): Cell {
  if (typeof value === "number") return value;
  if (!(value instanceof Date)) return String(value ?? "");
  const time = Math.round(value.getTime() / MINUTE) * MINUTE;
  if (Number.isNaN(time)) return "not a date";
  const stamp = new Date(time).toISOString();
  if (time === SPREADSHEET_EPOCH + DAY) return "24:00";
  return time < SPREADSHEET_EPOCH + DAY ? stamp.slice(11, 16) : stamp.slice(0, 16);
}
