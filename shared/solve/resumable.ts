import type { Basis, RunOptions, Session } from "../milp/highs.ts";
import type { Attempt } from "./journal.ts";

/** A basis small enough for a checkpoint. */
export interface SavedBasis {
  readonly columns: Int8Array;
  readonly rows: Int8Array;
}

/** Devex pricing: steepest edge's weights cost more than they save on these long, sparse programs. */
export const SIMPLEX = { simplex_dual_edge_weight_strategy: 1 };

/** Values of HiGHS's `simplex_strategy`. The first takes the primal method where a basis is still feasible, and else the dual. */
export const [AS_FITS, DUAL, PRIMAL] = [0, 1, 4];

export function saveBasis(session: Session): SavedBasis | undefined {
  const basis = session.basis();
  return basis && { columns: Int8Array.from(basis.colStatus), rows: Int8Array.from(basis.rowStatus) };
}

export function basisFrom({ columns, rows }: SavedBasis): Basis {
  return { colStatus: Int32Array.from(columns), rowStatus: Int32Array.from(rows) };
}

/**
 * The options for an LP that a deadline may cut short. Presolve leaves no basis to go on from, so an LP that was cut
 * short before does without it, and then gets further in each invocation however short they are.
 */
export function resumable(session: Session, attempt: Omit<Attempt<SavedBasis>, "giveUp">): RunOptions {
  if (attempt.saved) session.setBasis(basisFrom(attempt.saved));
  return { deadline: attempt.deadline, tuning: { ...SIMPLEX, presolve: attempt.earlier > 0 ? "off" : "choose" } };
}
