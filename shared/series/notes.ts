import type { FileSeries } from "./types.ts";

/** A place in a table. `column` counts cells, not characters. Both count from 1. */
export interface Place {
  /** Which of a series' files it is in. */
  readonly file?: string | undefined;
  readonly line: number;
  readonly column: number;
}

export interface Pointer {
  readonly key?: keyof FileSeries;
  readonly at?: Place;
}

/** Why a file or one of its columns cannot be read. */
export class DataError extends Error {
  readonly pointer: Pointer;

  constructor(message: string, pointer: Pointer = {}) {
    super(message);
    this.name = "DataError";
    this.pointer = pointer;
  }
}

/** What was done to a series, and the warnings about it. */
export class Notes {
  readonly done: string[] = [];
  readonly warnings: (Pointer & { readonly message: string })[] = [];

  /** Why there are gaps, where the file shows none. */
  gapCause: string | undefined;

  /** Takes over what was noted elsewhere, with its warnings placed in `file` if they name none. */
  adopt({ done, warnings, gapCause }: Notes, file?: string): void {
    for (const note of done) this.add(note);
    for (const { message, at, ...pointer } of warnings)
      this.warn(message, { ...pointer, ...(at && { at: { file, ...at } }) });
    this.gapCause ??= gapCause;
  }

  add(message: string): void {
    if (!this.done.includes(message)) this.done.push(message);
  }

  warn(message: string, pointer: Pointer = {}): void {
    if (!this.warnings.some((other) => other.message === message)) this.warnings.push({ message, ...pointer });
  }
}

/** A file's text, made short and printable for a message. */
export function quoted(cell: string | number | undefined): string {
  const text = String(cell ?? "");
  return `"${text.slice(0, 80).replace(/\p{Cc}/gu, " ")}${text.length > 80 ? "…" : ""}"`;
}

export function counted(count: number, noun: string): string {
  return `${Number(count.toFixed(2))} ${noun}${count === 1 ? "" : "s"}`;
}

const LISTED = 30;

/** Texts from a file, quoted, with the rest of a long list left off. */
export function listed(texts: readonly string[]): string {
  return texts.slice(0, LISTED).map(quoted).join(", ") + (texts.length > LISTED ? ", …" : "");
}

/** A place in words, for a message whose own place is `from`. */
export function lineOf({ file, line }: Place, from?: Place): string {
  return `line ${line}${file !== undefined && file !== from?.file ? ` of ${file}` : ""}`;
}

/** Does work on one of a series' files, so that whatever it finds wrong is placed in that file. */
export function inFile<Result>(file: string | undefined, notes: Notes, work: (notes: Notes) => Result): Result {
  const own = new Notes();
  try {
    const result = work(own);
    notes.adopt(own, file);
    return result;
  } catch (error) {
    throw placedIn(file, error);
  }
}

/** The error with its file named. What has neither a place nor a key to mend it is a fault of the file as a whole. */
export function placedIn(file: string | undefined, error: unknown): unknown {
  if (!(error instanceof DataError) || (error.pointer.key && !error.pointer.at)) return error;
  return new DataError(error.message, { ...error.pointer, at: { file, line: 1, column: 1, ...error.pointer.at } });
}
