import { impliedUppers, isBounded, withPairBinaries } from "./pairs.ts";
import { INFINITY, type Pair, type Program, withColumns } from "./program.ts";

export interface Exported {
  readonly lines: Iterable<string>;
  /** The pairs that got no binary, since one of their columns has no bound. */
  readonly loosePairs: readonly Pair[];
}

/** The whole program as free MPS or CPLEX LP text, with numbers at full precision. */
export function exportProgram(program: Program, format: "mps" | "lp"): Exported {
  const uppers = impliedUppers(program);
  const bounded = program.pairs.filter((pair) => isBounded(pair, uppers));
  // Solvers disagree on the sign of an objective's constant, so a fixed column carries it.
  const constant = { name: "constant", lower: 1, upper: 1, cost: program.offset };
  const whole = withColumns(withPairBinaries(program, bounded, uppers), [constant]);
  const columns = portableNames(whole.cost.length, whole.columnName);
  const rows = portableNames(whole.rowLower.length, whole.rowName);
  return {
    lines: format === "mps" ? mpsLines(whole, columns, rows) : lpLines(whole, columns, rows),
    loosePairs: program.pairs.filter((pair) => !isBounded(pair, uppers)),
  };
}

/** Distinct names that both formats allow and that no reader takes for a number or a keyword. */
function portableNames(count: number, nameOf: (index: number) => string): string[] {
  const taken = new Set(["objective"]);
  return Array.from({ length: count }, (_, index) => {
    const plain = nameOf(index)
      .replace(/\[(\d+)\]/, ".$1")
      .replace(/[^\w.]/g, "_")
      .slice(0, 80);
    const safe = /^([\d.]|e\d|inf|nan)/i.test(plain) ? `_${plain}` : plain;
    const name = taken.has(safe) ? `${safe}#${index}` : safe;
    taken.add(name);
    return name;
  });
}

function* mpsLines(program: Program, columns: string[], rows: string[]): Generator<string> {
  const { rowLower, rowUpper } = program;
  yield* ["NAME hubsweep FREE", "ROWS", " N objective"];
  for (const [row, name] of rows.entries()) {
    if (rowLower[row] === rowUpper[row]) yield ` E ${name}`;
    else yield ` ${rowLower[row] === -INFINITY ? "L" : "G"} ${name}`;
  }

  const entries = columns.map((): string[] => []);
  for (const [row, name] of rows.entries()) {
    for (let entry = program.starts[row]!; entry < program.starts[row + 1]!; entry++) {
      entries[program.columns[entry]!]!.push(`${name} ${program.values[entry]}`);
    }
  }
  const integers = new Set(program.integers);
  yield "COLUMNS";
  for (const [column, name] of columns.entries()) {
    if (integers.has(column)) yield " MARKER 'MARKER' 'INTORG'";
    if (program.cost[column] !== 0 || entries[column]!.length === 0) yield ` ${name} objective ${program.cost[column]}`;
    for (const entry of entries[column]!) yield ` ${name} ${entry}`;
    if (integers.has(column)) yield " MARKER 'MARKER' 'INTEND'";
  }

  yield "RHS";
  for (const [row, name] of rows.entries()) {
    const side = rowLower[row] === -INFINITY ? rowUpper[row] : rowLower[row];
    if (side !== 0) yield ` RHS ${name} ${side}`;
  }
  yield "RANGES";
  for (const [row, name] of rows.entries()) {
    const width = rowUpper[row]! - rowLower[row]!;
    if (width > 0 && width < INFINITY) yield ` RANGE ${name} ${width}`;
  }
  yield "BOUNDS";
  for (const [column, name] of columns.entries()) {
    const [lower, upper] = [program.lower[column]!, program.upper[column]!];
    if (lower === upper) yield ` FX BOUND ${name} ${lower}`;
    else {
      if (lower !== 0) yield lower === -INFINITY ? ` MI BOUND ${name}` : ` LO BOUND ${name} ${lower}`;
      if (upper < INFINITY) yield ` UP BOUND ${name} ${upper}`;
      // Some readers take an integer with no bound for a binary.
      else if (integers.has(column)) yield ` PL BOUND ${name}`;
    }
  }
  yield "ENDATA";
}

function* lpLines(program: Program, columns: string[], rows: string[]): Generator<string> {
  const term = (value: number, column: number): string =>
    `  ${value < 0 ? "-" : "+"} ${Math.abs(value)} ${columns[column]}`;
  const constant = columns.length - 1;
  yield* ["Minimize", " objective:"];
  for (const [column, cost] of program.cost.entries()) if (cost !== 0 || column === constant) yield term(cost, column);

  yield* ["Subject To", ` constant.one: ${term(1, constant)} = 1`];
  for (const [row, name] of rows.entries()) {
    const [lower, upper] = [program.rowLower[row]!, program.rowUpper[row]!];
    const sides =
      lower === upper ? [`= ${lower}`] : [`>= ${lower}`, `<= ${upper}`].filter((side) => !side.endsWith("Infinity"));
    for (const [index, side] of sides.entries()) {
      yield ` ${name}${index > 0 ? "#upper" : ""}:`;
      if (program.starts[row] === program.starts[row + 1]) yield term(0, constant);
      for (let entry = program.starts[row]!; entry < program.starts[row + 1]!; entry++) {
        yield term(program.values[entry]!, program.columns[entry]!);
      }
      yield `  ${side}`;
    }
  }

  yield "Bounds";
  for (const [column, name] of columns.entries()) {
    const [lower, upper] = [program.lower[column]!, program.upper[column]!];
    if (lower === upper) yield ` ${name} = ${lower}`;
    else if (lower !== 0 || upper < INFINITY) {
      yield ` ${lower === -INFINITY ? "-inf" : lower} <= ${name} <= ${upper === INFINITY ? "+inf" : upper}`;
    }
  }
  if (program.integers.length > 0) yield "Generals";
  for (const column of program.integers) yield ` ${columns[column]}`;
  yield "End";
}
