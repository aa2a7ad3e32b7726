import { type Branched, type BranchingOptions, solveSmall } from "../../milp/branching.ts";
import { type Session, withSession } from "../../milp/highs.ts";
import { Linear } from "../../milp/linear.ts";
import {
  type Fixing,
  firstBreach,
  INFINITY,
  minimising,
  narrowed,
  type Program,
  type Row,
  withColumns,
  withRows,
} from "../../milp/program.ts";
import { withChoicesOf } from "../../milp/settle.ts";
import { solveBranchingOn } from "../../milp/steep-rows.ts";
import { IMBALANCE } from "../../model/balance.ts";
import { capPrices, missedIn, type Penalties, withSoftCaps } from "../../model/caps.ts";
import { type Ceilings, type DesignPoint, pointIn } from "../../model/design.ts";
import { buildDesign, designIn, MIX, type Model, type Weights, weighted } from "../../model/model.ts";
import { budgetsOf, type Problem } from "../../model/problem.ts";
import { shareOf, sourceOf } from "../../model/totals.ts";
import { yearlyCostPerSize } from "../../system/system.ts";
import type { Cut } from "./subproblem.ts";

/** A range of whole sizes for some on/off units. */
export interface Region {
  readonly floors: Ceilings;
  readonly ceilings: Ceilings;
  /** Largest sizes that only narrow the search. Unlike ceilings, no cut rests on them. */
  readonly tops?: Ceilings;
}

/** A design that has been run in every operation, with on/off relaxed. */
export interface Trial {
  readonly design: DesignPoint;
  /** The operations' part of each total. */
  readonly totals: Weights;
  /** For each on/off unit, the yearly size-hours that it spends neither on nor off. */
  readonly cycling: Weights;
  /** Each operation's own totals, where it was run here. */
  readonly runs?: readonly Weights[];
}

/** A mix of trials, and what it is expected to give. */
export interface Estimate extends Omit<Trial, "totals" | "runs"> {
  /** Of each trial. */
  readonly shares: readonly number[];
  /** Penalties included. */
  readonly value: number;
  /** By how much the balances (under IMBALANCE) and each cap are missed. */
  readonly missed: Weights;
  readonly capPrices: Weights;
}

/** As shares of what all the plant costs. */
const TRACE = 1e-4;
const SMALL_PLANT = 0.01;

/** The Benders master: the small MILP over the design, in which cuts stand for each operation. */
export class Master {
  /** Of the design alone, so a `DesignPoint` is one of its solutions. */
  readonly model: Model;
  readonly cuts: Cut[];
  /** The design's rows, a column for each total of each operation, and the caps. */
  private readonly base: Program;
  private readonly operating: readonly ReadonlyMap<string, Linear>[];
  private readonly totals = new Map<string, Linear>();
  /** Each size's column, with what a unit of it costs a year: the measure of a step between designs. */
  private readonly sizes: readonly { column: number; weight: number }[];

  constructor(
    private readonly problem: Problem,
    cuts: readonly Cut[] = [],
  ) {
    const { design, operations, objective } = problem;
    this.model = buildDesign(problem);
    this.cuts = [...cuts];
    const names = [...this.model.totals.keys()].filter((name) => name !== IMBALANCE && name !== MIX);
    let next = this.model.program.cost.length;
    const budgets = budgetsOf(problem);
    this.operating = operations.map((operation) => {
      const isOwn = (name: string): boolean =>
        sourceOf(problem, name) === name && (budgets.get(name)?.operation ?? operation.name) === operation.name;
      return new Map(names.filter(isOwn).map((name) => [name, Linear.column(next++)]));
    });
    for (const name of names) {
      const parts = operations.flatMap(
        (operation, index) =>
          this.operating[index]!.get(sourceOf(problem, name))?.times(shareOf(problem, operation, name)) ?? [],
      );
      this.totals.set(name, Linear.sum([this.model.totals.get(name)!, ...parts]));
    }
    if (objective.mix)
      this.totals.set(MIX, weighted({ totals: this.totals }, objective.mix.weights).plus(objective.mix.offset));
    const columns = this.operating.flatMap((own) =>
      [...own.keys()].map((name) => ({ name: `${name}.operating`, lower: -INFINITY })),
    );
    const caps = Object.entries(objective.caps).map(([name, upper]) => ({ name, sum: this.totals.get(name)!, upper }));
    this.base = withRows(withColumns(this.model.program, columns), caps);

    const least =
      0.01 * Math.min(...[...design.sizings.values()].map(yearlyCostPerSize).filter((cost) => cost > 0), 100);
    this.sizes = [...this.model.design.sizes].flatMap(([name, { whole }]) =>
      whole.columns.map((column) => ({ column, weight: yearlyCostPerSize(design.sizings.get(name)!) || least })),
    );
  }

