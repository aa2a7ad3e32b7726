/** Objects under keys with slashes: a folder, or a bucket. */
export interface Store {
  /** Absent if there is no such object. */
  get(key: string): Promise<Uint8Array | undefined>;
  /** Writes the object whole or not at all. */
  put(key: string, body: Uint8Array | string): Promise<void>;
}
