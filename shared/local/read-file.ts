import { readFile, stat } from "node:fs/promises";
import { MAX_FILE_BYTES } from "../series/limits.ts";
import { readAddress } from "../store/address.ts";
import { isAddress } from "../study/file/file-names.ts";

const CAUSES: Record<string, string> = {
  ENOENT: "there is no such file",
  ENOTDIR: "there is no such file",
  EACCES: "permission is denied",
};

/** Reads a study or a data file from disk or from its address. */
export async function readInput(file: string): Promise<Uint8Array> {
  if (isAddress(file)) return readAddress(file, { maxBytes: MAX_FILE_BYTES });
  try {
    const entry = await stat(file);
    if (entry.isDirectory()) throw new Error("it is a folder");
    if (entry.size > MAX_FILE_BYTES) throw new Error(`it is over the size limit of ${MAX_FILE_BYTES / 2 ** 20} MiB`);
    return await readFile(file);
  } catch (error) {
    const { code = "", message } = error as NodeJS.ErrnoException;
    throw new Error(CAUSES[code] ?? message);
  }
}
