import { uniformFloat64 } from "pure-rand/distribution/uniformFloat64";
import { xoroshiro128plus } from "pure-rand/generator/xoroshiro128plus";

const HUGE = 1e9;

/**
 * A small study drawn from a seed, as a plain object that is always valid. Some are infeasible or unbounded.
 * Every value is a number or the name of a list, so that a reader of it needs no expressions.
 * `scale` multiplies the number of steps; at 1 there are at most 8 on/off choices.
 */
export function randomStudy(seed, { scale = 1 } = {}) {
  const dice = new Dice(seed);
  const { time, steps } = randomTime(dice, scale);
  dice.steps = steps;
  const carriers = randomCarriers(dice);
  const technologies = {};
  let switchable = Math.floor((8 * scale) / steps);
  for (let index = dice.pick(1, 2, 2, 3, 3, 4); index > 0; index--) {
    const kind = dice.pick("source", "storage", "converter", "converter");
    const switches = kind === "converter" && dice.chance(0.8) && switchable-- > 0;
    const own = { source: randomSource, storage: randomStorage, converter: randomConverter }[kind](dice, switches);
    technologies[`${kind}${index}`] = { kind, ...randomSizing(dice, own, switches), ...own };
  }
  const study = {
    interestRate: dice.pick(0, 0.05),
    series: dice.series,
    time,
    carriers,
    technologies,
    limits: dice.maybe(0.25, () => randomLimits(dice, technologies)),
    objective: dice.maybe(0.25, () => dice.pick({ minimize: "co2" }, { caps: { co2: dice.number(0, 15) * steps } })),
    solver: { gap: 0, strategy: "direct" },
  };
  return JSON.parse(JSON.stringify(study));
}

/** A `randomStudy` with peak charges and, where it has few on/off choices, a reversible converter. */
export function randomStudyWithPeaksAndModes(seed) {
  const study = randomStudy(seed);
  const dice = Object.assign(new Dice(seed + 2 ** 29), { series: study.series, steps: study.series.s0.length });
  const months = [...Array(12).keys()];
  for (const { import: bought } of Object.values(study.carriers)) {
    const perMonth = dice.pick(
      undefined,
      dice.number(0, 0.5),
      months.map(() => dice.number(0, 0.5)),
    );
    if (bought && dice.chance(0.5)) bought.peakCharge = { perMonth, perYear: dice.maybe(0.5, () => dice.number(0, 5)) };
  }
  const periods = study.time.typicalPeriods;
  if (periods?.weights && dice.chance(0.7)) {
    const sure = months.map(() => dice.pick(...periods.weights.keys()));
    periods.months = periods.weights.map((_, period) =>
      months.filter((month) => sure[month] === period || dice.chance(0.2)).map((month) => month + 1),
    );
  }
  if (dice.steps <= 4) {
    const { input, outputs, minLoad, runningCost } = randomConverter(dice, true);
    const isLines = Object.values(outputs)[0].length > 1;
    const own = { ...randomConverter(dice, true), reverse: { input, outputs, minLoad, runningCost } };
    // Several lines rated on an output need a plain maxLoad, and no constant, for the reference to know full load.
    if (isLines) own.ratedOn = undefined;
    const others = Object.entries(study.technologies).filter(([name]) => study.limits || !name.startsWith("converter"));
    study.technologies = {
      ...Object.fromEntries(others),
      both: { kind: "converter", ...randomSizing(dice, own, true), ...own },
    };
  }
  return JSON.parse(JSON.stringify(study));
}

export class Dice {
  series = {};
  steps = 0;

  constructor(seed) {
    this.random = xoroshiro128plus(seed);
    this.random.jump();
  }

  chance(probability) {
    return uniformFloat64(this.random) < probability;
  }

  pick(...options) {
    return options[Math.floor(uniformFloat64(this.random) * options.length)];
  }

  number(low, high) {
    return Number((low + (high - low) * uniformFloat64(this.random)).toFixed(high - low < 0.2 ? 3 : 2));
  }

  maybe(probability, draw) {
    return this.chance(probability) ? draw() : undefined;
  }

