import { csv, daily, felt, hourly, noiseFrom, season, weather, weekday, withPeakAndTotal } from "../synthetic.ts";

/** A made-up year for a college in central Europe: 1,800 MWh of power and 2,600 MWh of heat, mostly on weekdays. */
export function campusYear(): string {
  const noise = noiseFrom(2026);
  const { sun, air } = weather({ latitude: 49, tilt: 20, yearlySun: 1180, meanAir: 10, swing: 9.5 }, noise);
  const [indoors, busy, jitter] = [felt(air), noise(6), noise(2)];
  const inUse = (hour: number): number => (weekday(hour) < 5 ? 1 : 0.25);
  const power = hourly((hour) => {
    const classes = daily(hour, [
      [10, 2.4, 1],
      [15, 2.6, 0.9],
    ]);
    return (0.55 + inUse(hour) * classes) * (1 + 0.1 * season(hour, 15)) * (1 + 0.04 * busy[hour]!);
  });
  const heat = hourly((hour) => {
    const schedule = daily(hour, [
      [7, 1.6, 0.7],
      [13, 3.5, 0.4],
    ]);
    const spaceHeating = Math.max(0, 15 - indoors[hour]! - 5 * sun[hour]!);
    return (1.6 + spaceHeating) * (0.65 + inUse(hour) * schedule) * (1 + 0.04 * jitter[hour]!);
  });
  return csv([
    { header: "sun (kW/m2)", digits: 3, values: sun },
    { header: "air (degC)", digits: 1, values: air },
    { header: "power (kW)", digits: 1, values: withPeakAndTotal(power, 480, 1_800_000) },
    { header: "heat (kW)", digits: 1, values: withPeakAndTotal(heat, 1300, 2_600_000) },
  ]);
}
