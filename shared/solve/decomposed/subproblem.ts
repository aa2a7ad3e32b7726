import { Bases, type NamedBasis } from "../../milp/bases.ts";
import type { Linear } from "../../milp/linear.ts";
import { pick } from "../../milp/parametric.ts";
import { Statuses } from "../../milp/statuses.ts";
import { IMBALANCE } from "../../model/balance.ts";
import { type Ceilings, type DesignPoint, pointIn, valuesAt } from "../../model/design.ts";
import type { Schedule } from "../../model/hub.ts";
import {
  buildDesign,
  buildModel,
  type Model,
  type OperationModel,
  totalsIn,
  type Weights,
  weighted,
} from "../../model/model.ts";
import type { Operation } from "../../model/operation.ts";
import { type Problem, withCeilings } from "../../model/problem.ts";
import type { SavedSizing } from "../integer/trust-region.ts";
import type { Attempt } from "../journal.ts";
import { fingerprintOf } from "../outlook/fingerprint.ts";
import { resumable, type SavedBasis, saveBasis } from "../resumable.ts";
import { Block, type Tangent } from "./block.ts";
import { type PlantOptimum, type PlantQuery, sizeBuiltPlant } from "./built-plant.ts";
import { IdleChain, type InnerBalance } from "./idle-chain.ts";
import { partsOf, workingColumns } from "./unbuilt.ts";

/**
 * Σ weight × (one operation's total) ≥ constant + slopes · design, for every true solution whose units keep within
 * the ceilings. It depends on no investment cost, no objective and no cap.
 */
export interface Cut {
  /** Its place among the problem's operations. */
  readonly operation: number;
  readonly weights: Weights;
  readonly constant: number;
  readonly slopes: readonly number[];
  readonly ceilings: Ceilings;
}

export interface Query {
  readonly design: DesignPoint;
  readonly ceilings: Ceilings;
  /** On the operation's own totals. Caps enter as prices: as rows, they would tie every step to every other and slow each pivot. */
  readonly weights: Weights;
  /** Technologies and carriers that do nothing in this design. */
  readonly idle: readonly string[];
  /** The design with a trace of each technology that it lacks. */
  readonly perturbed: DesignPoint;
}

export interface SizingQuery extends PlantQuery, Pick<Query, "ceilings" | "idle"> {}

/** The best design with the plant of another. */
export interface Sized extends Omit<Operated, "cut">, Pick<PlantOptimum, "capPrices" | "missed"> {
  readonly design: DesignPoint;
}

export interface Operated {
  /** The operation's own. */
  readonly totals: Weights;
  readonly cut: Cut;
  /** For each on/off unit, the yearly size-hours that it spends neither on nor off. */
  readonly cycling: Weights;
}

/** What the subproblem needs of its model. The rest would only hold memory. */
interface Built extends Pick<Model, "program" | "design" | "owners">, Pick<OperationModel, "totals" | "timeline"> {
  /** The problem's, with the design's part. */
  readonly wholeTotals: Model["totals"];
  readonly ceilings: string;
  readonly columns: Int32Array;
  /** Of each carrier with a store, where idle chains are to be priced so. */
  readonly stored: readonly InnerBalance[];
  readonly sizesOn: ReadonlyMap<string, readonly (readonly Linear[])[]>;
}

/** For each block. */
export type Saved = readonly (SavedBasis | undefined)[];

/**
 * One operation at given sizes with on/off relaxed: the Benders subproblem. It stays in the solver between queries.
 *
 * Plant that is not built only slows each pivot, so a query may name it as idle. The rest is then solved alone, and
 * its duals price the operation of a trace of the idle plant. By Lagrangian duality, the tangents add up to a cut.
 */
export class Subproblem {
  private built: Built | undefined;
  /** The plant at work, and then each group of idle plant. */
  private loaded: { readonly idle: string; readonly blocks: readonly Block[] } | undefined;
  private readonly chains = new Map<Block, IdleChain>();
  private statuses: Statuses | undefined;
  /** The latest optimum of the built plant, until its cut is drawn. */
  private sized: { readonly query: SizingQuery; readonly optimum: PlantOptimum } | undefined;

