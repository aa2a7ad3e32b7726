import { uppersBelow } from "./cutoff-bounds.ts";
import { type RunOptions, runOnce } from "./highs.ts";
import { Linear } from "./linear.ts";
import { brokenPairs, impliedUppers, isBounded, shutSmallerSide, withPairBinaries, withPairChoices } from "./pairs.ts";
import {
  type Fixing,
  INFINITY,
  isWithinGap,
  minimising,
  narrowed,
  overlap,
  type Pair,
  type Program,
  TOLERANCE,
} from "./program.ts";
import { checked, pairsInUse, type Solution, settle } from "./settle.ts";

export interface ExactOptions extends Omit<RunOptions, "start"> {
  /** A true solution that is known already. */
  readonly known?: Solution | undefined;
  /** The most calls to HiGHS's branch and bound. */
  readonly maxRuns?: number;
  /** Nothing rests on a verdict that there is no solution, so it needs no second opinion. */
  readonly isHeuristic?: boolean;
}

export interface Exact {
  readonly best?: Solution | undefined;
  /** Proven. Infinite if the program is infeasible. */
  readonly bound: number;
  /** A direction in which the objective falls for ever. */
  readonly ray?: Float64Array;
  /** The deadline cut the search short. */
  readonly late: boolean;
}

/** On a few dozen binaries, HiGHS's heuristics and restarts cost far more than its search. */
export const SMALL_MILP = {
  mip_allow_restart: false,
  mip_detect_symmetry: false,
  mip_heuristic_run_feasibility_jump: false,
  mip_heuristic_run_rins: false,
  mip_heuristic_run_rens: false,
  mip_heuristic_run_root_reduced_cost: false,
  mip_pscost_minreliable: 0,
};

interface Node {
  readonly fixings: readonly Fixing[];
  bound: number;
  /** HiGHS spent its tolerance on a row, which left the bound short of the value, so it gets a tighter one. */
  isStrict?: boolean;
  /** HiGHS has called it infeasible or unbounded. Its presolve does so wrongly at times, so it is asked again without. */
  isInDoubt?: boolean;
}

/**
 * Solves a program with its pairs, and gives only checked solutions.
 *
 * HiGHS knows no pairs and lets a binary be 1e-9, so this is a small search around it. A pair gets a binary once a
 * solution breaks it. Where that cannot help (a flow with no bound, a binary that leaks) the search branches itself.
 */
export function solveExactly(program: Program, options: ExactOptions = {}): Exact {
  return new Search(program, options).run();
}

class Search {
  private best: Solution | undefined;
  private ray: Float64Array | undefined;
  private readonly open: Node[] = [{ fixings: [], bound: -INFINITY }];
  private closedBound = INFINITY;
  private readonly enforced = new Set<Pair>();
  private uppers: Float64Array | undefined;
  private enforcements = 0;
  private hasUsedCutoff = false;
  private isLate = false;

  constructor(
    private readonly program: Program,
    private readonly options: ExactOptions,
  ) {
    this.best = options.known;
  }

  run(): Exact {
    const { maxRuns = 5000 } = this.options;
    for (let runs = 0; this.open.length > 0 && runs < maxRuns && !this.ray && !this.isLate; runs++) {
      const node = this.open.pop()!;
      if (!this.closeIfBeaten(node)) this.explore(node);
    }
    if (this.ray) return { bound: -INFINITY, ray: this.ray, late: false };
    const bound = Math.min(this.closedBound, this.best?.value ?? INFINITY, ...this.open.map((node) => node.bound));
    return { best: this.best, bound, late: this.isLate };
  }

  private closeIfBeaten(node: Node): boolean {
    if (!this.best || !isWithinGap(this.best.value, node.bound, this.options.gap ?? 0)) return false;
    this.closedBound = Math.min(this.closedBound, node.bound);
    return true;
  }

