import { uniformFloat64 } from "pure-rand/distribution/uniformFloat64";
import { xoroshiro128plus } from "pure-rand/generator/xoroshiro128plus";
import { carriersOf, type System, type Technology } from "../../system/system.ts";
import { type Design, objectiveValue } from "../outcome.ts";
import { type Draw, pickFrom, Repairer } from "./repair.ts";
import { choicesOf, chosenIn, RELAXATION, type Topology, topologyOf } from "./topology.ts";

export { RELAXATION };

/** The chance that a choice flips. */
const MUTATION = 0.05;
/** The search ends when its whole population is this close to the best, or after so many generations with no gain. */
const SPREAD = 0.001;
const IDLE_GENERATIONS = 4;
/** Draws for each place in a generation, before the topologies are taken to be used up. */
const DRAWS = 10;

interface Individual {
  /** The topology that was solved. */
  readonly solved: Topology;
  /** What its design builds, which is what it passes on. */
  readonly built: Topology;
  readonly value: number;
  readonly cost: number;
}

/**
 * The upper level of a two-level search. Each yield is a generation's new topologies, and takes back their designs.
 * It gives the best topology in the end. It depends on nothing but those designs and the seed, so it can be replayed.
 */
export function* generations(system: System): Generator<Topology[], Topology | undefined, (Design | undefined)[]> {
  const { seed, population, generations: most } = system.solver;
  const choices = choicesOf(system);
  const random = xoroshiro128plus(seed);
  random.jump();
  const draw: Draw = () => uniformFloat64(random);
  const repairer = new Repairer(system, draw);
  const seen = new Set<Topology>();
  let parents: Individual[] = [];

  const offspring = (): Set<Technology> => {
    const [first, second] = [0, 1]
      .map(() => pickFrom(parents, draw))
      .map((each) => each && chosenIn(choices, each.built));
    if (!first || !second) {
      const density = 0.4 + 0.5 * draw();
      return new Set(choices.filter(() => draw() < density));
    }
    // A solve may leave out what its topology allows, so half of the children get all that either parent has.
    const keeps = draw() < 0.5 ? 0.5 : 1;
    const inherits = (unit: Technology): boolean =>
      first.has(unit) === second.has(unit) ? first.has(unit) : draw() < keeps;
    const child = new Set(choices.filter((unit) => inherits(unit) !== draw() < MUTATION));
    // A run of lines through junctions, or plant with the line that it needs, would never come about one flip at a time.
    const newcomer = pickFrom(
      choices.filter((unit) => !child.has(unit)),
      draw,
    );
    if (!newcomer) return child;
    const joined = new Set([...child].flatMap(carriersOf));
    child.add(newcomer);
    for (const carrier of carriersOf(newcomer)) {
      const isElsewhere = (other: string): boolean => joined.has(other) && !carriersOf(newcomer).includes(other);
      if (!joined.has(carrier) || draw() < 0.5) repairer.connect(carrier, isElsewhere, child);
    }
    return child;
  };

  for (let generation = 0, idle = 0; generation < most && idle < IDLE_GENERATIONS; generation++) {
    const fresh: Topology[] = generation === 0 ? [RELAXATION] : [];
    for (let draws = 0; fresh.length < population && draws < DRAWS * population; draws++) {
      const topology = topologyOf(choices, repairer.repair(offspring()));
      if (!seen.has(topology)) fresh.push(topology);
      seen.add(topology);
    }
    if (fresh.length === 0) break;
    const designs = yield fresh;

    const [before] = parents;
    parents = fittest([
      ...parents,
      ...individuals(
        system,
        fresh.map((topology, index) => [topology, designs[index]]),
      ),
    ]);
    parents = parents.slice(0, Math.ceil(population / 2));
    const [best, worst] = [parents[0], parents.at(-1)];
    const isNear = (a: Individual, b: Individual, share: number): boolean =>
      b.value - a.value <= share * Math.abs(a.value);
    idle = best && (!before || !isNear(best, before, SPREAD / 10)) ? 0 : idle + 1;
    if (best && idle > 0 && 2 * parents.length >= population && isNear(best, worst!, SPREAD)) break;
  }
  return parents[0]?.solved;
}

/** The best of the topologies solved so far, for a search that is cut short. */
export function bestOf(
  system: System,
  solved: readonly (readonly [Topology, Design | undefined])[],
): Topology | undefined {
  return fittest(individuals(system, solved))[0]?.solved;
}

function individuals(system: System, solved: readonly (readonly [Topology, Design | undefined])[]): Individual[] {
  const choices = choicesOf(system);
  return solved.flatMap(([topology, design]) => {
    if (!design) return [];
    const built = new Set(choices.filter(({ name, sizing }) => design.sizes[name]! > sizing.existing * (1 + 1e-9)));
    // Rounded, so that designs which tie but for the solver's tolerance are told apart by their cost.
    const value = Number(objectiveValue(design, system.objective).toPrecision(8));
    return { solved: topology, built: topologyOf(choices, built), value, cost: design.cost };
  });
}

/** Best first, with no clones. */
function fittest(all: readonly Individual[]): Individual[] {
  const sorted = all.toSorted((a, b) => a.value - b.value || a.cost - b.cost);
  return sorted.filter(({ built }, index) => sorted.findIndex((other) => other.built === built) === index);
}
