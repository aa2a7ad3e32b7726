import { setFlagsFromString } from "node:v8";
import loadHighs, { type Highs, type Model, type OptionValue } from "highs";
import { INFINITY, type Program } from "./program.ts";

let runtime: Highs | undefined;

/** Must have finished before a `Session` is made. */
export async function loadSolver(): Promise<void> {
  // V8 would let a year's discarded models pile up to four times the live heap, beside a solver's that never shrinks.
  if (!runtime) setFlagsFromString("--heap-growing-percent=30");
  // The solver's text must stay off standard output.
  runtime ??= await loadHighs({ print: () => {}, printErr: () => {} });
}

/** HiGHS could not solve this program, but can solve others. */
export class SolverError extends Error {
  override readonly name = "SolverError";
}

export interface RunOptions {
  /** Epoch milliseconds. */
  readonly deadline?: number | undefined;
  /** Relative to the value or to 1, whichever is larger. */
  readonly gap?: number | undefined;
  /** A solution to start a MILP from. */
  readonly start?: Float64Array | undefined;
  /** HiGHS's own options, which stay set for later runs. */
  readonly tuning?: Readonly<Record<string, OptionValue>> | undefined;
}

export interface Run {
  /** `limited`: a limit on nodes or pivots was reached. `unbounded` may also mean infeasible, which HiGHS does not always tell. */
  readonly status: "optimal" | "limited" | "late" | "infeasible" | "unbounded";
  /** Absent unless HiGHS holds it feasible: after a limit it may otherwise give zeros. */
  readonly solution?: Float64Array;
  /** Of an LP. */
  readonly rowDuals?: Float64Array;
  readonly value: number;
  readonly bound: number;
}

/** HiGHS's status for each column and row. */
export interface Basis {
  readonly colStatus: Int32Array;
  readonly rowStatus: Int32Array;
}

/** One program held in HiGHS, to be changed and solved again. It leaks unless disposed. Pairs are ignored. */
export class Session {
  private readonly highs: Highs;
  private readonly model: Model;
  private readonly isMixedInteger: boolean;
  /** Whether the deadline ended the last run. */
  wasLate = false;
  /** Of the last run that had one. Each reading copies all of it. */
  private solved: ReturnType<Model["getSolution"]> | undefined;

  constructor(private readonly program: Program) {
    if (!runtime) throw new Error("the solver is not loaded");
    this.highs = runtime;
    this.isMixedInteger = program.integers.length > 0;
    const numCols = program.cost.length;
    const numRows = program.rowLower.length;
    const integrality = new Int32Array(numCols);
    for (const column of program.integers) integrality[column] = 1;
    this.model = runtime.createModel();
    this.guard(() => {
      this.model.options.set("output_flag", false);
      if (numCols === 0) return;
      this.model.passModel({
        numCols,
        numRows,
        offset: program.offset,
        colCost: program.cost,
        colLower: program.lower,
        colUpper: program.upper,
        rowLower: program.rowLower,
        rowUpper: program.rowUpper,
        matrix: {
          format: "csr",
          numRows,
          numCols,
          starts: program.starts,
          indices: program.columns,
          values: program.values,
        },
        ...(this.isMixedInteger && { integrality }),
      });
    });
  }

  run({ deadline = INFINITY, gap = 0, start, tuning = {} }: RunOptions = {}): Run {
    if (this.program.cost.length === 0) return this.runWithoutColumns();
    return this.guard(() => {
      const { model } = this;
      if (this.isMixedInteger) model.options.set({ mip_rel_gap: gap, mip_abs_gap: Math.max(gap, 1e-9) });
      if (Object.keys(tuning).length > 0) model.options.set(tuning);
      if (start) model.setSolution({ colValue: start });
      // A warm start or presolve can end in numerical trouble that a plainer attempt does not have.
      for (const fallback of FALLBACKS) {
        if (fallback?.solver && this.isMixedInteger) continue;
        const kept = Object.fromEntries(Object.keys(fallback ?? {}).map((name) => [name, model.options.get(name)]));
        if (fallback) {
          model.clearSolver();
          for (const [name, value] of Object.entries(fallback)) model.options.set(name, value);
        }
        const run = this.attempt(deadline);
        for (const [name, value] of Object.entries(kept)) model.options.set(name, value);
        this.wasLate = run?.status === "late";
        if (run) return run;
      }
      throw new SolverError(
        `HiGHS ended with status ${model.getModelStatus()}; the study's numbers may span too wide a range`,
      );
    });
  }

  /** After an LP: the objective's change for each unit by which a column's or a row's binding bound rises. */
  duals(): { columns: Float64Array; rows: Float64Array } {
    if (this.program.cost.length === 0) {
      return { columns: new Float64Array(), rows: new Float64Array(this.program.rowLower.length) };
    }
    const { colDual, rowDual } = this.solved ?? this.model.getSolution();
    return { columns: colDual, rows: rowDual };
  }

  /** Gives the program new bounds on every column and row, and keeps the basis. */
  setBounds({ lower, upper, rowLower, rowUpper }: Pick<Program, "lower" | "upper" | "rowLower" | "rowUpper">): void {
    this.setColumnBounds(lower, upper);
    if (lower.length > 0 && rowLower.length > 0) {
      this.model.changeRowsBounds({ kind: "range", from: 0, to: rowLower.length - 1 }, rowLower, rowUpper);
    }
  }

