import { INFINITY, isWithinGap } from "../../milp/program.ts";
import type { System } from "../../system/system.ts";
import type { Journal } from "../journal.ts";
import { stage } from "../stage.ts";
import type { Task } from "../strategy.ts";
import type { Cut } from "./dispatch.ts";
import { fixedUnits } from "./hours.ts";
import type { Estimate } from "./master.ts";
import { type Incumbent, Realiser } from "./realise.ts";
import type { Choices } from "./resize.ts";
import { type Node, Sizer } from "./sizing.ts";

/** Sizes near which the optimum is expected, and the caps' prices there. */
export type Guess = Pick<Estimate, "design" | "capPrices"> &
  Partial<Pick<Estimate, "cycling">> & {
    /** The value that it had on the same days with longer steps. Such a guess is close enough to be realised as it is. */
    readonly closeValue?: number;
  };

/** What a search can start from. None of it need be any good. */
export interface Head {
  readonly cuts: readonly Cut[];
  readonly guess?: Guess | undefined;
  /** Choices that are known to keep the caps, in case the search finds none that do. */
  readonly fallback?: Choices | undefined;
}

export interface Found {
  readonly searches: readonly Search[];
  readonly best?: Incumbent | undefined;
  readonly bound: number;
}

/** In steps. */
export const LONG_HORIZON = 2000;
/** A branch puts a unit's ceiling this share above its size. The covering rows lose about that share of their force. */
const HEADROOM = 0.12;
/** The same around a design that is only a guess. */
const WIDE_HEADROOM = 0.35;
/** With no time limit, the bound gets about this many dispatch solves once there is a design. */
const PROOF_DISPATCHES = { short: 100, long: 25 };
/** The share of the gap that may be spent on doing without a crumb. */
const CRUMB_ALLOWANCE = 0.02;

/**
 * Branch and bound on the sizes of on/off units, around the relaxed sizing.
 *
 * Relaxed, a unit cycles within a step and so never runs at part load. While it is off, though, others must meet the
 * whole demand, and that row is linear once the unit's size is known to be under a ceiling. A ceiling close above the
 * size recovers most of the cost of on/off, for the bound and for the sizes alike.
 */
export class Search {
  readonly realiser: Realiser;
  private readonly sizer: Sizer;
  private readonly system: System;
  private readonly open: Node[];
  private closedBound = INFINITY;
  /** The best relaxed design under close ceilings. */
  leaf: Estimate | undefined;
  private readonly tolerance: number;
  private readonly isLong: boolean;

  constructor(
    task: Task,
    private readonly head: Head,
    private readonly journal: Journal,
  ) {
    this.system = task.system;
    this.sizer = new Sizer(task.system, journal, head.guess?.capPrices);
    this.sizer.master.cuts.push(...head.cuts);
    this.realiser = new Realiser(task, this.sizer.master, journal);
    this.open = [{ floors: {}, ceilings: fixedUnits(task.system), bound: -INFINITY, solved: [] }];
    // Sizes are steady only well inside the gap, since optima are flat. A long horizon's solves are dearer.
    this.isLong = this.sizer.master.model.timeline.steps.count > LONG_HORIZON;
    this.tolerance = Math.min(Math.max(task.system.solver.gap / (this.isLong ? 5 : 10), 1e-4), 0.02);
  }

  get bound(): number {
    return Math.min(this.closedBound, this.realiser.best?.value ?? INFINITY, ...this.open.map(({ bound }) => bound));
  }

  /** What the relaxation reaches under close ceilings. No branching can raise the bound above it. */
  get reachable(): number {
    return this.leaf?.value ?? INFINITY;
  }

  /** Where a related search might start. */
  get guess(): Guess | undefined {
    const known = this.leaf ?? this.head.guess;
    return (
      known && { design: this.start, capPrices: known.capPrices, ...(known.cycling && { cycling: known.cycling }) }
    );
  }

  get ownCuts(): Cut[] {
    return this.sizer.master.cuts.slice(this.head.cuts.length);
  }

