import { withoutStage } from "./outlook.ts";
import { exp, log } from "./portable-math.ts";
import { highest, magnitude, type Profile } from "./profile.ts";
import { impactsOf, peakChargesOf, type Scale, type System, type Technology, yearlyCostPerSize } from "./system.ts";

/** People type this for "no limit". */
export const NO_LIMIT = 1e15;

/** What a typical flow, and a typical rate for each kWh, come to in the solver's units. */
const TYPICAL = { flow: 500, rate: 0.1 };
/** An impact's smallest rate is lifted to a typical one, but its largest to no more than this many times that. */
const WIDEST_RATES = 1e5;

export const UNSCALED: Scale = { power: 1, total: () => 1, size: () => 1, limit: () => 1 };

/**
 * The units in which a system's numbers are near those of a district in kW, euros and kg.
 *
 * Every tolerance, in HiGHS and here, is absolute for small numbers. HiGHS drops coefficients of 1e-9, and its presolve
 * can call a long row of ones under 1e-3 infeasible. The units are powers of ten, so a study in MW and one in W become the
 * same program. They rest on no cap and no objective, so that the points of a front share them.
 */
export function solverUnits(study: System, typicalFlow = TYPICAL.flow): Scale {
  const system = withAllParts(study);
  const { carriers, technologies, limits, time } = system;
  const flows = typicalFlows(system);
  const power = decade(Math.sqrt(Math.min(...flows) * Math.max(...flows)) / typicalFlow);
  const sizes = new Map(technologies.map((each) => [each.name, power / yieldUnit(each)]));

  const exchanges = carriers.flatMap((carrier) => [carrier.import, carrier.export]);
  const perRate = (rate: number): number => (rate * Math.min(1, time.weight * time.stepHours)) / TYPICAL.rate;
  const impacts = new Map(
    impactsOf(
      carriers,
      technologies.map(({ sizing }) => sizing),
    ).map((name) => {
      const rates = firstKnown(
        () => exchanges.map((way) => (way && Object.hasOwn(way.impacts, name) ? way.impacts[name] : 0)),
        () => technologies.map((each) => (each.sizing.embodied?.[name] ?? 0) / yieldUnit(each) / yearHours(time)),
      );
      return [name, power * decade(perRate(Math.max(Math.min(...rates), Math.max(...rates) / WIDEST_RATES)))];
    }),
  );
  const money = power * decade(perRate(geometricMean(typicalPrices(system, geometricMean(flows)))));

  const ofLimits = new Map(
    limits.map(({ name, sizes: bySize, built, investment = 0, flows = [] }) => {
      // A limit over flows is in kWh of its weightiest flow, so that its price compares with a carrier's.
      const weightiest = Math.max(0, ...flows.map(({ coefficient }) => magnitude(coefficient)));
      const prices = (part: "perSize" | "fixed", unitOf: (name: string) => number): number[] =>
        technologies.map(({ name, sizing }) => investment * (sizing.segments[0]?.[part] ?? 0) * unitOf(name));
      const terms = firstKnown(
        () => [weightiest * power],
        () => [
          ...Object.entries(bySize).map(([unit, factor]) => factor * sizes.get(unit)!),
          ...prices("perSize", (unit) => sizes.get(unit)!),
        ],
        () => [...Object.values(built), ...prices("fixed", () => 1)],
      );
      return [name, decade(geometricMean(terms))];
    }),
  );
  return {
    power,
    total: (name) => impacts.get(name.includes("@") ? name : withoutStage(name)) ?? money,
    size: (name) => sizes.get(withoutStage(name)) ?? power,
    // A limit on sizes has its stage, and perhaps a future, after its name.
    limit: (name) => ofLimits.get(name) ?? [...ofLimits].find(([own]) => name.startsWith(`${own}.`))![1],
  };
}

