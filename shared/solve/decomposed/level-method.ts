import { INFINITY } from "../../milp/program.ts";
import type { DesignPoint } from "../../model/design.ts";
import { type Journal, TimedOut } from "../journal.ts";
import { Unsuited } from "../stage.ts";
import { type CapPricing, MAX_PRICE_TRIES } from "./cap-pricing.ts";
import type { CutGenerator } from "./cut-generator.ts";
import type { Estimate, Master, Trial } from "./master.ts";
import type { Node } from "./tree.ts";

export interface StoppingRule {
  /** The bound is within this share of the node's best design. */
  readonly tolerance: number;
  /** A bound that is high enough. */
  readonly cutoff?: number;
  /** The count of trials at which to stop in any case. */
  readonly maxTrials?: number;
  /** The best design is found among those with its cost segments, whatever the bound. */
  readonly isLocal?: boolean;
  /** The start is known to build about the right plant, which can so be sized by one LP. */
  readonly sizesPlant?: boolean;
}

/** The next design to run, if the cuts still promise one at `level`. */
interface Proposal {
  readonly design?: DesignPoint | undefined;
  /** The share by which it aimed below the best value, and the part of that way which it goes. */
  readonly share: number;
  readonly part: number;
}

const MAX_STEPS = 200;

/** Benders decomposition with a level method: propose a design, price its operations, and stop when the bound meets it. */
export class LevelMethod {
  constructor(
    private readonly master: Master,
    private readonly generator: CutGenerator,
    private readonly pricing: CapPricing,
    private readonly journal: Journal,
  ) {}

  converge(node: Node, start: DesignPoint, rule: StoppingRule): void {
    const stop = { cutoff: INFINITY, maxTrials: INFINITY, isLocal: false, sizesPlant: false, ...rule };
    const stride = new Stride(stop.tolerance);
    let first = 0;
    try {
      for (
        let count = 0;
        count < MAX_STEPS && node.bound < stop.cutoff && this.generator.trials < stop.maxTrials;
        count++
      ) {
        if (stop.sizesPlant) stop.sizesPlant = this.sizePlant(node, start, stop);
        const proposal = this.journal.step("step", () => this.propose(node, start, stride, stop));
        if (proposal.design && this.generator.drawOwedCut()) continue;
        if (!proposal.design) {
          this.updateBound(node);
          [first, stride.share] = [node.trials.length, Stride.FIRST_SHARE];
          if (!this.raisePenalties(node, proposal, stop)) return;
        } else if (isStalled(node.trials.slice(first), proposal.design)) break;
        else this.tryOut(node, proposal, stride, stop);
      }
      this.updateBound(node);
    } catch (error) {
      if (error instanceof TimedOut) this.journal.within(undefined, () => this.updateBound(node));
      throw error;
    }
  }

  updateBound(node: Node): void {
    node.bound = Math.max(
      node.bound,
      this.journal.step("bound", () => this.master.lowest(node)),
    );
  }

  /** Sizes the built plant at the start, and again whenever cuts have led to a better design. False if that fails. */
  private sizePlant(node: Node, start: DesignPoint, { tolerance, cutoff }: Required<StoppingRule>): boolean {
    const { best, sizedAt = INFINITY } = node;
    if (best && best.value >= Math.min(sizedAt - (tolerance / 2) * scaleOf(best), cutoff)) return true;
    const design = best?.design ?? this.journal.step("step", () => this.master.fitted(node, start));
    return design !== undefined && this.pricing.size(node, design);
  }

