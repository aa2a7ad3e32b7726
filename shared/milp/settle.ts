import { type RunOptions, type Session, withSession } from "./highs.ts";
import { brokenPairs, shutSmallerSide } from "./pairs.ts";
import { type Fixing, firstBreach, narrowed, objectiveValue, type Pair, type Program } from "./program.ts";

/** A point that has been checked against every bound, integer, pair and row of its program. */
export interface Solution {
  readonly values: Float64Array;
  readonly value: number;
  /** Of the LP that gave it, if one did. */
  readonly rowDuals?: Float64Array | undefined;
}

/** `values` as a solution of the program, if it is one once put within its bounds. */
export function checked(program: Program, values: Float64Array, rowDuals?: Float64Array): Solution | undefined {
  if (firstBreach(program, values) !== undefined) return undefined;
  const within = values.map((value, column) => {
    const clamped = Math.min(Math.max(value, program.lower[column]!), program.upper[column]!);
    return Math.abs(clamped) < 1e-12 ? 0 : clamped;
  });
  return firstBreach(program, within) === undefined
    ? { values: within, value: objectiveValue(program, within), rowDuals }
    : undefined;
}

/** The LP that is left once the integers are rounded and the `decided` pairs keep their sides. */
export function withChoicesOf(program: Program, values: Float64Array, decided: Iterable<Pair> = []): Program {
  const rounded = program.integers.map((column): Fixing => {
    const value = Math.round(values[column]!) + 0;
    return [column, value, value];
  });
  const sides = [...decided].map((pair) => shutSmallerSide(pair, values));
  return { ...narrowed(program, [...rounded, ...sides]), integers: [] };
}

/** The pairs of which a solution uses a side, and which must keep to that side if its choices are to be held. */
export function pairsInUse({ pairs }: Program, values: Float64Array): Pair[] {
  return pairs.filter(({ first, second, cancels }) => !cancels && values[first]! + values[second]! > 0);
}

/** The best true solution with the choices of `values`. Absent if they allow none, or if time ran out. */
export function settle(
  program: Program,
  values: Float64Array,
  decided: Iterable<Pair>,
  options: RunOptions,
): Solution | undefined {
  const linear = withChoicesOf(program, values, decided);
  return withSession(linear, (session) => {
    const settled = untangle(session, linear, options);
    if (!settled) return undefined;
    for (const column of program.integers) settled[column] = linear.lower[column]!;
    return checked(program, settled, session.duals().rows);
  });
}

/** Solves an LP again and again, shutting the smaller side of each pair that it breaks, until it breaks none. */
export function untangle(session: Session, linear: Program, options: RunOptions): Float64Array | undefined {
  let current = linear;
  for (let round = 0; ; round++) {
    const { solution } = session.run(options);
    if (!solution) return undefined;
    const broken = brokenPairs(linear, solution);
    if (broken.length === 0) return solution;
    // Waste that is shut out of one step moves to another, so after a few rounds every pair takes a side.
    const decided = round < 8 ? broken : linear.pairs.filter((pair) => !pair.cancels);
    if (round > 8) return undefined;
    current = narrowed(
      current,
      decided.map((pair) => shutSmallerSide(pair, solution)),
    );
    session.setBounds(current);
  }
}
