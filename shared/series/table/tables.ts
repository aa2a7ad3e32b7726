import { readGrids } from "../formats/formats.ts";
import { DataError } from "../notes.ts";
import { findTable, type Table } from "./table.ts";

/** A file's tables: one, or one for each sheet of a workbook that holds any. */
export async function readTables(bytes: Uint8Array): Promise<Table[]> {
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
