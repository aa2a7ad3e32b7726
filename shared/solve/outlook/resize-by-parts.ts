// Sizing a design again under its schedules, where there are too many operations for one LP.
//
// Cuts find the sizes, as they did with on/off relaxed. But a true solution may miss no balance and no cap at all, and
// cuts come at those from the wrong side. So the answer is a mix of trials that miss no balance: with the schedules fixed,
// operation is convex, and each operation can do at least as well at the mixed sizes as the same mix of its runs did.
import { withSession } from "../../milp/highs.ts";
import { minimising, narrowed, withRows } from "../../milp/program.ts";
import { untangle } from "../../milp/settle.ts";
import { IMBALANCE } from "../../model/balance.ts";
import type { DesignPoint } from "../../model/design.ts";
import { totalsIn, type Weights, weighted } from "../../model/model.ts";
import type { Operation } from "../../model/operation.ts";
import type { Problem } from "../../model/problem.ts";
import { ownWeights } from "../../model/totals.ts";
import { CapPricing } from "../decomposed/cap-pricing.ts";
import { CutGenerator } from "../decomposed/cut-generator.ts";
import { LevelMethod } from "../decomposed/level-method.ts";
import { type Estimate, Master, type Trial } from "../decomposed/master.ts";
import type { Node } from "../decomposed/tree.ts";
import { type Resized, type Terms, underSchedules } from "../integer/resize.ts";
import type { Journal } from "../journal.ts";
import { namesAbove } from "../penalties.ts";
import { planFor } from "../plan.ts";
import { resumable, type SavedBasis, saveBasis } from "../resumable.ts";

/** kWh or kg in the solver's units. Less than this is its tolerance. */
const NOTHING = 1e-7;
/** A cut that only says what is needed is tightened by this share, so that the next design has a little more. */
const MARGIN = 1e-6;
const MAX_REPAIRS = 30;
/** In the last mix, breaking a cap costs this many times its penalty. */
const FIRM = 1e3;

/** As `resize`, to the tolerance of the cuts, and with no more operations in memory at once than fit. */
export function resizeByParts(problem: Problem, terms: Terms, journal: Journal): Resized | undefined {
  const master = new Master(problem);
  const generator = new CutGenerator(problem, master, journal, undefined, terms.schedules);
  const pricing = new CapPricing(problem, master, generator, journal, terms.capPrices);
  const penalties = Object.entries(pricing.penalties).map(([name, low]) => [
    name,
    Math.max(low, terms.penalties[name]!),
  ]);
  pricing.penalties = Object.fromEntries(penalties);
  const ceilings = Object.fromEntries(terms.unbuilt.map((name) => [name, problem.design.sizings.get(name)!.existing]));
  const node: Node = { floors: {}, ceilings, bound: Number.NEGATIVE_INFINITY, trials: [] };

  let mix: Mix | undefined;
  try {
    const { tolerance } = planFor(problem).cuts;
    new LevelMethod(master, generator, pricing, journal).converge(node, terms.design, { tolerance, isLocal: true });
    if (node.best && Number.isFinite(node.bound))
      mix = new Repair(problem, master, generator, pricing, node, journal).run();
  } finally {
    generator.release();
  }
  if (!node.best) return undefined;
  const { capPrices } = node.best;
  const found = { ...terms, capPrices, values: new Float64Array(), basis: undefined };
  if (!mix) {
    const missed = namesAbove(node.best.missed, NOTHING);
    return {
      ...found,
      design: node.best.design,
      value: node.best.value,
      missed: missed.length > 0 ? missed : [IMBALANCE],
    };
  }

  const { design } = mix.estimate;
  const [parts, runs]: [Float64Array[], Weights[]] = [[], []];
  for (const [index, operation] of problem.operations.entries()) {
    const run = runWithin(problem, { ...terms, design }, operation, mixedTotals(mix, index), journal);
    if (!run) return undefined;
    parts.push(run.values);
    runs.push(run.totals);
  }
  const operating = generator.totalsOf(runs);
  const totals = Object.fromEntries(
    Object.keys(operating).map((name) => [name, master.totalOf({ design, totals: operating }, name)]),
  );
  return { ...found, design, value: totals[problem.objective.minimize]!, missed: [], parts: { values: parts, totals } };
}

interface Mix {
  readonly estimate: Estimate;
  readonly trials: readonly Trial[];
}

function mixedTotals({ estimate: { shares }, trials }: Mix, operation: number): Weights {
  const mixed = (name: string): number =>
    trials.reduce((sum, { runs }, at) => sum + shares[at]! * runs![operation]![name]!, 0);
  return Object.fromEntries(Object.keys(trials[0]!.runs![operation]!).map((name) => [name, mixed(name)]));
}

