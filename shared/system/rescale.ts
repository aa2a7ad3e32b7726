import type { Profile } from "./profile.ts";
import type {
  Carrier,
  Converter,
  Exchange,
  Limit,
  Line,
  LineOverSize,
  Mode,
  Objective,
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
  return {
    ...system,
    carriers: system.carriers.map((carrier) => ofCarrier(carrier, scale)),
    technologies: system.technologies.map((technology) => ofTechnology(technology, scale)),
    limits: system.limits.map((limit) => ofLimit(limit, scale)),
    objective: ofObjective(system.objective, scale),
  };
}

function ofCarrier(carrier: Carrier, { power, total }: Scale): Carrier {
  const price = total("cost") / power;
  const impactsOf = ({ impacts }: Exchange): Exchange["impacts"] => eachInUnits(impacts, (name) => total(name) / power);
  const { import: bought, export: sold } = carrier;
  return {
    ...inUnits(carrier, { demand: power }),
    import: bought && {
      ...inUnits(bought, { price, max: power }),
      impacts: impactsOf(bought),
      peakCharge: bought.peakCharge && inUnits(bought.peakCharge, { perMonth: price, perYear: price }),
    },
    export: sold && { ...inUnits(sold, { price, max: power }), impacts: impactsOf(sold) },
  };
}

function ofTechnology(technology: Technology, scale: Scale): Technology {
  const { power } = scale;
  const [money, size] = [scale.total("cost"), scale.size(technology.name)];
  const prices = { runningCost: money / power, exportPrice: money / power };
  const sizing = ofSizing(technology.sizing, size, money);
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
      const times = { minUpHours: 1, minDownHours: 1, rampPerHour: 1, minLoad: 1, maxLoad: 1 };
      const unit = { ...ofMode(technology, power), sizing, reverse: second };
      return inUnits<Converter>(unit, { ...prices, ...switching, ...times });
    }
  }
}

function ofMode<T extends Mode>(mode: T, power: number): T {
  const ofLine = (line: LineOverSize): LineOverSize => inUnits(line, { perSize: 1, constant: power });
  const outputs = mode.outputs.map((each) => ("lines" in each ? { ...each, lines: each.lines.map(ofLine) } : each));
  return { ...mode, outputs, minLoad: ofLine(mode.minLoad), maxLoad: ofLine(mode.maxLoad) };
}

/** A power law is only reported, from the study's own system. */
function ofSizing({ powerLaw: _, ...sizing }: Sizing, size: number, money: number): Sizing {
  return {
    ...inUnits(sizing, { existing: size, annuity: 1, upkeepOfInvestment: 1, upkeepPerSize: money / size }),
    segments: sizing.segments.map((each) =>
      inUnits(each, { from: size, to: size, perSize: money / size, fixed: money }),
    ),
  };
}

function ofLimit(limit: Limit, scale: Scale): Limit {
  const unit = scale.limit(limit.name);
  return {
    ...inUnits(limit, { min: unit, max: unit }),
    sizes: eachInUnits(limit.sizes, (name) => unit / scale.size(name)),
    built: eachInUnits(limit.built, () => unit),
  };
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
