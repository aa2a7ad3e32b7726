import { Bases } from "../../milp/bases.ts";
import { INFINITY, isWithinGap } from "../../milp/program.ts";
import type { DesignPoint } from "../../model/design.ts";
import { fixedUnits, type Problem } from "../../model/problem.ts";
import { Incumbents } from "../integer/incumbents.ts";
import type { Journal } from "../journal.ts";
import { type Plan, planFor } from "../plan.ts";
import type { Found, Guess } from "../sharing/lesson.ts";
import type { WarmStart } from "../sharing/warm-start.ts";
import { stage } from "../stage.ts";
import type { Request } from "../strategy.ts";
import { CapPricing } from "./cap-pricing.ts";
import { CutGenerator } from "./cut-generator.ts";
import { LevelMethod } from "./level-method.ts";
import { type Estimate, Master } from "./master.ts";
import type { Cut } from "./subproblem.ts";
import { type Node, SizeTree } from "./tree.ts";

/** The share by which a ceiling is put above a size that is only a guess. */
const WIDE_HEADROOM = 0.35;

/**
 * Branch and bound on the sizes of on/off units, around the relaxed sizing.
 *
 * Relaxed, a unit cycles within a step and so never runs at part load. While it is off, though, others must meet the
 * whole demand, and that off-state cut is linear once the unit's size is known to be under a ceiling. A ceiling close
 * above the size recovers most of the cost of on/off, for the bound and for the sizes alike.
 */
export class BranchAndBound {
  readonly incumbents: Incumbents;
  readonly bases: Bases;
  private readonly problem: Problem;
  private readonly plan: Plan["cuts"];
  private readonly master: Master;
  private readonly generator: CutGenerator;
  private readonly pricing: CapPricing;
  private readonly sizer: LevelMethod;
  private readonly tree: SizeTree;
  /** The best relaxed design under close ceilings. */
  private leaf: (Estimate & Pick<Node, "ceilings">) | undefined;
  /** What on/off added to the relaxed value, as a share of it, when a schedule was last sought. */
  premium: number | undefined;

  constructor(
    request: Request,
    private readonly warmStart: WarmStart,
    private readonly journal: Journal,
  ) {
    const { problem } = request;
    this.problem = problem;
    this.plan = planFor(problem).cuts;
    this.bases = warmStart.bases ?? new Bases();
    this.master = new Master(problem, warmStart.cuts);
    this.generator = new CutGenerator(problem, this.master, journal, this.bases);
    this.pricing = new CapPricing(problem, this.master, this.generator, journal, warmStart.guess?.capPrices);
    this.sizer = new LevelMethod(this.master, this.generator, this.pricing, journal);
    this.tree = new SizeTree(problem, this.master, (node) => this.sizer.updateBound(node));
    this.incumbents = new Incumbents(request, this.master.model, journal);
  }

  run({ provesBound }: { provesBound: boolean }): this {
    const { incumbents } = this;
    this.stage(() => this.startFromCloseGuess(), 0.5);
    if (!incumbents.best) {
      this.stage(() => this.dive(), 0.5);
      this.stage(() =>
        this.findIntegerSolution(this.tree.open.findLast(({ best, bound }) => best && bound < INFINITY)),
      );
    }
    if (!incumbents.best && this.bound < INFINITY) this.stage(() => this.fallBack());
    if (provesBound || !incumbents.best) this.stage(() => this.prove(), 0.9);
    if (incumbents.best) this.stage(() => incumbents.dropCrumbs(this.bound, (name) => this.boundWithout(name)));
    return this;
  }

  /** Only the relaxed sizes. With `isLocal`, only those of the plant that the guess builds. */
  sketch(isLocal: boolean): Estimate | undefined {
    this.stage(() => this.dive(isLocal));
    return this.tree.open.findLast(({ best }) => best)?.best;
  }

  /** Only the bound, until it is within the gap of a value that is known to be reached. */
  proveNear(value: number): void {
    this.stage(() => this.prove(value));
  }

  get bound(): number {
    return Math.min(this.tree.bound, this.incumbents.best?.value ?? INFINITY);
  }

