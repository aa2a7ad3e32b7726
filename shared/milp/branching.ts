import { type Exact, SMALL_MILP, solveExactly } from "./exact.ts";
import { type Session, withSession } from "./highs.ts";
import { type Fixing, INFINITY, isWithinGap, narrowed, type Program } from "./program.ts";
import { checked, type Solution } from "./settle.ts";

export interface Branched extends Exact {
  /** The rows that the bound rests on, where that is known. */
  readonly support?: ReadonlySet<number>;
}

export interface BranchingOptions {
  readonly gap: number;
  /** Values of the first columns that are likely to be right, and so are tried first. */
  readonly like?: ArrayLike<number>;
  /** As in `solveExactly`. */
  readonly isHeuristic?: boolean;
}

/** By now HiGHS's own cuts would have paid for themselves. */
const MAX_NODES = 400;
/** By how much rounding an integer may move a row. */
const LEAK = 1e-8;

/**
 * Solves a MILP of a few dozen integers and no pairs by plain branch and bound, on one LP that stays in the solver.
 * That takes less time than HiGHS needs to set up its own search. Whatever is out of the ordinary goes to `solveExactly`.
 */
export function solveSmall(program: Program, options: BranchingOptions): Branched {
  const { gap, isHeuristic = false } = options;
  return (
    withSession({ ...program, integers: [] }, (session) => branchAndBound(session, program, options)) ??
    solveExactly(program, { gap, isHeuristic, tuning: SMALL_MILP, maxRuns: 200 })
  );
}

function branchAndBound(session: Session, program: Program, { gap, like }: BranchingOptions): Branched | undefined {
  const largest = new Float64Array(program.cost.length).fill(1);
  for (const [entry, column] of program.columns.entries())
    largest[column] = Math.max(largest[column]!, Math.abs(program.values[entry]!));

  const open: { fixings: Fixing[]; bound: number; rows: number[] }[] = [{ fixings: [], bound: -INFINITY, rows: [] }];
  const support = new Set<number>();
  let best: Solution | undefined;
  let bound = INFINITY;
  const close = (node: { bound: number; rows: number[] }): void => {
    bound = Math.min(bound, node.bound);
    for (const row of node.rows) support.add(row);
  };
  const isBeaten = (value: number): boolean => best !== undefined && isWithinGap(best.value, value, gap);

  for (let count = 0; open.length > 0; count++) {
    const node = open.pop()!;
    if (isBeaten(node.bound)) {
      close(node);
      continue;
    }
    const { lower, upper } = narrowed(program, node.fixings);
    session.setColumnBounds(lower, upper);
    const { status, solution, value } = session.run({ tuning: { presolve: "off" } });
    if (status === "infeasible") continue;
    if (!solution || count >= MAX_NODES) return undefined;
    const rows = [...session.duals().rows].flatMap((dual, row) => (dual === 0 ? [] : row));
    const solved = { bound: value, rows };

    const errorOf = (column: number): number => Math.abs(solution[column]! - Math.round(solution[column]!));
    const fractional = program.integers.filter(
      (column) => lower[column]! < upper[column]! && errorOf(column) * largest[column]! > LEAK,
    );
    if (isBeaten(value)) close(solved);
    else if (fractional.length === 0) {
      for (const column of program.integers) solution[column] = Math.round(solution[column]!) + 0;
      best = checked(program, solution);
      if (!best) return undefined;
      close(solved);
    } else {
      const column = fractional.reduce((a, b) => (errorOf(b) > errorOf(a) ? b : a));
      const below = Math.min(Math.max(Math.floor(solution[column]!), lower[column]!), upper[column]! - 1);
      const sides: Fixing[] = [
        [column, below + 1, INFINITY],
        [column, -INFINITY, below],
      ];
      if ((like?.[column] ?? solution[column]!) - below > 0.5) sides.reverse();
      open.push(...sides.map((side) => ({ ...solved, fixings: [...node.fixings, side] })));
    }
  }
  return { best, bound: Math.min(bound, best?.value ?? INFINITY), support, late: false };
}
