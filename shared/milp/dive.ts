import type { Run, RunOptions, Session } from "./highs.ts";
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