  constructor(
    private readonly problem: Problem,
    readonly operation: Operation,
    private readonly bases = new Bases(),
    private readonly isLong = false,
    private readonly schedules?: readonly Schedule[],
  ) {}

  /** Of the model that it holds. */
  get rows(): number {
    return this.built?.program.rowLower.length ?? 0;
  }

  /** Only for a problem's one operation. */
  size(query: SizingQuery, attempt: Attempt<SavedSizing>): Sized | undefined {
    const model = this.build(query.ceilings);
    // A year's LPs do not all fit in memory at once.
    if (this.isLong) this.unload();
    const shape = {
      working: workingColumns(model, query.idle),
      designRows: buildDesign(withCeilings(this.problem, query.ceilings)).program.rowLower.length,
      bases: this.bases,
      statuses: this.statuses!,
    };
    const optimum = sizeBuiltPlant(
      { ...model, problem: this.problem, totals: model.wholeTotals },
      shape,
      query,
      attempt,
    );
    if (!optimum) return undefined;
    const { values, capPrices, missed } = optimum;
    this.sized = { query, optimum };
    const design = pointIn(model.design, values).map((value) => (value < 1e-7 ? 0 : value));
    return { design, capPrices, missed, totals: totalsIn(model, values), cycling: cyclingOf(model, values) };
  }

  /**
   * Absent if no slack can make these sizes work, as with a store that cannot make up its own losses. Where the query is
   * for what `size` last gave, with the caps at its prices, `sizing` lets that optimum's duals be used.
   */
  evaluate(query: Query, attempt: Attempt<Saved>, sizing?: SizingQuery): Operated | undefined {
    const { design, perturbed, ceilings, weights } = query;
    const model = this.build(ceilings);
    const optimum = sizing && sizing === this.sized?.query ? this.sized.optimum : undefined;
    const blocks = this.load(model, query.idle);
    const count = model.program.cost.length;
    // Only the simplex method can go on from where a deadline stopped it.
    const mayStall = model.timeline.switching !== model.timeline.steps && attempt.earlier === 0;
    const solve = (index: number, costs: Float64Array, point: DesignPoint): Tangent | undefined => {
      const block = blocks[index]!;
      const saved = attempt.saved?.[index];
      const options = { ...resumable(block.session, { ...attempt, saved }), isResumed: saved !== undefined };
      const tangent = (this.chains.get(block) ?? block).solve(
        costs,
        valuesAt(model.design, point, count),
        options,
        mayStall,
      );
      if (!block.session.wasLate) return tangent;
      return attempt.giveUp(blocks.map(({ session }, each) => saveBasis(session) ?? attempt.saved?.[each]));
    };

    const objective = weighted(model, weights);
    const costs = objective.dense(count);
    const slopes = pointIn(model.design, costs);
    let { constant } = objective;
    const addTangent = (tangent: Tangent, point: DesignPoint): void => {
      constant += tangent.value;
      for (const [place, slope] of pointIn(model.design, tangent.slopes).entries()) {
        slopes[place]! += slope;
        constant -= slope * point[place]!;
      }
    };
    const solution = optimum && pick(optimum.values, blocks[0]!.parametric.free);
    const run = solution
      ? { solution, slopes: optimum.slopes, value: dot(pick(costs, blocks[0]!.parametric.free), solution) }
      : solve(0, costs, design);
    if (!run) return undefined;
    addTangent(run, design);
    const priced = costs.map((cost, column) => cost + run.slopes[column]!);
    for (let index = 1; index < blocks.length; index++) {
      const rest = solve(index, priced, perturbed);
      if (!rest) return this.evaluate({ ...query, idle: [] }, { ...attempt, saved: undefined });
      addTangent(rest, perturbed);
    }

    const values = valuesAt(model.design, design, count);
    for (const [place, column] of blocks[0]!.parametric.free.entries()) values[column] = run.solution[place]!;
    // A true solution misses no balance, so that term drops out of the cut.
    const { [IMBALANCE]: _, ...kept } = weights;
    const operation = this.problem.operations.indexOf(this.operation);
    return {
      totals: totalsIn(model, values),
      cut: { operation, weights: kept, constant, slopes, ceilings },
      cycling: cyclingOf(model, values),
    };
  }

