import { type Basis, Session } from "../../milp/highs.ts";
import { Linear } from "../../milp/linear.ts";
import { Parametric } from "../../milp/parametric.ts";
import type { Program } from "../../milp/program.ts";
import { buildModel, IMBALANCE, MIX, type Model } from "../../model/model.ts";
import type { System } from "../../study/system.ts";
import type { Attempt } from "../journal.ts";
import { resumable, type SavedBasis, saveBasis } from "./linear-step.ts";
import type { Weights } from "./prices.ts";

/** For some on/off units, the largest whole size that is under consideration. */
export type Ceilings = Readonly<Record<string, number>>;

/**
 * Σ weight × (a total's operating part) ≥ constant + slopes · design, for every true solution whose units keep within
 * the ceilings. It depends on no investment cost, no objective and no cap.
 */
export interface Cut {
  readonly weights: Weights;
  readonly constant: number;
  readonly slopes: readonly number[];
  readonly ceilings: Ceilings;
}

export interface Query {
  /** A value for each of the design's columns. */
  readonly design: readonly number[];
  readonly ceilings: Ceilings;
  /** The objective. Caps enter it as prices: as rows, they would tie every step to every other and slow each pivot. */
  readonly weights: Weights;
}

export interface Dispatched {
  readonly design: readonly number[];
  /** The operating part of each total. */
  readonly totals: Weights;
  readonly cut: Cut;
  /** For each on/off unit, the yearly size-hours that it spends neither on nor off. */
  readonly cycling: Weights;
}

export function relaxedOnOff(system: System): System {
  return { ...system, solver: { ...system.solver, onOff: "relaxed" } };
}

/** The part of a total that lies in the columns after the design's. */
function operatingPart({ columns, coefficients }: Linear, designColumns: number): Linear {
  const isKept = (_: number, term: number): boolean => columns[term]! >= designColumns;
  return new Linear(columns.filter(isKept), coefficients.filter(isKept), 0);
}

interface Loaded {
  readonly key: string;
  readonly model: Model;
  readonly operating: ReadonlyMap<string, Linear>;
  readonly parametric: Parametric;
  readonly session: Session;
}

/** The year's operation at given sizes with on/off relaxed: one LP that stays in the solver from query to query. */
export class Dispatcher {
  private loaded: Loaded | undefined;
  private last: { basis: Basis; program: Program } | undefined;

  constructor(
    private readonly system: System,
    private readonly designColumns: number,
  ) {}

  /** Absent if no slack can make these sizes work, as with a store that cannot make up its own losses. */
  evaluate({ design, ceilings, weights }: Query, attempt: Attempt<SavedBasis>): Dispatched | undefined {
    const { model, operating, parametric, session } = this.load(ceilings);
    const objective = Linear.sum(Object.entries(weights).map(([name, weight]) => operating.get(name)!.times(weight)));
    session.setCosts(objective.dense(model.program.cost.length));
    session.setBounds(parametric.boundsAt(design));
    const { status, solution, value } = session.run(resumable(session, attempt));
    if (status === "late") return attempt.giveUp(saveBasis(session));
    if (!solution) return undefined;

    const slopes = parametric.slopes(session.duals());
    const constant = slopes.reduce((rest, slope, column) => rest - slope * design[column]!, value);
    // A true solution misses no balance, so that term drops out of the cut.
    const { [IMBALANCE]: _, [MIX]: onMix = 0, ...kept }: Record<string, number> = weights;
    for (const [name, weight] of Object.entries(this.system.objective.mix?.weights ?? {}))
      kept[name] = (kept[name] ?? 0) + onMix * weight;
    solution.set(design);
    return {
      design,
      totals: Object.fromEntries([...operating].map(([name, total]) => [name, total.valueIn(solution)])),
      cut: { weights: kept, constant, slopes, ceilings },
      cycling: cyclingOf(model, solution),
    };
  }

  /** Frees the solver's memory. The next query loads the LP again, and goes on from the same basis. */
  release(): void {
    const basis = this.loaded?.session.basis();
    if (basis) this.last = { basis, program: this.loaded!.parametric.program };
    this.loaded?.session.dispose();
    this.loaded = undefined;
  }

  private load(ceilings: Ceilings): Loaded {
    const key = JSON.stringify(ceilings);
    if (this.loaded?.key === key) return this.loaded;
    this.release();

    const model = buildModel(relaxedOnOff(this.system), { slack: "any", covered: ceilings });
    const operating = new Map(
      [...model.totals].map(([name, total]) => [name, operatingPart(total, this.designColumns)]),
    );
    const parametric = new Parametric(model.program, [...Array(this.designColumns).keys()]);
    const session = new Session(parametric.program);
    const basis = this.last && carryOver(this.last.basis, this.last.program, parametric.program);
    if (basis) session.setBasis(basis);
    this.last = undefined;
    this.loaded = { key, model, operating, parametric, session };
    return this.loaded;
  }
}

const BASIC = 1;

/** A basis for a program with the same columns and the same rows but for some that are new. */
function carryOver(basis: Basis, from: Program, to: Program): Basis | undefined {
  if (from.rowLower.length === to.rowLower.length) return basis;
  const rowStatus = new Int32Array(to.rowLower.length).fill(BASIC);
  let old = 0;
  for (let row = 0; row < rowStatus.length && old < basis.rowStatus.length; row++) {
    if (to.rowName(row) === from.rowName(old)) rowStatus[row] = basis.rowStatus[old++]!;
  }
  return old === basis.rowStatus.length ? { colStatus: basis.colStatus, rowStatus } : undefined;
}

function cyclingOf({ commitments, sizes, timeline }: Model, values: Float64Array): Weights {
  const entries = [...commitments].map(([name, { sizeOn }]) => {
    const size = sizes.get(name)!.whole.valueIn(values);
    const hours = sizeOn.reduce((sum, share, step) => {
      const on = share.valueIn(values);
      return sum + timeline.switching.occurrences(step) * timeline.stepHours * Math.max(0, Math.min(on, size - on));
    }, 0);
    return [name, hours];
  });
  return Object.fromEntries(entries);
}
