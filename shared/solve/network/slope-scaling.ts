import { INFINITY } from "../../milp/program.ts";
import type { Weights } from "../../model/model.ts";
import { plantOf } from "../../model/problem.ts";
import type { Sizing, Technology } from "../../system/system.ts";
import { unlessTimedOut } from "../journal.ts";
import type { JointLp, Layout, Ways } from "./joint-lp.ts";

const MAX_SCALINGS = 8;
/** A change must gain this share of the value. */
const LEAST_GAIN = 1e-5;

/**
 * Decides what is built, on an LP that knows no fixed costs.
 *
 * Each fixed cost is spread over the size that the last solve gave, so that small plant and lightly used lines grow
 * dear and drop out (slope scaling). Then one technology after another is taken out or put in on trial. A layout
 * that it gives has one direction for each one-way line, and the true cost of its sizes in its `value`.
 */
export class SlopeScaling {
  private readonly optional: readonly Technology[];
  /** The largest new size that each has had, which stands for its size while it is not built. */
  private readonly seen: Record<string, number> = {};

  /** The best layout so far with each set of on/off units. */
  private readonly byUnits = new Map<string, Layout>();

  constructor(
    private readonly lp: JointLp,
    /** Technologies that stay out. */
    private readonly barred: readonly string[] = [],
  ) {
    this.optional = plantOf(lp.problem).filter(
      ({ name, sizing }) => sizing.segments.length > 0 && !barred.includes(name),
    );
  }

  /** The best layout that slope scaling finds from these sizes. The directions given are kept. */
  scale(from: Weights, ways: Ways = {}, rounds = MAX_SCALINGS): Layout | undefined {
    const rates = this.ratesBy((unit) => this.averageRate(unit, from));
    let best: Layout | undefined;
    for (let round = 0, last = INFINITY; round < rounds; round++) {
      const layout = this.priced(this.lp.solve({ rates: { ...rates }, shut: this.barred, ways }));
      if (!layout || Math.abs(last - layout.value) < LEAST_GAIN * Math.abs(layout.value)) break;
      if (!best || layout.value < best.value) best = layout;
      last = layout.value;
      // What has dropped out keeps the rate at which it did.
      for (const unit of this.builtIn(layout.sizes)) rates[unit.name] = this.averageRate(unit, layout.sizes);
    }
    return best && this.settle(best, ways);
  }

  /** Tries up to `trials` single changes, and keeps those that gain. */
  improve(start: Layout, trials: number): Layout {
    let best = start;
    const fixedCost = (unit: Technology): number => {
      const size = this.newSize(unit, best.sizes) || this.typicalSize(unit);
      return yearlyCost(unit.sizing, size) - size * marginalRate(unit.sizing, size);
    };
    const choices = this.optional.filter((unit) => fixedCost(unit) > 0);
    const attempt = (unit: Technology): void => {
      const isBuilt = this.newSize(unit, best.sizes) > 0;
      const rates = this.ratesBy((other) =>
        other === unit || this.newSize(other, best.sizes) > 0
          ? marginalRate(other.sizing, this.newSize(other, best.sizes) || this.typicalSize(other))
          : this.averageRate(other, best.sizes),
      );
      // Without a line, the others of its network may have to turn round.
      const ways = unit.kind === "line" ? {} : best.ways;
      const layout = this.priced(
        this.lp.solve({ rates, shut: [...this.barred, ...(isBuilt ? [unit.name] : [])], ways }),
      );
      const beats = (other: Layout | undefined): other is Layout =>
        other !== undefined && other.value < best.value - LEAST_GAIN * Math.abs(best.value);
      const settled = beats(layout) ? this.settle(layout) : undefined;
      if (beats(settled)) best = settled;
    };

    unlessTimedOut(() => {
      for (let left = trials, before: Layout | undefined; left > 0 && before !== best; ) {
        before = best;
        const built = this.builtIn(best.sizes).filter((unit) => choices.includes(unit));
        const share = (unit: Technology): number => fixedCost(unit) / this.newSize(unit, best.sizes);
        const out = this.oneOfEachRun(
          built.sort((a, b) => share(b) - share(a)),
          best,
        );
        const unbuilt = choices.filter((unit) => !built.includes(unit) && unit.kind !== "line");
        const into = unbuilt.sort((a, b) => (this.seen[b.name] ?? 0) - (this.seen[a.name] ?? 0));
        for (const unit of [...out, ...into.filter(({ name }) => this.seen[name])].slice(0, left)) {
          left--;
          attempt(unit);
        }
      }
    });
    return best;
  }