  /** What the relaxation reaches under close ceilings. No branching can raise the bound above it. */
  get reachable(): number {
    return this.leaf?.value ?? INFINITY;
  }

  /** Where a related search might start. */
  get guess(): Guess | undefined {
    const known = this.leaf ?? this.warmStart.guess;
    if (!known) return undefined;
    const { capPrices, cycling, ceilings } = known;
    return { design: this.start, capPrices, ...(cycling && { cycling }), ...(ceilings && { ceilings }) };
  }

  get cuts(): readonly Cut[] {
    return this.master.cuts;
  }

  /** The cuts that related searches are likeliest to need: those that the bound rests on, and then its own latest. */
  cutsToShare(): Cut[] {
    const { master, tree } = this;
    const nodes = [...tree.closed, ...tree.open].filter(({ bound }) => Number.isFinite(bound));
    const support = this.journal.within(undefined, () =>
      stage(() => this.journal.step("support", () => nodes.flatMap((node) => master.support(node)))),
    );
    const own = master.cuts.slice(this.warmStart.cuts.length).reverse();
    return [...new Set([...(support ?? []).map((place) => master.cuts[place]!), ...own])];
  }

  private get start(): DesignPoint {
    const known = this.incumbents.best?.resized ?? this.leaf ?? this.warmStart.guess;
    return known?.design ?? this.master.model.design.columns.map(() => 0);
  }

  /** `share` is of the time that is left. */
  private stage(work: () => void, share?: number): void {
    try {
      stage(() => (share === undefined ? work() : this.journal.withinShare(share, work)));
    } finally {
      this.generator.release();
    }
  }

  /** Sizing again under a schedule is far quicker than cuts on hybrid days, and gives the cuts a centre and the caps' prices. */
  private startFromCloseGuess(): void {
    const { guess } = this.warmStart;
    if (guess?.closeValue === undefined) return;
    this.incumbents.improve(guess, this.pricing.penalties, this.marginAt(guess.closeValue));
    const { best } = this.incumbents;
    if (!best) return;
    this.pricing.expect(best.resized.capPrices);
    this.tree.branch(this.tree.open[0]!, { ...guess, design: best.resized.design });
  }

  /** Follows the best design down the tree until its units' ceilings are close. Its node ends up last of the open ones. */
  private dive(isLocal = false): void {
    const { sizer, tree } = this;
    const { tolerance } = this.plan;
    const { guess } = this.warmStart;
    let [node, centre] = [tree.open[0]!, this.start];
    // A guess that no search has been through builds a little of everything.
    let sizesPlant = this.plan.sizesBuiltPlant && guess?.cycling !== undefined;
    // A guess that knows which units cycle saves the solves that would only find that out.
    const branched = new Set<string | undefined>([undefined]);
    while (guess && !branched.has(tree.unitToBranchOn(node, guess))) {
      branched.add(tree.unitToBranchOn(node, guess));
      node = tree.branch(node, guess, guess.isClose ? undefined : WIDE_HEADROOM)!;
    }
    for (let moves = 0; ; ) {
      // A node that is about to be split needs only a rough answer.
      sizer.converge(node, centre, { tolerance: 4 * tolerance, isLocal: true, sizesPlant });
      sizesPlant = this.plan.sizesBuiltPlant;
      if (!isLocal && !tree.above(node) && tree.unitToBranchOn(node) === undefined)
        sizer.converge(node, centre, { tolerance, sizesPlant });
      const above = moves < 5 ? tree.above(node) : undefined;
      if (above) {
        moves++;
        [node, centre] = [tree.branch(above, node.best, WIDE_HEADROOM) ?? above, node.best!.design];
        tree.moveToEnd(node);
        continue;
      }
      const below = node.bound < INFINITY && !isLocal ? tree.branch(node) : undefined;
      if (!below) return;
      [node, centre] = [below, node.best!.design];
    }
  }

