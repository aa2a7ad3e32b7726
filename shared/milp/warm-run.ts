import type { Run, RunOptions, Session } from "./highs.ts";

const LEAST_PIVOTS = 5000;
const NO_LIMIT = 2 ** 31 - 1;

export function runBy(session: Session, solver: "simplex" | "ipm", options: RunOptions, pivots = NO_LIMIT): Run {
  return session.run({ ...options, tuning: { ...options.tuning, solver, simplex_iteration_limit: pivots } });
}

/** The simplex method gets so many pivots, and then gives way to the interior point method, which has no bad days. */
export function runUnlessStalled(session: Session, options: RunOptions, pivots: number): Run {
  const run = runBy(session, "simplex", options, Math.min(Math.max(Math.ceil(pivots), LEAST_PIVOTS), NO_LIMIT));
  if (run.status !== "limited") return run;
  session.forget();
  return runBy(session, "ipm", options);
}
