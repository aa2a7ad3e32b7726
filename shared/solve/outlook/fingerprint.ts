import { createHash } from "node:crypto";
import type { DesignSpace } from "../../model/design.ts";
import { buildDesign, buildModel, type Model } from "../../model/model.ts";
import type { Operation } from "../../model/operation.ts";
import type { Problem } from "../../model/problem.ts";

/**
 * An operation's rows as they are written. An equal key is not enough for a cut to hold: rows also take in what stands
 * already, and some take in the largest size or a component's own figures.
 */
export interface Fingerprint {
  /** It knows the design's columns and the totals only by their places in the lists below. */
  readonly hash: string;
  /** The design's columns that it reads. */
  readonly reads: readonly { readonly column: number; readonly name: string }[];
  readonly totals: readonly string[];
}

const fingerprints = new WeakMap<DesignSpace, Map<Operation, Fingerprint>>();

/** `write` is for a caller that holds that very model already. */
export function fingerprintOf(
  problem: Problem,
  operation: Operation,
  write = (): Pick<Model, "program" | "design" | "operations"> =>
    buildModel(problem, { slack: "any", choices: "relaxed" }, [operation]),
): Fingerprint {
  const known = fingerprints.get(problem.design) ?? new Map<Operation, Fingerprint>();
  fingerprints.set(problem.design, known);
  if (known.has(operation)) return known.get(operation)!;
  const { program, design, operations } = write();
  const [firstRow, firstColumn] = [buildDesign(problem).program.rowLower.length, design.columns.length];
  // The design's columns are numbered as they are met, so that those which no operation reads play no part.
  const read = new Map<number, number>();
  const renumbered = (column: number): number => {
    if (column >= firstColumn) return column - firstColumn;
    if (!read.has(column)) read.set(column, -1 - read.size);
    return read.get(column)!;
  };
  const firstEntry = program.starts[firstRow]!;
  const hash = createHash("sha256")
    .update(program.columns.subarray(firstEntry).map(renumbered))
    .update(program.values.subarray(firstEntry))
    .update(program.starts.subarray(firstRow).map((start) => start - firstEntry));
  for (const side of [program.rowLower, program.rowUpper]) hash.update(side.subarray(firstRow));
  for (const side of [program.lower, program.upper]) hash.update(side.subarray(firstColumn));
  const { totals } = operations[0]!;
  for (const { columns, coefficients, constant } of totals.values())
    hash
      .update(`${constant} ${columns.length}`)
      .update(new Int32Array(columns).map(renumbered))
      .update(new Float64Array(coefficients));
  const reads = [...read.keys()].map((column) => ({ column, name: program.columnName(column) }));
  known.set(operation, { hash: hash.digest("hex"), reads, totals: [...totals.keys()] });
  return known.get(operation)!;
}
