import { type Exact, type ExactOptions, SMALL_MILP } from "../../milp/exact.ts";
import type { RunOptions } from "../../milp/highs.ts";
import { INFINITY, isWithinGap, objectiveValue } from "../../milp/program.ts";
import { checked, type Solution, settle } from "../../milp/settle.ts";
import { programFor } from "../../model/caps.ts";
import { buildModel, type Model, totalsIn } from "../../model/model.ts";
import { type Problem, withDesignSpace } from "../../model/problem.ts";
import { magnitude } from "../../system/profile.ts";
import { largestSize, type Objective, type Sizing } from "../../system/system.ts";
import { describeRay } from "../explain/unbounded.ts";
import type { Journal } from "../journal.ts";
import { marginalPricesOf } from "../readout/marginal.ts";
import { type StepPrices, stepPricesIn } from "../readout/step-prices.ts";
import { stage } from "../stage.ts";
import { aimsAtImpact, type Optimum, type Request, type WholeSolution } from "../strategy.ts";
import { search } from "./search.ts";
import { withLeastPlant } from "./tie-break.ts";

/** With more binaries than this, a gap may take for ever to close. */
const MANY_BINARIES = 200;
/** With no time limit, a large model stops after this many nodes that bring no better design. */
const STALL_NODES = 5000;
/** A brief search is bounded by counts and not by the clock, so that it always ends the same way. */
const BRIEF: ExactOptions = { tuning: { mip_max_nodes: 100 }, maxRuns: 6 };

/** The whole MILP in HiGHS: the objective, then the second aim among its ties, and then the least plant among those. */
export function direct(request: Request, journal: Journal, from?: WholeSolution, length?: "briefly"): Optimum {
  const { objective } = request.problem;
  const model = from?.model ?? buildModel(request.problem);
  const milp = new WholeMilp(model, request, journal, length);
  const second = aimsAtImpact(request) ? "cost" : request.tieBreak;
  const unbounded = (total: string, ray: Float64Array): Optimum => ({
    bound: -INFINITY,
    unbounded: describeRay(model, total, ray),
  });

  const first = journal.withinShare(second === "cost" ? 0.5 : 0.95, () => milp.minimise(objective, from?.values));
  if (first.ray) return unbounded(objective.minimize, first.ray);
  if (!first.best) return { bound: first.bound };

  const goal = second === undefined ? objective : holding(objective, first.best.value, second);
  const tie = second === undefined ? undefined : milp.breakTie(goal, first.best.values);
  if (tie?.ray && second === "cost") return unbounded(second, tie.ray);
  const costBound = second === "cost" ? tie?.bound : undefined;

  const values = withLeastPlant(
    model,
    goal,
    tie?.values ?? first.best.values,
    tie ? (costBound ?? -INFINITY) : first.bound,
    journal,
  );
  const best = {
    totals: totalsIn(model, values),
    solution: () => ({ model, values }),
    marginalPrices: () => marginalPricesOf(model, values, journal),
    stepPrices: () => stepPricesOf(model, values, first.best!, journal),
  };
  return { best, bound: first.bound, costBound };
}

/** The first optimum's duals hold for any other with the same choices and the same cost, which saves an LP. */
function stepPricesOf(model: Model, values: Float64Array, first: Solution, journal: Journal): StepPrices | undefined {
  if (model.problem.objective.minimize !== "cost") return undefined;
  const isAlike =
    isWithinGap(model.totals.get("cost")!.valueIn(values), first.value, 0) &&
    model.program.integers.every((column) => values[column] === first.values[column]);
  const solveAgain = ({ deadline }: RunOptions): Float64Array | undefined =>
    settle(programFor(model), values, [], { deadline })?.rowDuals;
  const duals = (isAlike && first.rowDuals) || stage(() => journal.step("step prices", solveAgain));
  return duals && stepPricesIn(model, duals);
}

/** Minimise `next` among the designs that reach `value` on the objective. */
function holding({ minimize, caps }: Objective, value: number, next: string): Objective {
  // The margin is the rounding error of a long sum.
  return { minimize: next, caps: { ...caps, [minimize]: value + 1e-13 * Math.abs(value) } };
}

