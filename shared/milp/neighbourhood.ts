import type { Program } from "./program.ts";

/** Cuts small programs out of a large one, by holding all but a few columns at given values. */
export class Neighbourhoods {
  private readonly columnStarts: Int32Array;
  private readonly rowsByColumn: Int32Array;

  constructor(private readonly program: Program) {
    const { columns, starts } = program;
    this.columnStarts = new Int32Array(program.cost.length + 1);
    for (const column of columns) this.columnStarts[column + 1]!++;
    for (let column = 0; column < program.cost.length; column++)
      this.columnStarts[column + 1]! += this.columnStarts[column]!;
    const next = this.columnStarts.slice();
    this.rowsByColumn = new Int32Array(columns.length);
    for (let row = 0; row + 1 < starts.length; row++) {
      for (let entry = starts[row]!; entry < starts[row + 1]!; entry++)
        this.rowsByColumn[next[columns[entry]!]!++] = row;
    }
  }

  /** The program over `free`, in that order, of which only `integers` are integer. Pairs are left out. */
  around(held: Float64Array, free: readonly number[], integers: readonly number[]): Program {
    const { program } = this;
    const position = new Map(free.map((column, index) => [column, index]));
    const touched = new Set<number>();
    for (const column of free) {
      for (let at = this.columnStarts[column]!; at < this.columnStarts[column + 1]!; at++)
        touched.add(this.rowsByColumn[at]!);
    }
    const rows = [...touched].sort((a, b) => a - b);
    const starts = [0];
    const columns: number[] = [];
    const values: number[] = [];
    const shifts = rows.map((row) => {
      let shift = 0;
      for (let entry = program.starts[row]!; entry < program.starts[row + 1]!; entry++) {
        const index = position.get(program.columns[entry]!);
        if (index === undefined) shift += program.values[entry]! * held[program.columns[entry]!]!;
        else {
          columns.push(index);
          values.push(program.values[entry]!);
        }
      }
      starts.push(columns.length);
      return shift;
    });
    const pick = (numbers: Float64Array): Float64Array => Float64Array.from(free, (column) => numbers[column]!);
    return {
      cost: pick(program.cost),
      offset: 0,
      lower: pick(program.lower),
      upper: pick(program.upper),
      integers: integers.map((column) => position.get(column)!),
      rowLower: Float64Array.from(rows, (row, index) => program.rowLower[row]! - shifts[index]!),
      rowUpper: Float64Array.from(rows, (row, index) => program.rowUpper[row]! - shifts[index]!),
      starts: Int32Array.from(starts),
      columns: Int32Array.from(columns),
      values: Float64Array.from(values),
      pairs: [],
      columnName: (column) => program.columnName(free[column]!),
      rowName: (row) => program.rowName(rows[row]!),
    };
  }
}
