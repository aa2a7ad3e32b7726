import { deflateRawSync, inflateRawSync } from "node:zlib";
import type { Basis } from "./highs.ts";
import type { Program } from "./program.ts";

/** Enough for the plant at work and each group of idle plant. */
const KEPT = 12;

/**
 * Where LPs of a related solve ended, by their shape. With other prices or demands, an LP of the same shape takes a
 * fraction of the pivots from there. A basis is only a start, so a wrong one costs nothing but time.
 */
export class Bases {
  private readonly own = new Map<string, string>();

  constructor(private readonly inherited: Readonly<Record<string, string>> = {}) {}

  recall(program: Program): Basis | undefined {
    const text = this.inherited[shapeOf(program)];
    return text === undefined ? undefined : unpackBasis(text, program);
  }

  /** The first of each shape is kept, since a search begins near its optimum and then tries designs far from it. */
  remember(program: Program, basis: Basis): void {
    if (!this.own.has(shapeOf(program))) this.own.set(shapeOf(program), packBasis(basis.colStatus, basis.rowStatus));
  }

  packed(): Record<string, string> {
    const own = [...this.own].slice(-KEPT);
    const others = Object.entries(this.inherited).filter(([shape]) => !this.own.has(shape));
    return Object.fromEntries([...own, ...others].slice(0, KEPT));
  }
}

function shapeOf({ cost, rowLower, columnName }: Program): string {
  return `${cost.length > 0 ? columnName(0) : ""} ${cost.length} ${rowLower.length}`;
}

export function packBasis(columns: ArrayLike<number>, rows: ArrayLike<number>): string {
  return deflateRawSync(Buffer.concat([new Uint8Array(columns), new Uint8Array(rows)]), { level: 3 }).toString(
    "base64",
  );
}

/** Absent if it is of another size. */
export function unpackBasis(text: string, { cost, rowLower }: Program): Basis | undefined {
  const statuses = new Int32Array(inflateRawSync(Buffer.from(text, "base64")));
  if (statuses.length !== cost.length + rowLower.length) return undefined;
  return { colStatus: statuses.subarray(0, cost.length), rowStatus: statuses.subarray(cost.length) };
}
