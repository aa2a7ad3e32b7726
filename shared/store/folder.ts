import { randomUUID } from "node:crypto";
import {
  createReadStream,
  existsSync,
  linkSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { type Body, type Chunks, type Entry, inChunks, isWhole, type Store } from "./store.ts";

const PARTIAL = ".partial";

const codeOf = (error: unknown): string | undefined => (error as NodeJS.ErrnoException).code;

/** A sweep reads and writes files of under a kilobyte by the thousand, where blocking calls cost a fraction. */
export class FolderStore implements Store {
  constructor(readonly root: string) {}

  async get(key: string): Promise<Uint8Array | undefined> {
    const path = join(this.root, key);
    try {
      return existsSync(path) ? readFileSync(path) : undefined;
    } catch (error) {
      if (codeOf(error) === "ENOENT") return undefined;
      throw error;
    }
  }

  async stream(key: string): Promise<Chunks | undefined> {
    const path = join(this.root, key);
    return existsSync(path) ? createReadStream(path) : undefined;
  }

  put(key: string, body: Body): Promise<void> {
    return this.write(key, body, renameSync);
  }

  create(key: string, body: string): Promise<boolean> {
    return this.write(key, body, (partial, path) => {
      try {
        linkSync(partial, path);
      } catch (error) {
        if (codeOf(error) === "EEXIST" || existsSync(path)) return false;
        // FAT and some network drives have no links. There, two processes at once may both be given true.
        renameSync(partial, path);
      }
      return true;
    });
  }

  async delete(key: string): Promise<void> {
    rmSync(join(this.root, key), { force: true });
  }

  async list(prefix: string): Promise<string[]> {
    const folder = join(this.root, prefix);
    if (!existsSync(folder)) return [];
    const entries = readdirSync(folder, { withFileTypes: true });
    return entries.filter((entry) => entry.isFile() && !entry.name.endsWith(PARTIAL)).map(({ name }) => name);
  }

  async *walk(prefix: string): AsyncGenerator<Entry> {
    const folder = join(this.root, prefix);
    for (const entry of existsSync(folder) ? readdirSync(folder, { withFileTypes: true }) : []) {
      const key = prefix + entry.name;
      if (entry.isDirectory()) yield* this.walk(`${key}/`);
      if (!entry.isFile() || key.endsWith(PARTIAL)) continue;
      const found = statSync(join(this.root, key), { throwIfNoEntry: false });
      if (found) yield { key, bytes: found.size, writtenAt: found.mtimeMs };
    }
  }

  private async write<T>(key: string, body: Body, place: (partial: string, path: string) => T): Promise<T> {
    const path = join(this.root, key);
    const partial = `${path}.${randomUUID()}${PARTIAL}`;
    mkdirSync(dirname(path), { recursive: true });
    try {
      if (isWhole(body)) writeFileSync(partial, body);
      else await writeFile(partial, inChunks(body));
      return place(partial, path);
    } finally {
      rmSync(partial, { force: true });
    }
  }
}