/** All futures and stages are in one program, and so have the same units. */
function withAllParts(system: System): System {
  const variants = system.outlook?.variants.toReversed();
  if (!variants) return system;
  return {
    ...system,
    carriers: variants.flatMap(({ carriers }) => carriers),
    technologies: variants.flatMap(({ technologies }) => technologies),
    limits: variants.flatMap(({ limits }) => limits),
  };
}

/** kW: the demands' peaks or, in a study that has none, whatever else it gives in kW. Never empty. */
export function typicalFlows({ carriers, technologies }: System): number[] {
  const ofPlant = (size: (technology: Technology) => number | undefined): number[] =>
    technologies.map((each) => (size(each) ?? 0) * yieldUnit(each));
  return firstKnown(
    () => carriers.flatMap(({ demand, flexible = [] }) => [demand, ...flexible.map((each) => each.demand)]),
    () => ofPlant(({ sizing }) => sizing.existing),
    () => carriers.flatMap((carrier) => [carrier.import?.max, carrier.export?.max]),
    () => ofPlant(({ sizing }) => sizing.segments[0]?.from || sizing.segments[0]?.to),
    () => [TYPICAL.flow],
  );
}

/** For each kWh. Where energy has no price, other costs are spread over the year. */
function typicalPrices({ carriers, technologies, impactPrices = {}, time }: System, flow: number): number[] {
  const hours = yearHours(time);
  const spread = (costs: readonly (Profile | undefined)[], over: number): number[] =>
    magnitudes(costs).map((cost) => cost / over);
  const charges = carriers.flatMap(peakChargesOf).flatMap(({ perMonth, perYear }) => [perMonth, perYear].flat());
  const lumps = technologies.flatMap((each) => [
    ...each.sizing.segments.map(({ fixed }) => fixed),
    ...(each.kind === "converter" ? [each.startCost, each.stopCost, each.onCost] : []),
  ]);
  return firstKnown(
    () => [
      ...carriers.flatMap((carrier) => [carrier.import?.price, carrier.export?.price]),
      ...carriers.flatMap((carrier) => carrier.import?.tiers?.blocks.map(({ price }) => price) ?? []),
      ...technologies.flatMap(({ runningCost, exportPrice }) => [runningCost, exportPrice]),
    ],
    () =>
      carriers.flatMap(({ import: bought, unmetPrice }) => [
        unmetPrice,
        ...Object.entries(bought?.impacts ?? {}).map(([name, rate]) => (impactPrices[name] ?? 0) * magnitude(rate)),
      ]),
    () => spread([...charges, ...technologies.map((each) => yearlyCostPerSize(each.sizing) / yieldUnit(each))], hours),
    () => spread([...lumps, ...carriers.map((carrier) => carrier.import?.standingCharge)], hours * flow),
  );
}

function yearHours({ steps, stepHours, weight }: System["time"]): number {
  return steps * stepHours * weight;
}

/** A source may be sized in anything, such as m² or MW. This is the nearest power of 1,000 to the kW that one gives. */
function yieldUnit(technology: Technology): number {
  const most = technology.kind === "source" ? highest(technology.yield) : 0;
  return most > 0 ? Number(`1e${3 * Math.round(Math.log10(most) / 3)}`) : 1;
}

function firstKnown(...lists: (() => readonly (Profile | undefined)[])[]): number[] {
  for (const list of lists) {
    const known = magnitudes(list());
    if (known.length > 0) return known;
  }
  return [];
}

function magnitudes(profiles: readonly (Profile | undefined)[]): number[] {
  return profiles.map((profile = 0) => magnitude(profile)).filter((size) => size > 0 && size < NO_LIMIT);
}

function geometricMean(values: readonly number[]): number {
  return exp(values.reduce((sum, value) => sum + log(value), 0) / values.length);
}

/** The nearest power of ten, or 1 where there is nothing to go by. */
function decade(value: number): number {
  return value > 0 && Number.isFinite(value) ? Number(`1e${Math.round(Math.log10(value))}`) : 1;
}
