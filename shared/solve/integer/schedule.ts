import { dive, diveForSolution } from "../../milp/dive.ts";
import { SMALL_MILP } from "../../milp/exact.ts";
import { runOnce, withSession } from "../../milp/highs.ts";
import { Neighbourhoods } from "../../milp/neighbourhood.ts";
import { type Fixing, INFINITY, minimising, narrowed, objectiveValue, type Program } from "../../milp/program.ts";
import { type Flow, IMBALANCE, SHORT, SURPLUS } from "../../model/balance.ts";
import { softened } from "../../model/caps.ts";
import type { Formulation, Schedule } from "../../model/hub.ts";
import { buildModel, type Model, type Weights, weighted } from "../../model/model.ts";
import type { Operation } from "../../model/operation.ts";
import { budgetsOf, fixedUnits, type Problem, withCeilings } from "../../model/problem.ts";
import { SHARED } from "../../model/sheet.ts";
import { ownWeights } from "../../model/totals.ts";
import type { Carrier } from "../../system/system.ts";
import type { Attempt, Journal } from "../journal.ts";
import { resumable, type SavedBasis, saveBasis } from "../resumable.ts";
import { windowsOf } from "./windows.ts";

export interface ScheduleOptions {
  /** How much of the objective all windows together may leave on the table. @default 0.05% of it */
  readonly tolerance?: number;
  /** Schedules to improve on. */
  readonly from?: readonly Schedule[] | undefined;
  /** Whether a dive may improve on them too, as it finds a first schedule. It is twice as quick as a search, and gains less. */
  readonly divesAgain?: boolean;
  /** By column: an optimum with the choices relaxed, if one is known. It saves the year's LP. */
  relaxed?(): ReadonlyMap<string, number>;
  /** Moves the windows' edges, as a share of their length. */
  readonly shift?: number;
  readonly slack?: Formulation["slack"];
  /**
   * Where a balance must be missed, fall short. More plant can make that up later, while a single hour of surplus would
   * shrink a unit until its least load fits.
   */
  readonly shunsSurplus?: boolean;
}

interface Progress {
  readonly values: Float64Array;
  readonly width: number;
  readonly done: number;
}

interface Scheduled {
  readonly schedule: Schedule;
  /** Of the objective, as the windows left it. */
  readonly value: number;
  /** Whether a budget of choices is all but used up. */
  readonly isExhausted: boolean;
}

/** For a whole budget, as a share of the objective. */
const FIRST_RATION_PRICE = 0.002;
const WINDOW_NODES = 100;
/** In tolerances. A dive that ends this near its LP is seldom improved on: most of that distance is the true cost of on/off. */
const DIVE_ALLOWANCE = 20;
/** In tolerances. Where to switch a unit on costs less, leaving it off is not tried. */
const NEGLIGIBLE = 0.2;
/** In a window, missing the balance of a carrier with no store costs this many times as much as missing another. */
const UNSTORED = 1000;
/** Where it is shunned, a surplus costs this many times as much as a shortfall. */
const SHUNNED = 1000;

/**
 * A commitment schedule for each operation of a given design, by relax and fix: from the year's LP, one window after
 * another is made integral while the rest keeps its values. `weights` is the objective with prices in place of the caps,
 * which would tie every window to every other. Absent if none was found that keeps the units' own rules.
 */
export function findSchedules(
  given: Problem,
  weights: Weights,
  options: ScheduleOptions,
  journal: Journal,
): Schedule[] | undefined {
  const schedules: Schedule[] = [];
  for (const [index, operation] of given.operations.entries()) {
    const scheduler = new Scheduler(given, operation, weights, options, options.from && (options.from[index] ?? {}));
    const relaxed = journal.step<Float64Array | undefined, SavedBasis>("relaxed schedule", (attempt) =>
      scheduler.relax(attempt),
    );
    const fixAt = (price: number): Scheduled | undefined =>
      relaxed &&
      journal.step<Scheduled | undefined, Progress>("schedule", (attempt) => scheduler.fix(relaxed, price, attempt));
    const found = options.from ? fixAt(0) : rationed(fixAt);
    if (!found) return undefined;
    schedules.push(found.schedule);
  }
  return schedules;
}

/**
 * A budget of choices, such as starts, would go to the first windows that ask. Where it runs out, it is given a price too,
 * which is raised until some is left. The row holds at any price, so the best of these schedules is taken.
 */
