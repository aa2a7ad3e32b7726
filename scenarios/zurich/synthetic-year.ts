import { uniformFloat64 } from "pure-rand/distribution/uniformFloat64";
import { xoroshiro128plus } from "pure-rand/generator/xoroshiro128plus";

const SEED = 2016;
const HOURS = 8760;
const LATITUDE = (47.39 * Math.PI) / 180;
/** By the clock of UTC+1, at 8.5° east. */
const SOLAR_NOON = 12.43;
const COLD_SPELLS = [
  { day: 18, days: 3, kelvin: 11 },
  { day: 46, days: 2.5, kelvin: 6 },
  { day: 341, days: 3, kelvin: 6 },
];

type Noise = (memoryHours: number) => number[];

const hourly = (value: (hour: number) => number): number[] => Array.from({ length: HOURS }, (_, hour) => value(hour));
const sum = (values: readonly number[]): number => values.reduce((a, b) => a + b);
const bell = (distance: number, width: number): number => Math.exp(-((distance / width) ** 2) / 2);
/** 1 on the given day of the year, and -1 half a year later. */
const season = (hour: number, day: number): number => Math.cos((2 * Math.PI * (hour / 24 - day)) / 365);
const around = (hour: number, clock: number, width: number): number => bell((hour % 24) + 0.5 - clock, width);
/** The year opens on a Friday. */
const isWeekend = (hour: number): boolean => (Math.floor(hour / 24) + 4) % 7 >= 5;

/** Standard normal values that forget their past over `memoryHours`. */
function seededNoise(): Noise {
  const random = xoroshiro128plus(SEED);
  random.jump();
  const normal = (): number =>
    Math.sqrt(-2 * Math.log(1 - uniformFloat64(random))) * Math.cos(2 * Math.PI * uniformFloat64(random));
  return (memoryHours) => {
    const kept = Math.exp(-1 / memoryHours);
    let state = normal();
    return hourly(() => {
      state = kept * state + Math.sqrt(1 - kept ** 2) * normal();
      return state;
    });
  };
}

/** Stretches a shape from `low` to `high`, and bends it by a power until it has the given mean. */
function fit(shape: readonly number[], { low, mean, high }: { low: number; mean: number; high: number }): number[] {
  const [least, most] = [Math.min(...shape), Math.max(...shape)];
  const bent = (power: number): number[] =>
    shape.map((value) => low + (high - low) * ((value - least) / (most - least)) ** power);
  let [under, over] = [0.1, 10];
  while (over - under > 1e-10) {
    const middle = (under + over) / 2;
    if (sum(bent(middle)) > mean * HOURS) under = middle;
    else over = middle;
  }
  return bent(under);
}

/** kW/m² on level ground: Haurwitz's clear sky, dimmed by cloud that lasts for days and is thickest in winter. */
function sunshine(clearness: readonly number[]): number[] {
  const shape = hourly((hour) => {
    const declination = 0.4093 * season(hour, 172);
    const hourAngle = (((hour % 24) + 0.5 - SOLAR_NOON) * Math.PI) / 12;
    const height =
      Math.sin(LATITUDE) * Math.sin(declination) + Math.cos(LATITUDE) * Math.cos(declination) * Math.cos(hourAngle);
    return height > 0 ? 1.098 * height * Math.exp(-0.057 / height) * (0.15 + 0.85 * clearness[hour]!) : 0;
  });
  const scale = 1150 / sum(shape);
  return shape.map((value) => value * scale);
}

function airTemperature(clearness: readonly number[], noise: Noise): number[] {
  const weather = noise(96);
  return hourly((hour) => {
    const swing = (1 + 3.5 * clearness[hour]!) * (1 + 0.35 * season(hour, 190));
    const daily = swing * Math.cos((((hour % 24) - 15) * Math.PI) / 12);
    const cold = sum(COLD_SPELLS.map(({ day, days, kelvin }) => kelvin * bell(hour / 24 - day, days)));
    return 10.2 + 9 * season(hour, 200) + daily + 2.4 * weather[hour]! - cold;
  });
}

