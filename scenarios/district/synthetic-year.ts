import {
  type Bumps,
  type Column,
  csv,
  daily,
  felt,
  hourly,
  noiseFrom,
  season,
  weather,
  weekday,
  withPeakAndTotal,
} from "../synthetic.ts";

interface Building {
  /** When it is in use, and how much of that is left on a Saturday and on a Sunday. */
  readonly use: Bumps;
  readonly weekend: readonly [number, number];
  /** Electricity that runs day and night, and hot water, beside a use of about 1. */
  readonly standby: number;
  readonly hotWater: number;
  /** Heating while it is not in use, as a share of the full. */
  readonly setback: number;
  /** The year's energy ÷ the peak, for electricity and for heat: the paper's Table 4. */
  readonly fullLoadHours: readonly [number, number];
}

const WORKING_DAY: Bumps = [
  [10, 2, 0.9],
  [15.5, 2.2, 0.85],
];

const BUILDINGS: Record<string, Building> = {
  restaurant: {
    use: [
      [12.5, 2.2, 0.9],
      [20, 2.2, 1],
    ],
    weekend: [1.1, 1],
    standby: 0.4,
    hotWater: 0.12,
    setback: 0.2,
    fullLoadHours: [159_800 / 35, 85_600 / 52],
  },
  offices: {
    use: WORKING_DAY,
    weekend: [0.05, 0],
    standby: 0.2,
    hotWater: 0,
    setback: 0.03,
    fullLoadHours: [112_800 / 45, 24_200 / 70],
  },
  residential: {
    use: [
      [7.5, 1.5, 0.7],
      [13, 2.5, 0.45],
      [19.5, 2.2, 1],
    ],
    weekend: [1.05, 1.05],
    standby: 0.25,
    hotWater: 0.08,
    setback: 0.25,
    fullLoadHours: [574_500 / 160, 429_000 / 350],
  },
  university: {
    use: WORKING_DAY,
    weekend: [0.2, 0],
    standby: 0.2,
    hotWater: 0,
    setback: 0.05,
    fullLoadHours: [910_800 / 355, 317_000 / 595],
  },
  hotel: {
    use: [
      [7.5, 1.8, 0.9],
      [13, 3, 0.5],
      [20, 2.4, 1],
    ],
    weekend: [1.05, 1],
    standby: 0.5,
    hotWater: 0.2,
    setback: 0.5,
    fullLoadHours: [641_700 / 150, 707_100 / 330],
  },
  shop: {
    use: [
      [10.5, 2.2, 0.9],
      [17, 2.4, 1],
    ],
    weekend: [1.05, 0.5],
    standby: 0.45,
    hotWater: 0.02,
    setback: 0.15,
    fullLoadHours: [185_100 / 42, 70_000 / 60],
  },
};

/** A made-up year for Padova: the weather, and each kind of building's two demands as shares of their peaks. */
export function districtYear(): string {
  const noise = noiseFrom(2025);
  const { sun, air } = weather({ latitude: 45.4, tilt: 30, yearlySun: 1450, meanAir: 13.8, swing: 10.3 }, noise);
  const indoors = felt(air);
  const demands = Object.entries(BUILDINGS).flatMap(([name, building]): Column[] => {
    const jitter = noise(3);
    const use = hourly(
      (hour) => daily(hour, building.use) * (building.weekend[weekday(hour) - 5] ?? 1) * (1 + 0.05 * jitter[hour]!),
    );
    const power = use.map(
      (busy, hour) =>
        building.standby + busy * (1 + 0.05 * season(hour, 355) + 0.02 * Math.max(0, indoors[hour]! - 22)),
    );
    const heat = use.map((busy, hour) => {
      const cold = Math.max(0, 15 - indoors[hour]!) / 18;
      return cold * (building.setback + (1 - building.setback) * busy) + building.hotWater * busy;
    });
    return [
      { header: `${name}Power`, digits: 3, values: withPeakAndTotal(power, 1, building.fullLoadHours[0]) },
      { header: `${name}Heat`, digits: 3, values: withPeakAndTotal(heat, 1, building.fullLoadHours[1]) },
    ];
  });
  return csv([
    { header: "sun (kW/m2)", digits: 3, values: sun },
    { header: "air (degC)", digits: 1, values: air },
    ...demands,
  ]);
}
