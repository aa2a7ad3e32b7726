import { createHash } from "node:crypto";

const arrayHashes = new WeakMap<Float64Array, string>();

export function sha256(data: Uint8Array | string): string {
  return createHash("sha256").update(data).digest("hex");
}

/** A hash of plain data, series included. */
export function contentHash(value: unknown): string {
  return sha256(
    JSON.stringify(value, (_, part: unknown) => {
      if (!(part instanceof Float64Array)) return part;
      const hash = arrayHashes.get(part) ?? sha256(new Uint8Array(part.buffer, part.byteOffset, part.byteLength));
      arrayHashes.set(part, hash);
      return hash;
    }),
  );
}
