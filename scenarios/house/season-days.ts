import { type Bumps, csv, daily, noiseFrom, sum, weather } from "../synthetic.ts";

/** Each season's first and last days of the year, counted from 0, and a day's kWh of space heating and of cooling. */
const SEASONS = [
  {
    spans: [
      [0, 58],
      [334, 364],
    ],
    heating: 140,
    cooling: 0,
  },
  {
    spans: [
      [59, 103],
      [287, 333],
    ],
    heating: 65,
    cooling: 0,
  },
  {
    spans: [
      [104, 150],
      [243, 286],
    ],
    heating: 0,
    cooling: 0,
  },
  { spans: [[151, 242]], heating: 0, cooling: 55 },
] as const;

const CLOCK = Array.from({ length: 24 }, (_, hour) => hour);

/** kW in each hour of a day that uses `kwh`. */
function day(kwh: number, base: (hour: number) => number, bumps: Bumps): number[] {
  const shape = CLOCK.map((hour) => base(hour) + daily(hour, bumps));
  return shape.map((value) => (kwh * value) / sum(shape));
}

/** Four made-up season days for a house in Turin, back to back: cold, cool, mild and hot. */
export function seasonDays(): string {
  const { sun } = weather({ latitude: 45.1, tilt: 35, yearlySun: 1600, meanAir: 12.5, swing: 10.5 }, noiseFrom(2020));
  const meanSun = SEASONS.flatMap(({ spans }) => {
    const days = spans.flatMap(([first, last]) =>
      Array.from({ length: last - first + 1 }, (_, index) => first + index),
    );
    return CLOCK.map((hour) => sum(days.map((date) => sun[24 * date + hour]!)) / days.length);
  });
  const power = day(24, () => 0.3, [
    [7.5, 1, 0.7],
    [13, 1.5, 0.6],
    [20, 1.8, 1.2],
  ]);
  const hotWater = day(12, () => 0, [
    [7.5, 0.9, 1],
    [13, 1.2, 0.4],
    [20.5, 1.3, 0.8],
  ]);
  // The thermostat is turned down from 23:00 to 06:30.
  const heating = (kwh: number): number[] =>
    day(kwh, (hour) => (hour >= 6 && hour < 23 ? 0.7 : 0.15), [
      [7.5, 1.5, 0.7],
      [20, 2.5, 0.3],
    ]);
  return csv([
    { header: "sun (kW/m2)", digits: 3, values: meanSun },
    { header: "power (kW)", digits: 2, values: SEASONS.flatMap(() => power) },
    {
      header: "heat (kW)",
      digits: 2,
      values: SEASONS.flatMap((each) => heating(each.heating).map((kw, hour) => kw + hotWater[hour]!)),
    },
    {
      header: "cooling (kW)",
      digits: 2,
      values: SEASONS.flatMap((each) => day(each.cooling, () => 0, [[16, 3.5, 1]])),
    },
    {
      header: "price (EUR/kWh)",
      digits: 3,
      values: SEASONS.flatMap(() => CLOCK.map((hour) => (hour >= 8 && hour < 19 ? 0.152 : 0.123))),
    },
  ]);
}