  /**
   * The nearest design for which the cuts still promise the level. It keeps the best design's cost segments while any
   * such design does, since that takes only an LP and a short step.
   */
  private propose(node: Node, start: DesignPoint, stride: Stride, stop: Required<StoppingRule>): Proposal {
    const { best } = node;
    const { tolerance, cutoff } = stop;
    const isDone = best && stop.isLocal && this.missedBy(best, tolerance).length === 0;
    if (isDone && node.sizedAt !== undefined) return { share: tolerance, part: 1 };
    for (let { share } = stride; best; share = Math.max(tolerance, share / 3)) {
      const goal = this.master.nearest(node, best.design, levelAt(best, share, cutoff), "same segments");
      if (goal) return { ...this.master.partWay(best.design, goal, stride.reach), share };
      if (share <= tolerance) break;
    }
    const design = isDone
      ? undefined
      : this.master.nearest(node, best?.design ?? start, levelAt(best, tolerance, cutoff));
    return { design, share: tolerance, part: 1 };
  }

  private tryOut(node: Node, proposal: Proposal, stride: Stride, { tolerance, cutoff }: Required<StoppingRule>): void {
    const { best } = node;
    const design = proposal.design!;
    const aimed = levelAt(best, proposal.share, cutoff);
    const level = proposal.part < 1 ? best!.value + proposal.part * (aimed - best!.value) : aimed;
    const halfway = best ? (level + best.value) / 2 : INFINITY;
    this.pricing.estimate(node, design, level === cutoff ? cutoff + tolerance * scaleOf(best) : halfway);
    if (best) stride.adapt(proposal, node.best!.value < halfway);
  }

  /** Where the best design still misses a balance or a cap, makes that dearer. Tells whether there is more to do. */
  private raisePenalties(node: Node, { share }: Proposal, { tolerance, cutoff }: Required<StoppingRule>): boolean {
    const { best } = node;
    const missed = best ? this.missedBy(best, tolerance) : [];
    if (missed.length === 0 || levelAt(best, share, cutoff) === cutoff || node.bound === INFINITY) return false;
    this.pricing.raise(missed);
    if (this.pricing.raises > 2 && !this.pricing.isFeasible(node, best!.design)) node.bound = INFINITY;
    else if (node.sizedAt === undefined || !this.pricing.size(node, best!.design))
      this.pricing.estimate(node, best!.design);
    return true;
  }

  private missedBy(best: Estimate, tolerance: number): string[] {
    const { penalties } = this.pricing;
    return Object.keys(best.missed).filter(
      (name) => best.missed[name]! * penalties[name]! > (tolerance / 2) * scaleOf(best),
    );
  }
}

/** How far a step aims and goes. Both grow when a step gains, and shrink when it does not. */
class Stride {
  static readonly FIRST_SHARE = 0.01;
  /** A warm solve's time grows with the distance. */
  static readonly FIRST_REACH = 0.3;
  /** Below the best value. */
  share = Stride.FIRST_SHARE;
  /** The share by which any one size may move. */
  reach = Stride.FIRST_REACH;

  constructor(private readonly leastShare: number) {}

  adapt({ share, part }: Proposal, hasGained: boolean): void {
    this.share = Math.max(this.leastShare, share * part * (hasGained ? 2 : 0.6));
    if (part < 1) this.reach = hasGained ? 2 * this.reach : Math.max(Stride.FIRST_REACH, this.reach / 2);
  }
}

function scaleOf(best: Estimate | undefined): number {
  const scale = Math.max(1, Math.abs(best?.value ?? 0));
  // The objective is falling for ever, which only the whole MILP can prove.
  if (scale > 1e15) throw new Unsuited();
  return scale;
}

function levelAt(best: Estimate | undefined, share: number, cutoff: number): number {
  return Math.min(best ? best.value - 0.9 * share * scaleOf(best) : INFINITY, cutoff);
}

/** At the limit of the solver's precision, a cut can fail to cut off the design that it was made for. */
function isStalled(trials: readonly Trial[], design: DesignPoint): boolean {
  const isSame = (value: number, place: number): boolean =>
    Math.abs(value - design[place]!) <= 1e-6 * Math.max(1, Math.abs(value));
  return trials.filter((trial) => trial.design.every(isSame)).length > 2 * MAX_PRICE_TRIES;
}
