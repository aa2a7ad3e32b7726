import { Bases } from "../../milp/bases.ts";
import type { Linear } from "../../milp/linear.ts";
import { INFINITY } from "../../milp/program.ts";
import type { DesignPoint } from "../../model/design.ts";
import type { Weights } from "../../model/model.ts";
import { fixedUnits, type Problem, withCeilings } from "../../model/problem.ts";
import { CapPricing } from "../decomposed/cap-pricing.ts";
import { CutGenerator } from "../decomposed/cut-generator.ts";
import { guessFor } from "../decomposed/guess.ts";
import { LevelMethod } from "../decomposed/level-method.ts";
import { type Estimate, Master } from "../decomposed/master.ts";
import { type Node, SizeTree } from "../decomposed/tree.ts";
import { Incumbents } from "../integer/incumbents.ts";
import type { Expected } from "../integer/trust-region.ts";
import type { Journal } from "../journal.ts";
import { JointLp } from "../network/joint-lp.ts";
import { firstPenalties } from "../penalties.ts";
import { type Plan, planFor } from "../plan.ts";
import { type Guess, type Lesson, readLessons } from "../sharing/lesson.ts";
import { stage } from "../stage.ts";
import type { Request, WholeSolution } from "../strategy.ts";
import { aimedAt, type SizeAim, sumIn } from "./aim.ts";

/** Sizes at which the cheapest relaxed design is worked out, in one pass. */
const MAX_PROBES = 12;
/** Designs that are run for one of those, where cuts must find the other sizes. */
const TRIALS_IN_PROBE = 15;
/** The share of the slack that each pass leaves for on/off. A size in whole modules cannot give way to make room for it. */
const RESERVES = [0, 1 / 12, 1 / 4, 2 / 3];
/** The weight on cost beside a size that is worth about 1 in money, which keeps the rest of the design cheap. */
const ON_COST = 1e-3;
/** Beside the same, how much dearer than its usual price it is to pass the cost limit or a cap. */
const STRICT = 100;

/**
 * Finds one end of a size's range by the cuts of the cheapest solve, which hold whatever is minimised.
 *
 * The master tells how far the size can go before the cuts put the cost past its limit, and that is the bound. The
 * cheapest relaxed design at that size gives a cut that pulls it back, as a step of Newton's method would. Once the two
 * agree, that design is scheduled, and one LP under the schedule takes the size as far as the true cost allows.
 */
export class ExtremeSearch {
  solution: WholeSolution | undefined;
  /** The sum in that solution. */
  reached = INFINITY;
  bound = -INFINITY;
  private readonly problem: Problem;
  private readonly plan: Plan["cuts"];
  private readonly cheapest: Lesson | undefined;
  private readonly master: Master;
  private readonly generator: CutGenerator;
  /** Its nodes' bounds are on the sum, at the cost of the pass under way. */
  private readonly tree: SizeTree;
  private readonly sum: Linear;
  /** Of money. */
  private readonly scale: number;
  private start: Guess;
  private capPrices: Weights = {};
  /** The relaxed design that is likeliest to lead far. */
  private candidate: Estimate | undefined;

  constructor(
    request: Request,
    private readonly aim: SizeAim,
    private readonly journal: Journal,
  ) {
    const { problem, warmStarts = [] } = request;
    this.problem = problem;
    this.plan = planFor(problem).cuts;
    this.cheapest = readLessons(problem, warmStarts).at(-1);
    this.master = new Master(problem, this.cheapest?.cuts);
    this.generator = new CutGenerator(problem, this.master, journal, new Bases(this.cheapest?.bases));
    this.tree = new SizeTree(problem, this.master, () => {});
    this.sum = sumIn(this.master.model, aim);
    this.scale = Math.max(1, Math.abs(aim.costLimit));
    this.start = this.cheapest ?? { design: this.master.model.design.columns.map(() => 0), capPrices: {} };
  }

  run(): this {
    // A network's master has hundreds of yes-or-no choices, and its cuts would need a solve or two for each size.
    if (planFor(this.problem).sizing === "joint relaxation") this.byJointRelaxation();
    else this.byCuts();
    return this;
  }

