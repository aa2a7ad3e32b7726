import { basisAround } from "./bases.ts";
import { type Run, type RunOptions, type Session, withSession } from "./highs.ts";
import { narrowed, type Program } from "./program.ts";

/** Beside a large coefficient, even this little of a binary can carry a flow. */
const WHOLE = 1e-12;

/**
 * Solves the LP in a session, and makes some binaries whole one after another: each takes the better of its two values,
 * with those after it still relaxed. Absent if that leaves no solution, or if time ran out.
 */
export function dive(
  session: Session,
  linear: Program,
  binaries: readonly number[],
  options: RunOptions,
): Float64Array | undefined {
  let [program, run] = [linear, session.run(options)];
  for (const column of binaries) {
    if (!run.solution) return undefined;
    const held = (value: number): Program => narrowed(program, [[column, value, value]]);
    const solveAt = (value: number): Run => {
      session.setBounds(held(value));
      return session.run(options);
    };
    let value = Math.round(run.solution[column]!);
    if (Math.abs(run.solution[column]! - value) > WHOLE) {
      const [yes, basis, no] = [solveAt(1), session.basis(), solveAt(0)];
      if (session.wasLate) return undefined;
      [value, run] = no.value < yes.value ? [0, no] : [1, yes];
      if (value === 1 && basis) session.setBasis(basis);
    }
    program = held(value);
  }
  return run.solution;
}

/**
 * A good solution of a small program whose integers are binaries, and the bound from its LP. The binary that is nearest
 * to 1 takes the better of its two values, and so on until all are whole. That takes a third of the time of HiGHS's search.
 * `relaxed` is at or near the LP's optimum, and a 1 that costs under `negligible` is taken at once.
 */
export function diveForSolution(
  program: Program,
  relaxed: Float64Array,
  deadline: number,
  negligible: number,
): Pick<Run, "solution" | "value" | "bound"> {
  return withSession({ ...program, integers: [] }, (session) => {
    const [lower, upper] = [program.lower.slice(), program.upper.slice()];
    if (program.rowLower.length > 0) session.setBasis(basisAround(program, relaxed));
    let run = session.run({ deadline, tuning: { presolve: "off", simplex_dual_edge_weight_strategy: 1 } });
    const { bound } = run;
    for (;;) {
      const { solution, value } = run;
      const isOpen = (column: number): boolean =>
        lower[column]! < upper[column]! && Math.abs(solution![column]! - Math.round(solution![column]!)) > 1e-7;
      const open = solution ? program.integers.filter(isOpen) : [];
      if (open.length === 0) return { ...run, bound };
      const column = open.reduce((a, b) => (solution![b]! > solution![a]! ? b : a));
      const solveAt = (whole: number): Run => {
        lower[column] = upper[column] = whole;
        session.setColumnBounds(lower, upper);
        return session.run({ deadline });
      };
      const yes = solveAt(1);
      const no = yes.value - value < negligible + 1e-6 ? yes : solveAt(0);
      run = no.value < yes.value ? no : yes;
      if (run === yes) lower[column] = upper[column] = 1;
    }
  });
}