function rationed(fixAt: (price: number) => Scheduled | undefined): Scheduled | undefined {
  const tried = [fixAt(0)];
  let price = FIRST_RATION_PRICE / 4;
  while (tried.at(-1)?.isExhausted && price < 1) {
    price *= 4;
    tried.push(fixAt(price));
  }
  if (tried.length > 1) tried.push(fixAt(price / 2));
  return tried.reduce((best, each) => (each && each.value < best!.value ? each : best));
}

class Scheduler {
  private built: { model: Model; program: Program } | undefined;

  constructor(
    private readonly problem: Problem,
    private readonly operation: Operation,
    private readonly weights: Weights,
    private readonly options: ScheduleOptions,
    private readonly from: Schedule | undefined,
  ) {}

  relax(attempt: Attempt<SavedBasis>): Float64Array | undefined {
    const { model, program } = this.build();
    const isYearly = (column: number): boolean => model.places[column] === SHARED;
    const known = this.budgets.length === 0 && !program.integers.some(isYearly) && this.options.relaxed?.();
    if (known) return program.cost.map((_, column) => known.get(program.columnName(column)) ?? 0);
    const fixings = [...(this.from ? model.operations[0]!.choices : [])]
      .flatMap(([label, choices]) =>
        choices.map(({ columns }, step): Fixing => {
          const value = this.from![label]?.[step] ?? 0;
          return [columns[0]!, value, value];
        }),
      )
      .filter(([column]) => !isYearly(column));
    const linear = { ...narrowed(program, [...fixings, ...this.withinDemand(this.operation.carriers)]), integers: [] };
    return withSession(linear, (session) => {
      // A choice for the whole year comes first, with every step free to follow it.
      const solution = dive(session, linear, program.integers.filter(isYearly), resumable(session, attempt));
      return session.wasLate ? attempt.giveUp(saveBasis(session)) : solution;
    });
  }

  /** `price` is for each whole budget of choices, as a share of the objective. */
  fix(relaxed: Float64Array, price: number, { deadline, saved, giveUp }: Attempt<Progress>): Scheduled | undefined {
    const { model, program } = this.build();
    const scale = Math.abs(weighted(model, { ...this.weights, [IMBALANCE]: 0 }).valueIn(relaxed));
    const budgets = this.budgets.map((total) => model.totals.get(total)!);
    const windowed = this.forWindows();
    for (const { columns, coefficients, constant } of price > 0 ? budgets : []) {
      for (const [term, column] of columns.entries())
        windowed.cost[column]! += (price * scale * coefficients[term]!) / Math.max(1, Math.abs(constant));
    }
    const neighbourhoods = new Neighbourhoods(windowed);
    const values = saved?.values.slice() ?? neighbourhoods.rounded(relaxed);
    const isWhole = (column: number): boolean => Math.abs(values[column]! - Math.round(values[column]!)) < 1e-6;
    const isInteger = new Set(program.integers);
    const { shift = 0, tolerance: ofAll } = this.options;
    const tolerance = ofAll === undefined ? 5e-4 * scale : ofAll * (this.operation.weight || 1);

    // A window that cannot be made integral between its neighbours is tried again as part of a longer one.
    for (let width = saved?.width ?? 1; width <= 16; width *= 4) {
      const windows = [...windowsOf(model, width, shift)];
      const tuning = {
        ...SMALL_MILP,
        mip_rel_gap: 0,
        mip_abs_gap: tolerance / windows.length,
        mip_max_nodes: WINDOW_NODES * width,
      };
      for (let done = saved?.width === width ? saved.done : 0; done < windows.length; done++) {
        const { free, decided } = windows[done]!;
        const isSettled = decided.every(isWhole);
        if (decided.length === 0 || (isSettled && !(this.from && width === 1))) continue;
        // What is whole in the margins stays whole, so that no window undoes its neighbour's work.
        const integers = [
          ...new Set([...decided, ...free.filter((column) => isInteger.has(column) && isWhole(column))]),
        ];
        const small = neighbourhoods.around(values, free, integers);
        const start = Float64Array.from(free, (column) => values[column]!);
        const held = isSettled ? objectiveValue(small, start) : INFINITY;
        const dives = width === 1 && (!isSettled || this.options.divesAgain);
        const dived = dives ? diveForSolution(small, start, deadline, NEGLIGIBLE * tuning.mip_abs_gap) : undefined;
        const known = isSettled && held <= (dived?.value ?? INFINITY) ? start : dived?.solution;
        const { status, solution, value } =
          dived?.solution && Math.min(dived.value, held) - dived.bound <= DIVE_ALLOWANCE * tuning.mip_abs_gap
            ? { ...dived, status: "optimal" }
            : runOnce(small, { deadline, start: known, tuning });
        const isRetry = saved?.done === done && saved.width === width;
        if (status === "late" && !(isRetry && solution)) return giveUp({ values, width, done });
        if (!solution || value >= held) continue;
        for (const [index, column] of free.entries()) values[column] = solution[index]!;
      }
      if (!program.integers.every(isWhole)) continue;
      const rounded = (choices: Flow): Int8Array =>
        Int8Array.from(choices, (choice) => Math.round(choice.valueIn(values)));
      return {
        schedule: Object.fromEntries(
          [...model.operations[0]!.choices].map(([label, choices]) => [label, rounded(choices)]),
        ),
        value: objectiveValue(program, values),
        isExhausted: budgets.some((total) => total.constant < 0 && total.valueIn(values) > 0.02 * total.constant),
      };
    }
    return undefined;
  }

