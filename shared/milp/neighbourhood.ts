import { type Program, rowActivity } from "./program.ts";

const FEASIBLE = 1e-9;

/** Cuts small programs out of a large one, by holding all but a few columns at given values. */
export class Neighbourhoods {
  private readonly columnStarts: Int32Array;
  private readonly rowsByColumn: Int32Array;
  /** While a neighbourhood is cut out: each column's place in it, or −1. */
  private readonly places: Int32Array;

  constructor(private readonly program: Program) {
    const { columns, starts } = program;
    this.places = new Int32Array(program.cost.length).fill(-1);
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

  /** The values with each integer made whole that can be so on its own, at no cost. */
  rounded(relaxed: Float64Array): Float64Array {
    const { program } = this;
    const values = relaxed.slice();
    const holds = (row: number): boolean => {
      const activity = rowActivity(program, row, values);
      return activity >= program.rowLower[row]! - FEASIBLE && activity <= program.rowUpper[row]! + FEASIBLE;
    };
    for (const column of program.integers) {
      const value = values[column]!;
      if (Math.abs(value - Math.round(value)) < FEASIBLE) continue;
      const rows = this.rowsByColumn.subarray(this.columnStarts[column], this.columnStarts[column + 1]);
      const isFree = (whole: number): boolean => {
        values[column] = whole;
        return program.cost[column]! * (whole - value) <= 0 && rows.every(holds);
      };
      if (![Math.ceil(value), Math.floor(value)].some(isFree)) values[column] = value;
    }
    return values;
  }

  /**
   * The program over `free`, in that order, of which only `integers` are integer. Pairs are left out. A row with one
   * free column becomes its bound: a column that every step reads, as a peak is, would bring a year of them along.
   */
  around(held: Float64Array, free: readonly number[], integers: readonly number[]): Program {
    const { program, places } = this;
    const touched = new Uint8Array(program.rowLower.length);
    const candidates: number[] = [];
    free.forEach((column, place) => {
      places[column] = place;
      for (let at = this.columnStarts[column]!; at < this.columnStarts[column + 1]!; at++) {
        const row = this.rowsByColumn[at]!;
        if (!touched[row]) candidates.push(row);
        touched[row] = 1;
      }
    });
    const pick = (numbers: Float64Array): Float64Array => new Float64Array(free.map((column) => numbers[column]!));
    const [lower, upper] = [pick(program.lower), pick(program.upper)];
    const isInteger = new Set(integers.map((column) => places[column]!));
    const [rows, starts, columns, values, rowLower, rowUpper]: number[][] = [[], [0], [], [], [], []];
    for (const row of new Int32Array(candidates).sort()) {
      let shift = 0;
      for (let entry = program.starts[row]!; entry < program.starts[row + 1]!; entry++) {
        const place = places[program.columns[entry]!]!;
        if (place < 0) shift += program.values[entry]! * held[program.columns[entry]!]!;
        else {
          columns!.push(place);
          values!.push(program.values[entry]!);
        }
      }
      const [least, most] = [program.rowLower[row]! - shift, program.rowUpper[row]! - shift];
      if (columns!.length === starts!.at(-1)! + 1 && !isInteger.has(columns!.at(-1)!)) {
        const [place, factor] = [columns!.at(-1)!, values!.at(-1)!];
        const from = Math.max(lower[place]!, (factor > 0 ? least : most) / factor);
        const to = Math.min(upper[place]!, (factor > 0 ? most : least) / factor);
        // Bounds that cross by a rounding error are better left to the solver's tolerance on the row.
        if (from <= to) {
          [lower[place], upper[place]] = [from, to];
          columns!.pop();
          values!.pop();
          continue;
        }
      }
      rows!.push(row);
      starts!.push(columns!.length);
      rowLower!.push(least);
      rowUpper!.push(most);
    }
    for (const column of free) places[column] = -1;
    return {
      cost: pick(program.cost),
      offset: 0,
      lower,
      upper,
      integers: [...isInteger],
      rowLower: new Float64Array(rowLower!),
      rowUpper: new Float64Array(rowUpper!),
      starts: new Int32Array(starts!),
      columns: new Int32Array(columns!),
      values: new Float64Array(values!),
      pairs: [],
      columnName: (column) => program.columnName(free[column]!),
      rowName: (row) => program.rowName(rows![row]!),
    };
  }
}
