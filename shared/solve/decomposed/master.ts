import { type Exact, SMALL_MILP, solveExactly } from "../../milp/exact.ts";
import { type Session, withSession } from "../../milp/highs.ts";
import { Linear } from "../../milp/linear.ts";
import {
  type Fixing,
  INFINITY,
  minimising,
  narrowed,
  type Program,
  type Row,
  withColumns,
  withRows,
} from "../../milp/program.ts";
import { withChoicesOf } from "../../milp/settle.ts";
import { buildModel, IMBALANCE, MIX, type Model } from "../../model/model.ts";
import { impactsOf, type System, yearlyCostPerSize } from "../../system/system.ts";
import type { Ceilings, Cut, Dispatched } from "./dispatch.ts";
import { capPrices, type Penalties, type Weights, weighted, withSoftCaps } from "./prices.ts";

/** A range of whole sizes for some on/off units. */
export interface Region {
  readonly floors: Ceilings;
  readonly ceilings: Ceilings;
}

/** A design with on/off relaxed, and what it is expected to give. */
export interface Estimate {
  readonly design: readonly number[];
  /** Penalties included. */
  readonly value: number;
  /** By how much the balances (under IMBALANCE) and each cap are missed. */
  readonly missed: Weights;
  readonly cycling: Weights;
  readonly capPrices: Weights;
}

/** As shares of what all the plant costs. */
const TRACE = 1e-4;
const SMALL_PLANT = 0.01;

/** The small MILP over sizes, cost segments and limits, in which cuts stand for a year's operation. */
export class Master {
  readonly model: Model;
  readonly designColumns: number;
  readonly cuts: Cut[] = [];
  /** The design's rows, a column for each total's operating part, and the caps. */
  private readonly base: Program;
  private readonly operating: Map<string, Linear>;
  /** Each size's column, with what a unit of it costs a year: the measure of a step between designs. */
  private readonly sizes: readonly { column: number; weight: number }[];

  constructor(private readonly system: System) {
    this.model = buildModel(system, { sizesOnly: true });
    this.designColumns = this.model.program.cost.length;
    const names = ["cost", ...impactsOf(system.carriers)];
    this.operating = new Map(names.map((name, index) => [name, new Linear([this.designColumns + index], [1], 0)]));
    this.operating.set(MIX, weighted({ totals: this.operating }, system.objective.mix?.weights ?? {}));
    const columns = names.map((name) => ({ name: `${name}.operating`, lower: -INFINITY }));
    const caps = Object.entries(system.objective.caps).map(([name, upper]) => ({ name, sum: this.total(name), upper }));
    this.base = withRows(withColumns(this.model.program, columns), caps);

    const costs = system.technologies.map(({ sizing }) => yearlyCostPerSize(sizing));
    const least = 0.01 * Math.min(...costs.filter((cost) => cost > 0), 100);
    this.sizes = system.technologies.flatMap(({ name }, index) =>
      this.model.sizes.get(name)!.whole.columns.map((column) => ({ column, weight: costs[index] || least })),
    );
  }

  /** What a design adds to a total before it is run. */
  designPart(total: string, design: readonly number[]): number {
    return this.model.totals.get(total)!.valueIn(design);
  }

  sizesOf(design: readonly number[]): Record<string, number> {
    return Object.fromEntries([...this.model.sizes].map(([name, { whole }]) => [name, whole.valueIn(design)]));
  }

  /** The lowest objective that the cuts allow in a region: a proven bound. */
  lowest(region: Region): number {
    return this.solve(minimising(this.within(region), this.total(this.system.objective.minimize)), 1e-7).bound;
  }

  /** The design nearest to `centre` for which the cuts allow an objective of `level`: a step of the level method. */
  nearest(region: Region, centre: readonly number[], level = INFINITY, scope?: "same segments"): number[] | undefined {
    const all = this.within(region);
    const program = scope ? withChoicesOf(all, Float64Array.from(centre)) : all;
    const column = (index: number): Linear => new Linear([program.cost.length + index], [1], 0);
    const longest = column(this.sizes.length);
    const rows = this.sizes.flatMap(({ column: size, weight }, index): Row[] => {
      const step = new Linear([size], [weight], -weight * centre[size]!);
      return [
        { name: "up", sum: column(index).minus(step), lower: 0 },
        { name: "down", sum: column(index).plus(step), lower: 0 },
        { name: "longest", sum: longest.minus(column(index)), lower: 0 },
      ];
    });
    if (level < INFINITY) rows.push({ name: "level", sum: this.total(this.system.objective.minimize), upper: level });
    // The sum of the steps leaves alone what need not move, and the longest spreads the move over what must.
    const steps = [...this.sizes.map(() => ({ name: "step", cost: 1 })), { name: "longest", cost: 2 }];
    const { best } = this.solve(withRows(withColumns(program, steps), rows), 0.1, level < INFINITY);
    return best && this.designIn(best.values);
  }