  private explore(node: Node): void {
    const { program, options } = this;
    const { deadline = INFINITY } = options;
    const pairs = [...this.enforced];
    const relaxed = withPairBinaries(narrowed(program, node.fixings), pairs, this.uppers!);
    const isMixedInteger = relaxed.integers.length > 0;
    const isStrained = hasHugeBinaryCoefficient(relaxed);
    const startsHere = isMixedInteger && node.fixings.length === 0 && this.best;
    const run = runOnce(relaxed, {
      ...options,
      tuning: {
        ...options.tuning,
        ...((isStrained || node.isInDoubt) && { presolve: "off" }),
        ...(node.isStrict && { mip_feasibility_tolerance: 1e-9 }),
      },
      start: startsHere ? withPairChoices(startsHere.values, pairs) : undefined,
      // A twentieth of the time is kept for settling the solution.
      deadline: isMixedInteger ? 0.95 * deadline + 0.05 * Date.now() : deadline,
    });
    const isRejected = run.status === "infeasible" || run.status === "unbounded";
    if (isRejected && !node.isInDoubt && !isStrained && !options.isHeuristic) {
      this.open.push({ ...node, isInDoubt: true });
      return;
    }
    // Beside a solution that is known, or that was just found at a looser tolerance, that verdict proves nothing.
    const isRefuted = node.isStrict || (this.best && node.fixings.length === 0);
    if (run.status === "infeasible" && isRefuted) this.closedBound = Math.min(this.closedBound, node.bound);
    if (run.status === "infeasible") return;
    if (run.status === "unbounded") {
      this.exploreUnbounded(node, relaxed);
      return;
    }
    node.bound = Math.max(node.bound, run.bound);

    const values = run.solution?.slice(0, program.cost.length);
    const broken = values ? brokenPairs(program, values) : [];
    if (values) {
      const asItIs = isMixedInteger || broken.length > 0 ? undefined : checked(program, values, run.rowDuals);
      // Among ties, the LP may wander to a point whose pairs cannot be parted. The sides that were in use can.
      const found =
        asItIs ??
        settle(program, values, [...pairs, ...broken], { deadline }) ??
        (broken.length === 0 ? settle(program, values, pairsInUse(program, values), { deadline }) : undefined);
      if (found && !(this.best && this.best.value <= found.value)) this.best = found;
    }
    if (this.closeIfBeaten(node)) return;
    this.isLate = run.status === "late" || Date.now() >= deadline;
    if (this.isLate) this.open.push(node);
    else if (values && broken.length > 0) this.separate(node, broken, values);
    else if (run.status === "optimal" && this.branchOnLeak(node, relaxed, run.solution!)) return;
    else if (run.status === "optimal" && isMixedInteger && !node.isStrict && !isStrained)
      this.open.push({ ...node, isStrict: true });
    else this.closedBound = Math.min(this.closedBound, node.bound);
  }

  /** Gives broken pairs their binaries, or else branches on the worst. */
  private separate(node: Node, broken: readonly Pair[], values: Float64Array): void {
    this.uppers ??= impliedUppers(this.program);
    if (this.best && !this.hasUsedCutoff && broken.some((pair) => !isBounded(pair, this.uppers!))) {
      this.hasUsedCutoff = true;
      this.uppers = uppersBelow(this.program, this.best.value, this.options.deadline);
    }
    const needsBinary = (pair: Pair): boolean =>
      !pair.cancels && !this.enforced.has(pair) && isBounded(pair, this.uppers!);
    if (broken.some(needsBinary)) {
      // Waste that keeps moving to other steps is cheaper to shut out everywhere at once.
      for (const pair of (++this.enforcements > 3 ? this.program.pairs : broken).filter(needsBinary))
        this.enforced.add(pair);
      this.open.push(node);
    } else {
      this.branchOnPair(
        node,
        broken.reduce((a, b) => (overlap(b, values) > overlap(a, values) ? b : a)),
        values,
      );
    }
  }

  private branchOnPair(node: Node, pair: Pair, values: Float64Array): void {
    const likely = shutSmallerSide(pair, values);
    this.branch(node, [likely[0] === pair.first ? pair.second : pair.first, 0, 0], likely);
  }

