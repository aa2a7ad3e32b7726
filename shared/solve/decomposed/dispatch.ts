import { Linear } from "../../milp/linear.ts";
import type { Program } from "../../milp/program.ts";
import { buildModel, IMBALANCE, MIX, type Model } from "../../model/model.ts";
import type { System } from "../../system/system.ts";
import type { Attempt } from "../journal.ts";
import { Block, type Tangent, type Warmth } from "./block.ts";
import { partsOf } from "./dormant.ts";
import { resumable, type SavedBasis, saveBasis } from "./linear-step.ts";
import { type Weights, weighted } from "./prices.ts";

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
  /** Technologies and carriers that do nothing in this design. */
  readonly dormant: readonly string[];
  /** The design with a trace of each technology that it lacks. */
  readonly traced: readonly number[];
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

/** What the dispatcher needs of a model. The rest would only hold memory. */
interface Built extends Pick<Model, "program" | "totals" | "commitments" | "sizes" | "timeline"> {
  readonly key: string;
}

interface Loaded {
  readonly dormant: string;
  /** The plant at work, and then each group of dormant plant. */
  readonly blocks: readonly Block[];
}

/** For each block. */
export type Saved = readonly (SavedBasis | undefined)[];

/**
 * The year's operation at given sizes with on/off relaxed.
 *
 * Plant that is not built only slows each pivot, so a query may name it as dormant. The rest is then solved alone, and
 * its duals price the operation of a trace of the dormant plant. By Lagrangian duality, the tangents add up to a cut.
 */
export class Dispatcher {
  private built: Built | undefined;
  private loaded: Loaded | undefined;
  private last: Warmth[] = [];

  constructor(
    private readonly system: System,
    private readonly designColumns: number,
  ) {}

  /** Absent if no slack can make these sizes work, as with a store that cannot make up its own losses. */
  evaluate(query: Query, attempt: Attempt<Saved>): Dispatched | undefined {
    const { design, traced, ceilings, weights } = query;
    const model = this.build(ceilings);
    const { blocks } = this.load(model.program, query.dormant);
    const count = model.program.cost.length;
    // Only the simplex method can go on from where a deadline stopped it.
    const mayStall = model.timeline.switching !== model.timeline.steps && attempt.earlier === 0;
    const solve = (index: number, costs: Float64Array, sizes: readonly number[]): Tangent | undefined => {
      const block = blocks[index]!;
      const point = new Float64Array(count);
      point.set(sizes);
      const options = resumable(block.session, { ...attempt, saved: attempt.saved?.[index] });
      const tangent = block.solve(costs, point, options, mayStall);
      if (!block.session.wasLate) return tangent;
      return attempt.giveUp(blocks.map(({ session }, each) => saveBasis(session) ?? attempt.saved?.[each]));
    };

    const costs = weighted(model, weights).dense(count);
    const run = solve(0, costs, design);
    if (!run) return undefined;
    const priced = costs.map((cost, column) => cost + run.slopes[column]!);
    const slopes = design.map((_, column) => run.slopes[column]!);
    let constant = design.reduce((sum, size, column) => sum - slopes[column]! * size, run.value);
    for (let index = 1; index < blocks.length; index++) {
      const rest = solve(index, priced, traced);
      if (!rest) return this.evaluate({ ...query, dormant: [] }, { ...attempt, saved: undefined });
      constant += rest.value;
      for (const [column, size] of traced.entries()) {
        slopes[column]! += rest.slopes[column]!;
        constant -= rest.slopes[column]! * size;
      }
    }
    // A true solution misses no balance, so that term drops out of the cut.
    const { [IMBALANCE]: _, [MIX]: onMix = 0, ...kept }: Record<string, number> = weights;
    for (const [name, weight] of Object.entries(this.system.objective.mix?.weights ?? {}))
      kept[name] = (kept[name] ?? 0) + onMix * weight;

    const values = new Float64Array(count);
    values.set(design);
    blocks[0]!.parametric.free.forEach((column, place) => {
      values[column] = run.solution[place]!;
    });
    return {
      design,
      totals: Object.fromEntries([...model.totals].map(([name, total]) => [name, total.valueIn(values)])),
      cut: { weights: kept, constant, slopes, ceilings },
      cycling: cyclingOf(model, values),
    };
  }

  /** Frees the model and the solver's memory. The next query loads them again, and goes on from the same bases. */
  release(): void {
    this.unload();
    this.built = undefined;
  }

  private unload(): void {
    if (!this.loaded) return;
    this.last = this.loaded.blocks.flatMap((block) => block.release() ?? []);
    this.loaded = undefined;
  }

  private build(ceilings: Ceilings): Built {
    const key = JSON.stringify(ceilings);
    if (this.built?.key === key) return this.built;
    this.release();
    const model = buildModel(relaxedOnOff(this.system), { slack: "any", covered: ceilings });
    const totals = new Map([...model.totals].map(([name, total]) => [name, operatingPart(total, this.designColumns)]));
    const { program, commitments, sizes, timeline } = model;
    this.built = { key, program, totals, commitments, sizes, timeline };
    return this.built;
  }

  private load(program: Program, names: readonly string[]): Loaded {
    const dormant = JSON.stringify(names);
    if (this.loaded?.dormant === dormant) return this.loaded;
    this.unload();

    const warm = this.last;
    this.last = [];
    this.loaded = { dormant, blocks: partsOf(program, this.designColumns, names).map((part) => new Block(part, warm)) };
    return this.loaded;
  }
}

function cyclingOf({ commitments, sizes, timeline }: Built, values: Float64Array): Weights {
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
