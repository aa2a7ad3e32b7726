// Published figures, in their sources' own units. A released one never changes: new figures take a new name.

export const YEARS = [2025, 2030, 2040, 2050] as const;

export interface Figure {
  /** One for each of `YEARS`. */
  readonly values: readonly number[];
  readonly unit: string;
  /** Whom the compilation credits. */
  readonly source: string;
}

const figure = (values: readonly number[], unit: string, source: string): Figure => ({ values, unit, source });

const DEA = "Danish Energy Agency";
const HP = 'the study that it lists as "HP"';
const SCHABER = "Schaber's thesis";
const IEA = "the IEA and private communications";
const EWG = "Energy Watch Group, Global Energy System based on 100% Renewable Energy";

/** From PyPSA's technology-data, under its names, in EUR of 2025. */
export const TECHNOLOGY_DATA = {
  "battery inverter": {
    investment: figure([287.4657, 213.9279, 133.705, 80.223], "EUR/kW", DEA),
    lifetime: figure([10, 10, 10, 10], "years", DEA),
    upkeep: figure([0.2512, 0.3375, 0.54, 0.9], "%/year", DEA),
    efficiency: figure([0.955, 0.96, 0.96, 0.96], "kW/kW", DEA),
  },
  "battery storage": {
    investment: figure([250.0283, 189.861, 125.6827, 100.2787], "EUR/kWh", DEA),
    lifetime: figure([22.5, 25, 30, 30], "years", DEA),
  },
  "biomass boiler": {
    investment: figure([889.6264, 867.3347, 825.9673, 784.6], "EUR/kW of heat", DEA),
    lifetime: figure([20, 20, 20, 20], "years", DEA),
    upkeep: figure([7.434, 7.4851, 7.5118, 7.5412], "%/year", DEA),
    efficiency: figure([0.84, 0.86, 0.87, 0.88], "kW/kW", DEA),
  },
  "central air-sourced heat pump": {
    investment: figure([1270.8634, 1143.7771, 1143.7771, 1143.7771], "EUR/kW of heat", DEA),
    lifetime: figure([25, 25, 25, 25], "years", DEA),
    upkeep: figure([0.2102, 0.2336, 0.2336, 0.2336], "%/year", DEA),
    runningCost: figure([2.9254, 3.3529, 2.9254, 3.5666], "EUR/MWh of heat", DEA),
    efficiency: figure([3.15, 3.2, 3.3, 3.4], "kW/kW", DEA),
  },
  "central gas CHP": {
    investment: figure([768.0868, 748.0497, 721.3337, 694.6176], "EUR/kW", DEA),
    lifetime: figure([25, 25, 25, 25], "years", DEA),
    upkeep: figure([3.313, 3.3214, 3.3889, 3.4615], "%/year", DEA),
    runningCost: figure([5.744, 5.6104, 5.4768, 5.3432], "EUR/MWh", DEA),
    powerToHeat: figure([0.98, 1, 1, 1], "kW/kW", DEA),
    efficiency: figure([0.405, 0.41, 0.42, 0.43], "kW/kW", DEA),
  },
  "central gas boiler": {
    investment: figure([73.4692, 66.7902, 66.7902, 66.7902], "EUR/kW of heat", DEA),
    lifetime: figure([25, 25, 25, 25], "years", DEA),
    upkeep: figure([3.5, 3.8, 3.6, 3.4], "%/year", DEA),
    runningCost: figure([1.4026, 1.3358, 1.3358, 1.3358], "EUR/MWh of heat", DEA),
    efficiency: figure([1.035, 1.04, 1.04, 1.04], "kW/kW", DEA),
  },
  "central resistive heater": {
    investment: figure([86.8272, 80.1482, 80.1482, 80.1482], "EUR/kW of heat", DEA),
    lifetime: figure([20, 20, 20, 20], "years", DEA),
    upkeep: figure([1.6077, 1.7, 1.6167, 1.5333], "%/year", DEA),
    runningCost: figure([1.269, 1.3358, 1.3358, 1.3358], "EUR/MWh of heat", DEA),
    efficiency: figure([0.99, 0.99, 0.99, 0.99], "kW/kW", DEA),
  },
  "central solar thermal": {
    investment: figure([187012.4353, 187012.4353, 187012.4353, 187012.4353], "EUR/1000 m²", HP),
    lifetime: figure([20, 20, 20, 20], "years", HP),
    upkeep: figure([1.4, 1.4, 1.4, 1.4], "%/year", HP),
  },
  "central water pit storage": {
    investment: figure([1.3356, 1.3356, 1.2354, 1.1352], "EUR/kWh", DEA),
    lifetime: figure([30, 30, 30, 30], "years", DEA),
    upkeep: figure([0.2354, 0.2354, 0.2544, 0.2769], "%/year", DEA),
    hours: figure([150, 30, 22.5, 22.5], "h", DEA),
    standingLoss: figure([0.0078, 0.0078, 0.0078, 0.0078], "%/hour", DEA),
  },
  "central water tank storage": {
    investment: figure([3.8174, 3.8174, 3.8174, 3.8174], "EUR/kWh", DEA),
    lifetime: figure([40, 40, 40, 40], "years", DEA),
    upkeep: figure([1, 1, 1, 1], "%/year", HP),
    hours: figure([60.3448, 60.3448, 60.3448, 60.3448], "h", DEA),
    standingLoss: figure([0.0077, 0.0077, 0.0077, 0.0077], "%/hour", DEA),
  },
  "decentral air-sourced heat pump": {
    investment: figure([1195.5438, 1135.4326, 1075.3215, 1015.2104], "EUR/kW of heat", DEA),
    lifetime: figure([18, 18, 18, 18], "years", DEA),
    upkeep: figure([2.9785, 3.0014, 3.0674, 3.1413], "%/year", DEA),
    efficiency: figure([3.5, 3.6, 3.7, 3.8], "kW/kW", DEA),
  },
  "decentral gas boiler": {
    investment: figure([406.6864, 396.4958, 377.5851, 358.6743], "EUR/kW of heat", DEA),
    lifetime: figure([20, 20, 20, 20], "years", DEA),
    upkeep: figure([6.6243, 6.6924, 6.7099, 6.7293], "%/year", DEA),
    efficiency: figure([0.975, 0.98, 0.985, 0.99], "kW/kW", DEA),
  },
  "decentral ground-sourced heat pump": {
    investment: figure([1936.9145, 1870.1244, 1736.544, 1602.9637], "EUR/kW of heat", DEA),
    lifetime: figure([20, 20, 20, 20], "years", DEA),
    upkeep: figure([1.8384, 1.8223, 1.8994, 1.9895], "%/year", DEA),
    efficiency: figure([3.85, 3.9, 3.975, 4.05], "kW/kW", DEA),
  },
  "decentral resistive heater": {
    investment: figure([133.5803, 133.5803, 133.5803, 133.5803], "EUR/kW of heat", SCHABER),
    lifetime: figure([20, 20, 20, 20], "years", SCHABER),
    upkeep: figure([2, 2, 2, 2], "%/year", SCHABER),
    efficiency: figure([0.9, 0.9, 0.9, 0.9], "kW/kW", SCHABER),
  },
  "decentral solar thermal": {
    investment: figure([360666.8395, 360666.8395, 360666.8395, 360666.8395], "EUR/1000 m²", HP),
    lifetime: figure([20, 20, 20, 20], "years", HP),
    upkeep: figure([1.3, 1.3, 1.3, 1.3], "%/year", HP),
  },
  "decentral water tank storage": {
    investment: figure([527.9073, 527.9073, 527.9073, 527.9073], "EUR/kWh", DEA),
    lifetime: figure([30, 30, 30, 30], "years", DEA),
    upkeep: figure([1, 1, 1, 1], "%/year", HP),
    runningCost: figure([1.0944, 1.2876, 1.5451, 1.5451], "EUR/MWh", DEA),
    hours: figure([0.15, 0.15, 0.15, 0.15], "h", DEA),
    standingLoss: figure([2.1, 2.1, 2.1, 2.1], "%/hour", DEA),
  },
  electrolysis: {
    investment: figure([2263.2023, 1886.0019, 1508.8015, 1257.3346], "EUR/kW of electricity", IEA),
    lifetime: figure([25, 25, 25, 25], "years", DEA),
    upkeep: figure([4, 4, 4, 4], "%/year", DEA),
    efficiency: figure([0.5874, 0.6217, 0.6532, 0.6994], "kW/kW", DEA),
    heatEfficiency: figure([0.264, 0.2228, 0.1849, 0.1294], "kW/kW", DEA),
  },
  "fuel cell": {
    investment: figure([1602.9637, 1469.3834, 1269.013, 1068.6425], "EUR/kW of electricity", DEA),
    lifetime: figure([10, 10, 10, 10], "years", DEA),
    upkeep: figure([5, 5, 5, 5], "%/year", DEA),
    powerToHeat: figure([1.25, 1.25, 1.25, 1.25], "kW/kW", DEA),
    efficiency: figure([0.5, 0.5, 0.5, 0.5], "kW/kW", DEA),
  },
  "home battery inverter": {
    investment: figure([405.9268, 304.9271, 193.2909, 116.8963], "EUR/kW", EWG),
    lifetime: figure([10, 10, 10, 10], "years", EWG),
    upkeep: figure([0.2512, 0.3375, 0.54, 0.9], "%/year", EWG),
    efficiency: figure([0.955, 0.96, 0.96, 0.96], "kW/kW", EWG),
  },
  "home battery storage": {
    investment: figure([354.0137, 271.2908, 182.0597, 145.1956], "EUR/kWh", EWG),
    lifetime: figure([22.5, 25, 30, 30], "years", EWG),
  },
  "hydrogen storage tank type 1 including compressor": {
    investment: figure([68.1294, 60.0469, 36.1677, 28.078], "EUR/kWh", DEA),
    lifetime: figure([27.5, 30, 30, 30], "years", DEA),
    upkeep: figure([1.0794, 1.1133, 1.8484, 1.9048], "%/year", DEA),
  },
  "micro CHP": {
    investment: figure([11644.0453, 9898.6677, 8798.8157, 7698.9637], "EUR/kW of heat", DEA),
    lifetime: figure([20, 20, 20, 20], "years", DEA),
    upkeep: figure([6.4286, 6.1111, 6.25, 6.4286], "%/year", DEA),
    efficiency: figure([0.351, 0.351, 0.351, 0.351], "kW/kW", DEA),
    heatEfficiency: figure([0.604, 0.609, 0.609, 0.609], "kW/kW", DEA),
  },
  onwind: {
    investment: figure([1438.8845, 1383.3059, 1305.8347, 1286.4669], "EUR/kW", DEA),
    lifetime: figure([28.5, 30, 30, 30], "years", DEA),
    upkeep: figure([1.2347, 1.2167, 1.1858, 1.1775], "%/year", DEA),
    runningCost: figure([1.9035, 1.8033, 1.6591, 1.623], "EUR/MWh", DEA),
  },
  "solar-rooftop commercial": {
    investment: figure([904.0982, 711.4086, 579.0227, 520.4131], "EUR/kW of electricity", DEA),
    lifetime: figure([37.5, 40, 40, 40], "years", DEA),
    upkeep: figure([1.3559, 1.573, 1.7372, 1.812], "%/year", DEA),
  },
  "solar-rooftop residential": {
    investment: figure([1308.8738, 1056.2191, 879.0317, 799.4309], "EUR/kW of electricity", DEA),
    lifetime: figure([37.5, 40, 40, 40], "years", DEA),
    upkeep: figure([1.1576, 1.2737, 1.3731, 1.3998], "%/year", DEA),
  },
  "solar-utility": {
    investment: figure([594.8646, 482.4785, 403.3839, 367.8671], "EUR/kW of electricity", DEA),
    lifetime: figure([37.5, 40, 40, 40], "years", DEA),
    upkeep: figure([2.1982, 2.4757, 2.5247, 2.5292], "%/year", DEA),
  },
};

const always = (value: number, unit: string): Figure =>
  figure(
    YEARS.map(() => value),
    unit,
    "Table 1",
  );

/** From Di Somma et al., Inventions 5 (2020) 7, which gives neither an outlook nor a price year. */
export const DI_SOMMA = {
  "absorption chiller": {
    investment: always(510, "EUR/kW of cooling"),
    lifetime: always(20, "years"),
    runningCost: always(1, "EUR/MWh of cooling"),
    efficiency: always(0.8, "kW/kW"),
  },
  "reversible heat pump, cooling": {
    investment: always(460, "EUR/kW of cooling"),
    lifetime: always(20, "years"),
    runningCost: always(2.5, "EUR/MWh of cooling"),
    efficiency: always(3, "kW/kW"),
  },
};

/** On a straight line between the two nearest of `YEARS`. */
export function inYear({ values }: Figure, year: number): number {
  const later = Math.max(
    1,
    YEARS.findIndex((each) => each >= year),
  );
  const share = (year - YEARS[later - 1]!) / (YEARS[later]! - YEARS[later - 1]!);
  return share === 1 ? values[later]! : values[later - 1]! + share * (values[later]! - values[later - 1]!);
}
