import type { Bases } from "../../milp/bases.ts";
import { type RunOptions, runUnlessStalled, Session } from "../../milp/highs.ts";
import { type Parametric, pick } from "../../milp/parametric.ts";
import { INFINITY } from "../../milp/program.ts";
import type { Statuses } from "../../milp/statuses.ts";

/** An optimum over a block's columns, and its tangent in all the others. */
export interface Tangent {
  readonly solution: Float64Array;
  readonly value: number;
  /** For each column of the whole program. */
  readonly slopes: Float64Array;
}

/** Pivots for each row. A basis that was pieced together either works soon or leads astray. */
const PIVOTS = { usual: 1, pieced: 0.3 };

/** One part of the dispatch LP, which stays in the solver from one set of sizes to the next. */
export class Block {
  readonly session: Session;
  private isFresh = true;

  constructor(
    readonly parametric: Parametric,
    private readonly statuses: Statuses,
    private readonly bases: Bases,
  ) {
    this.session = new Session(parametric.program);
  }

  /**
   * `costs` and `point` are over all columns of the whole program. Where the simplex method `mayStall`, it gets a
   * limited number of pivots.
   */
  solve(
    costs: Float64Array,
    point: Float64Array,
    options: RunOptions & { isResumed: boolean },
    mayStall: boolean,
  ): Tangent | undefined {
    const { parametric, session } = this;
    session.setCosts(pick(costs, parametric.free));
    session.setBounds(parametric.boundsAt(point));
    const isPieced = this.isFresh && !options.isResumed && this.start();
    const pivots = mayStall ? parametric.program.rowLower.length * PIVOTS[isPieced ? "pieced" : "usual"] : INFINITY;
    const { solution, value } = runUnlessStalled(session, options, pivots);
    this.isFresh = false;
    const basis = solution && session.basis();
    if (basis) {
      parametric.record(basis, this.statuses);
      this.bases.remember(parametric.program, basis);
    }
    return solution && { solution, value, slopes: parametric.slopes(session.duals()) };
  }

  /**
   * Plant that rejoins the LP brings its statuses along, which were optimal at the same duals, so the basis stays dual
   * feasible. Tells whether it was pieced together so.
   */
  private start(): boolean {
    const { basis, known } = this.parametric.recall(this.statuses);
    const start = known > 0.5 ? basis : this.bases.recall(this.parametric.program);
    if (start && start.rowStatus.length > 0) this.session.setBasis(start);
    return start === basis;
  }
}
