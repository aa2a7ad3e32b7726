import { inEveryVariant } from "./outlook.ts";
import type { Profile } from "./profile.ts";
import type {
  Carrier,
  Converter,
  DesignLimit,
  Exchange,
  FlowLimit,
  Limit,
  Line,
  LineOverSize,
  Mode,
  Objective,
  PeakCharge,
  Scale,
  Sizing,
  Source,
  Storage,
  System,
  Technology,
} from "./system.ts";

/** The unit of each key that holds numbers. The compiler asks for every one, so a new key cannot be forgotten here. */
type UnitsOf<T> = { readonly [Key in keyof T as number extends T[Key] ? Key : never]-?: number };

/** Rounded, so that one study gives the same numbers whichever units it is written in. */
function dividedBy(value: number, unit: number): number {
  return unit === 1 ? value : Number((value / unit).toPrecision(14));
}

function inUnits<T extends object>(part: T, units: UnitsOf<T>): T {
  const divided = Object.entries<number>(units).flatMap(([key, unit]) => {
    const value = (part as Record<string, Profile | number[] | undefined>)[key];
    if (value === undefined || unit === 1) return [];
    return [[key, typeof value === "number" ? dividedBy(value, unit) : value.map((each) => dividedBy(each, unit))]];
  });
  return { ...part, ...Object.fromEntries(divided) };
}

export function eachInUnits<T extends Profile>(
  values: Readonly<Record<string, T>>,
  unitOf: (name: string) => number,
): Record<string, T> {
  const units = Object.fromEntries(Object.keys(values).map((name) => [name, unitOf(name)]));
  return inUnits<Record<string, Profile>>(values, units) as Record<string, T>;
}

/** The same system in other units. */
export function rescaled(system: System, scale: Scale): System {
  const { outlook, ...own } = inEveryVariant(system, (variant) => ofVariant(variant, scale));
  if (!outlook) return own;
  const stages = outlook.stages.map((stage) => ({ ...stage, caps: eachInUnits(stage.caps, scale.total) }));
  return { ...own, outlook: { ...outlook, stages } };
}

function ofVariant(system: System, scale: Scale): System {
  const { impactPrices } = system;
  return {
    ...system,
    carriers: system.carriers.map((carrier) => ofCarrier(carrier, scale)),
    technologies: system.technologies.map((technology) => ofTechnology(technology, scale)),
    limits: system.limits.map((limit) => ofLimit(limit, scale)),
    impactPrices: impactPrices && eachInUnits(impactPrices, (name) => scale.total("cost") / scale.total(name)),
    objective: ofObjective(system.objective, scale),
  };
}

function ofCarrier(carrier: Carrier, { power, total }: Scale): Carrier {
  const price = total("cost") / power;
  const impactsOf = ({ impacts }: Exchange): Exchange["impacts"] => eachInUnits(impacts, (name) => total(name) / power);
  const ofCharge = (charge: PeakCharge): PeakCharge => inUnits(charge, { perMonth: price, perYear: price, when: 1 });
  const { import: bought, export: sold } = carrier;
  const { peakCharge, tiers } = bought ?? {};
  return {
    ...inUnits(carrier, { demand: power, unmetPrice: price }),
    flexible: carrier.flexible?.map((each) =>
      inUnits(each, { demand: power, maxPower: power, earlierHours: 1, laterHours: 1 }),
    ),
    import: bought && {
      ...inUnits(bought, { price, max: power, standingCharge: total("cost") }),
      impacts: impactsOf(bought),
      peakCharge: peakCharge && (Array.isArray(peakCharge) ? peakCharge.map(ofCharge) : ofCharge(peakCharge)),
      tiers: tiers && { ...tiers, blocks: tiers.blocks.map((block) => inUnits(block, { upTo: power, price })) },
    },
    export: sold && { ...inUnits(sold, { price, max: power }), impacts: impactsOf(sold) },
  };
}

function ofTechnology(technology: Technology, scale: Scale): Technology {
  const { power } = scale;
  const [money, size] = [scale.total("cost"), scale.size(technology.name)];
  const prices = { runningCost: money / power, exportPrice: money / power };
  const sizing = ofSizing(technology.sizing, size, scale);
  switch (technology.kind) {
    case "source":
      return inUnits<Source>({ ...technology, sizing }, { ...prices, yield: power / size });
    case "line":
      return inUnits<Line>({ ...technology, sizing }, { length: 1, efficiency: 1 });
    case "storage": {
      const shares = { chargeEfficiency: 1, dischargeEfficiency: 1, lossPerHour: 1, standbyLoss: 1 };
      const perSize = { chargeRate: 1, dischargeRate: 1, minLevel: 1, maxLevel: 1 };
      return inUnits<Storage>({ ...technology, sizing }, { ...prices, ...shares, ...perSize, maxPower: power });
    }
    case "converter": {
      const { reverse } = technology;
      const second = reverse && inUnits(ofMode(reverse, power), { runningCost: prices.runningCost });
      const switching = { startCost: money, stopCost: money, onCost: money };
      const times = { minUpHours: 1, minDownHours: 1, maxStarts: 1, minLoad: 1, maxLoad: 1 };
      const ramps = { rampPerHour: 1, startRampPerHour: 1, stopRampPerHour: 1 };
      const unit = { ...ofMode(technology, power), sizing, reverse: second };
      return inUnits<Converter>(unit, { ...prices, ...switching, ...times, ...ramps });
    }
  }
}

function ofMode<T extends Mode>(mode: T, power: number): T {
  const ofLine = (line: LineOverSize): LineOverSize => inUnits(line, { perSize: 1, constant: power });
  const outputs = mode.outputs.map((each) => ("lines" in each ? { ...each, lines: each.lines.map(ofLine) } : each));
  return { ...mode, outputs, minLoad: ofLine(mode.minLoad), maxLoad: ofLine(mode.maxLoad) };
}

/** A power law is only reported, from the study's own system. */
function ofSizing({ powerLaw: _, ...sizing }: Sizing, size: number, { total }: Scale): Sizing {
  const money = total("cost");
  return {
    ...inUnits(sizing, {
      existing: size,
      step: size,
      lifetime: 1,
      maxStanding: size,
      annuity: 1,
      upkeepOfInvestment: 1,
      upkeepPerSize: money / size,
    }),
    embodied: sizing.embodied && eachInUnits(sizing.embodied, (name) => total(name) / size),
    segments: sizing.segments.map((each) =>
      inUnits(each, { from: size, to: size, perSize: money / size, fixed: money }),
    ),
  };
}

function ofLimit(limit: Limit, scale: Scale): Limit {
  const unit = scale.limit(limit.name);
  const units = { min: unit, max: unit, investment: unit / scale.total("cost") };
  const terms = {
    sizes: eachInUnits(limit.sizes, (name) => unit / scale.size(name)),
    built: eachInUnits(limit.built, () => unit),
  };
  if (!limit.flows) return inUnits<DesignLimit>({ ...limit, ...terms }, units);
  const flows = limit.flows.map((term) => inUnits(term, { coefficient: unit / scale.power }));
  return inUnits<FlowLimit>({ ...limit, ...terms, flows }, units);
}

/** A mix is in money. */
function ofObjective({ minimize, caps, mix }: Objective, { total }: Scale): Objective {
  const money = total("cost");
  return {
    minimize,
    caps: eachInUnits(caps, total),
    mix: mix && {
      weights: eachInUnits(mix.weights, (name) => money / total(name)),
      offset: dividedBy(mix.offset, money),
    },
  };
}
