import { INFINITY } from "../../milp/program.ts";
import type { Sizing, Technology } from "../../system/system.ts";
import type { Weights } from "../decomposed/prices.ts";
import { unlessTimedOut } from "../journal.ts";
import type { Sketch, Ways, WholeLp } from "./whole-lp.ts";

/** A sketch in which every one-way line has one direction. Its `value` has the true cost of its sizes. */
export type Shape = Sketch;

const MAX_SCALINGS = 8;
/** A change must gain this share of the value. */
const LEAST_GAIN = 1e-5;

/**
 * Decides what is built, on an LP that knows no fixed costs.
 *
 * Each fixed cost is spread over the size that the last solve gave, so that small plant and lightly used lines grow
 * dear and drop out (slope scaling). Then one technology after another is taken out or put in on trial.
 */
export class Shaper {
  private readonly optional: readonly Technology[];
  /** The largest new size that each has had, which stands for its size while it is not built. */
  private readonly seen: Record<string, number> = {};

  /** The best sketch so far with each set of on/off units. */
  private readonly byUnits = new Map<string, Sketch>();

  constructor(
    private readonly lp: WholeLp,
    /** Technologies that stay out. */
    private readonly barred: readonly string[] = [],
  ) {
    this.optional = lp.system.technologies.filter(
      ({ name, sizing }) => sizing.segments.length > 0 && !barred.includes(name),
    );
  }

  /** The best shape that slope scaling finds from these sizes. The directions given are kept. */
  scale(from: Weights, ways: Ways = {}, rounds = MAX_SCALINGS): Shape | undefined {
    const rates = this.ratesBy((unit) => this.averageRate(unit, from));
    let best: Sketch | undefined;
    for (let round = 0, last = INFINITY; round < rounds; round++) {
      const sketch = this.priced(this.lp.solve({ rates: { ...rates }, shut: this.barred, ways }));
      if (!sketch || Math.abs(last - sketch.value) < LEAST_GAIN * Math.abs(sketch.value)) break;
      if (!best || sketch.value < best.value) best = sketch;
      last = sketch.value;
      // What has dropped out keeps the rate at which it did.
      for (const unit of this.builtIn(sketch.sizes)) rates[unit.name] = this.averageRate(unit, sketch.sizes);
    }
    return best && this.settle(best, ways);
  }

  /** Tries up to `trials` single changes, and keeps those that gain. */
  improve(start: Shape, trials: number): Shape {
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
      const sketch = this.priced(
        this.lp.solve({ rates, shut: [...this.barred, ...(isBuilt ? [unit.name] : [])], ways }),
      );
      const beats = (other: Sketch | undefined): other is Sketch =>
        other !== undefined && other.value < best.value - LEAST_GAIN * Math.abs(best.value);
      const settled = beats(sketch) ? this.settle(sketch) : undefined;
      if (beats(settled)) best = settled;
    };

    unlessTimedOut(() => {
      for (let left = trials, before: Shape | undefined; left > 0 && before !== best; ) {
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

  /** The best sketches with other on/off units than this one's. The LP lets units cycle, so it may rank them wrongly. */
  rivalsOf(shape: Shape): Sketch[] {
    const others = [...this.byUnits].filter(([units]) => units !== this.unitsOf(shape));
    return others.map(([, sketch]) => sketch).sort((a, b) => a.value - b.value);
  }

  /** Lines in a row through bare junctions stand or fall together, so one trial does for them all. */
  private oneOfEachRun(units: readonly Technology[], { sizes }: Shape): Technology[] {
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

  /** Sizes what a sketch has built at its marginal cost, and gives each one-way line one direction. */
  private settle(sketch: Sketch, given: Ways = {}): Shape | undefined {
    const built = this.builtIn(sketch.sizes);
    const rates = this.ratesBy((unit) =>
      built.includes(unit)
        ? marginalRate(unit.sizing, this.newSize(unit, sketch.sizes))
        : this.averageRate(unit, sketch.sizes),
    );
    const solve = (ways: Ways, shut: readonly string[]): Sketch | undefined =>
      this.priced(this.lp.solve({ rates, shut: [...this.barred, ...shut], ways }));
    let ways = { ...sketch.ways, ...given };
    const alone = solve(
      ways,
      this.optional.filter((unit) => !built.includes(unit)).map(({ name }) => name),
    );
    if (alone?.missed.every((name) => sketch.missed.includes(name))) return alone;

    // One direction for each line has cut something off, so more may be built.
    for (let wider = solve(ways, []); wider; wider = solve(ways, [])) {
      if (wider.undecided.length === 0) return wider;
      ways = { ...ways, ...wider.ways };
    }
    return undefined;
  }

  private priced(sketch: Sketch | undefined): Sketch | undefined {
    if (!sketch) return undefined;
    let plant = 0;
    for (const unit of this.builtIn(sketch.sizes)) {
      const size = this.newSize(unit, sketch.sizes);
      this.seen[unit.name] = Math.max(this.seen[unit.name] ?? 0, size);
      plant += yearlyCost(unit.sizing, size);
    }
    const priced = { ...sketch, value: sketch.running + this.lp.costWeight * plant };
    const known = this.byUnits.get(this.unitsOf(sketch));
    if (sketch.missed.length === 0 && !(known && known.value <= priced.value))
      this.byUnits.set(this.unitsOf(sketch), priced);
    return priced;
  }

  private unitsOf({ sizes }: Sketch): string {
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
