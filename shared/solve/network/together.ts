import { SMALL_MILP, solveExactly } from "../../milp/exact.ts";
import { Linear } from "../../milp/linear.ts";
import { type Fixing, INFINITY, minimising, narrowed, withColumns, withRows } from "../../milp/program.ts";
import type { Hours } from "../../model/hub.ts";
import { directionsIn } from "../../model/line.ts";
import type { Model } from "../../model/model.ts";
import type { System, Technology } from "../../system/system.ts";
import { modelSize, onLongerSteps } from "../../time/coarse.ts";
import { makeTimeline } from "../../time/timeline.ts";
import { steepPrice, underPrice } from "../decomposed/cleanest.ts";
import { relaxedOnOff } from "../decomposed/dispatch.ts";
import { chooseHours, fixedUnits, withSizes } from "../decomposed/hours.ts";
import { headFrom } from "../decomposed/lesson.ts";
import { Master } from "../decomposed/master.ts";
import { firstPenalties, type Penalties, pricedObjective, raised } from "../decomposed/prices.ts";
import { Realiser } from "../decomposed/realise.ts";
import type { Found } from "../decomposed/search.ts";
import type { Journal } from "../journal.ts";
import { stage } from "../stage.ts";
import { aimsAtImpact, type Task } from "../strategy.ts";
import { type Shape, Shaper, yearlyCost } from "./shape.ts";
import { RELAXATION } from "./topology.ts";
import { type Sketch, WholeLp } from "./whole-lp.ts";

/** What is built is decided on about this many steps. */
const SHAPING_STEPS = 60;
/** A candidate of an evolutionary search needs few, since that search tries such changes itself. */
const TRIALS = { alone: 40, candidate: 6 };
/** In steps × technologies. */
const [SMALL_NETWORK, LARGE_NETWORK] = [2000, 30_000];
/** Other shapes are realised too, up to this many, and to the size of a large network in all. */
const MAX_RIVALS = 6;
/** Rounds of choosing hours and shaping again that may end with a demand or a cap missed. */
const MAX_MISSES = 4;
/**
 * Slope scalings for the first and the last shape and in each round between, and true designs to go through. A round of
 * hours gains ten times what a scaling does. On a large network each LP takes half a minute.
 */
const EFFORT = {
  small: { atEnds: 4, between: 4, designs: 10 },
  medium: { atEnds: 2, between: 1, designs: 10 },
  large: { atEnds: 2, between: 2, designs: 2 },
};
/** A rival is given up once it is this share dearer than another shape was after as many rounds. */
const BEHIND = 0.005;
const MAX_RAISES = 4;

/**
 * Cuts need a solve or two for each size, and a network has hundreds. So this keeps sizes and operation together in one
 * LP, decides on it what is built, and then chooses the hours. The bound is that LP's. See docs/solver.md.
 */
export function together(task: Task, journal: Journal): Found {
  const { system } = task;
  const relaxation = (of: System): Sketch | undefined =>
    stage(() =>
      journal.withinShare(0.4, () =>
        new WholeLp(relaxedOnOff(of), { covered: fixedUnits(of) }, firstPenalties(of), journal).use((lp) =>
          lp.solve({ needsNoBasis: modelSize(of) > LARGE_NETWORK }),
        ),
      ),
    );
  const relaxed = relaxation(system);
  const bound = relaxed?.value ?? -INFINITY;
  if (!aimsAtImpact(task)) return { searches: [], bound, best: design(task, relaxed, journal) };

  const { caps } = system.objective;
  const cheapest = relaxation(sketched({ ...system, objective: { minimize: "cost", caps } }));
  const { price, floor } = steepPrice(system, cheapest?.value ?? 0, relaxed?.value ?? 0);
  return {
    searches: [],
    bound,
    best: design({ system: underPrice(system, price, floor), topology: task.topology }, undefined, journal),
  };
}

/** Linking the days would take more rows than the steps do. Stores are offered again on the real steps. */
function sketched(real: System, isLinked = false): System {
  const { typicalDays } = real.time;
  const unlinked = typicalDays &&
    !isLinked && { ...real.time, typicalDays: { ...typicalDays, mode: "independent" as const } };
  const system = unlinked ? { ...real, time: unlinked } : real;
  return onLongerSteps(system, makeTimeline(system).steps.count, SHAPING_STEPS) ?? system;
}

function design(task: Task, relaxed: Sketch | undefined, journal: Journal): Found["best"] {
  const { system } = task;
  const master = new Master(system);
  const realiser = new Realiser(task, master, journal);
  let penalties = firstPenalties(system);

  const isCandidate = task.topology !== undefined && task.topology !== RELAXATION;
  let shape: Shape | undefined;
  let rivals: Shape[] = [];
  const findShape = (): void => {
    for (let raises = 0; raises <= MAX_RAISES && (raises === 0 || shape?.missed.length); raises++) {
      if (shape) penalties = raised(system, penalties, shape.missed);
      shape = new WholeLp(relaxedOnOff(sketched(system, raises > 1)), {}, penalties, journal).use((lp) => {
        const shaper = new Shaper(lp);
        const from = relaxed ?? lp.solve({});
        const scaled = from && shaper.scale(from.sizes);
        if (scaled?.missed.length !== 0) return scaled;
        const improved = shaper.improve(scaled, isCandidate ? TRIALS.candidate : TRIALS.alone);
        rivals = shaper.rivalsOf(improved);
        return improved;
      });
    }
  };
  stage(() => journal.withinShare(0.4, findShape));
  const affordable = Math.min(MAX_RIVALS, Math.floor(LARGE_NETWORK / modelSize(system)));
  const tried = rivals.slice(0, isCandidate || system.solver.onOff !== "exact" ? 0 : affordable);
  const race: Race = { master, realiser, pace: [] };
  for (const each of shape ? [shape, ...tried] : []) stage(() => realise(system, each, penalties, race, journal));

  const { fallback } = headFrom(task.lessons ?? [], system.objective);
  if (!realiser.best && fallback)
    stage(() => realiser.offer(fallback, raised(system, penalties, Object.keys(penalties))));
  return realiser.best;
}

