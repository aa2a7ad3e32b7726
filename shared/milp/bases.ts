import { deflateRawSync, inflateRawSync } from "node:zlib";
import type { Basis } from "./highs.ts";
import { type Program, rowActivity } from "./program.ts";
import { AT_LOWER, AT_UPPER, BASIC } from "./statuses.ts";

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

/** Gives a basis of one program for any other that has mostly the same columns and rows, by their names. */
export type NamedBasis = (program: Program) => Basis;

export function namedBasis({ columnName, rowName }: Program, { colStatus, rowStatus }: Basis): NamedBasis {
  const carried = (statuses: Int32Array, usual: number, from: Naming, to: Naming, length: number): Int32Array => {
    const unusual = new Map<string, number>();
    statuses.forEach((status, index) => {
      if (status !== usual) unusual.set(from(index), status);
    });
    return new Int32Array(length).map((_, index) => unusual.get(to(index)) ?? usual);
  };
  return (other) => ({
    colStatus: carried(colStatus, AT_LOWER, columnName, other.columnName, other.cost.length),
    rowStatus: carried(rowStatus, BASIC, rowName, other.rowName, other.rowLower.length),
  });
}

type Naming = Program["rowName"];

/** A start at a point: whatever is not at a bound is basic, and HiGHS makes up the rest. */
export function basisAround(program: Program, values: Float64Array): Basis {
  const statusOf = (value: number, lower: number, upper: number): number =>
    value - lower < 1e-9 ? AT_LOWER : upper - value < 1e-9 ? AT_UPPER : BASIC;
  const { lower, upper, rowLower, rowUpper } = program;
  return {
    colStatus: new Int32Array(lower.length).map((_, at) => statusOf(values[at]!, lower[at]!, upper[at]!)),
    rowStatus: new Int32Array(rowLower.length).map((_, row) =>
      statusOf(rowActivity(program, row, values), rowLower[row]!, rowUpper[row]!),
    ),
  };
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
