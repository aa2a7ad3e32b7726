import { csv, daily, felt, hourly, noiseFrom, sum, weather } from "../synthetic.ts";

/** A week in March, from a Monday. */
const FIRST_HOUR = 63 * 24;

function weekOf(year: readonly number[], total: number): number[] {
  const week = year.slice(FIRST_HOUR, FIRST_HOUR + 168);
  return week.map((value) => (value * total) / sum(week));
}

/** A made-up week for a small block of flats near Zurich. README.md says where its totals come from. */
export function lectureWeek(): string {
  const noise = noiseFrom(168);
  const { sun, air } = weather({ latitude: 47.4, tilt: 30, yearlySun: 1250, meanAir: 9.8, swing: 9.2 }, noise);
  const [indoors, jitter] = [felt(air), noise(2)];
  const power = hourly(
    (hour) =>
      (0.5 +
        daily(hour, [
          [7.5, 1.3, 0.5],
          [12.5, 2, 0.5],
          [19, 2, 1],
        ])) *
      (1 + 0.06 * jitter[hour]!),
  );
  const heat = hourly(
    (hour) =>
      Math.max(2, 17 - indoors[hour]!) *
      (0.6 +
        daily(hour, [
          [7, 1.6, 0.7],
          [19, 2.5, 0.5],
        ])),
  );
  return csv([
    { header: "sun (kW/m2)", digits: 4, values: weekOf(sun, 21) },
    { header: "power (kW)", digits: 3, values: weekOf(power, 1000) },
    { header: "heat (kW)", digits: 3, values: weekOf(heat, 1520) },
  ]);
}
