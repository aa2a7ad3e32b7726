import type { Exact } from "./exact.ts";
import { INFINITY, narrowed, type Program, rowActivity, TOLERANCE } from "./program.ts";

/** A coefficient of this many times its row's side all but switches that row off. */
const STEEP = 100;

/**
 * Solves a program in which some binaries switch rows off by huge coefficients, beside which HiGHS proves false bounds.
 * Those rows are left out until their binaries are fixed, and a binary is branched on only where that lets one be broken.
 */
export function solveBranchingOn(
  binaries: readonly number[],
  program: Program,
  solve: (part: Program) => Exact,
): Exact {
  const switched = switchedRows(program, binaries);
  if (switched.size === 0) return solve(program);

  let best: Exact["best"];
  let bound = INFINITY;
  for (const open = [program]; open.length > 0; ) {
    const node = open.pop()!;
    const isFree = (column: number): boolean => node.lower[column]! < node.upper[column]!;
    const left = [...switched].filter(([, columns]) => columns.some(isFree));
    const found = solve(withoutSteepEntries(node, switched, new Set(left.map(([row]) => row))));
    const isBeaten = found.bound >= (best?.value ?? INFINITY);
    const values = found.best?.values;
    const broken = isBeaten ? undefined : left.find(([row]) => !values || !holds(node, row, values));
    if (broken) {
      const column = broken[1].find(isFree)!;
      open.push(narrowed(node, [[column, 0, 0]]), narrowed(node, [[column, 1, 1]]));
      continue;
    }
    bound = Math.min(bound, found.bound);
    if (!isBeaten && found.best && found.best.value < (best?.value ?? INFINITY)) best = found.best;
  }
  return { best, bound, late: false };
}

/** Each row in which a binary is steep, with those binaries. */
function switchedRows(
  { starts, columns, values, rowLower, rowUpper }: Program,
  binaries: readonly number[],
): Map<number, number[]> {
  const rows = new Map<number, number[]>();
  for (let row = 0; binaries.length > 0 && row < rowLower.length; row++) {
    const side = Math.max(1, ...[rowLower[row]!, rowUpper[row]!].filter(Number.isFinite).map(Math.abs));
    for (let entry = starts[row]!; entry < starts[row + 1]!; entry++) {
      if (Math.abs(values[entry]!) > STEEP * side && binaries.includes(columns[entry]!))
        rows.set(row, [...(rows.get(row) ?? []), columns[entry]!]);
    }
  }
  return rows;
}

/** Fixed binaries move to their rows' sides, and the rows that are `left` out get none. */
function withoutSteepEntries(
  node: Program,
  switched: ReadonlyMap<number, number[]>,
  left: ReadonlySet<number>,
): Program {
  const [values, rowLower, rowUpper] = [node.values.slice(), node.rowLower.slice(), node.rowUpper.slice()];
  for (const [row, binaries] of switched) {
    for (let entry = node.starts[row]!; entry < node.starts[row + 1]!; entry++) {
      if (!binaries.includes(node.columns[entry]!)) continue;
      const shift = values[entry]! * node.lower[node.columns[entry]!]!;
      [values[entry], rowLower[row], rowUpper[row]] = [0, rowLower[row]! - shift, rowUpper[row]! - shift];
    }
    if (left.has(row)) [rowLower[row], rowUpper[row]] = [-INFINITY, INFINITY];
  }
  return { ...node, values, rowLower, rowUpper };
}

function holds(program: Program, row: number, values: Float64Array): boolean {
  const activity = rowActivity(program, row, values);
  const slack = TOLERANCE * Math.max(1, Math.abs(activity));
  return activity >= program.rowLower[row]! - slack && activity <= program.rowUpper[row]! + slack;
}