  totalOf({ design, totals }: Pick<Trial, "design" | "totals">, name: string): number {
    return totals[name]! + this.model.totals.get(name)!.valueIn(design);
  }

  sizesOf(design: DesignPoint): Weights {
    return designIn(this.model, design).sizes;
  }

  /** The lowest objective that the cuts allow in a region: a proven bound. */
  lowest(region: Region): number {
    if (this.holdingIn(region).length === 0)
      return this.solve(this.within(region), { gap: 1 }).bound < INFINITY ? -INFINITY : INFINITY;
    return this.solve(minimising(this.within(region), this.objective), { gap: 1e-7 }).bound;
  }

  /** The least that a sum over the design can be while the cuts allow an objective of `level`: a proven bound. */
  farthest(region: Region, sum: Linear, level: number): { bound: number; design: DesignPoint | undefined } {
    const allowed = withRows(this.within(region), [{ name: "level", sum: this.objective, upper: level }]);
    const { bound, best } = this.solve(minimising(allowed, sum), { gap: 1e-7 });
    return { bound, design: best && this.pointIn(best.values) };
  }

  /** The places among `cuts` of those on which a region's bound rests. */
  support(region: Region): number[] {
    const { support } = this.solve(minimising(this.within(region), this.objective), { gap: 1e-7 });
    const first = this.base.rowLower.length;
    return this.holdingIn(region).flatMap((cut, row) =>
      support?.has(first + row) === false ? [] : this.cuts.indexOf(cut),
    );
  }

  /** The design itself if it may be built in the region, or else the nearest that may. */
  fitted(region: Region, design: DesignPoint): DesignPoint | undefined {
    const program = narrowed(this.model.program, this.rangesOf(region));
    return firstBreach(program, Float64Array.from(design)) === undefined ? design : this.nearestIn(program, design);
  }

  /** The measure of a step between designs: what the plant in which they differ costs a year. */
  distance(from: DesignPoint, to: DesignPoint): number {
    return this.plantCost(from.map((value, column) => Math.abs(value - to[column]!)));
  }

  /** The design nearest to `centre` for which the cuts allow an objective of `level`: a step of the level method. */
  nearest(region: Region, centre: DesignPoint, level = INFINITY, scope?: "same segments"): DesignPoint | undefined {
    const all = this.within(region);
    return this.nearestIn(scope ? withChoicesOf(all, Float64Array.from(centre)) : all, centre, level);
  }

  private nearestIn(program: Program, centre: DesignPoint, level = INFINITY): DesignPoint | undefined {
    const distance = (index: number): Linear => Linear.column(program.cost.length + index);
    const longest = distance(this.sizes.length);
    const rows = this.sizes.flatMap(({ column, weight }, index): Row[] => {
      const step = new Linear([column], [weight], -weight * centre[column]!);
      return [
        { name: "up", sum: distance(index).minus(step), lower: 0 },
        { name: "down", sum: distance(index).plus(step), lower: 0 },
        { name: "longest", sum: longest.minus(distance(index)), lower: 0 },
      ];
    });
    if (level < INFINITY) rows.push({ name: "level", sum: this.objective, upper: level });
    // The sum of the steps leaves alone what need not move, and the longest spreads the move over what must.
    const steps = [...this.sizes.map(() => ({ name: "step", cost: 1 })), { name: "longest", cost: 2 }];
    const near = withRows(withColumns(program, steps), rows);
    // Changing a decision, such as giving up a connection, is the longest step of all. A guess takes any that it touches.
    const leap = 10 * Math.max(1, this.plantCost(centre));
    const taken = this.decisions.filter((column) => centre[column]! > 0);
    for (const column of this.decisions) near.cost[column] = taken.includes(column) ? -leap : leap;
    const { best } = this.solve(
      { ...near, offset: leap * taken.length },
      { gap: level < INFINITY ? 0.05 : 1e-3, like: centre, isHeuristic: level < INFINITY },
    );
    return best && this.pointIn(best.values);
  }

