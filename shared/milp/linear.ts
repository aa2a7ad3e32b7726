export type Operand = Linear | number;

/** Σ coefficient × column + constant. A column may appear more than once. */
export class Linear {
  static readonly zero = new Linear([], [], 0);

  constructor(
    readonly columns: readonly number[],
    readonly coefficients: readonly number[],
    readonly constant: number,
  ) {}

  static of(operand: Operand): Linear {
    return typeof operand === "number" ? new Linear([], [], operand) : operand;
  }

  static column(column: number): Linear {
    return new Linear([column], [1], 0);
  }

  static sum(parts: Iterable<Linear>): Linear {
    const sum = new Sum();
    for (const part of parts) sum.add(part);
    return sum.total();
  }

  times(factor: number): Linear {
    if (factor === 1) return this;
    if (factor === 0) return Linear.zero;
    const { coefficients } = this;
    const scaled = coefficients.length === 1 ? [coefficients[0]! * factor] : coefficients.map((each) => each * factor);
    return new Linear(this.columns, scaled, this.constant * factor);
  }

  plus(operand: Operand): Linear {
    const other = Linear.of(operand);
    if (other.columns.length === 0) return new Linear(this.columns, this.coefficients, this.constant + other.constant);
    const columns = joined(this.columns, other.columns);
    return new Linear(columns, joined(this.coefficients, other.coefficients), this.constant + other.constant);
  }

  minus(operand: Operand): Linear {
    return this.plus(Linear.of(operand).times(-1));
  }

  valueIn(solution: ArrayLike<number>): number {
    let value = this.constant;
    for (let term = 0; term < this.columns.length; term++) {
      value += this.coefficients[term]! * solution[this.columns[term]!]!;
    }
    return value;
  }

  /** One coefficient for each of `columnCount` columns. */
  dense(columnCount: number): Float64Array {
    const dense = new Float64Array(columnCount);
    this.columns.forEach((column, term) => {
      dense[column]! += this.coefficients[term]!;
    });
    return dense;
  }
}

/** On the few terms of a row, `concat` takes several times as long. */
function joined(head: readonly number[], tail: readonly number[]): readonly number[] {
  if (head.length === 0) return tail;
  if (head.length === 1 && tail.length === 1) return [head[0]!, tail[0]!];
  return [...head, ...tail];
}

/** A long sum, built up without copying. */
export class Sum {
  private readonly columns: number[] = [];
  private readonly coefficients: number[] = [];
  private constant = 0;

  add(part: Linear, factor = 1): void {
    if (factor === 0) return;
    for (let term = 0; term < part.columns.length; term++) {
      this.columns.push(part.columns[term]!);
      this.coefficients.push(part.coefficients[term]! * factor);
    }
    this.constant += part.constant * factor;
  }

  total(): Linear {
    return new Linear(this.columns, this.coefficients, this.constant);
  }
}