  /** The name of a new list, in which a share of the steps is 0. */
  list(low, high, zeros = 0) {
    const name = `s${Object.keys(this.series).length}`;
    this.series[name] = Array.from({ length: this.steps }, () => (this.chance(zeros) ? 0 : this.number(low, high)));
    return name;
  }

  profile(low, high) {
    return this.chance(0.25) ? this.list(low, high) : this.number(low, high);
  }

  /** Often absent, and otherwise a number or a list. */
  sometimes(probability, low, high) {
    return this.maybe(probability, () => this.profile(low, high));
  }
}

function randomTime(dice, scale) {
  const stepHours = dice.pick(1, 1, 0.5, 2, 3);
  const weight = dice.pick(1, 1, 2.5);
  const mode = dice.pick("whole", "whole", "weights", "order");
  if (mode === "whole") return { time: { stepHours, weight }, steps: scale * dice.pick(1, 2, 3, 3, 4, 4, 5, 6) };
  const [count, length] = dice.pick([2, 1], [3, 1], [2, 2], [2, 2], [3, 2], [2, 3], [1, 4]);
  const periods = [...Array(count).keys()];
  const steps = scale * length;
  if (mode === "weights") {
    const weights = periods.map(() => dice.pick(1, 2, 3.5));
    return { time: { stepHours, typicalPeriods: { steps, weights } }, steps: count * steps };
  }
  const order = [...periods];
  for (let extra = dice.pick(0, 1, 2, 4); extra > 0; extra--) {
    order.splice(dice.pick(...order.keys()), 0, dice.pick(...periods));
  }
  return { time: { stepHours, weight, typicalPeriods: { steps, order } }, steps: count * steps };
}

function randomCarriers(dice) {
  const exchange = (price, co2) => ({ price, max: dice.sometimes(0.35, 4, 25), impacts: { co2 } });
  return {
    power: {
      demand: dice.list(dice.pick(0, 0, 0, -3), 10, 0.15),
      import: exchange(dice.list(dice.pick(0.5, 0.5, -1.5), 4), dice.profile(0.1, 1)),
      export: dice.maybe(0.6, () => exchange(dice.list(-0.3, dice.pick(0.5, 3)), dice.pick(0, dice.number(0, 0.6)))),
      dump: dice.chance(0.1),
    },
    heat: {
      demand: dice.list(1, 12, 0.2),
      import: dice.maybe(0.85, () => exchange(dice.profile(2, 7), 1.5)),
      dump: dice.chance(0.4),
    },
    gas: { import: exchange(dice.profile(dice.pick(0.1, 0.1, -0.5), 1), 0.3) },
  };
}

export function randomSizing(dice, own, switches) {
  const maintenance = dice.maybe(0.25, () => ({
    shareOfAnnuity: dice.number(0, 0.1),
    shareOfInvestment: dice.number(0, 0.1),
    perSize: dice.number(0, 0.3),
  }));
  if (dice.chance(0.3)) return { size: dice.number(3, 15), maintenance };
  const existing = dice.maybe(0.25, () => dice.number(1, 5));
  const needsLeast = existing === undefined && /"constant":[0-9]/.test(JSON.stringify(own));
  const min = needsLeast || dice.chance(0.25) ? dice.number(1, 6) : undefined;
  const line = () => ({ perSize: dice.number(0.2, 3), fixed: dice.maybe(0.5, () => dice.number(0.5, 12)) });
  const ends = [dice.number(2, 5), dice.number(6, 10), dice.pick(30, HUGE)];
  const prices = dice.chance(0.3) ? { segments: ends.map((upTo) => ({ upTo, ...line() })) } : line();
  const needsMax = !prices.segments && (switches || min !== undefined || prices.fixed !== undefined);
  const max = needsMax || dice.chance(0.4) ? dice.pick(dice.number(7, 25), dice.number(7, 25), HUGE) : undefined;
  const investment = { ...prices, factor: dice.pick(1, 1, 0.5), lifetime: dice.pick(undefined, 2, 5) };
  return { size: { min, max, existing }, investment, maintenance };
}

function randomSource(dice) {
  return {
    output: dice.pick("power", "power", "heat"),
    yield: dice.list(0, 1.2, 0.25),
    curtail: dice.chance(0.75),
    runningCost: dice.sometimes(0.3, 0, 1),
    exportPrice: dice.sometimes(0.2, 0, 1.5),
  };
}