  /**
   * The best mix of trials. Operation is convex, so a mix of designs can be run as the same mix of their dispatches:
   * that gives a value from above, and a price for each cap.
   */
  blend(region: Region, trials: readonly Trial[], penalties: Penalties): Estimate | undefined {
    const { problem, model } = this;
    const shares = trials.map((_, index) => model.program.cost.length + index);
    const mix = (pick: (trial: Trial) => number): Linear => new Linear(shares, trials.map(pick), 0);
    const linking = [
      ...this.sizes.map(({ column }) => column),
      ...[...model.design.decisions.values()].flatMap(({ columns }) => columns),
    ];
    const mixed = withRows(
      withColumns(
        narrowed(model.program, this.rangesOf(region)),
        trials.map(() => ({ name: "share" })),
      ),
      [
        { name: "shares", sum: mix(() => 1), lower: 1, upper: 1 },
        ...linking.map((column) => ({
          name: "mix",
          sum: mix(({ design }) => design[column]!).minus(Linear.column(column)),
          lower: 0,
          upper: 0,
        })),
      ],
    );
    const totals = new Map(
      [...model.totals].map(([name, total]) => [name, total.plus(mix((trial) => trial.totals[name]!))]),
    );
    const program = withSoftCaps({ problem, program: mixed, totals }, penalties);
    const { best } = this.solve(program, { gap: 1e-6, like: trials.at(-1)!.design });
    if (!best) return undefined;

    const { values, value } = best;
    const cycling = Object.keys(trials[0]!.cycling).map((name) => [
      name,
      mix((trial) => trial.cycling[name]!).valueIn(values),
    ]);
    const prices = (session: Session): Weights =>
      session.run().solution ? capPrices(program, session.duals().rows) : {};
    return {
      design: this.pointIn(values),
      value,
      shares: shares.map((column) => values[column]!),
      missed: missedIn({ totals }, program, values),
      cycling: Object.fromEntries(cycling),
      capPrices: program.capRows.size > 0 ? withSession(withChoicesOf(program, values), prices) : {},
    };
  }

  /** As far towards `goal` as moves no size by more than the share `reach`. Both must have the same cost segments. */
  partWay(from: DesignPoint, goal: DesignPoint, reach: number): { design: DesignPoint; part: number } {
    const least = SMALL_PLANT * Math.max(this.plantCost(from), this.plantCost(goal));
    const parts = this.sizes.map(
      ({ column, weight }) =>
        (reach * Math.max(from[column]!, least / weight)) / Math.abs(goal[column]! - from[column]!),
    );
    const part = Math.min(1, ...parts.filter((share) => share > 0));
    return { design: part < 1 ? from.map((value, column) => value + part * (goal[column]! - value)) : goal, part };
  }

  /** The design with a trace of everything that it lacks. */
  perturbed(design: DesignPoint): DesignPoint {
    const spent = this.plantCost(design) || 1 / TRACE;
    const perturbed = [...design];
    for (const { column, weight } of this.sizes)
      perturbed[column] ||= Math.min((TRACE * spent) / weight, this.base.upper[column]!);
    return perturbed;
  }

  /** The columns of the yes-or-no decisions that operations read. */
  private get decisions(): number[] {
    const all = [...this.model.design.decisions.values()].flatMap(({ columns }) => columns);
    return all.filter((column) => this.base.integers.includes(column) && this.base.upper[column] === 1);
  }

  private get objective(): Linear {
    return this.totals.get(this.problem.objective.minimize)!;
  }

  private plantCost(design: DesignPoint): number {
    return this.sizes.reduce((sum, { column, weight }) => sum + weight * design[column]!, 0);
  }

  /** Holds some technologies to the sizes that a design gives them, or less. */
  noLarger(design: DesignPoint, names: readonly string[]): Fixing[] {
    const columns = names.flatMap((name) => this.model.design.sizes.get(name)?.whole.columns ?? []);
    return columns.map((column) => [column, 0, design[column]!]);
  }

  rangesOf({ floors, ceilings, tops }: Region): Fixing[] {
    return [...this.model.design.sizes].flatMap(([name, { whole }]) =>
      whole.columns.map(
        (column): Fixing => [
          column,
          (floors[name] ?? 0) - whole.constant,
          Math.min(ceilings[name] ?? INFINITY, tops?.[name] ?? INFINITY) - whole.constant,
        ],
      ),
    );
  }

  private within(region: Region): Program {
    const rows = this.holdingIn(region).map((cut) => this.rowOf(cut));
    return withRows(narrowed(this.base, this.rangesOf(region)), rows);
  }

  private holdingIn({ ceilings }: Region): Cut[] {
    const largest = (name: string): number => ceilings[name] ?? this.model.design.sizes.get(name)!.most;
    return this.cuts.filter((cut) => Object.entries(cut.ceilings).every(([name, most]) => largest(name) <= most));
  }

  private rowOf({ operation, weights, constant, slopes }: Cut): Row {
    const sum = weighted({ totals: this.operating[operation]! }, weights).minus(
      new Linear(this.model.design.columns, slopes, constant),
    );
    // The duals are exact only to the solver's tolerance, and a cut with a huge constant would strain the master's.
    const scale = Math.max(1, Math.abs(constant) / 1e5);
    return { name: "cut", sum: sum.plus(1e-9 * Math.max(1, Math.abs(constant))).times(1 / scale), lower: 0 };
  }

  private solve(program: Program, options: BranchingOptions): Branched {
    // A cut made with a meter shut says next to nothing of having it, and does so by a huge slope.
    return solveBranchingOn(this.decisions, program, (part) => solveSmall(part, options));
  }

  private pointIn(values: Float64Array): DesignPoint {
    return pointIn(this.model.design, values).map((value) => (value < 1e-7 ? 0 : value));
  }
}
