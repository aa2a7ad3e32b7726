import type { Basis } from "./highs.ts";
import { INFINITY, type Program } from "./program.ts";
import { AT_LOWER, AT_UPPER, BASIC, type Statuses, UNKNOWN } from "./statuses.ts";

type Bounds = Pick<Program, "lower" | "upper" | "rowLower" | "rowUpper">;
type Duals = Readonly<Record<"columns" | "rows", Float64Array>>;

/**
 * An LP over some of a program's columns, the others being given from outside. Those move to the right-hand sides, and
 * a row that has one free column left becomes that column's bound, which keeps the basis small and sparse. Rows with
 * no free column are dropped.
 */
export class Parametric {
  /** Over the free columns, in their order, with no costs. */
  readonly program: Program;
  /** The original's row for each row here. */
  private readonly rows: Int32Array;
  /** The original's rows that became bounds, with the entry of the column that each one bounds. */
  private readonly boundRows: Int32Array;
  private readonly boundEntries: Int32Array;
  /** For each of the original's columns, its place among the free ones, or −1. */
  private readonly places: Int32Array;
  /** Which of `boundRows` set each free column's bounds last, or −1. */
  private readonly lowerSetBy: Int32Array;
  private readonly upperSetBy: Int32Array;

  constructor(
    private readonly original: Program,
    readonly free: Int32Array,
    keepsRow: (row: number) => boolean = () => true,
  ) {
    this.places = new Int32Array(original.cost.length).fill(-1);
    free.forEach((column, place) => {
      this.places[column] = place;
    });
    this.lowerSetBy = new Int32Array(free.length);
    this.upperSetBy = new Int32Array(free.length);

    const [rows, boundRows, boundEntries, starts]: number[][] = [[], [], [], [0]];
    const entries = new Int32Array(original.values.length);
    let count = 0;
    for (let row = 0; row < original.rowLower.length; row++) {
      if (!keepsRow(row)) continue;
      const start = count;
      for (let entry = original.starts[row]!; entry < original.starts[row + 1]!; entry++) {
        if (this.places[original.columns[entry]!]! >= 0) entries[count++] = entry;
      }
      if (count === start + 1) {
        boundRows!.push(row);
        boundEntries!.push(entries[--count]!);
      } else if (count > start || original.starts[row] === original.starts[row + 1]) {
        rows!.push(row);
        starts!.push(count);
      }
    }
    this.rows = Int32Array.from(rows!);
    this.boundRows = Int32Array.from(boundRows!);
    this.boundEntries = Int32Array.from(boundEntries!);
    const kept = entries.subarray(0, count);
    this.program = {
      cost: new Float64Array(free.length),
      offset: 0,
      lower: pick(original.lower, free),
      upper: pick(original.upper, free),
      integers: [],
      pairs: [],
      rowLower: pick(original.rowLower, this.rows),
      rowUpper: pick(original.rowUpper, this.rows),
      starts: Int32Array.from(starts!),
      columns: kept.map((entry) => this.places[original.columns[entry]!]!),
      values: pick(original.values, kept),
      columnName: renumbered(original.columnName, free),
      rowName: renumbered(original.rowName, this.rows),
    };
  }

  /** `point` has a value for each of the original's columns. Those of the free ones are not read. */
  boundsAt(point: Float64Array): Bounds {
    const { original } = this;
    const [lower, upper] = [this.program.lower.slice(), this.program.upper.slice()];
    const [rowLower, rowUpper] = [this.program.rowLower.slice(), this.program.rowUpper.slice()];
    this.rows.forEach((row, index) => {
      const shift = this.shiftOf(row, point);
      rowLower[index]! -= shift;
      rowUpper[index]! -= shift;
    });
    this.lowerSetBy.fill(-1);
    this.upperSetBy.fill(-1);
    this.boundRows.forEach((row, index) => {
      const entry = this.boundEntries[index]!;
      const [column, coefficient] = [this.places[original.columns[entry]!]!, original.values[entry]!];
      const shift = this.shiftOf(row, point);
      const least = ((coefficient > 0 ? original.rowLower : original.rowUpper)[row]! - shift) / coefficient;
      const most = ((coefficient > 0 ? original.rowUpper : original.rowLower)[row]! - shift) / coefficient;
      if (least >= lower[column]! && least > -INFINITY) [lower[column], this.lowerSetBy[column]] = [least, index];
      if (most <= upper[column]! && most < INFINITY) [upper[column], this.upperSetBy[column]] = [most, index];
    });
    return { lower, upper, rowLower, rowUpper };
  }

