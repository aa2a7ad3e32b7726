// A system in which some plant must be built, or must not. With stages, that is the decision of the first.
import { systemIn, variantOf } from "./outlook.ts";
import { solverUnits, typicalFlows } from "./scale.ts";
import { largestSize, type System, type Technology } from "./system.ts";

/** Plant counts as built from this share of the smallest peak demand on. Any less would be lost in the rounding of cost. */
const TRACE = 1e-3;
/** No limit of a study's own can have a space in its name. */
const BUILDS = "to build it";

export function existingOf(plant: readonly Technology[]): number {
  return plant.reduce((sum, { sizing }) => sum + sizing.existing, 0);
}

export function largestOf(plant: readonly Technology[]): number {
  return plant.reduce((sum, { sizing }) => sum + largestSize(sizing), 0);
}

/** The least new size, over all of this plant, that counts as building it. */
export function traceOf(system: System, plant: readonly Technology[]): number {
  const { size, power } = solverUnits(system);
  const trace = (TRACE * Math.min(...typicalFlows(system)) * size(plant[0]!.name)) / power;
  return Math.min(trace, (largestOf(plant) - existingOf(plant)) / 2 || trace);
}

export function withPlantBuilt(system: System, plant: readonly Technology[]): System {
  const sizes = Object.fromEntries(plant.map(({ name }) => [name, 1]));
  const limit = { name: BUILDS, sizes, built: {}, min: existingOf(plant) + traceOf(system, plant) };
  return inFirstStage(system, (variant) => ({ ...variant, limits: [...variant.limits, limit] }));
}

/** Nothing is left of the plant's price, so that systems which differ only in that have one key. */
export function withPlantUnbuilt(system: System, plant: readonly Technology[]): System {
  const unbuilt = (technology: Technology): Technology => {
    if (!plant.some(({ name }) => name === technology.name)) return technology;
    const sizing = { ...technology.sizing, segments: [], powerLaw: undefined, annuity: 1, upkeepOfInvestment: 0 };
    return { ...technology, sizing };
  };
  return inFirstStage(system, (variant) => ({ ...variant, technologies: variant.technologies.map(unbuilt) }));
}

function inFirstStage(system: System, change: (system: System) => System): System {
  const { outlook } = system;
  if (!outlook) return change(system);
  const variants = outlook.variants.map((variant) =>
    variant.stage ? variant : variantOf(change(systemIn(system, variant)), variant),
  );
  return { ...change(system), outlook: { ...outlook, variants } };
}
