import { INFINITY } from "../../milp/program.ts";
import { unlessTimedOut } from "../journal.ts";
import { type Build, marginalRate, yearlyCost } from "./builds.ts";
import type { JointLp, Layout, Terms, Ways } from "./joint-lp.ts";

const MAX_SCALINGS = 8;
const SCALINGS_IN_TRIAL = 3;
/** A change must gain this share of the value. */
const LEAST_GAIN = 1e-5;

interface Opened extends Pick<Layout, "solve"> {
  readonly of: Layout;
  readonly rates: Readonly<Record<string, number>>;
}

/**
 * Decides what is built, on an LP that knows no fixed costs.
 *
 * Each fixed cost is spread over the size that the last solve gave, so that small plant and lightly used lines grow
 * dear and drop out (slope scaling). Then one build after another is taken out or put in on trial. A layout
 * that it gives has one direction for each one-way line, and the true cost of its sizes in its `value`.
 */
export class SlopeScaling {
  private readonly optional: readonly Build[];
  /** The largest new size that each has had, which stands for its size while it is not built. */
  private readonly seen: Record<string, number> = {};
  /** The latest of `Layout.idling` for each unit. Like a fixed cost, it does not grow with the size. */
  private readonly idling: Record<string, number> = {};
  /** One-way lines that the LP would run both ways, even at twice their fixed cost. */
  private readonly contested = new Set<string>();
  /** The best layout so far with each set of on/off units. */
  private readonly byUnits = new Map<string, Layout>();
  private open: Opened | undefined;

  constructor(
    private readonly lp: JointLp,
    /** Technologies that stay out. */
    private readonly barred: readonly string[] = [],
  ) {
    this.optional = lp.builds.filter(({ unit }) => !barred.includes(unit.name));
  }

  /** The best layout that slope scaling finds from another. The directions given are kept. */
  scale(from: Pick<Layout, "built" | "idling" | "missed">, ways: Ways = {}, rounds = MAX_SCALINGS): Layout | undefined {
    if (from.missed.length === 0) Object.assign(this.idling, from.idling);
    const rates = this.ratesBy((build) => this.averageRate(build, from));
    let best: Layout | undefined;
    for (let round = 0, last = INFINITY; round < rounds; round++) {
      const layout = this.solve({ rates: { ...rates }, ways });
      if (!layout || Math.abs(last - layout.value) < LEAST_GAIN * Math.abs(layout.value)) break;
      if (!best || layout.value < best.value) best = layout;
      last = layout.value;
      // What has dropped out keeps the rate at which it did.
      for (const build of this.builtIn(layout)) rates[build.key] = this.averageRate(build, layout);
    }
    for (const name of best?.undecided ?? []) this.contested.add(name);
    return best && this.settle(best, ways);
  }