  /** The best layouts with other on/off units than this one's. The LP lets units cycle, so it may rank them wrongly. */
  rivalsOf(layout: Layout): Layout[] {
    const others = [...this.byUnits].filter(([units]) => units !== this.unitsOf(layout));
    return others.map(([, layout]) => layout).sort((a, b) => a.value - b.value);
  }

  /** Lines in a row through bare junctions stand or fall together, so one trial does for them all. */
  private oneOfEachRun(units: readonly Technology[], { sizes }: Layout): Technology[] {
    const kept: Technology[] = [];
    const tried = new Map<string, number>();
    for (const unit of units) {
      if (unit.kind !== "line") kept.push(unit);
      else {
        const size = sizes[unit.name]!;
        if (!unit.ends.some((end) => Math.abs((tried.get(end) ?? 0) - size) < 0.02 * size)) kept.push(unit);
        for (const end of unit.ends) tried.set(end, size);
      }
    }
    return kept;
  }

  /** Sizes what a layout has built at its marginal cost, and gives each one-way line one direction. */
  private settle(layout: Layout, given: Ways = {}): Layout | undefined {
    const built = this.builtIn(layout.sizes);
    const rates = this.ratesBy((unit) =>
      built.includes(unit)
        ? marginalRate(unit.sizing, this.newSize(unit, layout.sizes))
        : this.averageRate(unit, layout.sizes),
    );
    const solve = (ways: Ways, shut: readonly string[]): Layout | undefined =>
      this.priced(this.lp.solve({ rates, shut: [...this.barred, ...shut], ways }));
    let ways = { ...layout.ways, ...given };
    const alone = solve(
      ways,
      this.optional.filter((unit) => !built.includes(unit)).map(({ name }) => name),
    );
    if (alone?.missed.every((name) => layout.missed.includes(name))) return alone;

    // One direction for each line has cut something off, so more may be built.
    for (let wider = solve(ways, []); wider; wider = solve(ways, [])) {
      if (wider.undecided.length === 0) return wider;
      ways = { ...ways, ...wider.ways };
    }
    return undefined;
  }

  private priced(layout: Layout | undefined): Layout | undefined {
    if (!layout) return undefined;
    let plant = 0;
    for (const unit of this.builtIn(layout.sizes)) {
      const size = this.newSize(unit, layout.sizes);
      this.seen[unit.name] = Math.max(this.seen[unit.name] ?? 0, size);
      plant += yearlyCost(unit.sizing, size);
    }
    const priced = { ...layout, value: layout.running + this.lp.costWeight * plant };
    const known = this.byUnits.get(this.unitsOf(layout));
    if (layout.missed.length === 0 && !(known && known.value <= priced.value))
      this.byUnits.set(this.unitsOf(layout), priced);
    return priced;
  }

  private unitsOf({ sizes }: Layout): string {
    return `${this.builtIn(sizes).flatMap((unit) => (unit.kind === "converter" && unit.switches ? unit.name : []))}`;
  }

  private ratesBy(rate: (unit: Technology) => number): Record<string, number> {
    return Object.fromEntries(this.optional.map((unit) => [unit.name, rate(unit)]));
  }

  private averageRate(unit: Technology, sizes: Weights): number {
    const size = this.newSize(unit, sizes) || this.typicalSize(unit);
    return yearlyCost(unit.sizing, size) / size;
  }

  private typicalSize({ name, sizing }: Technology): number {
    const most = sizing.segments.at(-1)!.to;
    return this.seen[name] ?? (most < INFINITY && most > 0 ? most / 4 : 1);
  }

  private builtIn(sizes: Weights): Technology[] {
    return this.optional.filter((unit) => this.newSize(unit, sizes) > 0);
  }

  private newSize({ name, sizing }: Technology, sizes: Weights): number {
    const added = sizes[name]! - sizing.existing;
    return added > 1e-6 * Math.max(1, sizing.existing) ? added : 0;
  }
}

function segmentOf({ segments }: Sizing, size: number): Sizing["segments"][number] {
  return segments.find(({ to }) => size <= to) ?? segments.at(-1)!;
}

function marginalRate(sizing: Sizing, size: number): number {
  return segmentOf(sizing, size).perSize * (sizing.annuity + sizing.upkeepOfInvestment) + sizing.upkeepPerSize;
}

/** Of a new size above 0. Under the least size, that is paid for. */
export function yearlyCost(sizing: Sizing, size: number): number {
  const { from, fixed } = segmentOf(sizing, size);
  return Math.max(size, from) * marginalRate(sizing, size) + fixed * (sizing.annuity + sizing.upkeepOfInvestment);
}