/** What the shapes of one solve share. */
interface Race {
  readonly master: Master;
  readonly realiser: Realiser;
  /** The best value that any shape had with its first true design, its second, and so on. */
  readonly pace: number[];
}

/** Plant that does not switch stays on offer, since the hours may need a store or a boiler that the relaxation did not. */
function realise(system: System, first: Shape, firstPenalties: Penalties, race: Race, journal: Journal): void {
  const { master, realiser, pace } = race;
  const isExact = system.solver.onOff === "exact";
  const switches = (unit: Technology): boolean => isExact && unit.kind === "converter" && unit.switches;
  const size = modelSize(system);
  const effort = size > LARGE_NETWORK ? EFFORT.large : size > SMALL_NETWORK ? EFFORT.medium : EFFORT.small;
  let penalties = firstPenalties;
  const reshape = (from: Shape, hours: Hours | undefined, scalings: number): Shape | undefined => {
    const without = system.technologies
      .filter((unit) => from.sizes[unit.name] === 0 && (unit.kind === "line" || switches(unit)))
      .map(({ name }) => name);
    const lp = new WholeLp(hours ? system : relaxedOnOff(system), { without, hours }, penalties, journal);
    return lp.use(() => new Shaper(lp, without).scale(from.sizes, from.ways, scalings));
  };
  const offer = (shape: Shape | undefined, hours: Hours | undefined): Pick<Shape, "missed" | "value"> | undefined => {
    const design = shape && columnsOf(master.model, shape, journal);
    return design && (realiser.offer({ design, hours, capPrices: shape.capPrices }, penalties) ?? shape);
  };

  let shape = reshape(first, undefined, effort.atEnds);
  let hours: Hours | undefined;
  let before = INFINITY;
  for (let designs = 0, misses = 0; shape && misses < MAX_MISSES; ) {
    const tolerance = (Math.max(system.solver.gap, 1e-3) / 10) * Math.max(1, Math.abs(shape.running));
    const hasHours = system.technologies.some((unit) => switches(unit) && shape!.sizes[unit.name]! > 0);
    if (hasHours) {
      const columns = columnsOf(master.model, shape, journal);
      if (!columns) return;
      const sized = withSizes(system, master.sizesOf(columns), directionsIn(master.model, columns));
      const weights = pricedObjective(system, shape.capPrices, penalties);
      const shift = ((designs + misses) % 2) / 2;
      hours = chooseHours(
        { system: sized, weights, tolerance, from: hours, shift, shunsSurplus: misses === 0 },
        journal,
      );
      shape = hours && reshape(shape, hours, effort.between);
    } else hours = isExact ? {} : undefined;

    const offered = offer(shape, hours);
    if (!offered) return;
    const { missed, value } = offered;
    if (missed.length > 0) {
      misses++;
      penalties = raised(system, penalties, missed);
      if (!hasHours) shape = reshape(shape!, undefined, effort.atEnds);
      continue;
    }
    const ahead = pace[designs] ?? INFINITY;
    pace[designs++] = Math.min(ahead, value);
    if (!hasHours || (effort !== EFFORT.small && value - ahead > BEHIND * Math.abs(value))) return;
    if (before - value < tolerance || designs >= effort.designs) {
      // One scaling leaves crumbs of plant.
      if (effort.between < effort.atEnds) offer(reshape(shape!, hours, 2 * effort.atEnds), hours);
      return;
    }
    before = value;
  }
}

/** The design's columns for a shape: the cheapest segments that hold its sizes, as far as the limits let them. */
function columnsOf(model: Model, { sizes, ways }: Shape, journal: Journal): number[] | undefined {
  return journal.step("columns", () => {
    const count = model.program.cost.length;
    const built = model.system.technologies.filter(({ name, sizing }) => sizes[name]! > sizing.existing);
    const shortfalls = built.map(({ name, sizing }) => {
      const added = sizes[name]! - sizing.existing;
      return { name: "shortfall", cost: (1e3 * Math.max(1, Math.abs(yearlyCost(sizing, added)))) / added };
    });
    const rows = built.map(({ name }, index) => ({
      name,
      sum: model.sizes.get(name)!.whole.plus(new Linear([count + index], [1], 0)),
      lower: sizes[name]!,
    }));
    const shut = Object.entries(ways).flatMap(([name, way]) => model.sizes.get(name)!.ways![1 - way]!.columns);
    // Plant that costs nothing is still held to its size.
    const plant = Linear.sum([...model.sizes.values()].map(({ whole }) => whole.times(1e-6)));
    const cheapest = minimising(
      narrowed(
        model.program,
        shut.map((column): Fixing => [column, 0, 0]),
      ),
      model.totals.get("cost")!.plus(plant),
    );
    const { best } = solveExactly(withRows(withColumns(cheapest, shortfalls), rows), {
      gap: 1e-6,
      tuning: SMALL_MILP,
      maxRuns: 200,
    });
    return best && [...best.values.subarray(0, count)].map((value) => (value < 1e-7 ? 0 : value));
  });
}
