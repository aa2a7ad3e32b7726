import { isWithinGap } from "../../milp/program.ts";
import { IMBALANCE } from "../../model/balance.ts";
import { type Penalties, pricedObjective } from "../../model/caps.ts";
import type { DesignPoint } from "../../model/design.ts";
import type { Weights } from "../../model/model.ts";
import type { Problem } from "../../model/problem.ts";
import type { Journal } from "../journal.ts";
import { firstPenalties, namesAbove, raised, typicalRate } from "../penalties.ts";
import { Unsuited } from "../stage.ts";
import type { CutGenerator } from "./cut-generator.ts";
import type { Master, Trial } from "./master.ts";
import type { Node } from "./tree.ts";

/** The most by which a cap's price is multiplied or divided between two trials, at first. */
const PRICE_STEP = 1.15;
export const MAX_PRICE_TRIES = 6;
const MAX_RAISES = 12;

/** Lagrangian relaxation of the caps: runs designs with a price on each, and moves those prices to where they belong. */
export class CapPricing {
  penalties: Penalties;
  raises = 0;
  private prices: Weights;
  /** Whether the prices are those of a true design. */
  private areKnown = false;

  constructor(
    private readonly problem: Problem,
    private readonly master: Master,
    private readonly generator: CutGenerator,
    private readonly journal: Journal,
    expected: Weights | undefined,
  ) {
    this.penalties = firstPenalties(problem, expected);
    this.prices = expected ?? {};
  }

  /** Takes the caps' prices from a true design, and keeps to them unless a design needs others. */
  expect(capPrices: Weights): void {
    [this.prices, this.areKnown] = [capPrices, true];
    const penalties = Object.entries(firstPenalties(this.problem, capPrices));
    this.penalties = Object.fromEntries(
      penalties.map(([name, price]) => [name, Math.max(price, this.penalties[name]!)]),
    );
  }

  raise(missed: readonly string[]): void {
    if (++this.raises > MAX_RAISES) throw new Unsuited();
    this.penalties = raised(this.problem, this.penalties, missed);
  }

  run({ ceilings }: Node, design: DesignPoint, prices = this.prices): Trial {
    return this.generator.run(design, ceilings, pricedObjective(this.problem.objective, prices, this.penalties));
  }

  /**
   * Runs a design until that either rules it out or improves on the node's best, by `target`.
   * One trial mostly does. Where a cap's price was wrong for this design, it does neither and the price is moved.
   */
  estimate(node: Node, design: DesignPoint, target = Number.POSITIVE_INFINITY): void {
    const blend = (trials: readonly Trial[]) =>
      this.journal.step("blend", () => this.master.blend(node, trials, this.penalties));
    const first = node.trials.length;
    let { prices } = this;
    for (let tries = 1; ; tries++) {
      const trial = this.run(node, design, prices);
      node.trials.push(trial);
      const before = node.best;
      node.best = blend(node.trials);
      if (!node.best) throw new Unsuited();
      // Those of the built plant's own LP are exact, where a mix of one trial cannot tell what a cap is worth.
      if (before && node.sizedAt !== undefined && isWithinGap(node.sizedAt, node.best.value, 0))
        node.best = { ...node.best, capPrices: before.capPrices };
      if (this.lagrangian(trial, prices) >= target || node.best.value <= target || tries >= MAX_PRICE_TRIES) break;
      prices = this.towards(prices, blend(node.trials.slice(first))?.capPrices ?? prices, PRICE_STEP ** (2 ** tries));
    }
    // A new price costs a warm solve most of its lead.
    if (!this.areKnown || prices !== this.prices) this.follow(node.best.capPrices, prices);
  }

  /** Finds the best sizes for the plant that a design builds, and takes the caps' prices from them. False if it cannot. */
  size(node: Node, design: DesignPoint): boolean {
    const sized = this.generator.size(node, { design, capPrices: this.prices }, this.penalties);
    if (!sized) return false;
    const missed = namesAbove(sized.missed, 1e-7);
    // The first penalties are low, and cuts that are drawn under too low ones are wasted.
    if (missed.length > 0 && this.raises === 0) {
      this.raise(missed);
      return this.size(node, design);
    }
    if (missed.length === 0) this.expect(sized.capPrices);
    else this.prices = sized.capPrices;
    node.trials.push(sized.trial);
    const best = this.journal.step("blend", () => this.master.blend(node, node.trials, this.penalties));
    if (!best) throw new Unsuited();
    node.best = { ...best, capPrices: sized.capPrices };
    node.sizedAt = best.value;
    return true;
  }

  /** Penalties alone cannot show that nothing works. Cuts from minimising only what is missed can. */
  isFeasible(node: Node, start: DesignPoint): boolean {
    const caps = Object.entries(this.problem.objective.caps);
    const penalties = firstPenalties(this.problem);
    const broken = new Set<string>();
    let design: DesignPoint | undefined = start;
    for (let count = 0; design && count < 60; count++) {
      const weights = Object.fromEntries([IMBALANCE, ...broken].map((name) => [name, penalties[name]!]));
      const trial = this.generator.run(design, node.ceilings, weights);
      const now = caps.filter(
        ([name, cap]) => this.master.totalOf(trial, name) > cap + 1e-4 * Math.max(1, Math.abs(cap)),
      );
      if (now.length === 0 && trial.totals[IMBALANCE]! < 1e-6) return true;
      for (const [name] of now) broken.add(name);
      design = this.journal.step("step", () => this.master.nearest(node, trial.design));
    }
    return design !== undefined;
  }

  /** What a trial's design is worth at the least. */
  private lagrangian(trial: Trial, prices: Weights): number {
    const { minimize, caps } = this.problem.objective;
    const total = (name: string): number => this.master.totalOf(trial, name);
    return Object.entries(prices).reduce(
      (sum, [name, price]) => sum + price * (total(name) - caps[name]!),
      total(minimize) + this.penalties[IMBALANCE]! * total(IMBALANCE),
    );
  }

  /** A price that has been tried on the way is no leap, so the step starts from the nearest of those. */
  private follow(wanted: Weights, tried: Weights): void {
    const from = Object.entries(wanted).map(([name, goal]) => {
      const ends = [this.prices[name] ?? 0, tried[name] ?? 0];
      return [name, Math.min(Math.max(goal, Math.min(...ends)), Math.max(...ends))];
    });
    this.prices = this.towards(Object.fromEntries(from), wanted, PRICE_STEP);
  }

  /** A blend's prices leap while it has few trials to mix, so each is followed by no more than a factor. */
  private towards(now: Weights, wanted: Weights, factor: number): Weights {
    const { problem } = this;
    const moved = Object.entries(wanted).map(([name, goal]) => {
      const price = now[name] ?? 0;
      const least = (0.05 * typicalRate(problem, problem.objective.minimize)) / typicalRate(problem, name);
      return [
        name,
        Math.min(Math.max(goal, price / factor < least ? 0 : price / factor), Math.max(price, least) * factor),
      ];
    });
    return Object.fromEntries(moved);
  }
}
