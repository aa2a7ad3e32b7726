import { INFINITY } from "../../milp/program.ts";
import { IMBALANCE } from "../../model/model.ts";
import type { System } from "../../system/system.ts";
import { type Journal, TimedOut } from "../journal.ts";
import { Unsuited } from "../stage.ts";
import { type Dispatched, Dispatcher, relaxedOnOff, type Saved } from "./dispatch.ts";
import { Dormancy, needsDormancy } from "./dormant.ts";
import { type Estimate, Master, type Region } from "./master.ts";
import { firstPenalties, type Penalties, pricedObjective, raised, typicalRate, type Weights } from "./prices.ts";

export interface Node extends Region {
  /** Proven for every true solution in the region. */
  bound: number;
  readonly solved: Dispatched[];
  best?: Estimate | undefined;
}

interface Aim {
  /** A bound that is high enough. */
  readonly cutoff?: number;
  /** The count of dispatch solves at which to stop in any case. */
  readonly budget?: number;
  /** Stop once the best design is found among those with its cost segments, whatever the bound. */
  readonly isLocal?: boolean;
}

/** A step aims this share below the best value. The share grows when a step gains, and shrinks when it does not. */
const FIRST_STRIDE = 0.01;
/** No step moves a size by more than this share at first, since a warm solve's time grows with the distance. */
const FIRST_REACH = 0.3;
const GROW = 2;
const SHRINK = 0.6;
/** The most by which a cap's price is multiplied or divided between two dispatch solves, at first. */
const PRICE_STEP = 1.15;
const MAX_PRICE_TRIES = 6;
const MAX_RAISES = 12;
const MAX_STEPS_IN_A_NODE = 200;

/** Sizes with on/off relaxed, by Benders cuts and the level method. */
export class Sizer {
  readonly master: Master;
  readonly dispatcher: Dispatcher;
  penalties: Penalties;
  dispatches = 0;
  private raises = 0;
  private hasTraced = false;
  private isSure = false;
  private readonly dormancy: Dormancy | undefined;
  private prices: Weights;

  constructor(
    private readonly system: System,
    private readonly journal: Journal,
    expectedCapPrices: Weights | undefined,
  ) {
    this.master = new Master(system);
    this.dispatcher = new Dispatcher(system, this.master.designColumns);
    if (needsDormancy(relaxedOnOff(system))) this.dormancy = new Dormancy(system);
    this.penalties = firstPenalties(system, expectedCapPrices);
    this.prices = expectedCapPrices ?? {};
  }

  /** Raises a node's bound to the cutoff, or else to within `tolerance` of the best design in it. */
  converge(
    node: Node,
    start: readonly number[],
    tolerance: number,
    { cutoff = INFINITY, budget = INFINITY, isLocal = false }: Aim = {},
  ): void {
    let [stride, reach] = [FIRST_STRIDE, FIRST_REACH];
    let solvedBeforeRaise = 0;
    try {
      for (let count = 0; count < MAX_STEPS_IN_A_NODE && node.bound < cutoff && this.dispatches < budget; count++) {
        const { best } = node;
        const scale = Math.max(1, Math.abs(best?.value ?? 0));
        if (scale > 1e15) throw new Unsuited();
        const levelAt = (share: number): number => Math.min(best ? best.value - 0.9 * share * scale : INFINITY, cutoff);
        const missed = Object.keys(best?.missed ?? {}).filter(
          (name) => best!.missed[name]! * this.penalties[name]! > (tolerance / 2) * scale,
        );

        // The next design is the nearest for which the cuts still promise the level. It keeps the best design's cost
        // segments while any such design does, since that takes only an LP and a short step.
        const { design, share, part } = this.journal.step("step", () => {
          for (let share = stride; best; share = Math.max(tolerance, share / 3)) {
            const goal = this.master.nearest(node, best.design, levelAt(share), "same segments");
            if (goal) return { ...this.master.partWay(best.design, goal, reach), share };
            if (share <= tolerance) break;
          }
          if (best && isLocal && missed.length === 0) return { share: tolerance, part: 1 };
          return {
            design: this.master.nearest(node, best?.design ?? start, levelAt(tolerance)),
            share: tolerance,
            part: 1,
          };
        });
        const level = part < 1 ? best!.value + part * (levelAt(share) - best!.value) : levelAt(share);
        if (!design) {
          this.updateBound(node);
          if (missed.length === 0 || level === cutoff || node.bound === INFINITY) return;
          this.raise(missed);
          solvedBeforeRaise = node.solved.length;
          if (this.raises > 2 && !this.isFeasible(node, best!.design)) node.bound = INFINITY;
          else this.estimate(node, best!.design);
          stride = FIRST_STRIDE;
          continue;
        }
        // At the limit of the solver's precision, a cut can fail to cut off the design that it was made for.
        const repeats = node.solved.slice(solvedBeforeRaise).filter((solved) => isSame(solved.design, design));
        if (repeats.length > 2 * MAX_PRICE_TRIES) break;
        const halfway = best ? (level + best.value) / 2 : INFINITY;
        this.estimate(node, design, level === cutoff ? cutoff + tolerance * scale : halfway);
        // At a size of 0 any duals will do, and arbitrary ones make building it look like a fortune. The basis from
        // a solve with a trace of everything has true ones, and later solves keep that part of it.
        if (!this.hasTraced && !this.dormancy && design.some((value) => value > 0)) {
          this.hasTraced = true;
          const weights = pricedObjective(this.system, this.prices, this.penalties);
          this.dispatch(node, this.master.withTraces(design), weights);
        }
        const hasGained = node.best!.value < halfway;
        if (best) stride = Math.max(tolerance, share * part * (hasGained ? GROW : SHRINK));
        if (part < 1) reach = hasGained ? GROW * reach : Math.max(FIRST_REACH, reach / GROW);
      }
      this.updateBound(node);
    } catch (error) {
      if (error instanceof TimedOut) this.journal.within(undefined, () => this.updateBound(node));
      throw error;
    }
  }