  private branch({ fixings, bound }: Node, ...children: Fixing[]): void {
    for (const child of children) this.open.push({ fixings: [...fixings, child], bound });
  }

  /** Branches on the integer whose rounding moves some row the most. */
  private branchOnLeak(node: Node, relaxed: Program, values: Float64Array): boolean {
    const error = new Float64Array(this.program.cost.length);
    for (const column of this.program.integers) {
      if (relaxed.lower[column]! < relaxed.upper[column]!)
        error[column] = Math.abs(values[column]! - Math.round(values[column]!));
    }
    let worst = { column: -1, leak: 1e-9 };
    this.program.columns.forEach((column, entry) => {
      const leak = error[column]! * Math.abs(this.program.values[entry]!);
      if (leak > worst.leak) worst = { column, leak };
    });
    if (worst.column < 0) return false;
    const below = Math.min(
      Math.max(Math.floor(values[worst.column]!), relaxed.lower[worst.column]!),
      relaxed.upper[worst.column]! - 1,
    );
    this.branch(node, [worst.column, -INFINITY, below], [worst.column, below + 1, INFINITY]);
    return true;
  }

  /** The program is unbounded only if a ray keeps the pairs and some true solution can follow it. */
  private exploreUnbounded(node: Node, relaxed: Program): void {
    const { program, options } = this;
    // With no objective, nothing can fall for ever.
    if (program.cost.every((rate) => rate === 0)) return;
    const cone = (bound: number): number => (Number.isFinite(bound) ? 0 : bound);
    const directions: Program = {
      ...relaxed,
      offset: 0,
      integers: [],
      pairs: [],
      lower: relaxed.lower.map((bound) => Math.max(cone(bound), -1)),
      upper: relaxed.upper.map((bound) => Math.min(cone(bound), 1)),
      rowLower: relaxed.rowLower.map(cone),
      rowUpper: relaxed.rowUpper.map(cone),
    };
    const direction = runOnce(directions, { deadline: options.deadline });
    const falls = direction.solution && checked(directions, direction.solution);
    if (!falls || falls.value > -1e-12) {
      // With no ray, HiGHS meant infeasible, or was wrong. Only a search for any solution at all can tell which.
      const any = solveExactly(minimising(narrowed(program, node.fixings), Linear.zero), {
        deadline: options.deadline,
      });
      this.isLate = any.late || direction.status === "late";
      if (any.bound < INFINITY) this.closedBound = -INFINITY;
      this.best ??= any.best && checked(program, any.best.values);
      return;
    }

    const ray = falls.values.slice(0, program.cost.length);
    const broken = brokenPairs(program, ray);
    if (broken.length > 0) {
      this.separate(node, broken, ray);
      return;
    }
    const used = program.pairs.filter(
      ({ first, second, cancels }) =>
        !cancels &&
        ray[first]! + ray[second]! > TOLERANCE / 10 &&
        Math.min(relaxed.upper[first]!, relaxed.upper[second]!) > 0,
    );
    const along = narrowed(program, [...node.fixings, ...used.map((pair) => shutSmallerSide(pair, ray))]);
    const feasibility = solveExactly(minimising(along, Linear.zero), { deadline: options.deadline });
    this.isLate = feasibility.late;
    if (feasibility.best) this.ray = ray;
    else if (feasibility.bound < INFINITY) this.closedBound = -INFINITY;
    else if (used[0]) this.branchOnPair(node, used[0], ray);
  }
}

/**
 * Where a binary's coefficient dwarfs the flows, HiGHS's presolve finds that the binary need be no more than 1e-8,
 * fixes it at 0, and proves a false bound.
 */
function hasHugeBinaryCoefficient({ integers, columns, values, rowLower, rowUpper }: Program): boolean {
  const demand = rowLower.reduce(
    (most, side, row) => (side === rowUpper[row] ? Math.max(most, Math.abs(side)) : most),
    0,
  );
  const isInteger = new Set(integers);
  return values.some(
    (value, entry) => Math.abs(value) > 1e6 * Math.min(1, demand || 1) && isInteger.has(columns[entry]!),
  );
}