  /** The bound is that of one LP over sizes and operation. Designs keep the cheapest one's network and other plant. */
  private byJointRelaxation(): void {
    const { problem, aim, journal, master, cheapest, start } = this;
    const price = this.priceOver(Math.max(1, Math.abs(this.sum.valueIn(start.design))));
    const aimed = aimedAt(withCeilings(problem, fixedUnits(problem)), aim, price, ON_COST);
    const lp = new JointLp(aimed, "relaxed", this.penaltiesAt(start.capPrices), journal);
    const needsNoBasis = planFor(problem).network.takesInteriorBound;
    const relaxed = stage(() => journal.withinShare(0.4, () => lp.use(() => lp.solve({ needsNoBasis }))));
    if (relaxed) this.bound = (relaxed.value - ON_COST * aim.costLimit) / price;
    if (!cheapest) return;

    stage(() => this.makeTrue(cheapest));
    // That LP may also open or close the plant at some sites.
    const region = relaxed && this.beyond(this.tree.open[0]!, relaxed.sizes);
    const moved = region && stage(() => journal.step("step", () => master.fitted(region, cheapest.design)));
    stage(() => this.makeTrue({ design: cheapest.design, capPrices: cheapest.capPrices }));
    if (moved) stage(() => this.makeTrue({ design: moved, capPrices: cheapest.capPrices }));
  }

  private byCuts(): void {
    const { aim, journal } = this;
    stage(() => journal.withinShare(0.2, () => this.begin()));
    for (const reserve of RESERVES) {
      this.candidate = undefined;
      stage(() => journal.withinShare(0.5, () => this.explore(aim.costLimit - reserve * aim.slack)));
      this.generator.release();
      if (this.candidate) stage(() => this.makeTrue(this.candidate!));
      if (this.solution || journal.isOutOfTime()) break;
    }
    // The cheapest design's own schedule is known to work.
    if (!this.solution && this.cheapest) stage(() => this.makeTrue(this.cheapest!));
    this.bound = this.boundAt(aim.costLimit);
  }

  /** Whether any design that goes further is proven to cost the limit, but for the solver's gap and a tenth of the slack. */
  isWithinGap(): boolean {
    const allowance = Math.min(this.problem.solver.gap * this.scale, this.aim.slack / 10);
    return allowance > 0 && this.boundAt(this.aim.costLimit - allowance) >= this.reached;
  }

  private boundAt(cost: number): number {
    const bounds = (): number[] => this.tree.open.map((node) => this.farthest(node, cost).bound);
    return Math.min(...(this.journal.within(undefined, () => stage(bounds)) ?? [-INFINITY]));
  }

  private farthest(node: Node, cost: number): { bound: number; design: DesignPoint | undefined } {
    return this.journal.step("farthest", () => this.master.farthest(node, this.sum, cost));
  }

  /** Splits the sizes as the cheapest solve did, so that its cuts hold. Where it left none, draws some. */
  private begin(): void {
    const { tree } = this;
    if (!this.cheapest) this.start = guessFor(this.problem, this.journal) ?? this.start;
    this.capPrices = this.start.capPrices;
    let node = tree.open[0]!;
    for (const seen = new Set<string | undefined>([undefined]); !seen.has(tree.unitToBranchOn(node, this.start)); ) {
      seen.add(tree.unitToBranchOn(node, this.start));
      node = tree.branch(node, this.start)!;
    }
    if (this.master.cuts.length === 0) this.cheapestIn({ ...node, trials: [] }, this.start.design, INFINITY);
  }