  /**
   * A subgradient of the optimal value in each given column, from the duals of a solve under the latest `boundsAt`.
   * The same duals stay feasible at any other point, so the tangent is below the value everywhere.
   */
  slopes(duals: Duals): Float64Array {
    const { starts, columns, values } = this.original;
    const slopes = new Float64Array(this.places.length);
    this.rowDuals(duals).forEach((dual, row) => {
      for (let entry = starts[row]!; dual !== 0 && entry < starts[row + 1]!; entry++)
        if (this.places[columns[entry]!]! < 0) slopes[columns[entry]!]! -= dual * values[entry]!;
    });
    return slopes;
  }

  /** For each of the original's rows, those that became bounds included. */
  rowDuals(duals: Duals): Float64Array {
    const all = new Float64Array(this.original.rowLower.length);
    this.rows.forEach((row, index) => {
      all[row] = duals.rows[index]!;
    });
    duals.columns.forEach((dual, column) => {
      const index = (dual > 0 ? this.lowerSetBy : this.upperSetBy)[column]!;
      if (index >= 0) all[this.boundRows[index]!] = dual / this.original.values[this.boundEntries[index]!]!;
    });
    return all;
  }

  /** Notes a basis from a solve under the latest `boundsAt`. A column at a bound that a row set is basic, and the row tight. */
  record({ colStatus, rowStatus }: Basis, statuses: Statuses): void {
    for (const row of this.boundRows) statuses.rows[row] = BASIC;
    this.rows.forEach((row, index) => {
      statuses.rows[row] = rowStatus[index]!;
    });
    this.free.forEach((column, place) => {
      const status = colStatus[place]!;
      const index = status === AT_LOWER ? this.lowerSetBy[place]! : status === AT_UPPER ? this.upperSetBy[place]! : -1;
      statuses.columns[column] = index < 0 ? status : BASIC;
      if (index >= 0) statuses.rows[this.boundRows[index]!] = this.sideOf(index, status);
    });
  }

  /** A start from what `record` has noted, with the share of the columns of which anything is known. */
  recall(statuses: Statuses): { basis: Basis; known: number } {
    let known = 0;
    const colStatus = this.free.map((column) => {
      const status = statuses.columns[column] ?? UNKNOWN;
      if (status !== UNKNOWN) known++;
      return status === UNKNOWN ? AT_LOWER : status;
    });
    this.boundRows.forEach((row, index) => {
      const [status = BASIC, place] = [
        statuses.rows[row],
        this.places[this.original.columns[this.boundEntries[index]!]!]!,
      ];
      if (status !== BASIC && colStatus[place] === BASIC) colStatus[place] = this.sideOf(index, status);
    });
    const rowStatus = this.rows.map((row) => statuses.rows[row] ?? BASIC);
    return { basis: { colStatus, rowStatus }, known: known / this.free.length };
  }

  /** A row that bounds a column by a negative coefficient is at one end when the column is at the other. */
  private sideOf(index: number, status: number): number {
    return this.original.values[this.boundEntries[index]!]! > 0 ? status : AT_LOWER + AT_UPPER - status;
  }

  private shiftOf(row: number, point: Float64Array): number {
    const { starts, columns, values } = this.original;
    let shift = 0;
    for (let entry = starts[row]!; entry < starts[row + 1]!; entry++) {
      if (this.places[columns[entry]!]! < 0) shift += values[entry]! * point[columns[entry]!]!;
    }
    return shift;
  }
}

/** Apart from the constructor, so that whoever keeps the names does not keep the whole program alive. */
function renumbered(name: (index: number) => string, indices: Int32Array): (index: number) => string {
  return (index) => name(indices[index]!);
}

export function pick(numbers: Float64Array, indices: Int32Array): Float64Array {
  const picked = new Float64Array(indices.length);
  for (let at = 0; at < indices.length; at++) picked[at] = numbers[indices[at]!]!;
  return picked;
}
