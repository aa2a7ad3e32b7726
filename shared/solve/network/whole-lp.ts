import { Session } from "../../milp/highs.ts";
import { type Fixing, narrowed, type Program } from "../../milp/program.ts";
import { DESIGN, type Formulation } from "../../model/hub.ts";
import { buildModel, IMBALANCE, type Model } from "../../model/model.ts";
import type { System } from "../../system/system.ts";
import { resumable, type SavedBasis, saveBasis } from "../decomposed/linear-step.ts";
import { capPrices, type Penalties, type Weights, withSoftCaps } from "../decomposed/prices.ts";
import type { Journal } from "../journal.ts";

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

export interface Sketch {
  /** Of the LP, penalties included. */
  readonly value: number;
  /** The same without what the plant costs. */
  readonly running: number;
  /** Whole sizes. */
  readonly sizes: Weights;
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
export class WholeLp {
  private loaded: { model: Model; program: Program; session: Session; added: Map<string, number> } | undefined;

  constructor(
    readonly system: System,
    private readonly formulation: Formulation,
    private readonly penalties: Penalties,
    private readonly journal: Journal,
  ) {}

  /** What one unit of money adds to the objective. */
  get costWeight(): number {
    const { minimize, mix } = this.system.objective;
    return mix ? (mix.weights.cost ?? 0) : Number(minimize === "cost");
  }

  /** Absent if no slack makes these terms work, or if the LP is unbounded. */
  solve({ rates, shut = [], ways = {}, needsNoBasis = false }: Terms): Sketch | undefined {
    return this.journal.step<Sketch | undefined, SavedBasis>("whole LP", (attempt) => {
      const { model, program, session, added } = this.load();
      const cost = rates
        ? program.cost.map((rate, column) => (model.places[column] === DESIGN ? 0 : rate))
        : program.cost;
      for (const [name, rate] of Object.entries(rates ?? {})) cost[added.get(name)!] = this.costWeight * rate;
      const closed = [
        ...shut.map((name) => added.get(name)!),
        ...Object.entries(ways).flatMap(([name, way]) => model.sizes.get(name)!.ways![1 - way]!.columns),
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

      let running = value;
      for (let column = 0; model.places[column] === DESIGN; column++) running -= cost[column]! * solution[column]!;
      const caps = Object.keys(this.system.objective.caps);
      const missed = caps.filter((_, index) => solution[model.program.cost.length + index]! > LEAST_SIZE);
      if (model.totals.get(IMBALANCE)!.valueIn(solution) > LEAST_SIZE) missed.push(IMBALANCE);
      return { value, running, missed, capPrices: capPrices(session, program, caps), ...sizesIn(model, solution) };
    });
  }

  /** Runs `work`, and then frees the solver's memory. */
  use<T>(work: (lp: WholeLp) => T): T {
    try {
      return work(this);
    } finally {
      this.loaded?.session.dispose();
      this.loaded = undefined;
    }
  }

  private load(): NonNullable<WholeLp["loaded"]> {
    if (this.loaded) return this.loaded;
    const { minimize, caps } = this.system.objective;
    const model = buildModel(this.system, { ...this.formulation, slack: "any" });
    const program = { ...withSoftCaps(model, model.totals.get(minimize)!, caps, this.penalties), integers: [] };
    const added = new Map<string, number>();
    for (let column = 0; model.places[column] === DESIGN; column++) {
      const name = program.columnName(column);
      if (name.endsWith(".size")) added.set(name.slice(0, -".size".length), column);
    }
    this.loaded = { model, program, session: new Session(program), added };
    return this.loaded;
  }
}

function sizesIn(model: Model, solution: Float64Array): Pick<Sketch, "sizes" | "ways" | "undecided"> {
  const sizes: Record<string, number> = {};
  const ways: Record<string, number> = {};
  const undecided: string[] = [];
  for (const unit of model.system.technologies) {
    const { name } = unit;
    const size = model.sizes.get(name)!;
    const whole = size.whole.valueIn(solution);
    sizes[name] = whole < LEAST_SIZE ? 0 : whole;
    if (unit.kind !== "line" || !size.ways || sizes[name] === 0) continue;
    // A line that stands already has room to spare, and the LP may lay that either way. What it sends tells.
    const [forward = 0, backward = 0] = unit.ends.map((end) => {
      const sent = model.balances.get(end)!.takers.find(({ owner }) => owner === name)?.flow ?? [];
      return sent.reduce((most, flow) => Math.max(most, flow.valueIn(solution)), 0);
    });
    const [liesForward, liesBackward] = size.ways.map((way) => way.valueIn(solution));
    ways[name] = Number(Math.max(forward, backward) < LEAST_SIZE ? liesBackward! > liesForward! : backward > forward);
    if (Math.min(forward, backward) >= LEAST_SIZE) undecided.push(name);
  }
  return { sizes, ways, undecided };
}