  /** Where the built plant's LP ended, if this is the design that it last gave. */
  basisAt(design: DesignPoint): NamedBasis | undefined {
    const { values, basis } = this.sized?.optimum ?? {};
    const isSame = (value: number, column: number): boolean => Math.abs(value - values![column]!) <= 1e-4 * (1 + value);
    return values && design.every(isSame) ? basis : undefined;
  }

  /** Frees the model and the solver's memory. The next query loads them again, and goes on from the same bases. */
  release(): void {
    this.unload();
    this.built = undefined;
  }

  private unload(): void {
    for (const { session } of this.loaded?.blocks ?? []) session.dispose();
    this.loaded = undefined;
    this.chains.clear();
  }

  private build(ceilings: Ceilings): Built {
    if (this.built?.ceilings === JSON.stringify(ceilings)) return this.built;
    this.release();
    const formulation = { slack: "any", choices: this.schedules ?? "relaxed" } as const;
    const {
      program,
      design,
      owners,
      operations,
      totals: wholeTotals,
    } = buildModel(withCeilings(this.problem, ceilings), formulation, [this.operation]);
    // Its fingerprint would otherwise write the same model again.
    if (!this.schedules && JSON.stringify(ceilings) === JSON.stringify(this.problem.design.ceilings))
      fingerprintOf(this.problem, this.operation, () => ({ program, design, operations }));
    const { totals, timeline, columns, commitments, balances } = operations[0]!;
    const stores = this.isLong ? this.operation.technologies.filter((unit) => unit.kind === "storage") : [];
    const stored = [...new Set(stores.map(({ carrier }) => carrier))].map((carrier) => {
      const { rows } = balances.get(carrier)!;
      const steps = [...rows.keys()].filter((step) => rows[step] !== undefined);
      return {
        rows: steps.map((step) => rows[step]!),
        hours: steps.map((step) => timeline.stepHours * timeline.steps.occurrences(step)),
      };
    });
    const sizesOn = new Map([...commitments].map(([name, modes]) => [name, modes.map(({ sizeOn }) => sizeOn)]));
    this.statuses = new Statuses(program, this.statuses);
    this.built = {
      ceilings: JSON.stringify(ceilings),
      program,
      design,
      owners,
      totals,
      wholeTotals,
      timeline,
      columns: Int32Array.from(columns),
      sizesOn,
      stored,
    };
    return this.built;
  }

  private load(model: Built, idle: readonly string[]): readonly Block[] {
    if (this.loaded?.idle === JSON.stringify(idle)) return this.loaded.blocks;
    this.unload();
    const blocks = partsOf(model, idle, model.stored).map(({ parametric, balance }) => {
      const block = new Block(parametric, this.statuses!, this.bases);
      if (balance) this.chains.set(block, new IdleChain(block, model.program, balance));
      return block;
    });
    this.loaded = { idle: JSON.stringify(idle), blocks };
    return this.loaded.blocks;
  }
}

function dot(a: Float64Array, b: Float64Array): number {
  return a.reduce((sum, value, index) => sum + value * b[index]!, 0);
}

function cyclingOf({ sizesOn, design, timeline }: Built, values: Float64Array): Weights {
  const entries = [...sizesOn].map(([name, modes]) => {
    const size = design.sizes.get(name)!.whole.valueIn(values);
    let hours = 0;
    for (let step = 0; step < timeline.switching.count; step++) {
      const on = modes.reduce((sum, sizeOn) => sum + sizeOn[step]!.valueIn(values), 0);
      hours += timeline.switching.occurrences(step) * timeline.stepHours * Math.max(0, Math.min(on, size - on));
    }
    return [name, hours];
  });
  return Object.fromEntries(entries);
}
