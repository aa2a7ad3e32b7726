import type { Linear } from "./linear.ts";

/** Two columns of which at most one may be above 0. */
export interface Pair {
  readonly first: number;
  readonly second: number;
  /** Taking the same amount off both breaks no row and costs nothing, so the pair never needs a binary. */
  readonly cancels: boolean;
}

/** Minimise `cost · x + offset` within the bounds, the rows (stored row by row) and the pairs. */
export interface Program {
  readonly cost: Float64Array;
  readonly offset: number;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly integers: readonly number[];
  readonly rowLower: Float64Array;
  readonly rowUpper: Float64Array;
  readonly starts: Int32Array;
  readonly columns: Int32Array;
  readonly values: Float64Array;
  readonly pairs: readonly Pair[];
  columnName(column: number): string;
  rowName(row: number): string;
}

export interface Row {
  readonly name: string;
  readonly sum: Linear;
  readonly lower?: number;
  readonly upper?: number;
}

export interface Column {
  readonly name: string;
  readonly lower?: number;
  readonly upper?: number;
  readonly cost?: number;
  readonly integer?: boolean;
}

/** A new range for one column. */
export type Fixing = readonly [column: number, lower: number, upper: number];

export const INFINITY = Number.POSITIVE_INFINITY;

export function minimising(program: Program, objective: Linear): Program {
  return { ...program, cost: objective.dense(program.cost.length), offset: objective.constant };
}

export function objectiveValue({ cost, offset }: Program, solution: Float64Array): number {
  return cost.reduce((sum, coefficient, column) => sum + coefficient * solution[column]!, offset);
}

/** The values that are not 0. A column has the same name in every formulation, so this carries them from one to another. */
export function byName(values: Float64Array, columnName: Program["columnName"]): Map<string, number> {
  const named = new Map<string, number>();
  values.forEach((value, column) => {
    if (value !== 0) named.set(columnName(column), value);
  });
  return named;
}

export function narrowed(program: Program, fixings: Iterable<Fixing>): Program {
  const lower = program.lower.slice();
  const upper = program.upper.slice();
  for (const [column, least, most] of fixings) {
    lower[column] = Math.max(lower[column]!, least);
    upper[column] = Math.min(upper[column]!, most);
  }
  return { ...program, lower, upper };
}

export function withColumns(program: Program, added: readonly Column[]): Program {
  const first = program.cost.length;
  return {
    ...program,
    cost: append(
      program.cost,
      added.map(({ cost = 0 }) => cost),
    ),
    lower: append(
      program.lower,
      added.map(({ lower = 0 }) => lower),
    ),
    upper: append(
      program.upper,
      added.map(({ upper = INFINITY }) => upper),
    ),
    integers: program.integers.concat(added.flatMap(({ integer }, index) => (integer ? [first + index] : []))),
    columnName: (column) => (column < first ? program.columnName(column) : added[column - first]!.name),
  };
}

export function withRows(program: Program, added: readonly Row[]): Program {
  if (added.length === 0) return program;
  const first = program.rowLower.length;
  const columns: number[] = [];
  const values: number[] = [];
  const ends = added.map(({ sum }) => {
    const merged = new Map<number, number>();
    sum.columns.forEach((column, term) => {
      merged.set(column, (merged.get(column) ?? 0) + sum.coefficients[term]!);
    });
    for (const [column, value] of merged) {
      if (value === 0) continue;
      columns.push(column);
      values.push(value);
    }
    return program.values.length + values.length;
  });
  return {
    ...program,
    rowLower: append(
      program.rowLower,
      added.map(({ sum, lower = -INFINITY }) => lower - sum.constant),
    ),
    rowUpper: append(
      program.rowUpper,
      added.map(({ sum, upper = INFINITY }) => upper - sum.constant),
    ),
    starts: append(program.starts, ends),
    columns: append(program.columns, columns),
    values: append(program.values, values),
    rowName: (row) => (row < first ? program.rowName(row) : added[row - first]!.name),
  };
}

