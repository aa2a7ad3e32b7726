import { withSession } from "./highs.ts";
import { Linear } from "./linear.ts";
import { impliedUppers } from "./pairs.ts";
import { type Fixing, INFINITY, narrowed, type Program, TOLERANCE, withRows } from "./program.ts";

/**
 * Upper bounds that hold for every solution at least as good as `cutoff`. What has a price cannot be bought without
 * limit there, so this bounds flows that the rows alone do not.
 */
export function uppersBelow(program: Program, cutoff: number, deadline: number | undefined): Float64Array {
  const objective = new Linear([...program.cost.keys()], [...program.cost], program.offset);
  const margin = TOLERANCE * Math.max(1, Math.abs(cutoff));
  const linear = {
    ...withRows(program, [{ name: "cutoff", sum: objective, upper: cutoff + margin }]),
    offset: 0,
    integers: [],
  };
  const entries = new Int32Array(program.cost.length);
  for (const column of program.columns) entries[column]!++;

  return withSession(linear, (session) => {
    const fixings: Fixing[] = [];
    const boundTogether = (columns: readonly number[]): void => {
      const cost = new Float64Array(program.cost.length);
      for (const column of columns) cost[column] = -1;
      session.setCosts(cost);
      const { status, value } = session.run({ deadline });
      if (status === "optimal")
        for (const column of columns) fixings.push([column, 0, -value * (1 + TOLERANCE) + TOLERANCE]);
    };
    // The columns in the most rows are the ones whose bounds carry furthest.
    const free = [...program.cost.keys()].filter(
      (column) => program.upper[column] === INFINITY && program.lower[column] === 0,
    );
    for (const column of free.sort((a, b) => entries[b]! - entries[a]!).slice(0, 16)) boundTogether([column]);

    const uppers = impliedUppers(narrowed(program, fixings));
    const flows = program.pairs.flatMap(({ first, second, cancels }) => (cancels ? [] : [first, second]));
    const left = flows.filter((column) => uppers[column] === INFINITY);
    if (left.length === 0) return uppers;
    boundTogether(left);
    return impliedUppers(narrowed(program, fixings));
  });
}
