/**
 * 100 kW of heat for an hour. From the boiler it costs the gas price and emits 0.2 kg a kWh; from the heat pump it
 * costs 0.15 ÷ 3 = 0.05 and emits 0.15 ÷ 3 = 0.05 kg.
 */
export const heating = (sweep, more = {}) => ({
  parameters: { gasPrice: 0.03, demand: 100 },
  time: { weight: 1 },
  carriers: {
    heat: { demand: "demand" },
    power: { import: { price: 0.15, impacts: { co2: 0.15 } } },
    gas: { import: { price: "gasPrice", impacts: { co2: 0.2 } } },
  },
  technologies: {
    boiler: { kind: "converter", input: "gas", outputs: { heat: 1 }, size: 200 },
    heatPump: { kind: "converter", input: "power", outputs: { heat: 3 }, ratedOn: "heat", size: 200 },
  },
  solver: { gap: 0 },
  sweep,
  ...more,
});

export const heatingCost = (gasPrice, demand = 100) => demand * Math.min(gasPrice, 0.05);

export const gasPrices = (points) => heating({ grid: { gasPrice: { from: 0.01, to: 0.09, points } } });

/** 10 kW of heat and then 20, from a boiler that stands or from a heat pump that costs 3 a kW and 1 a kWh. */
export const twoHours = (sweep) => ({
  parameters: { gasPrice: 3, pumpCost: 3, peak: 20 },
  series: { load: [10, "peak"] },
  time: { weight: 1 },
  carriers: {
    heat: { demand: "load" },
    power: { import: { price: 1 } },
    gas: { import: { price: "gasPrice", impacts: { co2: 1 } } },
  },
  technologies: {
    boiler: { kind: "converter", input: "gas", outputs: { heat: 1 }, size: 20 },
    heatPump: {
      kind: "converter",
      input: "power",
      outputs: { heat: 1 },
      size: { max: 30 },
      investment: { perSize: "pumpCost" },
    },
  },
  solver: { gap: 0 },
  sweep,
});

/**
 * The near house is worth 50 m of pipe from the plant's boiler (300 + 50 + 10), and the far one builds its own boiler
 * (300 + 10): 670 in all. A heat pump costs more, and emits nothing.
 */
export const village = (sweep = {}, solver = {}) => {
  const unit = (input, fixed) => ({
    kind: "converter",
    input,
    outputs: { heat: 1 },
    size: { max: 100 },
    investment: { fixed },
  });
  const supplied = { grid: ["gas", "power"], technologies: ["boiler", "heatPump"] };
  return {
    time: { weight: 1 },
    carriers: { heat: {}, gas: { import: { price: 1, impacts: { co2: 1 } } }, power: { import: { price: 2 } } },
    technologies: { boiler: unit("gas", 300), heatPump: unit("power", 400) },
    sites: {
      plant: { at: [0, 0], ...supplied },
      near: { at: [30, 40], demand: { heat: 10 } },
      far: { at: [330, 440], demand: { heat: 10 }, ...supplied },
    },
    streets: [
      ["plant", "near"],
      ["near", "far"],
    ],
    networks: { heat: { twoWay: false, size: { max: 100 }, investment: { fixed: 1 } } },
    solver: { strategy: "evolutionary", population: 4, generations: 3, ...solver },
    sweep,
  };
};

/** 10 kW of demand, and sun for half of the year. Each kW of PV, up to 20, saves 2,190 kWh: 219 a year for 1,000. */
export const roof = (sweep = {}, pv = {}) => ({
  interestRate: 0.05,
  parameters: { price: 0.1, pvCost: 1000 },
  series: { sun: [0, 0.5] },
  carriers: { power: { label: "Electricity", demand: 10, import: { price: "price", impacts: { co2: 0.5 } } } },
  technologies: {
    pv: {
      kind: "source",
      label: "Solar roof",
      sizeUnit: "kWp",
      source: "A roofer's quotation",
      output: "power",
      yield: "sun",
      size: { max: 20 },
      investment: { perSize: "pvCost", lifetime: 20 },
      ...pv,
    },
  },
  units: { cost: "EUR" },
  economics: {},
  solver: { gap: 0 },
  sweep,
});

/** Units that switch on and off over some days: a search of some seconds. */
export function slowStudy(steps = 72) {
  const wave = (mean, swing, period, shift) =>
    Array.from(
      { length: steps },
      (_, t) => mean + swing * Math.sin((t + shift) / period) + ((t * 37) % 11) * 0.03 * swing,
    );
  const unit = (power, minLoad, max, fixed) => ({
    kind: "converter",
    input: "gas",
    outputs: { power, heat: 0.88 - power },
    minLoad,
    startCost: 3,
    size: { max },
    investment: { perSize: 40, fixed },
  });
  return {
    series: { heatLoad: wave(150, 90, 3.8, 0), powerLoad: wave(80, 40, 3.8, 7), spot: wave(0.2, 0.12, 2.3, 2) },
    carriers: {
      heat: { demand: "heatLoad" },
      power: { demand: "powerLoad", import: { price: "spot" } },
      gas: { import: { price: 0.05 } },
    },
    technologies: {
      engine: unit(0.36, 0.6, 400, 2000),
      turbine: unit(0.28, 0.4, 300, 1000),
      boiler: { kind: "converter", input: "gas", outputs: { heat: 0.9 }, minLoad: 0.3, size: 300 },
      tank: { kind: "storage", carrier: "heat", lossPerHour: 0.01, size: { max: 600 }, investment: { perSize: 3 } },
    },
    solver: { gap: 0.01, strategy: "direct" },
  };
}

/** A summary less what differs from run to run. */
export function answersOf({ scenarios, fronts, sensitivity }) {
  return { scenarios: scenarios.map(({ seconds: _, ...scenario }) => scenario), fronts, sensitivity };
}
