import { runBy, runUnlessStalled, Session } from "../../milp/highs.ts";
import { type Fixing, INFINITY, narrowed } from "../../milp/program.ts";
import { type Capped, capPrices, missedIn, type Penalties, withSoftCaps } from "../../model/caps.ts";
import type { Formulation } from "../../model/hub.ts";
import { buildModel, designIn, type Model, type Weights } from "../../model/model.ts";
import type { Problem } from "../../model/problem.ts";
import type { Journal } from "../journal.ts";
import { namesAbove } from "../penalties.ts";
import { AS_FITS, DUAL, resumable, type SavedBasis, saveBasis } from "../resumable.ts";
import { type Build, buildsOf, LEAST_SIZE, sizesOfBuilds } from "./builds.ts";

/** For one-way lines: 0 if it runs from its first site, and 1 if from its second. */
export type Ways = Readonly<Record<string, number>>;

export interface Terms {
  /** What each unit of a build's size adds to the objective, in place of its own cost. Without them, the LP is a relaxation. */
  readonly rates?: Weights;
  /** Builds that are left out. */
  readonly shut?: readonly string[];
  readonly ways?: Ways;
  /** A layout of this LP that is near the one sought. By default, the latest. */
  readonly near?: Layout["solve"];
  /** Stop at the interior optimum. On a large LP, the way from there to a basis can take ten times as long. */
  readonly needsNoBasis?: boolean;
}

/** What a solve builds. */
export interface Layout {
  /** Which of its LP's solves gave it. */
  readonly solve: number;
  /** Of the LP, penalties included. */
  readonly value: number;
  /** The same without what the plant costs. */
  readonly running: number;
  /** Whole sizes. */
  readonly sizes: Weights;
  /** The size of each build that it has. */
  readonly built: Weights;
  /** For each on/off unit, what its losses and costs while on would add to the value, were it wholly on whenever it runs. */
  readonly idling: Weights;
  readonly decisions: Weights;
  /** The way in which each one-way line sends the most, and the lines that send some the other way too. */
  readonly ways: Ways;
  readonly undecided: readonly string[];
  /** The totals (and IMBALANCE) whose slack was used. */
  readonly missed: readonly string[];
  readonly capPrices: Weights;
}

/** For each row. The interior point method takes about as long. */
const WARM_PIVOTS = 0.6;

/** An interior optimum only comes near its bounds. */
const INTERIOR_ZERO = 1e-3;

/** A unit that gives less than this share of its size in a step would leave that step to others. */
const RUNS = 0.1;

/** Sizes and operation in one LP, with every binary relaxed. It stays in the solver from one set of terms to the next. */
export class JointLp {
  readonly builds: readonly Build[];
  private loaded: { model: Model; program: Capped; session: Session } | undefined;
  /** Where each solve ended. One that is replayed from a checkpoint has none. */
  private readonly bases: (SavedBasis | undefined)[] = [];

  constructor(
    readonly problem: Problem,
    private readonly choices: Formulation["choices"],
    private readonly penalties: Penalties,
    private readonly journal: Journal,
    private readonly thinned: Formulation["thinned"] = [],
  ) {
    this.builds = buildsOf(problem);
  }

  /** What one unit of money adds to the objective. */
  get costWeight(): number {
    const { minimize, mix } = this.problem.objective;
    return mix ? (mix.weights.cost ?? 0) : Number(minimize === "cost");
  }