  /** Takes the caps' prices from a true design, and keeps to them unless a design needs others. */
  expect(capPrices: Weights): void {
    [this.prices, this.isSure] = [capPrices, true];
    const penalties = Object.entries(firstPenalties(this.system, capPrices));
    this.penalties = Object.fromEntries(
      penalties.map(([name, price]) => [name, Math.max(price, this.penalties[name]!)]),
    );
  }

  updateBound(node: Node): void {
    node.bound = Math.max(
      node.bound,
      this.journal.step("bound", () => this.master.lowest(node)),
    );
  }

  raise(missed: readonly string[]): void {
    if (++this.raises > MAX_RAISES) throw new Unsuited();
    this.penalties = raised(this.system, this.penalties, missed);
  }

  /** Penalties alone cannot show that nothing works. Cuts from minimising only what is missed can. */
  private isFeasible(node: Node, start: readonly number[]): boolean {
    const caps = Object.entries(this.system.objective.caps);
    const penalties = firstPenalties(this.system);
    const isBroken = ({ design, totals }: Dispatched, name: string, cap: number): boolean =>
      totals[name]! + this.master.designPart(name, design) > cap + 1e-4 * Math.max(1, Math.abs(cap));
    let design: readonly number[] | undefined = start;
    let broken: string[] = [];
    for (let count = 0; design && count < 60; count++) {
      const weights = Object.fromEntries([IMBALANCE, ...broken].map((name) => [name, penalties[name]!]));
      const dispatched = this.dispatch(node, design, weights);
      const now = caps.filter(([name, cap]) => isBroken(dispatched, name, cap)).map(([name]) => name);
      if (now.length === 0 && dispatched.totals[IMBALANCE]! < 1e-6) return true;
      broken = [...new Set([...broken, ...now])];
      const centre: readonly number[] = design;
      design = this.journal.step("step", () => this.master.nearest(node, centre));
    }
    return design !== undefined;
  }

  /**
   * Solves a design's dispatch until that either rules the design out or improves on the best, by `target`.
   * One solve mostly does. Where the cap's price was wrong for this design, it does neither and the price is moved.
   */
  private estimate(node: Node, design: readonly number[], target = INFINITY): void {
    const { system, master, penalties, journal } = this;
    const { minimize, caps } = system.objective;
    const first = node.solved.length;
    let { prices } = this;
    for (let tries = 1; ; tries++) {
      const weights = pricedObjective(system, prices, penalties);
      const dispatched = this.dispatch(node, design, weights);
      node.solved.push(dispatched);
      node.best = journal.step("blend", () => master.blend(node, node.solved, penalties));
      if (!node.best) throw new Unsuited();

      const total = (name: string): number => dispatched.totals[name]! + master.designPart(name, design);
      const atLeast = Object.entries(prices).reduce(
        (sum, [name, price]) => sum + price * (total(name) - caps[name]!),
        total(minimize) + penalties[IMBALANCE]! * total(IMBALANCE),
      );
      if (atLeast >= target || node.best.value <= target || tries >= MAX_PRICE_TRIES) break;
      const own = journal.step("blend", () => master.blend(node, node.solved.slice(first), penalties));
      prices = this.towards(prices, own?.capPrices ?? prices, PRICE_STEP ** (2 ** tries));
    }
    // A new price costs a warm solve most of its lead.
    if (this.isSure && prices === this.prices) return;
    // A price that has been tried on the way is no leap.
    const { capPrices } = node.best;
    const from = Object.entries(capPrices).map(([name, goal]) => {
      const tried = [this.prices[name] ?? 0, prices[name] ?? 0];
      return [name, Math.min(Math.max(goal, Math.min(...tried)), Math.max(...tried))];
    });
    this.prices = this.towards(Object.fromEntries(from), capPrices, PRICE_STEP);
  }

  /** A blend's prices leap while it has few dispatches to mix, so each is followed by no more than a factor. */
  private towards(now: Weights, wanted: Weights, factor: number): Weights {
    const { system } = this;
    const moved = Object.entries(wanted).map(([name, goal]) => {
      const price = now[name] ?? 0;
      const least = (0.05 * typicalRate(system, system.objective.minimize)) / typicalRate(system, name);
      return [
        name,
        Math.min(Math.max(goal, price / factor < least ? 0 : price / factor), Math.max(price, least) * factor),
      ];
    });
    return Object.fromEntries(moved);
  }

  private dispatch({ ceilings }: Node, design: readonly number[], weights: Weights): Dispatched {
    const dormant = this.dormancy?.next(this.master.sizesOf(design)) ?? [];
    const traced = this.master.withTraces(design);
    const dispatched = this.journal.step<Dispatched | undefined, Saved>("dispatch", (attempt) =>
      this.dispatcher.evaluate({ design, ceilings, weights, dormant, traced }, attempt),
    );
    if (!dispatched) throw new Unsuited();
    this.dispatches++;
    this.master.cuts.push(dispatched.cut);
    return dispatched;
  }
}

function isSame(a: readonly number[], b: readonly number[]): boolean {
  return a.every((value, column) => Math.abs(value - b[column]!) <= 1e-6 * Math.max(1, Math.abs(value)));
}