/** From a design that misses a little to a mix of trials that misses nothing. */
class Repair {
  constructor(
    private readonly problem: Problem,
    private readonly master: Master,
    private readonly generator: CutGenerator,
    private readonly pricing: CapPricing,
    private readonly node: Node,
    private readonly journal: Journal,
  ) {}

  run(): Mix | undefined {
    const { node, pricing } = this;
    const { missed, capPrices } = node.best!;
    let design: DesignPoint | undefined = node.best!.design;
    if (missed[IMBALANCE]! > 0) design = this.meeting([], design);
    if (!design) return undefined;
    if (design !== node.best!.design) node.trials.push(pricing.run(node, design, capPrices));

    // A run that minds only what is broken is dear, but a small share of it mends a small miss.
    const broken = new Set<string>();
    for (let count = 0; design && count <= Object.keys(this.problem.objective.caps).length + 1; count++) {
      const mix = this.mix();
      const now = mix ? namesAbove(mix.estimate.missed, NOTHING) : [];
      if (mix && now.length === 0) return mix;
      for (const name of now) broken.add(name);
      design = this.meeting([...broken], mix?.estimate.design ?? design);
    }
    return undefined;
  }

  private mix(): Mix | undefined {
    const trials = this.node.trials.filter(({ totals }) => totals[IMBALANCE]! <= NOTHING);
    const firm = Object.fromEntries(
      Object.entries(this.pricing.penalties).map(([name, price]) => [name, FIRM * price]),
    );
    const estimate = trials.length > 0 && this.journal.step("blend", () => this.master.blend(this.node, trials, firm));
    return estimate ? { estimate, trials } : undefined;
  }

  /** The nearest design that can meet every balance and these caps, by cuts that say nothing of cost. */
  private meeting(caps: readonly string[], start: DesignPoint): DesignPoint | undefined {
    const { master, node, pricing, problem } = this;
    const weights = Object.fromEntries([IMBALANCE, ...caps].map((name) => [name, pricing.penalties[name]!]));
    let design: DesignPoint | undefined = start;
    for (let count = 0; design && count < MAX_REPAIRS; count++) {
      const known = master.cuts.length;
      const trial: Trial = this.generator.run(design, node.ceilings, weights);
      node.trials.push(trial);
      const excess = caps.reduce(
        (sum, name) => sum + weights[name]! * (master.totalOf(trial, name) - problem.objective.caps[name]!),
        0,
      );
      if (trial.totals[IMBALANCE]! <= NOTHING && excess <= NOTHING) return design;

      const exact = master.cuts.splice(known);
      const nearest = (): DesignPoint | undefined =>
        this.journal.step("step", () => master.nearest(node, trial.design));
      master.cuts.push(...exact.map((cut) => ({ ...cut, constant: cut.constant + MARGIN * Math.abs(cut.constant) })));
      design = nearest();
      // Plant that is at its largest has no more to give.
      master.cuts.splice(known, exact.length, ...exact);
      design ??= nearest();
    }
    return undefined;
  }
}

/** One operation at the design, as cheap or as clean as it can be, with no more of any capped total than it is allowed. */
function runWithin(
  problem: Problem,
  terms: Terms,
  operation: Operation,
  allowed: Weights,
  journal: Journal,
): { values: Float64Array; totals: Weights } | undefined {
  return journal.step<ReturnType<typeof runWithin>, SavedBasis>("run", (attempt) => {
    const model = underSchedules(problem, terms, [operation]);
    const own = model.operations[0]!;
    const { minimize, mix, caps } = problem.objective;
    const aim = ownWeights(problem, operation, mix?.weights ?? { [minimize]: 1 });
    const capped = Object.keys(
      ownWeights(problem, operation, Object.fromEntries(Object.keys(caps).map((name) => [name, 1]))),
    );
    const rows = capped.map((name) => ({
      name,
      sum: own.totals.get(name)!,
      upper: allowed[name]! + 1e-10 * Math.abs(allowed[name]!),
    }));
    const held = narrowed(withRows(model.program, rows), [
      ...model.design.columns.map((column, place) => [column, terms.design[place]!, terms.design[place]!] as const),
      ...own.totals.get(IMBALANCE)!.columns.map((column) => [column, 0, 0] as const),
    ]);
    // One that the objective gives no weight is run at its least cost.
    const objective =
      Object.keys(aim).length > 0 ? weighted(own, aim).times(1 / operation.weight) : own.totals.get("cost")!;
    const linear = { ...minimising(held, objective), integers: [] };
    return withSession(linear, (session) => {
      const values = untangle(session, linear, resumable(session, attempt));
      if (session.wasLate) return attempt.giveUp(saveBasis(session));
      return values && { values, totals: totalsIn(own, values) };
    });
  });
}