  /** Absent if no slack makes these terms work, or if the LP is unbounded. */
  solve({ rates, shut = [], ways = {}, near, needsNoBasis = false }: Terms): Layout | undefined {
    const solve = this.bases.push(undefined) - 1;
    return this.journal.step<Layout | undefined, SavedBasis>("whole LP", (attempt) => {
      const { model, program, session } = this.load();
      const { sizes, columns } = model.design;
      const ofPlant = columns.filter((column) => sizes.has(model.owners[column]!.name));
      const cost = program.cost.slice();
      for (const column of rates ? ofPlant : []) cost[column] = 0;
      for (const { key, column } of rates ? this.builds : []) cost[column] = rates![key] ?? 0;
      const closed = [
        ...this.builds.flatMap(({ key, column }) => (shut.includes(key) ? column : [])),
        ...Object.entries(ways).flatMap(([name, way]) => sizes.get(name)!.ways![1 - way]!.columns),
      ];
      session.setCosts(cost);
      session.setBounds(
        narrowed(
          program,
          closed.map((column): Fixing => [column, 0, 0]),
        ),
      );
      const start = attempt.saved ?? this.bases[near ?? solve] ?? this.bases.findLast(Boolean);
      const resumed = resumable(session, { ...attempt, saved: start });
      // From cold, the sizes' dense columns slow the simplex method, but only it can go on after a deadline.
      const method = { simplex_strategy: start ? AS_FITS : DUAL, run_crossover: needsNoBasis ? "off" : "on" };
      const options = { ...resumed, tuning: { ...resumed.tuning, ...method } };
      const isResumed = attempt.earlier > 0;
      const { status, solution, value } =
        start || isResumed
          ? runUnlessStalled(session, options, isResumed ? INFINITY : WARM_PIVOTS * program.rowLower.length)
          : runBy(session, "ipm", options);
      if (status === "late") return attempt.giveUp(saveBasis(session));
      if (!solution) return undefined;
      this.bases[solve] = saveBasis(session);

      if (needsNoBasis)
        for (const column of solution.keys()) if (Math.abs(solution[column]!) < INTERIOR_ZERO) solution[column] = 0;

      const duals = session.duals().rows;
      return {
        solve,
        built: sizesOfBuilds(this.builds, solution),
        value,
        idling: idlingIn(model, solution, duals),
        running: ofPlant.reduce((rest, column) => rest - cost[column]! * solution[column]!, value),
        missed: namesAbove(missedIn(model, program, solution), LEAST_SIZE),
        capPrices: capPrices(program, duals),
        decisions: designIn(model, solution).decisions!,
        ...sizesIn(model, solution),
      };
    });
  }

  /** Runs `work`, and then frees the solver's memory. */
  use<T>(work: () => T): T {
    try {
      return work();
    } finally {
      this.loaded?.session.dispose();
      this.loaded = undefined;
    }
  }

  private load(): NonNullable<JointLp["loaded"]> {
    if (this.loaded) return this.loaded;
    const model = buildModel(this.problem, { choices: this.choices, slack: "any", thinned: this.thinned });
    const program = { ...withSoftCaps(model, this.penalties), integers: [] };
    this.loaded = { model, program, session: new Session(program) };
    return this.loaded;
  }
}

/**
 * A relaxed unit is on only by its share of the largest size allowed, and pays only that share of what being on costs.
 * The dual of the row that asks for so much says what the rest would cost.
 */
function idlingIn({ design, operations }: Model, solution: Float64Array, duals: Float64Array): Weights {
  const idling: Record<string, number> = {};
  for (const [name, modes] of operations.flatMap(({ commitments }) => [...commitments])) {
    const { whole, most } = design.sizes.get(name)!;
    const least = Math.max(LEAST_SIZE, RUNS * whole.valueIn(solution));
    for (const { on, sizeOn, onRows = [] } of modes) {
      for (const [step, row] of onRows.entries()) {
        if (sizeOn[step]!.valueIn(solution) < least) continue;
        idling[name] = (idling[name] ?? 0) + Math.abs(duals[row]!) * most * (1 - on![step]!.valueIn(solution));
      }
    }
  }
  return idling;
}

function sizesIn(model: Model, solution: Float64Array): Pick<Layout, "sizes" | "ways" | "undecided"> {
  const sizes: Record<string, number> = {};
  const ways: Record<string, number> = {};
  const undecided: string[] = [];
  for (const unit of model.problem.operations[0]!.technologies) {
    const { name } = unit;
    const size = model.design.sizes.get(name)!;
    const whole = size.whole.valueIn(solution);
    sizes[name] = whole < LEAST_SIZE ? 0 : whole;
    if (unit.kind !== "line" || !size.ways || sizes[name] === 0) continue;
    // A line that stands already has room to spare, and the LP may lay that either way. What it sends tells.
    const [forward = 0, backward = 0] = unit.ends.map((end) => {
      const sent = model.operations.flatMap(({ balances }) => balances.get(end)!.flowOf(name, "takers") ?? []);
      return sent.reduce((most, flow) => Math.max(most, flow.valueIn(solution)), 0);
    });
    const [liesForward, liesBackward] = size.ways.map((way) => way.valueIn(solution));
    ways[name] = Number(Math.max(forward, backward) < LEAST_SIZE ? liesBackward! > liesForward! : backward > forward);
    if (Math.min(forward, backward) >= LEAST_SIZE) undecided.push(name);
  }
  return { sizes, ways, undecided };
}