/** Space heating below 15 °C, felt through the buildings' mass and turned down at night, plus hot water. */
function heatDemand(air: readonly number[], sun: readonly number[], noise: Noise): number[] {
  const jitter = noise(2);
  let felt = air[0]!;
  const shape = hourly((hour) => {
    felt += (air[hour]! - felt) / 10;
    const degrees = Math.max(0, 15 - (felt + air[hour]!) / 2 - 4 * sun[hour]!);
    const schedule = 0.65 + 0.6 * around(hour, 7, 1.6) + 0.3 * around(hour, 13, 3.5) + 0.35 * around(hour, 19, 2.2);
    const hotWater = 2 * around(hour, 7.5, 1.5) + around(hour, 13, 3) + 1.6 * around(hour, 20, 2);
    return (degrees * schedule + hotWater) * (1 + 0.03 * jitter[hour]!);
  });
  return fit(shape, { low: 70, mean: 3.7e6 / HOURS, high: 2000 });
}

function electricityDemand(noise: Noise): number[] {
  const [jitter, drift] = [noise(2), noise(72)];
  const shape = hourly((hour) => {
    const daytime = 0.35 * around(hour, 7.5, 1.3) + 0.7 * around(hour, 12.5, 3);
    const evening = (0.85 + 0.25 * season(hour, 355)) * around(hour, 19, 2);
    const use = 0.8 + (isWeekend(hour) ? 0.8 : 1) * daytime + evening;
    return use * (1 + 0.1 * season(hour, 10) + 0.03 * jitter[hour]! + 0.025 * drift[hour]!);
  });
  return fit(shape, { low: 110, mean: 1.9e6 / HOURS, high: 430 });
}

/** Dearest on cold working days, morning and evening; cheapest on sunny weekends. */
function spotPrice(air: readonly number[], sun: readonly number[], noise: Noise): number[] {
  const [jitter, market] = [noise(3), noise(240)];
  const shape = hourly((hour) => {
    const daily = 0.35 * around(hour, 8.5, 1.8) + 0.25 * around(hour, 13, 3) + 0.4 * around(hour, 19, 2.2);
    const week = isWeekend(hour) ? 0.6 * daily - 0.15 : daily;
    const weather = 0.17 * season(hour, 350) - 0.006 * air[hour]! - 0.15 * sun[hour]!;
    return Math.exp(week + weather + 0.1 * market[hour]! + 0.06 * jitter[hour]!);
  });
  return fit(shape, { low: 0.01, mean: 0.038, high: 0.12 });
}

/** A made-up year of hours for a Zurich neighbourhood. Nothing in it was measured. */
export function syntheticYearCsv(): string {
  const noise = seededNoise();
  const [fronts, clouds] = [noise(40), noise(3)];
  const clearness = hourly(
    (hour) => 1 / (1 + Math.exp(-(1.9 * fronts[hour]! + 0.8 * clouds[hour]! + 0.7 * season(hour, 190) - 0.2))),
  );
  const sun = sunshine(clearness);
  const air = airTemperature(clearness, noise);
  const columns = [
    { header: "sun (kW/m2)", digits: 3, values: sun },
    { header: "air (degC)", digits: 1, values: air },
    { header: "spot (EUR/kWh)", digits: 4, values: spotPrice(air, sun, noise) },
    { header: "power (kW)", digits: 1, values: electricityDemand(noise) },
    { header: "heat (kW)", digits: 1, values: heatDemand(air, sun, noise) },
  ];
  const rows = sun.map((_, hour) => columns.map(({ values, digits }) => Number(values[hour]!.toFixed(digits))));
  return `${[columns.map(({ header }) => header), ...rows].join("\n")}\n`;
}
