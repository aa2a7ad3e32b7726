import { Linear } from "./linear.ts";
import {
  type Fixing,
  INFINITY,
  overlap,
  type Pair,
  type Program,
  TOLERANCE,
  withColumns,
  withRows,
} from "./program.ts";

/** Nets the pairs that cancel, in place, and gives the others that are broken. */
export function brokenPairs(program: Program, solution: Float64Array): Pair[] {
  return program.pairs.filter((pair) => {
    const both = overlap(pair, solution);
    if (!pair.cancels) return both > TOLERANCE / 10;
    if (both > 0) {
      solution[pair.first]! -= both;
      solution[pair.second]! -= both;
    }
    return false;
  });
}

/** Shuts the side of a pair that `solution` uses less. */
export function shutSmallerSide({ first, second }: Pair, solution: Float64Array): Fixing {
  return [solution[first]! > solution[second]! ? second : first, 0, 0];
}

/**
 * The most that each column can be in a solution that keeps the pairs, by passing bounds through the rows.
 * While a column is above 0 its partner is 0, which is what bounds an import by the demand.
 */
export function impliedUppers(program: Program): Float64Array {
  const { starts, columns, values, lower } = program;
  const upper = program.upper.slice();
  const partner = new Int32Array(upper.length).fill(-1);
  for (const { first, second } of program.pairs) [partner[first], partner[second]] = [second, first];

  /** From `sign × row ≤ most`. Tells whether any bound fell by much. */
  const propagate = (row: number, sign: number, most: number): boolean => {
    const [from, to] = [starts[row]!, starts[row + 1]!];
    if (most === INFINITY || to - from > 500) return false;
    let fell = false;
    for (let entry = from; entry < to; entry++) {
      const column = columns[entry]!;
      if (sign * values[entry]! <= 0) continue;
      let room = most;
      for (let other = from; other < to; other++) {
        if (other === entry || columns[other] === partner[column]) continue;
        const coefficient = sign * values[other]!;
        room -= coefficient * (coefficient > 0 ? lower[columns[other]!]! : upper[columns[other]!]!);
      }
      const bound = Math.max(lower[column]!, room / (sign * values[entry]!));
      if (!(bound < upper[column]!)) continue;
      fell ||= bound < 0.9 * upper[column]!;
      upper[column] = bound;
    }
    return fell;
  };

  for (let pass = 0, fell = true; fell && pass < 20; pass++) {
    fell = false;
    for (let row = 0; row < program.rowLower.length; row++) {
      if (propagate(row, 1, program.rowUpper[row]!)) fell = true;
      if (propagate(row, -1, -program.rowLower[row]!)) fell = true;
    }
  }
  return upper;
}

/** A bound beyond this is of no use beside a binary. */
const LARGEST_USEFUL_BOUND = 1e12;

export function isBounded({ first, second }: Pair, uppers: Float64Array): boolean {
  return Math.max(uppers[first]!, uppers[second]!) < LARGEST_USEFUL_BOUND;
}

/** Appends one binary z for each pair, with first ≤ M₁ z and second ≤ M₂ (1 − z). */
export function withPairBinaries(program: Program, pairs: readonly Pair[], uppers: Float64Array): Program {
  const binaries = pairs.map(({ first }) => ({ name: `${program.columnName(first)}.chosen`, upper: 1, integer: true }));
  const rows = pairs.flatMap(({ first, second }, index) => {
    const binary = program.cost.length + index;
    return [
      {
        name: `${program.columnName(first)}.alone`,
        sum: new Linear([first, binary], [1, -uppers[first]!], 0),
        upper: 0,
      },
      {
        name: `${program.columnName(second)}.alone`,
        sum: new Linear([second, binary], [1, uppers[second]!], -uppers[second]!),
        upper: 0,
      },
    ];
  });
  return pairs.length === 0 ? program : withRows(withColumns(program, binaries), rows);
}

/** A solution of the program, extended to the binaries that `withPairBinaries` appends. */
export function withPairChoices(solution: Float64Array, pairs: readonly Pair[]): Float64Array {
  const extended = new Float64Array(solution.length + pairs.length);
  extended.set(solution);
  extended.set(
    pairs.map(({ first, second }) => Number(solution[first]! > solution[second]!)),
    solution.length,
  );
  return extended;
}