  /**
   * The best mix of dispatches already solved. Operation is convex, so a mix of designs can be run as the same mix of
   * their dispatches: that gives a value from above, and a price for each cap.
   */
  blend(region: Region, solved: readonly Dispatched[], penalties: Penalties): Estimate | undefined {
    const { minimize, caps } = this.system.objective;
    const design = narrowed(this.model.program, this.rangesOf(region));
    const shares = solved.map((_, index) => this.designColumns + index);
    const mix = (pick: (dispatched: Dispatched) => number): Linear => new Linear(shares, solved.map(pick), 0);
    const mixed = withRows(
      withColumns(
        design,
        solved.map(() => ({ name: "share" })),
      ),
      [
        { name: "shares", sum: mix(() => 1), lower: 1, upper: 1 },
        ...this.sizes.map(({ column }) => ({
          name: "size",
          sum: mix((dispatched) => dispatched.design[column]!).minus(new Linear([column], [1], 0)),
          lower: 0,
          upper: 0,
        })),
      ],
    );
    const totals = new Map(
      [...this.model.totals].map(([name, total]) => [name, total.plus(mix((dispatched) => dispatched.totals[name]!))]),
    );
    const program = withSoftCaps({ program: mixed, totals }, totals.get(minimize)!, caps, penalties);
    const found = this.solve(program, 1e-6);
    if (!found.best) return undefined;

    const { values, value } = found.best;
    const names = Object.keys(caps);
    const excesses = names.map((name, index) => [name, values[mixed.cost.length + index]!]);
    const cycling = Object.keys(solved[0]!.cycling).map((name) => [
      name,
      mix((dispatched) => dispatched.cycling[name]!).valueIn(values),
    ]);
    const prices = (session: Session): Weights => (session.run().solution ? capPrices(session, program, names) : {});
    return {
      design: this.designIn(values),
      value,
      missed: { ...Object.fromEntries(excesses), [IMBALANCE]: totals.get(IMBALANCE)!.valueIn(values) },
      cycling: Object.fromEntries(cycling),
      capPrices: names.length > 0 ? withSession(withChoicesOf(program, values), prices) : {},
    };
  }

  /** As far towards `goal` as moves no size by more than the share `reach`. Both must have the same cost segments. */
  partWay(from: readonly number[], goal: readonly number[], reach: number): { design: number[]; part: number } {
    const least = SMALL_PLANT * Math.max(this.plantCost(from), this.plantCost(goal));
    const parts = this.sizes.map(
      ({ column, weight }) =>
        (reach * Math.max(from[column]!, least / weight)) / Math.abs(goal[column]! - from[column]!),
    );
    const part = Math.min(1, ...parts.filter((share) => share > 0));
    return { design: part < 1 ? from.map((value, column) => value + part * (goal[column]! - value)) : [...goal], part };
  }

  private plantCost(design: readonly number[]): number {
    return this.sizes.reduce((sum, { column, weight }) => sum + weight * design[column]!, 0);
  }

  /** The design with a trace of everything that it lacks. */
  withTraces(design: readonly number[]): number[] {
    const spent = this.plantCost(design) || 1 / TRACE;
    const traced = [...design];
    for (const { column, weight } of this.sizes)
      traced[column] ||= Math.min((TRACE * spent) / weight, this.base.upper[column]!);
    return traced;
  }

  private total(name: string): Linear {
    return this.model.totals.get(name)!.plus(this.operating.get(name)!);
  }

  private rangesOf({ floors, ceilings }: Region): Fixing[] {
    return [...this.model.sizes].flatMap(([name, { whole }]) =>
      whole.columns.map(
        (column): Fixing => [
          column,
          (floors[name] ?? 0) - whole.constant,
          (ceilings[name] ?? INFINITY) - whole.constant,
        ],
      ),
    );
  }

  private within(region: Region): Program {
    const { ceilings } = region;
    const holds = (cut: Cut): boolean =>
      Object.entries(cut.ceilings).every(([name, most]) => (ceilings[name] ?? INFINITY) <= most);
    return withRows(
      narrowed(this.base, this.rangesOf(region)),
      this.cuts.filter(holds).map((cut) => this.rowOf(cut)),
    );
  }

  private rowOf({ weights, constant, slopes }: Cut): Row {
    const parts = Object.entries(weights).map(([name, weight]) => this.operating.get(name)!.times(weight));
    const sum = Linear.sum(parts).minus(new Linear([...slopes.keys()], slopes, constant));
    // The duals are exact only to the solver's tolerance, and a cut with a huge constant would strain the master's.
    const scale = Math.max(1, Math.abs(constant) / 1e5);
    return { name: "cut", sum: sum.plus(1e-9 * Math.max(1, Math.abs(constant))).times(1 / scale), lower: 0 };
  }

  private solve(program: Program, gap: number, isHeuristic = false): Exact {
    return solveExactly(program, { gap, isHeuristic, tuning: SMALL_MILP, maxRuns: 200 });
  }

  private designIn(values: Float64Array): number[] {
    return [...values.subarray(0, this.designColumns)].map((value) => (value < 1e-7 ? 0 : value));
  }
}