class WholeMilp {
  private readonly options: ExactOptions;
  private readonly isLarge: boolean;
  private readonly modest: Model | undefined;

  constructor(
    private readonly model: Model,
    { problem, isCandidate }: Request,
    private readonly journal: Journal,
    length: "briefly" | undefined,
  ) {
    const { gap, timeLimit } = problem.solver;
    this.isLarge = model.program.integers.length > MANY_BINARIES;
    const stalls = this.isLarge && gap > 0 && timeLimit === undefined;
    const tuning = {
      ...(stalls && { mip_max_stall_nodes: STALL_NODES }),
      ...(isCandidate && !this.isLarge && SMALL_MILP),
    };
    this.options = { gap, ...(length ? BRIEF : { tuning }) };
    this.modest = withModestMaxima(problem);
  }

  /**
   * Beside a maximum of 1e9, HiGHS's tolerances can cut off the optimum and prove a false bound. So such a study is
   * first solved with modest maxima, and the whole range is then searched only for something better.
   */
  minimise(goal: Objective, start?: Float64Array): Exact {
    const { journal, options } = this;
    const whole = programFor(this.model, goal);
    if (!this.modest) return search(journal, whole, options, start);
    const small = programFor(this.modest, goal);
    const near = journal.withinShare(0.7, () =>
      search(journal, small, options, start && checked(small, start)?.values),
    );
    if (near.ray) return near;
    const known = [near.best && checked(whole, near.best.values)?.values, start].filter(
      (values) => values !== undefined,
    );
    const [better] = known.sort((a, b) => objectiveValue(whole, a) - objectiveValue(whole, b));
    const far = search(journal, whole, options, better);
    return { ...far, bound: Math.min(far.bound, near.bound) };
  }

  /** `values` keeps the goal's caps, and stands unless something is clearly better. */
  breakTie(goal: Objective, values: Float64Array): Partial<Exact> & { values: Float64Array } {
    const { journal } = this;
    const tied = programFor(this.model, goal);
    // Among large models' designs that are only within the gap, a tie in cost is not worth a second search.
    const keepsChoices = goal.minimize !== "cost" && this.isLarge && this.options.gap! > 0;
    const next: Partial<Exact> = keepsChoices
      ? { best: stage(() => journal.step("tie", (attempt) => settle(tied, values, [], attempt))) }
      : journal.withinShare(0.95, () => this.minimise(goal, values));
    const before = objectiveValue(tied, values);
    const isBetter = next.best && next.best.value < before - 1e-7 * Math.max(1, Math.abs(before));
    return { ...next, values: isBetter ? next.best!.values : values };
  }
}

/** A maximum this many times any flow or size in the study is there only because one was needed. */
const HUGE = 1e4;

/** The model with the same columns under smaller maxima, where some are huge and that could matter. */
function withModestMaxima(problem: Problem): Model | undefined {
  const sizings = [...problem.design.sizings];
  const demands = problem.operations.flatMap(({ carriers }) => carriers.map(({ demand }) => magnitude(demand)));
  const sizes = sizings.flatMap(([, sizing]) => [sizing.existing, sizing.segments[0]?.from ?? 0]);
  const largest = HUGE * (Math.max(0, ...demands, ...sizes) || 1);
  const isBounded = (sizing: Sizing): boolean => largestSize(sizing) < INFINITY;
  if (!sizings.some(([, sizing]) => isBounded(sizing) && largestSize(sizing) > 10 * largest)) return undefined;

  const modest = sizings.map(([name, sizing]): [string, Sizing] => {
    const segments = sizing.segments.map((segment) => ({ ...segment, to: Math.min(segment.to, largest) }));
    return [
      name,
      isBounded(sizing)
        ? { ...sizing, segments, maxStanding: Math.min(sizing.maxStanding ?? largest, largest) }
        : sizing,
    ];
  });
  const model = buildModel(withDesignSpace(problem, { sizings: new Map(modest) }));
  const { integers, pairs } = model.program;
  return integers.length + pairs.length > 0 || model.operations.some(({ commitments }) => commitments.size > 0)
    ? model
    : undefined;
}