  run({ provesBound }: { provesBound: boolean }): this {
    const { journal, realiser } = this;
    this.stage(() => journal.withinShare(0.5, () => this.realiseGuess()));
    if (!realiser.best) {
      this.stage(() => journal.withinShare(0.5, () => this.dive()));
      this.stage(() => {
        const node = this.open.findLast(({ best, bound }) => best && bound < INFINITY);
        if (node) this.realise(node);
      });
    }
    if (!realiser.best && this.bound < INFINITY) this.stage(() => this.fallBack());
    if (provesBound || !realiser.best) this.stage(() => journal.withinShare(0.9, () => this.prove()));
    if (realiser.best) this.stage(() => this.dropCrumbs());
    return this;
  }

  /** Only the relaxed sizes. */
  sketch(): Estimate | undefined {
    this.stage(() => this.dive());
    return this.open.findLast(({ best }) => best)?.best;
  }

  /** Only the bound, until it is within the gap of a value that is known to be reached. */
  proveNear(value: number): void {
    this.stage(() => this.prove(value));
  }

  private stage(work: () => void): void {
    try {
      stage(work);
    } finally {
      this.sizer.dispatcher.release();
    }
  }

  private get start(): readonly number[] {
    const known = this.realiser.best?.resized ?? this.leaf ?? this.head.guess;
    return known?.design ?? new Array(this.sizer.master.designColumns).fill(0);
  }

  /** Sizing again for fixed hours is far quicker than cuts on tied days, and gives the cuts a centre and the caps' prices. */
  private realiseGuess(): void {
    const { guess } = this.head;
    if (guess?.closeValue === undefined) return;
    this.realiser.improve(guess, this.sizer.penalties, this.marginAt(guess.closeValue));
    const { best } = this.realiser;
    if (!best) return;
    this.sizer.expect(best.resized.capPrices);
    this.branch(this.open[0]!, { ...guess, design: best.resized.design });
  }

  private marginAt(value: number): number {
    return (this.tolerance / 2) * Math.max(1, Math.abs(value));
  }

  /** Follows the best design down the tree until its units' ceilings are close. Its node ends up last in `open`. */
  private dive(): void {
    const { sizer, tolerance } = this;
    let [node, centre] = [this.open[0]!, this.start];
    // A guess that knows which units cycle saves the solves that would only find that out.
    if (this.head.guess) node = this.branch(node, this.head.guess, WIDE_HEADROOM) ?? node;
    for (let moves = 0; ; ) {
      // A node that is about to be split needs only a rough answer.
      sizer.converge(node, centre, 4 * tolerance, { isLocal: true });
      const above = moves < 5 ? this.nodeAbove(node) : undefined;
      if (above) {
        moves++;
        [node, centre] = [this.branch(above, node.best, WIDE_HEADROOM) ?? above, node.best!.design];
        this.open.push(...this.open.splice(this.open.indexOf(node), 1));
        continue;
      }
      if (this.branchUnit(node) === undefined) sizer.converge(node, centre, tolerance);
      const below = node.bound < INFINITY ? this.branch(node) : undefined;
      if (!below) return;
      [node, centre] = [below, node.best!.design];
    }
  }

  /** Where a node's best design presses against a ceiling, the node beyond that ceiling, if it is still untried. */
  private nodeAbove({ best, ceilings }: Node): Node | undefined {
    const sizes = best && this.sizer.master.sizesOf(best.design);
    const pressed = Object.keys(ceilings).filter((name) => sizes && sizes[name]! >= 0.999 * ceilings[name]!);
    return this.open.find((node) => !node.best && pressed.some((name) => node.floors[name] === ceilings[name]));
  }

