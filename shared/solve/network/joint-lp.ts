import { Session } from "../../milp/highs.ts";
import { type Fixing, narrowed } from "../../milp/program.ts";
import { type Capped, capPrices, missedIn, type Penalties, withSoftCaps } from "../../model/caps.ts";
import type { Formulation } from "../../model/hub.ts";
import { buildModel, designIn, type Model, type Weights } from "../../model/model.ts";
import type { Problem } from "../../model/problem.ts";
import type { Journal } from "../journal.ts";
import { namesAbove } from "../penalties.ts";
import { resumable, type SavedBasis, saveBasis } from "../resumable.ts";

/** For one-way lines: 0 if it runs from its first site, and 1 if from its second. */
export type Ways = Readonly<Record<string, number>>;

export interface Terms {
  /** A yearly cost for each unit of size, in place of the technology's own. Without them, the LP is a relaxation. */
  readonly rates?: Weights;
  /** Technologies of which nothing new is built. */
  readonly shut?: readonly string[];
  readonly ways?: Ways;
  /** Stop at the interior optimum. On a large LP, the way from there to a basis can take ten times as long. */
  readonly needsNoBasis?: boolean;
}

/** What a solve builds. */
export interface Layout {
  /** Of the LP, penalties included. */
  readonly value: number;
  /** The same without what the plant costs. */
  readonly running: number;
  /** Whole sizes. */
  readonly sizes: Weights;
  readonly decisions: Weights;
  /** The way in which each one-way line sends the most, and the lines that send some the other way too. */
  readonly ways: Ways;
  readonly undecided: readonly string[];
  /** The totals (and IMBALANCE) whose slack was used. */
  readonly missed: readonly string[];
  readonly capPrices: Weights;
}

const [DUAL, PRIMAL] = [1, 4];

/** Smaller sizes are the solver's tolerance. */
const LEAST_SIZE = 1e-6;
/** An interior optimum only comes near its bounds. */
const INTERIOR_ZERO = 1e-3;

/** Sizes and operation in one LP, with every binary relaxed. It stays in the solver from one set of terms to the next. */
export class JointLp {
  private loaded: { model: Model; program: Capped; session: Session } | undefined;

  constructor(
    readonly problem: Problem,
    private readonly choices: Formulation["choices"],
    private readonly penalties: Penalties,
    private readonly journal: Journal,
  ) {}

  /** What one unit of money adds to the objective. */
  get costWeight(): number {
    const { minimize, mix } = this.problem.objective;
    return mix ? (mix.weights.cost ?? 0) : Number(minimize === "cost");
  }

  /** Absent if no slack makes these terms work, or if the LP is unbounded. */
  solve({ rates, shut = [], ways = {}, needsNoBasis = false }: Terms): Layout | undefined {
    return this.journal.step<Layout | undefined, SavedBasis>("whole LP", (attempt) => {
      const { model, program, session } = this.load();
      const { sizes, columns } = model.design;
      const ofPlant = columns.filter((column) => sizes.has(model.owners[column]!.name));
      const cost = program.cost.slice();
      for (const column of rates ? ofPlant : []) cost[column] = 0;
      for (const [name, rate] of Object.entries(rates ?? {})) cost[sizes.get(name)!.added!] = this.costWeight * rate;
      const closed = [
        ...shut.flatMap((name) => sizes.get(name)!.added ?? []),
        ...Object.entries(ways).flatMap(([name, way]) => sizes.get(name)!.ways![1 - way]!.columns),
      ];
      session.setCosts(cost);
      session.setBounds(
        narrowed(
          program,
          closed.map((column): Fixing => [column, 0, 0]),
        ),
      );
      const options = resumable(session, attempt);
      // From cold, the sizes' dense columns slow the simplex method, but only it can go on after a deadline. New rates
      // leave a basis feasible, which suits the primal method.
      const isWarm = session.basis() !== undefined;
      const method = {
        solver: isWarm || attempt.earlier > 0 ? "simplex" : "ipm",
        simplex_strategy: isWarm ? PRIMAL : DUAL,
        run_crossover: needsNoBasis ? "off" : "on",
      };
      const { status, solution, value } = session.run({ ...options, tuning: { ...options.tuning, ...method } });
      if (status === "late") return attempt.giveUp(saveBasis(session));
      if (!solution) return undefined;

      if (needsNoBasis)
        for (const column of solution.keys()) if (Math.abs(solution[column]!) < INTERIOR_ZERO) solution[column] = 0;

      return {
        value,
        running: ofPlant.reduce((rest, column) => rest - cost[column]! * solution[column]!, value),
        missed: namesAbove(missedIn(model, program, solution), LEAST_SIZE),
        capPrices: capPrices(program, session.duals().rows),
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
    const model = buildModel(this.problem, { choices: this.choices, slack: "any" });
    const program = { ...withSoftCaps(model, this.penalties), integers: [] };
    this.loaded = { model, program, session: new Session(program) };
    return this.loaded;
  }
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
