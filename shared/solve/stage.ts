import { SolverError } from "../milp/highs.ts";
import { unlessTimedOut } from "./journal.ts";

/** The study has a shape that cuts cannot describe, so it needs the whole MILP. */
export class Unsuited extends Error {}

/** A stage may be ended by the time limit, by numerical trouble or by a shape that it cannot handle. What is known still holds. */
export function stage<T>(work: () => T): T | undefined {
  try {
    return unlessTimedOut(work);
  } catch (error) {
    if (error instanceof Unsuited || error instanceof SolverError) return undefined;
    throw error;
  }
}