  /** Works on the node with the lowest bound until the gap is closed or cannot be narrowed. */
  private prove(known?: number): void {
    const { sizer, tree, generator } = this;
    const { tolerance, proofSolves, sizesBuiltPlant, isLong } = this.plan;
    const sizesPlant = sizesBuiltPlant && !isLong;
    const { gap, timeLimit } = this.problem.solver;
    const maxTrials = timeLimit === undefined ? generator.trials + proofSolves : INFINITY;
    while (tree.open.length > 0 && generator.trials < maxTrials) {
      const node = tree.lowest;
      const value = known ?? this.incumbents.best?.value ?? INFINITY;
      const cutoff =
        value < INFINITY ? Math.min(less(value, 0.99 * gap), less(this.reachable, 2 * tolerance)) : INFINITY;
      const isDone = (): boolean =>
        node.bound === INFINITY || (cutoff < INFINITY && isWithinGap(cutoff, node.bound, 2e-6));
      if (isDone()) return;
      sizer.updateBound(node);
      if (isDone()) continue;
      this.incumbents.release();
      sizer.converge(node, this.start, { tolerance: 4 * tolerance, cutoff, maxTrials, sizesPlant, isLocal: true });
      // Where the node's best is above the cutoff, more cuts are likely to lift its bound there with no branching.
      if (!isDone() && (tree.unitToBranchOn(node) === undefined || node.best!.value > cutoff))
        sizer.converge(node, this.start, { tolerance, cutoff, maxTrials, sizesPlant });
      if (isDone() || generator.trials >= maxTrials || tree.branch(node)) continue;
      if (node.best && node.best.value < less(this.reachable, tolerance)) {
        if (known === undefined) this.findIntegerSolution(node);
        else this.leaf = { ...node.best, ceilings: node.ceilings };
      }
      tree.close(node);
    }
  }

  private findIntegerSolution(node: Node | undefined): void {
    if (!node?.best) return;
    const { incumbents, pricing } = this;
    const { best, ceilings } = node;
    this.leaf = { ...best, ceilings };
    this.generator.release();
    const margin = this.marginAt(best.value);
    const scale = Math.max(1, Math.abs(best.value));
    const { scheduled } = this.warmStart;
    // A neighbour's schedule will do if on/off costs no more under it than it cost the neighbour.
    if (scheduled && incumbents.areAlike(scheduled.design, best.design)) {
      const enough = best.value + scheduled.premium * scale + margin;
      incumbents.offer({ ...best, schedules: scheduled.schedules, start: scheduled.start }, pricing.penalties, enough);
      this.premium = scheduled.premium;
      if (incumbents.best && incumbents.best.value <= enough) return;
    }
    const start = { ...best, relaxedBasis: this.generator.basisAt(best.design) };
    incumbents.improve(start, pricing.penalties, margin, best.value + this.plan.fairPremium * scale);
    this.premium = incumbents.best && Math.max(0, incumbents.best.value - best.value) / scale;
  }

  private fallBack(): void {
    const { incumbents, pricing } = this;
    const { fallback } = this.warmStart;
    for (let tries = 0; fallback && tries < 6 && !incumbents.best; tries++) {
      const resized = incumbents.offer(fallback, pricing.penalties);
      if (!resized) return;
      if (resized.missed.length > 0) pricing.raise(resized.missed);
      else incumbents.improve(resized, pricing.penalties, this.marginAt(resized.value));
    }
  }

  /** Small plant is often needed all the same, and the cuts can tell that far sooner than a year's LP. */
  private boundWithout(name: string): number {
    const ceilings = { ...fixedUnits(this.problem), [name]: this.problem.design.sizings.get(name)!.existing };
    return this.journal.step("bound", () => this.master.lowest({ floors: {}, ceilings }));
  }

  private marginAt(value: number): number {
    return (this.plan.tolerance / 2) * Math.max(1, Math.abs(value));
  }
}

function less(value: number, share: number): number {
  return value < INFINITY ? value - share * Math.max(1, Math.abs(value)) : value;
}

/** A search's best design, with what related searches can start from. */
export function foundBy(
  { incumbents, guess, premium, bases }: BranchAndBound,
  bound: number,
  cuts: readonly Cut[],
): Found {
  return { best: incumbents.best, solution: () => incumbents.solution(), bound, cuts, guess, premium, bases };
}