function randomStorage(dice) {
  return {
    carrier: dice.pick("power", "power", "heat"),
    chargeEfficiency: dice.sometimes(0.7, 0.7, 1),
    dischargeEfficiency: dice.sometimes(0.7, 0.7, 1),
    lossPerHour: dice.sometimes(0.4, 0, 0.15),
    standbyLoss: dice.sometimes(0.2, 0, 0.03),
    chargeRate: dice.sometimes(0.35, 0.1, 1.5),
    dischargeRate: dice.sometimes(0.35, 0.1, 1.5),
    maxPower: dice.sometimes(0.25, 1, 8),
    minLevel: dice.sometimes(0.25, 0, 0.3),
    maxLevel: dice.sometimes(0.25, 0.6, 1),
    runningCost: dice.sometimes(0.2, 0, 0.3),
    exportPrice: dice.sometimes(0.1, 0, 2),
  };
}

function randomConverter(dice, switches) {
  const [input, output] = dice.pick(["gas", "heat"], ["gas", "power"], ["gas", "power"], ["power", "heat"]);
  const gain = input === "power" ? dice.number(1, 3) : dice.number(0.4, 0.95);
  const ratedOn = dice.maybe(0.4, () => output);
  const shape = switches ? dice.pick("ratio", "line", "lines") : "ratio";
  // Beside several lines rated on an output, a constant would leave the input of full load open to choice.
  const constant = (low, high) =>
    dice.maybe(shape === "lines" && ratedOn ? 0 : 0.3, () => dice.number(low, high) || undefined);
  const line = (slope, perSize) => ({
    perInput: dice.profile(0.9 * slope, slope),
    perSize,
    constant: constant(-0.6, 0.4),
  });
  const outputs = {
    [output]: {
      ratio: () => dice.profile(0.8 * gain, gain),
      line: () => [line(gain, dice.number(-0.15, 0.08))],
      lines: () => [line(1.2 * gain, dice.number(-0.1, 0)), line(0.7 * gain, dice.number(0.05, 0.2))],
    }[shape](),
  };
  if (output === "power" && dice.chance(0.5)) {
    outputs.heat = dice.chance(0.5) ? { of: "power", ratio: dice.profile(0.3, 1.5) } : dice.number(0.1, 0.5);
  }
  const load = (low, high) => {
    const [perSize, offset] = [dice.profile(low, high), switches ? constant(-0.5, 0.8) : undefined];
    return offset === undefined ? perSize : { perSize, constant: offset };
  };
  return {
    input,
    outputs,
    ratedOn,
    maxLoad: dice.maybe(0.25, () => load(0.75, 1.1)),
    rampPerHour: dice.sometimes(0.25, 0.1, 0.7),
    initiallyOn: dice.maybe(0.4, () => dice.chance(0.5)),
    runningCost: dice.sometimes(0.25, 0, 0.4),
    exportPrice: dice.sometimes(0.15, 0, 2),
    ...(switches && {
      minLoad: dice.maybe(0.75, () => load(0.15, 0.7)),
      startCost: dice.sometimes(0.3, 0.2, 5),
      stopCost: dice.sometimes(0.2, 0.2, 5),
      onCost: dice.sometimes(0.25, 0.1, 2),
      minUpHours: dice.maybe(0.3, () => dice.pick(1, 2, 3, 4, 7)),
      minDownHours: dice.maybe(0.3, () => dice.pick(1, 2, 3, 4, 7)),
    }),
  };
}

function randomLimits(dice, technologies) {
  const names = Object.keys(technologies);
  // Whether a plant of no size counts as built is open, so only those with a least size are counted.
  const counted = names.filter((name) => technologies[name].size.min !== undefined);
  if (counted.length > 0 && dice.chance(0.5)) {
    return { count: { built: Object.fromEntries(counted.map((name) => [name, 1])), [dice.pick("min", "max")]: 1 } };
  }
  const sizes = Object.fromEntries(names.map((name) => [name, dice.pick(1, 1, 0.5, 2)]));
  return { room: { sizes, ...dice.pick({ max: dice.number(15, 45) }, { min: dice.number(2, 12) }) } };
}
