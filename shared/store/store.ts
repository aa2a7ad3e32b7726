/** An object's content: whole, or as pieces of text that need never be in memory together. */
export type Body = Uint8Array | string | Iterable<string>;

/** An object's content as it arrives. */
export type Chunks = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

export interface Entry {
  readonly key: string;
  readonly bytes: number;
  /** Epoch milliseconds. */
  readonly writtenAt: number;
}

/** Objects under keys with slashes: a folder, or a bucket. */
export interface Store {
  /** Absent if there is no such object. */
  get(key: string): Promise<Uint8Array | undefined>;
  /** Like `get`, for an object that may not fit the memory. */
  stream(key: string): Promise<Chunks | undefined>;
  /** Writes the object whole or not at all. */
  put(key: string, body: Body): Promise<void>;
  /** Like `put`, unless the key is taken. Of several writers at once, exactly one is given true. */
  create(key: string, body: string): Promise<boolean>;
  /** Does nothing if there is no such object. */
  delete(key: string): Promise<void>;
  /** The names of the objects directly under a prefix that ends in a slash, in no order. */
  list(prefix: string): Promise<string[]>;
  /** Every object under a prefix that ends in a slash, at any depth and in no order. */
  walk(prefix: string): AsyncIterable<Entry>;
}

/** The state machine matches on these names. */
export const STORE_ERRORS = { passing: "StoreUnavailable", lasting: "StoreRefused" } as const;

/** A request to a bucket failed. That is never a scenario's fault. */
export class StoreError extends Error {
  constructor(
    override readonly cause: Error,
    /** Whether the same request may well succeed later, as one that was throttled will. */
    readonly isPassing: boolean,
  ) {
    super(`${cause.name}: ${cause.message}`);
    this.name = isPassing ? STORE_ERRORS.passing : STORE_ERRORS.lasting;
  }
}

export function isWhole(body: Body): body is Uint8Array | string {
  return typeof body === "string" || body instanceof Uint8Array;
}

/** Joins small pieces of text, so that each write is worth its cost. */
export function* inChunks(pieces: Iterable<string>): Generator<string> {
  let chunk = "";
  for (const piece of pieces) {
    chunk += piece;
    if (chunk.length < 2 ** 16) continue;
    yield chunk;
    chunk = "";
  }
  yield chunk;
}