  /** Where the objective ignores this operation's cost, what that still counts for, so that its schedule is a good one. */
  private get leastWeight(): number {
    const { problem, operation, weights } = this;
    if (!problem.outlook || ownWeights(problem, operation, weights).cost) return 0;
    return 1e-3 * operation.weight || 1;
  }

  /** Those that count the choices themselves, which no later LP can move. They stay rows, where other caps are priced. */
  private get budgets(): string[] {
    return [...budgetsOf(this.problem)]
      .filter(([, { operation, countsChoices }]) => countsChoices && operation === this.operation.name)
      .map(([total]) => total);
  }

  /** Not before a step needs it: one that is replayed from a checkpoint does not. */
  private build(): { model: Model; program: Program } {
    if (this.built) return this.built;
    const model = buildModel(withCeilings(this.problem, fixedUnits(this.problem)), { slack: "any" }, [this.operation]);
    const each = (value: number): Weights => Object.fromEntries(this.budgets.map((total) => [total, value]));
    const unweighed = model.operations[0]!.totals.get("cost")!.times(this.leastWeight);
    const priced = minimising(model.program, weighted(model, { ...this.weights, ...each(0) }).plus(unweighed));
    this.built = { model, program: softened(priced, model, each(0), each(this.weights[IMBALANCE]!)) };
    for (const column of this.options.shunsSurplus ? this.slack(this.operation.carriers, SURPLUS) : [])
      this.built.program.cost[column]! *= SHUNNED;
    return this.built;
  }

  /**
   * A window cannot draw on a store beyond its edges, as the LP that follows will. So it is to put whatever it misses on
   * a stored carrier: a unit that needs a little more fuel than the window holds is then switched on all the same.
   */
  private forWindows(): Program {
    const { model, program } = this.build();
    const { carriers, technologies } = this.operation;
    const stored = technologies.flatMap((unit) =>
      unit.kind === "storage" && model.design.sizes.get(unit.name)!.existing > 0 ? unit.carrier : [],
    );
    const unstored = carriers.filter(({ name }) => !stored.includes(name));
    const cost = program.cost.slice();
    for (const column of stored.length > 0 ? [...this.slack(unstored, SHORT), ...this.slack(unstored, SURPLUS)] : [])
      cost[column]! *= UNSTORED;
    return narrowed({ ...program, cost }, this.withinDemand(unstored));
  }

  /** Where that is asked for, holds each shortfall to the demand, so that it feeds no converter. */
  private withinDemand(carriers: readonly Carrier[]): Fixing[] {
    const { steps } = this.build().model.operations[0]!.timeline;
    return (this.options.slack === "demand" ? carriers : []).flatMap((carrier) => {
      const demandAt = steps.sample(carrier.demand);
      return this.slack([carrier], SHORT).map((column, step): Fixing => [column, 0, Math.max(0, demandAt(step))]);
    });
  }

  private slack(carriers: readonly Carrier[], kind: typeof SHORT | typeof SURPLUS): number[] {
    const { balances } = this.build().model.operations[0]!;
    const flows = carriers.flatMap(
      ({ name }) => balances.get(name)!.flowOf(kind, kind === SHORT ? "givers" : "takers") ?? [],
    );
    return flows.map(({ columns }) => columns[0]!);
  }
}
