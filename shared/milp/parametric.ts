import { INFINITY, type Program } from "./program.ts";

type Bounds = Pick<Program, "lower" | "upper" | "rowLower" | "rowUpper">;

/**
 * An LP some of whose columns are given from outside. They move to the right-hand sides, and a row that has one other
 * column left becomes that column's bound, which keeps the basis small and sparse. Rows over parameters alone are
 * dropped, and so are the parameters' costs.
 */
export class Parametric {
  /** Has every column of the original, with the parameters held at 0. */
  readonly program: Program;
  /** The original's row for each row here. */
  private readonly rows: number[] = [];
  /** The original's rows that became bounds, with the entry of the column that each one bounds. */
  private readonly boundRows: number[] = [];
  private readonly boundEntries: number[] = [];
  /** For each column, its place among the parameters, or −1. */
  private readonly slots: Int32Array;
  /** Which of `boundRows` set each column's bounds last, or −1. */
  private readonly lowerSetBy: Int32Array;
  private readonly upperSetBy: Int32Array;

  constructor(
    private readonly original: Program,
    private readonly parameters: readonly number[],
  ) {
    const count = original.cost.length;
    this.slots = new Int32Array(count).fill(-1);
    this.lowerSetBy = new Int32Array(count);
    this.upperSetBy = new Int32Array(count);
    const [cost, lower, upper] = [original.cost.slice(), original.lower.slice(), original.upper.slice()];
    parameters.forEach((column, slot) => {
      this.slots[column] = slot;
      cost[column] = lower[column] = upper[column] = 0;
    });

    const starts = [0];
    const entries: number[] = [];
    for (let row = 0; row < original.rowLower.length; row++) {
      const start = entries.length;
      for (let entry = original.starts[row]!; entry < original.starts[row + 1]!; entry++) {
        if (this.slots[original.columns[entry]!]! < 0) entries.push(entry);
      }
      if (entries.length === start + 1) {
        this.boundRows.push(row);
        this.boundEntries.push(entries.pop()!);
      } else if (entries.length > start || original.starts[row] === original.starts[row + 1]) {
        this.rows.push(row);
        starts.push(entries.length);
      }
    }
    this.program = {
      ...original,
      cost,
      offset: 0,
      lower,
      upper,
      integers: [],
      rowLower: Float64Array.from(this.rows, (row) => original.rowLower[row]!),
      rowUpper: Float64Array.from(this.rows, (row) => original.rowUpper[row]!),
      starts: Int32Array.from(starts),
      columns: Int32Array.from(entries, (entry) => original.columns[entry]!),
      values: Float64Array.from(entries, (entry) => original.values[entry]!),
      rowName: (row) => original.rowName(this.rows[row]!),
    };
  }

  boundsAt(point: readonly number[]): Bounds {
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
      const [column, coefficient] = [original.columns[entry]!, original.values[entry]!];
      const shift = this.shiftOf(row, point);
      const least = ((coefficient > 0 ? original.rowLower : original.rowUpper)[row]! - shift) / coefficient;
      const most = ((coefficient > 0 ? original.rowUpper : original.rowLower)[row]! - shift) / coefficient;
      if (least >= lower[column]! && least > -INFINITY) [lower[column], this.lowerSetBy[column]] = [least, index];
      if (most <= upper[column]! && most < INFINITY) [upper[column], this.upperSetBy[column]] = [most, index];
    });
    return { lower, upper, rowLower, rowUpper };
  }

  /**
   * A subgradient of the optimal value in the parameters, from the duals of a solve under the latest `boundsAt`.
   * The same duals stay feasible at any other point, so the tangent is below the value everywhere.
   */
  slopes(duals: { columns: Float64Array; rows: Float64Array }): number[] {
    const { original } = this;
    const slopes = this.parameters.map(() => 0);
    const add = (row: number, dual: number): void => {
      if (dual === 0) return;
      for (let entry = original.starts[row]!; entry < original.starts[row + 1]!; entry++) {
        const slot = this.slots[original.columns[entry]!]!;
        if (slot >= 0) slopes[slot]! -= dual * original.values[entry]!;
      }
    };
    for (const [index, row] of this.rows.entries()) add(row, duals.rows[index]!);
    duals.columns.forEach((dual, column) => {
      const index = (dual > 0 ? this.lowerSetBy : this.upperSetBy)[column]!;
      if (index >= 0) add(this.boundRows[index]!, dual / original.values[this.boundEntries[index]!]!);
    });
    return slopes;
  }

  private shiftOf(row: number, point: readonly number[]): number {
    const { starts, columns, values } = this.original;
    let shift = 0;
    for (let entry = starts[row]!; entry < starts[row + 1]!; entry++) {
      const slot = this.slots[columns[entry]!]!;
      if (slot >= 0) shift += values[entry]! * point[slot]!;
    }
    return shift;
  }
}
