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
  private readonly lower = new List(Float64Array);
  private readonly upper = new List(Float64Array);
  private readonly integers = new Set<number>();
  private readonly rowLower = new List(Float64Array);
  private readonly rowUpper = new List(Float64Array);
  private readonly starts = new List(Int32Array).push(0);
  private readonly columns = new List(Int32Array);
  private readonly values = new List(Float64Array);
  /** Where each column was last entered in a row. */
  private readonly lastEntries = new List(Int32Array);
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
    if (
      count === 1 &&
      mayBeBound &&
      this.tighten(this.columns.items[start]!, lower, this.values.items[start]!, upper)
    ) {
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
      lower: this.lower.copy(),
      upper: this.upper.copy(),
      integers: [...this.integers],
      rowLower: this.rowLower.copy(),
      rowUpper: this.rowUpper.copy(),
      starts: this.starts.copy(),
      columns: this.columns.copy(),
      values: this.values.copy(),
      pairs: this.pairs,
      columnName: columnNames.at.bind(columnNames),
      rowName: rowNames.at.bind(rowNames),
    };
  }

  /** Each column once, in the row that begins at `start`. */
  private appendTerms(start: number, { columns, coefficients }: Linear, sign: number): void {
    for (let term = 0; term < columns.length; term++) {
      const column = columns[term]!;
      const earlier = this.lastEntries.items[column]!;
      const value = sign * coefficients[term]!;
      if (earlier >= start && earlier < this.columns.length && this.columns.items[earlier] === column)
        this.values.items[earlier]! += value;
      else {
        this.lastEntries.items[column] = this.columns.length;
        this.columns.push(column);
        this.values.push(value);
      }
    }
  }

  private dropZeros(start: number): void {
    const { columns, values } = this;
    let kept = start;
    for (let entry = start; entry < values.length; entry++) {
      if (values.items[entry] === 0) continue;
      columns.items[kept] = columns.items[entry]!;
      values.items[kept++] = values.items[entry]!;
    }
    columns.length = values.length = kept;
  }

  private tighten(column: number, least: number, coefficient: number, most: number): boolean {
    const lower = Math.max(this.lower.items[column]!, (coefficient > 0 ? least : most) / coefficient);
    const upper = Math.min(this.upper.items[column]!, (coefficient > 0 ? most : least) / coefficient);
    if (lower > upper || this.integers.has(column)) return false;
    this.lower.items[column] = lower;
    this.upper.items[column] = upper;
    return true;
  }
}

const ONE = [1];

/** A growing list of numbers. Plain arrays of a model's length keep the garbage collector busy. */
class List<Items extends Float64Array | Int32Array> {
  /** Only the first `length` count. */
  items: Items;
  length = 0;

  constructor(private readonly Kind: new (length: number) => Items) {
    this.items = new Kind(256);
  }

  push(value: number): this {
    if (this.length === this.items.length) this.grow();
    this.items[this.length++] = value;
    return this;
  }

  copy(): Items {
    return this.items.slice(0, this.length) as Items;
  }

  private grow(): void {
    const larger = new this.Kind(2 * this.length);
    larger.set(this.items);
    this.items = larger;
  }
}

/** Names are put together only when asked for, since a year has half a million. */
class NameList {
  private readonly labels: string[] = [];
  private readonly indices = new List(Int32Array);

  add(name: Name, prefix: string): void {
    const label = typeof name === "string" ? name : name[0];
    this.labels.push(prefix ? prefix + label : label);
    this.indices.push(typeof name === "string" ? -1 : name[1]);
  }

  at(position: number): string {
    const index = this.indices.items[position]!;
    return index < 0 ? this.labels[position]! : `${this.labels[position]}[${index + 1}]`;
  }
}