function append<Numbers extends Float64Array | Int32Array>(head: Numbers, tail: readonly number[]): Numbers {
  const length = head.length + tail.length;
  const joined = head instanceof Int32Array ? new Int32Array(length) : new Float64Array(length);
  joined.set(head);
  joined.set(tail, head.length);
  return joined as Numbers;
}

/** How far a row or a bound may be missed, as a share of its largest term or of 1. */
export const TOLERANCE = 1e-6;

/** The name of the first bound, integer, pair or row that `solution` breaks. */
export function firstBreach(program: Program, solution: Float64Array): string | undefined {
  const { lower, upper, starts, columns, values } = program;
  for (let column = 0; column < lower.length; column++) {
    const value = solution[column]!;
    const slack = TOLERANCE * Math.max(1, Math.abs(value));
    if (!(value >= lower[column]! - slack && value <= upper[column]! + slack)) return program.columnName(column);
  }
  const isInteger = new Uint8Array(lower.length);
  for (const column of program.integers) {
    if (!Number.isInteger(solution[column])) return program.columnName(column);
    isInteger[column] = 1;
  }
  const pair = program.pairs.find((candidate) => overlap(candidate, solution) > TOLERANCE);
  if (pair) return `${program.columnName(pair.first)} beside ${program.columnName(pair.second)}`;

  for (let row = 0; row < program.rowLower.length; row++) {
    let activity = 0;
    let slack = TOLERANCE;
    for (let entry = starts[row]!; entry < starts[row + 1]!; entry++) {
      const term = values[entry]! * solution[columns[entry]!]!;
      activity += term;
      // A binary's huge coefficient must not widen the tolerance by more than its rounding error.
      slack = Math.max(slack, Math.abs(term) * (isInteger[columns[entry]!] ? 1e-14 : TOLERANCE));
    }
    if (activity < program.rowLower[row]! - slack || activity > program.rowUpper[row]! + slack)
      return program.rowName(row);
  }
  return undefined;
}

export function rowActivity({ starts, columns, values }: Program, row: number, solution: Float64Array): number {
  let activity = 0;
  for (let entry = starts[row]!; entry < starts[row + 1]!; entry++)
    activity += values[entry]! * solution[columns[entry]!]!;
  return activity;
}

/** A reduced cost this small beside the terms that make it up is rounding error. */
const ROUNDING = 1e-9;

/**
 * What any row duals prove of an LP's optimum: the least of cost · x − Σ dual × (row − its bound) within the columns'
 * bounds. It is −∞ if they let a column without a bound gain.
 */
export function dualBound(program: Program, rowDuals: Float64Array): number {
  const { starts, columns, values } = program;
  const reduced = program.cost.slice();
  const terms = program.cost.map(Math.abs);
  let bound = program.offset;
  for (const [row, dual] of rowDuals.entries()) {
    const side = dual > 0 ? program.rowLower[row]! : program.rowUpper[row]!;
    if (!Number.isFinite(side)) continue;
    bound += dual * side;
    for (let entry = starts[row]!; entry < starts[row + 1]!; entry++) {
      reduced[columns[entry]!]! -= dual * values[entry]!;
      terms[columns[entry]!]! += Math.abs(dual * values[entry]!);
    }
  }
  for (const [column, rate] of reduced.entries()) {
    const end = rate > 0 ? program.lower[column]! : program.upper[column]!;
    if (Number.isFinite(end)) bound += rate * end;
    else if (Math.abs(rate) > ROUNDING * Math.max(1, terms[column]!)) return -INFINITY;
  }
  return bound;
}

export function overlap({ first, second }: Pair, solution: Float64Array): number {
  return Math.min(solution[first]!, solution[second]!);
}

/** Gaps under this count as closed. */
export const CLOSED_GAP = 1e-7;

/** `unit` is the solver's unit of that value. It keeps the gap finite where the value is 0. */
export function relativeGap(value: number, bound: number, unit = 1): number {
  return Math.max(0, value - bound) / Math.max(Math.abs(value), unit);
}

export function isWithinGap(value: number, bound: number, gap: number, unit = 1): boolean {
  return relativeGap(value, bound, unit) <= Math.max(gap, CLOSED_GAP);
}