  /** Works on the node in which the size can go farthest, until a relaxed design there is within this cost. */
  private explore(cost: number): void {
    const { tree, master, plan } = this;
    const tolerance = Math.min(2 * plan.tolerance * this.scale, Math.max(this.aim.slack / 10, 1e-6 * this.scale));
    let nearestMiss = INFINITY;
    for (const node of tree.open) node.bound = -INFINITY;
    for (let probes = 0; probes < MAX_PROBES; ) {
      const node = tree.lowest;
      if (node.bound === INFINITY) return;
      const { bound, design } = this.farthest(node, cost);
      node.bound = bound;
      if (tree.lowest.bound < bound || bound === INFINITY) continue;

      probes++;
      // With no design, the cuts put no end to the size, and those of this node's own optimum may.
      const region = design ? this.beyond(node, master.sizesOf(design)) : { ...node, trials: [] };
      const near = this.journal.step("step", () => master.nearest(region, this.start.design, cost + tolerance / 10));
      const best = this.cheapestIn(region, near ?? design ?? this.start.design, cost + this.aim.slack / 2);
      if (!design && probes > tree.open.length) return;
      if (!best || !design) continue;
      const miss = Math.max(0, best.value - cost - tolerance);
      if (miss <= nearestMiss) [this.candidate, nearestMiss] = [best, miss];
      if (miss === 0 && !tree.branch(node, best)) return;
    }
  }

  /** The part of a node in which the plant goes at least as far as these sizes. */
  private beyond({ floors, ceilings }: Node, sizes: Weights): Node {
    const held = Object.fromEntries(Object.keys(this.aim.weights).map((name) => [name, sizes[name]!]));
    const ends = this.aim.unit > 0 ? { floors, tops: held } : { floors: { ...floors, ...held } };
    return { ...ends, ceilings, bound: -INFINITY, trials: [] };
  }

  /** The cheapest relaxed design with the cost segments of another, and its cut. */
  private cheapestIn(region: Node, from: DesignPoint, cutoff: number): Estimate | undefined {
    const { problem, master, generator, journal, plan } = this;
    const pricing = new CapPricing(problem, master, generator, journal, this.capPrices);
    new LevelMethod(master, generator, pricing, journal).converge(region, from, {
      tolerance: 2 * plan.tolerance,
      cutoff,
      maxTrials: generator.trials + TRIALS_IN_PROBE,
      isLocal: true,
      sizesPlant: plan.sizesBuiltPlant,
    });
    generator.drawOwedCut();
    const { best } = region;
    if (best && Object.values(best.missed).every((amount) => amount < 1e-6)) this.capPrices = best.capPrices;
    return best;
  }

  /** The size is priced at what it costs on the way from the cheapest design, so that all else keeps its usual price. */
  private makeTrue(from: Expected | Lesson): void {
    const { problem, aim, sum, plan } = this;
    const way = Math.abs(sum.valueIn(from.design) - sum.valueIn(this.start.design));
    const price = this.priceOver(way > 1e-6 ? way : Math.max(1, Math.abs(sum.valueIn(from.design))));
    const incumbents = new Incumbents(
      { problem: aimedAt(problem, aim, price, ON_COST) },
      this.master.model,
      this.journal,
    );
    const penalties = this.penaltiesAt(from.capPrices);
    const expected = { design: from.design, capPrices: { ...from.capPrices, cost: 1 } };
    const relaxed = price * sum.valueIn(from.design) + ON_COST * aim.costLimit;
    const enough = way > 0 ? relaxed + (problem.solver.gap / 2) * this.scale : -INFINITY;
    // A time limit may end this with a design in hand.
    stage(() =>
      "schedules" in from
        ? incumbents.offer({ ...expected, schedules: from.schedules }, penalties)
        : incumbents.improve(expected, penalties, plan.tolerance * this.scale, enough),
    );
    const reached = incumbents.best ? sum.valueIn(incumbents.best.resized.design) : INFINITY;
    if (reached < this.reached) [this.solution, this.reached] = [incumbents.solution(), reached];
  }

  /** Of a unit of the sum, if the slack is spent on going so far. */
  private priceOver(way: number): number {
    return Math.max(this.aim.slack, this.plan.tolerance * this.scale) / way;
  }

  private penaltiesAt(capPrices: Weights): Weights {
    const usual = Object.entries({ ...firstPenalties(this.problem, capPrices), cost: 1 });
    return Object.fromEntries(usual.map(([name, penalty]) => [name, STRICT * penalty]));
  }
}
