import type { Basis, RunOptions, Session } from "../../milp/highs.ts";
import { INFINITY, objectiveValue, type Program, rowActivity } from "../../milp/program.ts";
import { AT_UPPER, BASIC } from "../../milp/statuses.ts";
import type { Capped } from "../../model/caps.ts";
import type { Weights } from "../../model/model.ts";

interface Side {
  readonly price: number;
  /** By how much the cap was passed. */
  readonly over: number;
  readonly values: Float64Array;
}

/** Prices between which a cap's own lies. */
interface Bracket {
  low?: Side;
  high?: Side;
}

const MAX_SOLVES = 8;
const STRIDE = 2.5;
/** A cap's first price where none is expected, as a share of its penalty. */
const FIRST_PRICE = 1e-3;

/**
 * Solves an LP with soft caps as one with a price on each, and moves the prices until they are all but right. A cap's
 * row ties every step to every other, which makes each pivot ten times as slow, so few should be left to do with it.
 * The session holds the program `withoutCaps`. It stops once other prices could gain no more than `tolerance`, as a share of the objective.
 */
export function solveAtPrices(
  session: Session,
  program: Capped,
  { expected, tolerance }: { expected: Weights; tolerance: number },
  options: RunOptions,
): { values: Float64Array; prices: Weights } | undefined {
  const caps = [...program.excesses].map(([name, column]) => {
    const penalty = program.cost[column]!;
    const price = Math.min(expected[name] ?? 0, penalty);
    return { name, row: program.capRows.get(name)!, penalty, price, bracket: {} as Bracket, misses: 0 };
  });
  const { starts, columns, values, rowUpper } = program;
  const open = withoutCaps(program);
  session.setColumnBounds(open.lower, open.upper);
  for (let solves = 1; ; solves++) {
    const cost = open.cost.slice();
    // The last entry of a cap's row is its excess.
    for (const { row, price } of caps)
      for (let entry = starts[row]!; entry < starts[row + 1]! - 1; entry++)
        cost[columns[entry]!]! += price * values[entry]!;
    session.setCosts(cost);
    const run = session.run(options);
    const prices = Object.fromEntries(caps.map(({ name, price }) => [name, price]));
    if (!run.solution) return undefined;

    const solution = new Float64Array(program.cost.length);
    solution.set(run.solution);
    const scale = Math.max(1, Math.abs(objectiveValue(open, run.solution)));
    let isSettled = true;
    for (const cap of caps) {
      const { row, price, penalty, bracket } = cap;
      const over = rowActivity(program, row, solution) - rowUpper[row]!;
      bracket[over > 0 ? "low" : "high"] = { price, over, values: run.solution };
      const room = over > 0 ? (bracket.high?.price ?? penalty) - price : price - (bracket.low?.price ?? 0);
      if (Math.abs(over) * room <= tolerance * scale) continue;
      cap.price = nextPrice(bracket, penalty, ++cap.misses);
      isSettled = false;
    }
    if (isSettled || solves >= MAX_SOLVES)
      return { values: onTheCap(caps.map(({ bracket }) => bracket)) ?? run.solution, prices };
  }
}

/**
 * Where one cap binds, the mix of the solutions on its two sides that just keeps it. At a price between two ways to run,
 * either solution alone would have only one of them, and a schedule made from it would shut out the other.
 */
function onTheCap(brackets: readonly Bracket[]): Float64Array | undefined {
  const [{ low, high } = {}, another] = brackets.filter((each) => each.low && each.high);
  if (!low || !high || another) return undefined;
  const share = low.over / (low.over - high.over);
  return low.values.map((value, column) => value + share * (high.values[column]! - value));
}

/** The caps are a program's last rows, and their excesses its last columns. */
export function withoutCaps(program: Capped): Program {
  const [columns, rows] = [program.cost, program.rowLower].map(({ length }) => length - program.excesses.size);
  const entries = program.starts[rows!];
  return {
    ...program,
    integers: [],
    cost: program.cost.subarray(0, columns),
    lower: program.lower.subarray(0, columns),
    upper: program.upper.subarray(0, columns),
    rowLower: program.rowLower.subarray(0, rows),
    rowUpper: program.rowUpper.subarray(0, rows),
    starts: program.starts.subarray(0, rows! + 1),
    columns: program.columns.subarray(0, entries),
    values: program.values.subarray(0, entries),
  };
}

/** Readies a session of the whole program to go on from where `solveAtPrices` ended. */
export function startAtPrices(
  session: Session,
  program: Capped,
  basis: Basis,
  prices: Weights,
  options: RunOptions,
): void {
  const [cost, lower] = [program.cost.slice(), program.lower.slice()];
  for (const [name, column] of program.excesses) [cost[column], lower[column]] = [prices[name]!, -INFINITY];
  const extended = (statuses: Int32Array, status: number): Int32Array => {
    const all = new Int32Array(statuses.length + program.excesses.size).fill(status);
    all.set(statuses);
    return all;
  };
  session.setColumnBounds(lower, program.upper);
  session.setCosts(cost);
  session.setBasis({ colStatus: extended(basis.colStatus, BASIC), rowStatus: extended(basis.rowStatus, AT_UPPER) });
  session.run(options);
  // An excess that is left in the basis would take its whole penalty into every dual. Held at 0, a few pivots drive it out.
  const upper = program.upper.slice();
  for (const [name, column] of program.excesses) if (prices[name]! < program.cost[column]!) upper[column] = 0;
  session.setColumnBounds(program.lower, upper);
  session.run(options);
  session.setColumnBounds(program.lower, program.upper);
  session.setCosts(program.cost);
}

function nextPrice({ low, high }: Bracket, penalty: number, misses: number): number {
  if (!low) return misses > 1 ? 0 : high!.price / STRIDE;
  // A design that is still over its cap after one stride mostly cannot keep it at any price.
  if (!high) return misses > 1 ? penalty : Math.min(penalty, STRIDE * low.price || FIRST_PRICE * penalty);
  if (low.price > 0 && high.price > STRIDE ** 2 * low.price) return STRIDE * low.price;
  const share = Math.min(Math.max(low.over / (low.over - high.over), 0.1), 0.9);
  return low.price + share * (high.price - low.price);
}