  /** Tries up to `trials` single changes, and keeps those that gain. Lines that are `certain` are not taken out. */
  improve(start: Layout, trials: number, certain: readonly string[] = []): Layout {
    const stays = ({ unit }: Build): boolean =>
      unit.kind === "line" && certain.includes(unit.name) && !this.contested.has(unit.name);
    let best = start;
    /** Without these, something is missed. */
    const vital = new Set<Build>();
    unlessTimedOut(() => {
      for (let left = trials, before: Layout | undefined; left > 0 && before !== best; ) {
        before = best;
        for (const build of this.worthTrying(before)) {
          const hasChanged = Boolean(before.built[build.key]) !== Boolean(best.built[build.key]);
          if (vital.has(build) || stays(build) || hasChanged || left === 0) continue;
          left--;
          const layout = this.withOrWithout(build, best);
          if (layout?.missed.length !== 0) vital.add(build);
          const settled = beats(layout, best) ? this.settle(layout) : undefined;
          if (beats(settled, best)) best = settled;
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

  /** What is built, by how much its fixed cost is, and then the plant that some layout has built. */
  private worthTrying(layout: Layout): Build[] {
    const fixedCost = (build: Build): number =>
      this.sizeOf(build, layout) * (this.averageRate(build, layout) - this.marginalRate(build, layout));
    const choices = this.optional
      .filter((build) => fixedCost(build) > LEAST_GAIN * Math.abs(layout.value))
      .sort((a, b) => fixedCost(b) - fixedCost(a));
    const out = choices.filter(({ key }) => layout.built[key]);
    const turned = out.filter(({ unit }) => this.contested.has(unit.name));
    const into = choices.filter(({ key, unit }) => !layout.built[key] && unit.kind !== "line" && this.seen[key]);
    const switching = (builds: readonly Build[]): Build[] => builds.filter(({ unit }) => this.idling[unit.name]);
    return [...new Set([...turned, ...switching(out), ...switching(into), ...oneOfEachRun(out, layout), ...into])];
  }

  /** Whatever else the change calls for is scaled, for as long as that may gain. */
  private withOrWithout(changed: Build, from: Layout): Layout | undefined {
    const isPaid = (build: Build): boolean => build === changed || Boolean(from.built[build.key]);
    const open = this.opened(from);
    const rates = { ...open.rates, [changed.key]: this.marginalRate(changed, from) };
    const shut = from.built[changed.key] ? [changed.key] : [];
    const { [changed.unit.name]: _, ...ways } = this.contestedWays(from);
    let [best, near]: [Layout | undefined, Layout["solve"]] = [undefined, open.solve];
    for (let round = 0; round < SCALINGS_IN_TRIAL; round++) {
      const layout = this.solve({ rates: { ...rates }, shut, ways: { ...ways }, near });
      if (!layout) break;
      if (!best || layout.value < best.value || best.undecided.length > 0) best = layout;
      let underpaid = 0;
      for (const build of this.builtIn(layout).filter((each) => !isPaid(each))) {
        const rate = this.averageRate(build, layout);
        underpaid += Math.max(0, rate - rates[build.key]!) * layout.built[build.key]!;
        rates[build.key] = rate;
      }
      for (const name of layout.undecided) {
        ways[name] = layout.ways[name]!;
        if (from.ways[name] !== undefined) this.contested.add(name);
      }
      if (underpaid + layout.undecided.length === 0 || layout.value - underpaid >= from.value) break;
      near = layout.solve;
    }
    return best;
  }

  /** The LP from which each trial of a layout differs by one change, and so by few pivots: all that it lacks is on offer. */
  private opened(layout: Layout): Opened {
    if (this.open?.of === layout) return this.open;
    const rates = this.ratesAround(layout);
    const { solve } = this.solve({ rates, ways: this.contestedWays(layout), near: layout.solve }) ?? layout;
    this.open = { of: layout, rates, solve };
    return this.open;
  }

  /** The directions that a trial keeps. Other lines may have to turn round. */
  private contestedWays({ ways }: Layout): Record<string, number> {
    return Object.fromEntries(Object.entries(ways).filter(([name]) => this.contested.has(name)));
  }

  /** What a layout has is paid for already. */
  private ratesAround(layout: Layout): Record<string, number> {
    return this.ratesBy((build) =>
      layout.built[build.key] ? this.marginalRate(build, layout) : this.averageRate(build, layout),
    );
  }

  /** Sizes what a layout has built at its marginal cost, and gives each one-way line one direction. */
  private settle(layout: Layout, given: Ways = {}): Layout | undefined {
    const rates = this.ratesAround(layout);
    const solve = (ways: Ways, shut: readonly string[]): Layout | undefined =>
      this.solve({ rates, shut, ways, near: layout.solve });
    let ways = { ...layout.ways, ...given };
    const alone = solve(
      ways,
      this.optional.flatMap(({ key }) => (layout.built[key] ? [] : key)),
    );
    if (alone?.missed.every((name) => layout.missed.includes(name))) return alone;

    // One direction for each line has cut something off, so more may be built.
    for (let wider = solve(ways, []); wider; wider = solve(ways, [])) {
      if (wider.undecided.length === 0) return wider;
      ways = { ...ways, ...wider.ways };
    }
    return undefined;
  }

  /** The layout under these terms, valued at what it truly costs. */
  private solve({ shut = [], ...terms }: Terms): Layout | undefined {
    const barred = this.lp.builds.flatMap(({ key, unit }) => (this.barred.includes(unit.name) ? key : []));
    const layout = this.lp.solve({ ...terms, shut: [...barred, ...shut] });
    if (!layout) return undefined;
    // Where something is missed, the duals are those of its penalty.
    if (layout.missed.length === 0) Object.assign(this.idling, layout.idling);
    let value = Object.keys(layout.idling).reduce((sum, name) => sum + (this.idling[name] ?? 0), layout.running);
    for (const { key, unit } of this.builtIn(layout)) {
      this.seen[key] = Math.max(this.seen[key] ?? 0, layout.built[key]!);
      value += this.lp.costWeight * yearlyCost(unit.sizing, layout.built[key]!);
    }
    const priced = { ...layout, value };
    const known = this.byUnits.get(this.unitsOf(layout));
    if (layout.missed.length === 0 && !(known && known.value <= value)) this.byUnits.set(this.unitsOf(layout), priced);
    return priced;
  }

  private unitsOf(layout: Layout): string {
    return `${this.builtIn(layout).flatMap(({ unit }) => (unit.kind === "converter" && unit.switches ? unit.name : []))}`;
  }

  private ratesBy(rate: (build: Build) => number): Record<string, number> {
    return Object.fromEntries(this.optional.map((build) => [build.key, rate(build)]));
  }

  private averageRate(build: Build, layout: Pick<Layout, "built">): number {
    const { name, sizing } = build.unit;
    const size = this.sizeOf(build, layout);
    return (this.lp.costWeight * yearlyCost(sizing, size) + (this.idling[name] ?? 0)) / size;
  }

  private marginalRate(build: Build, layout: Layout): number {
    return this.lp.costWeight * marginalRate(build.unit.sizing, this.sizeOf(build, layout));
  }

  /** Its new size in the layout, or else a typical one. */
  private sizeOf({ key, unit }: Build, { built }: Pick<Layout, "built">): number {
    const most = unit.sizing.segments.at(-1)!.to;
    return built[key] ?? this.seen[key] ?? (most < INFINITY && most > 0 ? most / 4 : 1);
  }

  private builtIn({ built }: Layout): Build[] {
    return this.optional.filter(({ key }) => built[key]);
  }
}

function beats(layout: Layout | undefined, other: Layout): layout is Layout {
  return layout !== undefined && layout.value < other.value - LEAST_GAIN * Math.abs(other.value);
}

/** Lines in a row through bare junctions stand or fall together, so one trial does for them all. */
function oneOfEachRun(builds: readonly Build[], { built }: Layout): Build[] {
  const tried = new Map<string, number>();
  return builds.filter(({ key, unit }) => {
    const [size, ends] = [built[key]!, unit.kind === "line" ? unit.ends : []];
    const isNew = !ends.some((end) => Math.abs((tried.get(end) ?? 0) - size) < 0.02 * size);
    for (const end of ends) tried.set(end, size);
    return isNew;
  });
}
