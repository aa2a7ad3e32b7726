// The studies of hubsweep check --cloud. Each takes a demand that no run has had, so that nothing is reused.

export interface KnownStudy {
  readonly study: object;
  /** Each scenario's cost, by arithmetic. */
  readonly costs: readonly number[];
}

const PUMP = { coefficient: 3, powerPrice: 0.15, perSize: 60 };
const HOURS = 8760;

/** Heat from a boiler that stands, or from a heat pump whose heat costs 0.15 ÷ 3 = 0.05 a kWh and emits nothing. */
const heating = (load: readonly number[], weight: number, sweep: object): object => ({
  name: "hubsweep check",
  parameters: { gasPrice: 0.03 },
  series: { load },
  time: { weight },
  carriers: {
    heat: { demand: "load" },
    power: { import: { price: PUMP.powerPrice } },
    gas: { import: { price: "gasPrice", impacts: { co2: 0.2 } } },
  },
  technologies: {
    boiler: { kind: "converter", input: "gas", outputs: { heat: 1 }, size: 1000 },
    heatPump: {
      kind: "converter",
      input: "power",
      outputs: { heat: PUMP.coefficient },
      ratedOn: "heat",
      size: { max: 1000 },
      investment: { perSize: PUMP.perSize },
    },
  },
  solver: { gap: 0 },
  sweep,
});

const PUMPED_HEAT = PUMP.powerPrice / PUMP.coefficient;

/**
 * A year of hours whose load is a whole number of layers of `layerKw`. Each layer goes to the plant that is cheaper for
 * the hours in which it is needed, which is the screening curve of the textbooks.
 */
export function yearOfHeat(layerKw: number): KnownStudy {
  const LAYERS = 40;
  const layers = Array.from({ length: HOURS }, (_, hour) => 1 + ((hour * 17) % LAYERS));
  const hoursOf = Array.from({ length: LAYERS }, (_, layer) => layers.filter((count) => count > layer).length);
  const gasPrice = [0.04, 0.06, 0.08];
  const costAt = (price: number): number =>
    hoursOf.reduce((sum, hours) => sum + layerKw * Math.min(price * hours, PUMP.perSize + PUMPED_HEAT * hours), 0);
  const load = layers.map((count) => count * layerKw);
  return { study: heating(load, 1, { grid: { gasPrice } }), costs: gasPrice.map(costAt) };
}

/** The ends of a front, each of which takes the solver several steps: all from gas, and all from the heat pump. */
export function twoEnds(kw: number): KnownStudy {
  return {
    study: heating([kw], 1000, { pareto: { against: "co2", points: 2 } }),
    costs: [kw * 1000 * 0.03, kw * (PUMP.perSize + 1000 * PUMPED_HEAT)],
  };
}

/** Engines that switch on and off for a month, with no gap allowed. It runs until its time limit or a cancel. */
export function endlessSearch(baseKw: number, timeLimit: number): object {
  const hours = Array.from({ length: 720 }, (_, hour) => hour);
  const engine = (size: number): object => ({
    kind: "converter",
    input: "gas",
    outputs: { power: 0.3 + size / 4000, heat: 0.5 },
    minLoad: 0.7,
    startCost: 4,
    size: { max: size },
    investment: { perSize: 30, fixed: 500 },
  });
  return {
    name: "hubsweep check",
    series: {
      heatLoad: hours.map((hour) => baseKw + ((hour * 53) % 170)),
      spot: hours.map((hour) => 0.05 + ((hour * 29) % 31) / 100),
    },
    carriers: {
      heat: { demand: "heatLoad" },
      power: { demand: 90, import: { price: "spot" } },
      gas: { import: { price: 0.05 } },
    },
    technologies: {
      small: engine(110),
      medium: engine(190),
      large: engine(310),
      boiler: { kind: "converter", input: "gas", outputs: { heat: 0.9 }, minLoad: 0.2, size: 400 },
      tank: { kind: "storage", carrier: "heat", lossPerHour: 0.01, size: { max: 500 }, investment: { perSize: 3 } },
    },
    solver: { gap: 0, strategy: "direct", timeLimit },
  };
}
