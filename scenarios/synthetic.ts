// What the examples' made-up series are drawn from. Nothing here was measured.
import { uniformFloat64 } from "pure-rand/distribution/uniformFloat64";
import { xoroshiro128plus } from "pure-rand/generator/xoroshiro128plus";

const HOURS = 8760;

/** Standard normal values, one for each hour, that forget their past over `memoryHours`. */
export type Noise = (memoryHours: number) => number[];

export function hourly(value: (hour: number) => number): number[] {
  return Array.from({ length: HOURS }, (_, hour) => value(hour));
}

export function sum(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

/** 1 on the given day of the year, and -1 half a year later. */
export function season(hour: number, day: number): number {
  return Math.cos((2 * Math.PI * (hour / 24 - day)) / 365);
}

/** A day's shape as bumps: each a time of day, a width in hours and a height. */
export type Bumps = readonly (readonly [clock: number, width: number, height: number])[];

export function daily(hour: number, bumps: Bumps): number {
  return sum(
    bumps.map(([clock, width, height]) => height * Math.exp(-((((hour % 24) + 0.5 - clock) / width) ** 2) / 2)),
  );
}

/** 0 on a Monday, as which the year opens. */
export function weekday(hour: number): number {
  return Math.floor(hour / 24) % 7;
}

export function noiseFrom(seed: number): Noise {
  const random = xoroshiro128plus(seed);
  random.jump();
  // Twelve uniform draws add up to a variance of 1, with no far tail to become a peak.
  const shock = (): number => sum(Array.from({ length: 12 }, () => uniformFloat64(random))) - 6;
  return (memoryHours) => {
    const memory = Math.exp(-1 / memoryHours);
    const values = [shock()];
    while (values.length < HOURS) values.push(memory * values.at(-1)! + Math.sqrt(1 - memory * memory) * shock());
    return values;
  };
}

/** Scales a shape to its peak, and raises it to the power that gives the total. Hours of 0 stay 0. */
export function withPeakAndTotal(shape: readonly number[], peak: number, total: number): number[] {
  const highest = Math.max(...shape);
  const raised = (power: number): number[] => shape.map((value) => peak * (value / highest) ** power);
  let power = 1;
  for (let factor = 4; factor > 1 + 1e-11; factor = Math.sqrt(factor)) {
    power = sum(raised(power)) > total ? power * factor : power / factor;
  }
  return raised(power);
}

export interface Climate {
  /** Degrees north, and of a south-facing panel from level. */
  readonly latitude: number;
  readonly tilt: number;
  /** kWh/m² a year on that panel. */
  readonly yearlySun: number;
  /** °C: the year's mean, and how far July's lies above it. */
  readonly meanAir: number;
  readonly swing: number;
}

export interface Weather {
  /** kW/m² on the panel. */
  readonly sun: number[];
  readonly air: number[];
}

/** The sun's path dimmed by cloud that lasts for days, and air that follows the season, the day and passing fronts. */
export function weather({ latitude, tilt, yearlySun, meanAir, swing }: Climate, noise: Noise): Weather {
  const [cloud, passing, fronts] = [noise(36), noise(3), noise(90)];
  const clear = hourly(
    (hour) => 0.5 + 0.5 * Math.tanh(0.45 + 0.4 * season(hour, 190) + cloud[hour]! + 0.3 * passing[hour]!),
  );
  const radians = Math.PI / 180;
  /** The cosine of the sun's angle to level ground at a latitude. A tilted panel lies as level ground does further south. */
  const facing = (hour: number, degrees: number): number => {
    const [place, declination] = [degrees * radians, 23.45 * radians * season(hour, 172)];
    const turn = Math.cos(((hour % 24) - 11.5) * 15 * radians);
    return Math.max(0, Math.sin(place) * Math.sin(declination) + Math.cos(place) * Math.cos(declination) * turn);
  };
  const light = hourly((hour) => {
    const height = facing(hour, latitude);
    if (height === 0) return 0;
    return clear[hour]! * 0.7 ** (height ** -0.678) * facing(hour, latitude - tilt) + 0.16 * height;
  });
  const scale = yearlySun / sum(light);
  const air = hourly((hour) => {
    const dayAndNight = (1.5 + 3 * clear[hour]!) * Math.cos(((hour % 24) - 15) * 15 * radians);
    return meanAir + swing * season(hour, 200) + dayAndNight + 2.3 * fronts[hour]!;
  });
  return { sun: light.map((value) => value * scale), air };
}

/** The air temperature as a building's mass passes it on, some hours late. */
export function felt(air: readonly number[]): number[] {
  let inside = air[0]!;
  return air.map((outside) => {
    inside += (outside - inside) / 12;
    return (inside + outside) / 2;
  });
}

export interface Column {
  readonly header: string;
  readonly digits: number;
  readonly values: readonly number[];
}

export function csv(columns: readonly Column[]): string {
  const lines = columns[0]!.values.map((_, row) =>
    columns.map(({ values, digits }) => +values[row]!.toFixed(digits)).join(),
  );
  return [columns.map(({ header }) => header).join(), ...lines, ""].join("\n");
}
