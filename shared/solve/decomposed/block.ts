import { type Basis, type Run, type RunOptions, Session } from "../../milp/highs.ts";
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
export interface WarmBasis {
  readonly basis: Basis;
  readonly free: Int32Array;
  readonly rowName: Program["rowName"];
}

/** Pivots for each row. A basis that was pieced together either works soon or leads astray. */
const PIVOTS = { usual: 1, pieced: 0.3 };
const LEAST_PIVOTS = 5000;
const NO_LIMIT = 2 ** 31 - 1;

/** One part of the dispatch LP, which stays in the solver from one set of sizes to the next. */
export class Block {
  readonly session: Session;
  private isPieced: boolean;

  constructor(
    readonly parametric: Parametric,
    earlier: readonly WarmBasis[],
  ) {
    this.session = new Session(parametric.program);
    const basis = carryOver(earlier, parametric);
    if (basis) this.session.setBasis(basis);
    this.isPieced = basis !== undefined && !earlier.some(({ free }) => free.length === parametric.free.length);
  }

  /**
   * `costs` and `point` are over all columns of the whole program. Where the simplex method `mayStall`, it gets a
   * number of pivots and then gives way to the interior point method, which is slower as a rule but has no bad days.
   */
  solve(costs: Float64Array, point: Float64Array, options: RunOptions, mayStall: boolean): Tangent | undefined {
    const { parametric, session } = this;
    session.setCosts(pick(costs, parametric.free));
    session.setBounds(parametric.boundsAt(point));
    const pivots = mayStall
      ? Math.ceil(parametric.program.rowLower.length * PIVOTS[this.isPieced ? "pieced" : "usual"])
      : NO_LIMIT;
    const runBy = (solver: string, limit: number): Run =>
      session.run({ ...options, tuning: { ...options.tuning, solver, simplex_iteration_limit: limit } });
    const first = runBy("simplex", Math.max(pivots, LEAST_PIVOTS));
    if (first.status === "limited") session.forget();
    const { solution, value } = first.status === "limited" ? runBy("ipm", NO_LIMIT) : first;
    this.isPieced = false;
    return solution && { solution, value, slopes: parametric.slopes(session.duals()) };
  }

  /** Frees the solver's memory. */
  release(): WarmBasis | undefined {
    const basis = this.session.basis();
    this.session.dispose();
    return basis && { basis, free: this.parametric.free, rowName: this.parametric.program.rowName };
  }
}

const [AT_LOWER, BASIC] = [0, 1];

/**
 * A basis for another partition of the same model, in which new rows are slack. Absent if they do not add up to one.
 * Plant that rejoins the LP brings its statuses along, which were optimal at the same duals, so the basis stays dual feasible.
 */
function carryOver(earlier: readonly WarmBasis[], to: Parametric): Basis | undefined {
  if (earlier.length === 0) return undefined;
  const ofColumn = new Map<number, number>();
  const tight = new Map<string, number>();
  for (const { basis, free, rowName } of earlier) {
    for (const [place, column] of free.entries()) ofColumn.set(column, basis.colStatus[place]!);
    for (const [row, status] of basis.rowStatus.entries()) if (status !== BASIC) tight.set(rowName(row), status);
  }
  const colStatus = to.free.map((column) => ofColumn.get(column) ?? AT_LOWER);
  const rowStatus = Int32Array.from(to.program.rowLower, (_, row) => tight.get(to.program.rowName(row)) ?? BASIC);
  const basics = (statuses: Int32Array): number => statuses.reduce((sum, each) => sum + Number(each === BASIC), 0);
  return rowStatus.length > 0 && basics(colStatus) + basics(rowStatus) === rowStatus.length
    ? { colStatus, rowStatus }
    : undefined;
}