  /** Works on the node with the lowest bound until the gap is closed or cannot be narrowed. */
  private prove(known?: number): void {
    const { sizer, realiser, tolerance } = this;
    const { gap, timeLimit } = this.system.solver;
    const budget =
      timeLimit === undefined ? sizer.dispatches + PROOF_DISPATCHES[this.isLong ? "long" : "short"] : INFINITY;
    const less = (value: number, share: number): number =>
      value < INFINITY ? value - share * Math.max(1, Math.abs(value)) : value;
    while (this.open.length > 0 && sizer.dispatches < budget) {
      const node = this.open.reduce((a, b) => (b.bound < a.bound ? b : a));
      const value = known ?? realiser.best?.value ?? INFINITY;
      const cutoff =
        value < INFINITY ? Math.min(less(value, 0.99 * gap), less(this.reachable, 2 * tolerance)) : INFINITY;
      const isDone = (): boolean =>
        node.bound === INFINITY || (cutoff < INFINITY && isWithinGap(cutoff, node.bound, 2e-6));
      if (isDone()) return;
      sizer.converge(node, this.start, 4 * tolerance, { cutoff, budget, isLocal: true });
      if (!isDone() && this.branchUnit(node) === undefined)
        sizer.converge(node, this.start, tolerance, { cutoff, budget });
      if (isDone() || sizer.dispatches >= budget || this.branch(node)) continue;
      if (node.best && node.best.value < less(this.reachable, tolerance)) {
        if (known === undefined) this.realise(node);
        else this.leaf = node.best;
      }
      this.open.splice(this.open.indexOf(node), 1);
      this.closedBound = Math.min(this.closedBound, node.bound);
    }
  }

  /** The unit whose cycling a closer ceiling would curb the most. */
  private branchUnit({ ceilings, best: own }: Node, best: Guess | undefined = own): string | undefined {
    if (this.system.solver.onOff !== "exact" || !best) return undefined;
    const sizes = this.sizer.master.sizesOf(best.design);
    const demanded = this.system.carriers.filter(({ demand }) => demand !== 0).map(({ name }) => name);
    const cycling = this.system.technologies
      .filter((unit) => unit.kind === "converter" && unit.outputs.some(({ carrier }) => demanded.includes(carrier)))
      .map(({ name }) => ({ name, hours: sizes[name]! > 0 ? (best.cycling?.[name] ?? 0) : 0 }))
      .sort((a, b) => b.hours - a.hours);
    const worthCurbing = Math.max(1e-6, 0.25 * (cycling[0]?.hours ?? 0));
    const isLoose = (name: string): boolean => (ceilings[name] ?? INFINITY) > (1 + 2 * HEADROOM) * sizes[name]!;
    return cycling.find(({ name, hours }) => hours >= worthCurbing && isLoose(name))?.name;
  }

  /** Replaces a node by the parts above and below a ceiling close to its best design, and gives the one below. */
  private branch(node: Node, around: Guess | undefined = node.best, headroom = HEADROOM): Node | undefined {
    const name = this.branchUnit(node, around);
    if (name === undefined) return undefined;
    this.sizer.updateBound(node);
    const { most } = this.sizer.master.model.sizes.get(name)!;
    const split = Math.min(
      (1 + headroom) * this.sizer.master.sizesOf(around!.design)[name]!,
      node.ceilings[name] ?? most,
    );
    const { floors, ceilings, bound } = node;
    const above = { floors: { ...floors, [name]: split }, ceilings: { ...ceilings, [name]: ceilings[name] ?? most } };
    const below = { floors, ceilings: { ...ceilings, [name]: split }, bound, solved: [] };
    this.open.splice(this.open.indexOf(node), 1);
    this.open.push(...(split < above.ceilings[name]! ? [{ ...above, bound, solved: [] }] : []), below);
    return below;
  }

  private realise({ best }: Node): void {
    this.leaf = best;
    this.sizer.dispatcher.release();
    this.realiser.improve(best!, this.sizer.penalties, this.marginAt(best!.value));
  }

  private fallBack(): void {
    const { realiser, sizer, head } = this;
    for (let tries = 0; head.fallback && tries < 6 && !realiser.best; tries++) {
      const resized = realiser.offer(head.fallback, sizer.penalties);
      if (!resized) return;
      if (resized.missed.length > 0) sizer.raise(resized.missed);
      else realiser.improve(resized, sizer.penalties, this.marginAt(resized.value));
    }
  }

  private dropCrumbs(): void {
    const { gap } = this.system.solver;
    const { bound } = this;
    const before = this.realiser.best!.value;
    const keepsStatus = (value: number): boolean => isWithinGap(value, bound, gap) || !isWithinGap(before, bound, gap);
    this.realiser.dropCrumbs((value) => isWithinGap(value, before, CRUMB_ALLOWANCE * gap) && keepsStatus(value));
  }
}
