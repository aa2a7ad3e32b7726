import { type Basis, type RunOptions, Session } from "../../milp/highs.ts";
import { type Parametric, pick } from "../../milp/parametric.ts";
import type { Program } from "../../milp/program.ts";

/** An optimum over a block's columns, and its tangent in all the others. */
export interface Tangent {
  readonly solution: Float64Array;
  readonly value: number;
  /** For each column of the whole program. */
  readonly slopes: Float64Array;
}

/** Where a block's last solve ended. */
export interface Warmth {
  readonly basis: Basis;
  readonly program: Program;
}

/** One part of the dispatch LP, which stays in the solver from one set of sizes to the next. */
export class Block {
  readonly session: Session;

  constructor(
    readonly parametric: Parametric,
    warmth: Warmth | undefined,
  ) {
    this.session = new Session(parametric.program);
    const basis = warmth && carryOver(warmth, parametric.program);
    if (basis) this.session.setBasis(basis);
  }

  /** `costs` and `point` are over all columns of the whole program. */
  solve(costs: Float64Array, point: Float64Array, options: RunOptions): Tangent | undefined {
    const { parametric, session } = this;
    session.setCosts(pick(costs, parametric.free));
    session.setBounds(parametric.boundsAt(point));
    const { solution, value } = session.run(options);
    return solution && { solution, value, slopes: parametric.slopes(session.duals()) };
  }

  /** Frees the solver's memory. */
  release(): Warmth | undefined {
    const basis = this.session.basis();
    this.session.dispose();
    return basis && { basis, program: this.parametric.program };
  }
}

const BASIC = 1;

/** A basis for a program with the same columns and the same rows but for some that are new. */
function carryOver({ basis, program: from }: Warmth, to: Program): Basis | undefined {
  if (from.cost.length !== to.cost.length) return undefined;
  if (from.rowLower.length === to.rowLower.length) return basis;
  const rowStatus = new Int32Array(to.rowLower.length).fill(BASIC);
  let old = 0;
  for (let row = 0; row < rowStatus.length && old < basis.rowStatus.length; row++) {
    if (to.rowName(row) === from.rowName(old)) rowStatus[row] = basis.rowStatus[old++]!;
  }
  return old === basis.rowStatus.length ? { colStatus: basis.colStatus, rowStatus } : undefined;
}