  setColumnBounds(lower: Float64Array, upper: Float64Array): void {
    if (lower.length > 0) this.model.changeColsBounds({ kind: "range", from: 0, to: lower.length - 1 }, lower, upper);
  }

  setRowBounds(row: number, lower: number, upper: number): void {
    this.model.changeRowsBounds({ kind: "range", from: row, to: row }, [lower], [upper]);
  }

  setCosts(cost: Float64Array): void {
    if (cost.length > 0) this.model.changeColsCost({ kind: "range", from: 0, to: cost.length - 1 }, cost);
  }

  basis(): Basis | undefined {
    return this.program.cost.length > 0 && this.model.info.get("basis_validity") === 1
      ? this.model.getBasis()
      : undefined;
  }

  setBasis(basis: Basis): void {
    this.model.raw.setBasis(basis);
  }

  /** Drops the basis, so that the next run starts with presolve. */
  forget(): void {
    this.model.clearSolver();
  }

  dispose(): void {
    if (runtime === this.highs) this.model.dispose();
  }

  private attempt(deadline: number): Run | undefined {
    const { model } = this;
    const codes = this.highs.constants.modelStatus;
    const seconds = (deadline - Date.now()) / 1000;
    if (seconds <= 0) return { status: "late", value: INFINITY, bound: -INFINITY };
    model.zeroAllClocks();
    model.options.set("time_limit", Math.min(seconds, 1e9));
    this.solved = undefined;
    model.raw.run();

    const code = model.getModelStatus();
    if (code === codes.infeasible) return { status: "infeasible", value: INFINITY, bound: INFINITY };
    if (code === codes.unbounded || code === codes.unboundedOrInfeasible) {
      return { status: "unbounded", value: INFINITY, bound: -INFINITY };
    }
    const statuses: Record<number, Run["status"]> = {
      [codes.optimal]: "optimal",
      [codes.timeLimit]: "late",
      [codes.solutionLimit]: "limited",
      [codes.iterationLimit]: "limited",
    };
    const status = statuses[code];
    if (!status) return undefined;
    const isFeasible = model.info.get("primal_solution_status") === this.highs.constants.solutionStatus.feasible;
    const hasSolution = status === "optimal" || (isFeasible && this.isMixedInteger);
    const value = hasSolution ? model.getObjectiveValue() : INFINITY;
    let bound = status === "optimal" ? value : -INFINITY;
    // Stopped before its first node, HiGHS has a bound of 0 on record that it never proved.
    if (this.isMixedInteger && Number(model.info.get("mip_node_count")) >= 0) {
      bound = Math.min(value, Number(model.info.get("mip_dual_bound")));
    }
    if (!hasSolution) return { status, value, bound };
    this.solved = model.getSolution();
    const { colValue, rowDual } = this.solved;
    return { status, value, bound, solution: colValue, ...(!this.isMixedInteger && { rowDuals: rowDual }) };
  }

  private runWithoutColumns(): Run {
    const { rowLower, rowUpper, offset } = this.program;
    if (rowLower.some((lower) => lower > 1e-9) || rowUpper.some((upper) => upper < -1e-9)) {
      return { status: "infeasible", value: INFINITY, bound: INFINITY };
    }
    return { status: "optimal", solution: new Float64Array(), value: offset, bound: offset };
  }

  /** A trap or an uncaught C++ exception leaves the WebAssembly heap unusable, so the next solve loads a new one. */
  private guard<T>(action: () => T): T {
    try {
      return action();
    } catch (error) {
      if (error instanceof SolverError) throw error;
      if (error instanceof this.highs.errors.HighsError) {
        this.dispose();
        throw new SolverError(`HiGHS refused the model (is a number 1e15 or more?): ${error.message}`);
      }
      runtime = undefined;
      const cause = this.highs.memoryBytes > 1.5 * 2 ** 30 ? "ran out of its 2 GiB of memory" : `crashed (${error})`;
      throw new Error(`HiGHS ${cause}; use fewer steps or typical days`);
    }
  }
}

const FALLBACKS: readonly (Record<string, OptionValue> | undefined)[] = [
  undefined,
  // An interior point that is not precise enough is then made so.
  { run_crossover: "on" },
  { presolve: "off" },
  { presolve: "off", simplex_strategy: 4 },
  // A leaky store's level, worked backwards through a year of linked days, overflows. This method needs no such basis.
  { presolve: "off", solver: "ipm" },
  // Beside flows of 1e9, rounding alone breaks HiGHS's absolute tolerances. Its solution is checked by ours in any case.
  { mip_feasibility_tolerance: 1e-4, primal_feasibility_tolerance: 1e-5 },
];

export function withSession<T>(program: Program, use: (session: Session) => T): T {
  const session = new Session(program);
  try {
    return use(session);
  } finally {
    session.dispose();
  }
}

export function runOnce(program: Program, options?: RunOptions): Run {
  return withSession(program, (session) => session.run(options));
}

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
