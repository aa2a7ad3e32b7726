import type { FileSeries } from "./types.ts";

/** A place in a table. `column` counts cells, not characters. Both count from 1. */
export interface Place {
  readonly line: number;
  readonly column: number;
}

interface Pointer {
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

  add(message: string): void {
    this.done.push(message);
  }

  warn(message: string, pointer: Pointer = {}): void {
    this.warnings.push({ message, ...pointer });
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
