import { Linear, type Operand } from "./linear.ts";
import { INFINITY, type Pair, type Program } from "./program.ts";

export interface ColumnOptions {
  readonly lower?: number;
  readonly upper?: number;
  readonly integer?: boolean;
}

/** A label and, for one of a family, its index. */
export type Name = string | readonly [label: string, index: number];

export class ProgramTooLargeError extends Error {
  override readonly name = "ProgramTooLargeError";
}

/** Collects columns and rows. A family's row over one continuous column becomes that column's bound. */
export class Builder {
  private readonly lower: number[] = [];
  private readonly upper: number[] = [];
  private readonly integers = new Set<number>();
  private readonly rowLower: number[] = [];
  private readonly rowUpper: number[] = [];
  private readonly starts = [0];
  private readonly columns: number[] = [];
  private readonly values: number[] = [];
  /** Where each column was last entered in a row. */
  private readonly lastEntries: number[] = [];
  private readonly pairs: Pair[] = [];
  private readonly columnNames = new NameList();
  private readonly rowNames = new NameList();

  /** Goes before the name of each column and row that is made from now on. */
  prefix = "";

  constructor(private readonly maxRowsAndColumns = INFINITY) {}

  get rowCount(): number {
    return this.rowLower.length;
  }

  column(name: Name, { lower = 0, upper = INFINITY, integer = false }: ColumnOptions = {}): Linear {
    const column = this.lower.length;
    if (column + this.rowLower.length > this.maxRowsAndColumns) throw new ProgramTooLargeError();
    this.lower.push(lower);
    this.upper.push(upper);
    this.lastEntries.push(-1);
    if (integer) this.integers.add(column);
    this.columnNames.add(name, this.prefix);
    return new Linear([column], ONE, 0);
  }

  atMost(name: Name, left: Linear, right: Operand): void {
    if (right !== INFINITY) this.between(name, -INFINITY, left, right, 0);
  }

  atLeast(name: Name, left: Linear, right: Operand): void {
    this.between(name, 0, left, right, INFINITY);
  }

  equal(name: Name, left: Linear, right: Operand): void {
    this.between(name, 0, left, right, 0);
  }

  /** An equation whose dual is wanted, so that it stays a row even over one column. Gives that row, if it has any column. */
  equalRow(name: Name, left: Linear, right: Operand): number | undefined {
    const row = this.rowCount;
    this.between(name, 0, left, right, 0, false);
    return this.rowCount > row ? row : undefined;
  }

  /** least ≤ left − right ≤ most. */
  private between(
    name: Name,
    least: number,
    left: Linear,
    right: Operand,
    most: number,
    mayBeBound = typeof name !== "string",
  ): void {
    const start = this.columns.length;
    const constant = left.constant - (typeof right === "number" ? right : right.constant);
    const lower = least - constant;
    const upper = most - constant;
    this.appendTerms(start, left, 1);
    if (typeof right !== "number") this.appendTerms(start, right, -1);
    this.dropZeros(start);
    const count = this.columns.length - start;
    if (count === 0 && lower <= 1e-9 && upper >= -1e-9) return;
    if (count === 1 && mayBeBound && this.tighten(this.columns[start]!, lower, this.values[start]!, upper)) {
      this.columns.length = this.values.length = start;
      return;
    }
    if (this.lower.length + this.rowLower.length > this.maxRowsAndColumns) throw new ProgramTooLargeError();
    this.starts.push(this.columns.length);
    this.rowLower.push(lower);
    this.rowUpper.push(upper);
    this.rowNames.add(name, this.prefix);
  }

  /** Both must be single columns. */
  neverTogether(first: Linear, second: Linear, cancels: boolean): void {
    this.pairs.push({ first: first.columns[0]!, second: second.columns[0]!, cancels });
  }

  /** With no objective yet. */
  build(): Program {
    const { columnNames, rowNames } = this;
    return {
      cost: new Float64Array(this.lower.length),
      offset: 0,
      lower: new Float64Array(this.lower),
      upper: new Float64Array(this.upper),
      integers: [...this.integers],
      rowLower: new Float64Array(this.rowLower),
      rowUpper: new Float64Array(this.rowUpper),
      starts: new Int32Array(this.starts),
      columns: new Int32Array(this.columns),
      values: new Float64Array(this.values),
      pairs: this.pairs,
      columnName: columnNames.at.bind(columnNames),
      rowName: rowNames.at.bind(rowNames),
    };
  }

  /** Each column once, in the row that begins at `start`. */
  private appendTerms(start: number, { columns, coefficients }: Linear, sign: number): void {
    for (let term = 0; term < columns.length; term++) {
      const earlier = this.lastEntries[columns[term]!]!;
      const value = sign * coefficients[term]!;
      if (earlier >= start && this.columns[earlier] === columns[term]) this.values[earlier]! += value;
      else {
        this.lastEntries[columns[term]!] = this.columns.length;
        this.columns.push(columns[term]!);
        this.values.push(value);
      }
    }
  }

  private dropZeros(start: number): void {
    for (let entry = this.values.length - 1; entry >= start; entry--) {
      if (this.values[entry] !== 0) continue;
      this.columns.splice(entry, 1);
      this.values.splice(entry, 1);
    }
  }

  private tighten(column: number, least: number, coefficient: number, most: number): boolean {
    const lower = Math.max(this.lower[column]!, (coefficient > 0 ? least : most) / coefficient);
    const upper = Math.min(this.upper[column]!, (coefficient > 0 ? most : least) / coefficient);
    if (lower > upper || this.integers.has(column)) return false;
    this.lower[column] = lower;
    this.upper[column] = upper;
    return true;
  }
}

const ONE = [1];

/** Names are put together only when asked for, since a year has half a million. */
class NameList {
  private readonly labels: string[] = [];
  private readonly indices: number[] = [];

  add(name: Name, prefix: string): void {
    this.labels.push(prefix + (typeof name === "string" ? name : name[0]));
    this.indices.push(typeof name === "string" ? -1 : name[1]);
  }

  at(position: number): string {
    const index = this.indices[position]!;
    return index < 0 ? this.labels[position]! : `${this.labels[position]}[${index + 1}]`;
  }
}
