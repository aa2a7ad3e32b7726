import { randomUUID } from "node:crypto";
import { closeSync, openSync, readSync, unlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

const BUFFER_BYTES = 2 ** 20;

const closeWhenUnused = new FinalizationRegistry<number>((file) => closeSync(file));

/** Texts in a temporary file. The file has no name, so nothing is left behind, however the process ends. */
export class Spool {
  private readonly file: number;
  private readonly buffer = Buffer.allocUnsafe(BUFFER_BYTES);
  private buffered = 0;
  private written = 0;

  constructor() {
    const path = join(tmpdir(), `hubsweep-${randomUUID()}`);
    this.file = openSync(path, "wx+", 0o600);
    unlinkSync(path);
    closeWhenUnused.register(this, this.file);
  }

  /** In bytes. The next text begins here. */
  get length(): number {
    return this.written + this.buffered;
  }

  append(text: string): void {
    const bytes = Buffer.byteLength(text);
    if (this.buffered + bytes > BUFFER_BYTES) this.flush();
    if (bytes > BUFFER_BYTES) this.write(Buffer.from(text));
    else this.buffered += this.buffer.write(text, this.buffered);
  }

  read(start: number, end: number): string {
    this.flush();
    const bytes = end - start > BUFFER_BYTES ? Buffer.allocUnsafe(end - start) : this.buffer;
    const found = readSync(this.file, bytes, 0, end - start, start);
    if (found !== end - start) throw new Error(`a temporary file in ${tmpdir()} was cut short`);
    return bytes.toString("utf8", 0, found);
  }

  private flush(): void {
    if (this.buffered > 0) this.write(this.buffer.subarray(0, this.buffered));
    this.buffered = 0;
  }

  private write(bytes: Uint8Array): void {
    try {
      writeFileSync(this.file, bytes);
    } catch (error) {
      (error as Error).message += ` to a temporary file in ${tmpdir()}, which TMPDIR can move`;
      throw error;
    }
    this.written += bytes.length;
  }
}
