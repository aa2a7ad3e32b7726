import { type Exact, type ExactOptions, SMALL_MILP, solveExactly } from "../milp/exact.ts";
import { INFINITY, objectiveValue, type Program } from "../milp/program.ts";
import { checked, type Solution, settle } from "../milp/settle.ts";
import { buildModel, type Model, programFor } from "../model/model.ts";
import { highest, lowest } from "../system/profile.ts";
import { largestSize, type Objective, type System, type Technology } from "../system/system.ts";
import type { Journal } from "./journal.ts";
import { marginalPricesOf } from "./marginal.ts";
import { readDesign } from "./outcome.ts";
import { stage } from "./stage.ts";
import { steady } from "./steady.ts";
import { aimsAtImpact, type Optimum, type Task } from "./strategy.ts";
import { describeRay } from "./unbounded.ts";

/** With more binaries than this, a gap may take for ever to close. */
const MANY_BINARIES = 200;
/** With no time limit, a large model stops after this many nodes that bring no better design. */
const STALL_NODES = 5000;
/** HiGHS's tree cannot be saved, so a search ends after this many invocations in a row that bring no better design. */
const STALL_INVOCATIONS = 3;
/** A brief search is bounded by counts and not by the clock, so that it always ends the same way. */
const BRIEF = { nodes: 100, runs: 6 };

/** The whole MILP in HiGHS. `from` is a solution of it that another strategy found. */
export function direct(
  task: Task,
  journal: Journal,
  model = buildModel(task.system),
  from?: Float64Array,
  length?: "briefly",
): Optimum {
  const { objective, solver } = task.system;
  const program = programFor(model, objective);
  const isLarge = program.integers.length > MANY_BINARIES;
  const stalls = isLarge && solver.gap > 0 && solver.timeLimit === undefined;
  const tuning = { ...(stalls && { mip_max_stall_nodes: STALL_NODES }), ...(task.topology && !isLarge && SMALL_MILP) };
  const options: ExactOptions = length
    ? { gap: solver.gap, tuning: { mip_max_nodes: BRIEF.nodes }, maxRuns: BRIEF.runs }
    : { gap: solver.gap, tuning };
  const second = aimsAtImpact(task) ? "cost" : task.tieBreak;

  const modest = withModestMaxima(task.system);
  const minimise = (goal: Objective, start?: Float64Array): Exact => {
    if (!modest) return search(journal, programFor(model, goal), options, start);
    const small = programFor(modest, goal);
    const near = journal.withinShare(0.7, () =>
      search(journal, small, options, start && checked(small, start)?.values),
    );
    if (near.ray) return near;
    const whole = programFor(model, goal);
    const known = [near.best && checked(whole, near.best.values)?.values, start].filter(
      (values) => values !== undefined,
    );
    const [better] = known.sort((a, b) => objectiveValue(whole, a) - objectiveValue(whole, b));
    const far = search(journal, whole, options, better);
    return { ...far, bound: Math.min(far.bound, near.bound) };
  };

  const first = journal.withinShare(second === "cost" ? 0.5 : 0.95, () => minimise(objective, from));
  if (first.ray) return { bound: -INFINITY, unbounded: describeRay(model, objective.minimize, first.ray) };
  if (!first.best) return { bound: first.bound };

  let { values } = first.best;
  let goal = objective;
  let costBound: number | undefined;
  if (second !== undefined) {
    goal = holding(objective, first.best.value, second);
    const tied = programFor(model, goal);
    let next: Pick<Exact, "best" | "ray"> & { bound?: number };
    // Among large models' designs that are only within the gap, a tie is not worth a second search.
    if (second !== "cost" && isLarge && solver.gap > 0) {
      next = { best: stage(() => journal.step("tie", (attempt) => settle(tied, values, [], attempt))) };
    } else next = journal.withinShare(0.95, () => minimise(goal, values));
    if (next.ray && second === "cost") return { bound: -INFINITY, unbounded: describeRay(model, second, next.ray) };
    const before = objectiveValue(tied, values);
    if (next.best && next.best.value < before - 1e-7 * Math.max(1, Math.abs(before))) values = next.best.values;
    if (second === "cost") costBound = next.bound;
  }
  values = steady(model, goal, values, second === undefined ? first.bound : (costBound ?? -INFINITY), journal);
  return {
    design: readDesign(model, values),
    solution: () => ({ model, values }),
    bound: first.bound,
    costBound,
    marginalPrices: task.firstAimOnly ? undefined : marginalPricesOf(model, values, journal),
  };
}

/** A maximum this many times any flow or size in the study is there only because one was needed. */
const HUGE = 1e4;

/**
 * Beside a maximum of 1e9, HiGHS's tolerances can cut off the optimum and prove a false bound. So such a study is
 * first solved with modest maxima, and the whole range is then searched only for something better.
 */
function withModestMaxima(system: System): Model | undefined {
  const { carriers, technologies } = system;
  const demands = carriers.flatMap(({ demand }) => [highest(demand), -lowest(demand)]);
  const sizes = technologies.flatMap(({ sizing }) => [sizing.existing, sizing.segments[0]?.from ?? 0]);
  const largest = HUGE * (Math.max(0, ...demands, ...sizes) || 1);
  const isHuge = ({ sizing }: Technology): boolean =>
    largestSize(sizing) > 10 * largest && largestSize(sizing) < INFINITY;
  if (!technologies.some(isHuge)) return undefined;
  const model = buildModel(system, { largest });
  return model.program.integers.length > 0 || model.program.pairs.length > 0 || model.commitments.size > 0
    ? model
    : undefined;
}

/** Minimise `next` among the designs that reach `value` on the objective. */
function holding({ minimize, caps }: Objective, value: number, next: string): Objective {
  // The margin is the rounding error of a long sum.
  return { minimize: next, caps: { ...caps, [minimize]: value + 1e-13 * Math.abs(value) } };
}

interface Progress {
  readonly best: Solution | undefined;
  readonly bound: number;
  readonly idleInvocations: number;
}

/** One exact search as a step of the journal, which keeps its best design and bound across invocations. */
export function search(journal: Journal, program: Program, options: ExactOptions, from?: Float64Array): Exact {
  return journal.step<Exact, Progress>("search", ({ deadline, isLast, earlier, saved, giveUp }) => {
    const known = saved?.best ?? (from && { values: from, value: objectiveValue(program, from) });
    const tuning = { ...options.tuning, ...(earlier > 0 && { random_seed: earlier }) };
    const found = solveExactly(program, { ...options, tuning, deadline, known });
    const bound = Math.max(found.bound, saved?.bound ?? -INFINITY);
    const idleInvocations = saved && found.best?.value === saved.best?.value ? saved.idleInvocations + 1 : 0;
    if (!found.late || isLast || (found.best && idleInvocations >= STALL_INVOCATIONS)) return { ...found, bound };
    return giveUp({ best: found.best, bound, idleInvocations });
  });
}
