import { Unzip, UnzipInflate, unzipSync, zipSync } from "fflate";
import readXlsxFile from "read-excel-file/universal";
import { type Cell, type Grid, type Row, refuseOversizedGrid } from "../cells/grid.ts";
import { DAY, MINUTE, SPREADSHEET_EPOCH } from "../cells/zones.ts";
import { MAX_UNPACKED_BYTES, MEBIBYTE } from "../limits.ts";
import { DataError } from "../notes.ts";

/** Small enough that one chunk cannot unpack to much more than 16 MiB. */
const CHUNK_BYTES = 16_384;
const BATCH_ROWS = 20_000;
/** The opening tag of a row or a cell, with its column letters and row number. */
const ADDRESSED = /<(?:\w+:)?(?:c|row)\s(?:[^<>]{0,200}?\s)?r=["']([^"'\d<>]{0,200})(\d+)["'][^<>]*>/g;

/** Reads every sheet of an XLSX workbook, once it is known to fit in memory. */
export async function readWorkbook(bytes: Uint8Array): Promise<Grid[]> {
  try {
    const parts = unpack(bytes);
    if (!parts["xl/workbook.xml"]) throw new DataError("the file is a ZIP archive, not an XLSX workbook: unpack it");
    const sheets = Object.entries(parts).flatMap(([name, part]) =>
      /^xl\/worksheets\/[^/]+$/.test(name) || part.includes("<sheetData")
        ? [[name, part.toString("latin1")] as const]
        : [],
    );
    refuseOversizedGrid({ cells: sheets.reduce((cells, [, xml]) => cells + cellsSpanned(xml), 0) });
    return await readInBatches(parts, sheets);
  } catch (error) {
    if (error instanceof DataError) throw error;
    throw new DataError("the workbook is damaged: open it and save it again as XLSX or CSV");
  }
}

/** The library slows to a halt and then overflows its stack on a very long sheet, so it gets the rows in batches. */
async function readInBatches(
  parts: Record<string, Buffer>,
  sheets: readonly (readonly [name: string, xml: string])[],
): Promise<Grid[]> {
  const batched = sheets.map(([name, xml]) => ({ name, batches: splitRows(xml) }));
  const count = Math.max(1, ...batched.map(({ batches }) => batches.length));
  const grids: { sheet: string; rows: Row[] }[] = [];
  for (let batch = 0; batch < count; batch++) {
    for (const { name, batches } of batched) {
      const renumber = (tag: string, letters: string, row: string): string =>
        tag.replace(/\sr=["']\w+["']/, ` r="${letters}${Number(row) - batch * BATCH_ROWS}"`);
      const rows = batch === 0 ? batches[0]! : (batches[batch] ?? "").replace(ADDRESSED, renumber);
      // The library would read dates that are stored as ISO text in this machine's time zone.
      const xml = `<worksheet><sheetData>${rows.replaceAll(' t="d"', ' t="str"')}</sheetData></worksheet>`;
      parts[name] = Buffer.from(xml, "latin1");
    }
    const read = await readXlsxFile(zipSync(parts, { level: 0 }).buffer as ArrayBuffer);
    for (const [index, { sheet, data }] of read.entries()) {
      grids[index] ??= { sheet, rows: [] };
      const { rows } = grids[index];
      while (data.length > 0 && rows.length < batch * BATCH_ROWS) rows.push([]);
      for (const row of data) rows.push(row.map(toCell));
    }
  }
  return grids.map((grid) => ({ ...grid, lines: grid.rows.map((_, index) => index + 1) }));
}

/** A sheet's row elements, cut by their numbers into batches. */
function splitRows(xml: string): string[] {
  const first = xml.search(/<(\w+:)?row[\s>]/);
  const end = xml.search(/<\/(\w+:)?sheetData>/);
  if (first < 0) return [""];
  if (end < 0) throw new Error("the sheet is cut short");
  const cuts = [first];
  for (const { 1: letters, 2: row, index } of xml.matchAll(ADDRESSED)) {
    while (letters === "" && index < end && Number(row) > cuts.length * BATCH_ROWS) cuts.push(index);
  }
  return cuts.map((cut, batch) => xml.slice(cut, cuts[batch + 1] ?? end));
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
  for (const [tag, letters = "", row] of xml.matchAll(ADDRESSED)) {
    refuseOversizedGrid({ rows: Number(row) });
    if (!/^[A-Z]*$/.test(letters)) throw new Error("a cell has no valid address");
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
  const time = Math.round(value.getTime() / 1000) * 1000;
  if (Number.isNaN(time)) return "not a date";
  const stamp = new Date(time).toISOString();
  if (time === SPREADSHEET_EPOCH + DAY) return "24:00";
  return stamp.slice(time < SPREADSHEET_EPOCH + DAY ? 11 : 0, time % MINUTE === 0 ? 16 : 19);
}
