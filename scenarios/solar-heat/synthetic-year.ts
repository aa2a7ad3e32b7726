import { csv, daily, felt, hourly, noiseFrom, weather, withPeakAndTotal } from "../synthetic.ts";

/** The heating is off from the middle of May to the middle of September. */
const SUMMER = { from: 135 * 24, to: 258 * 24 };

/** A made-up year for homes in Lower Austria that need only space heating: 2,004 MWh, with a peak of 2 MW. */
export function solarHeatYear(): string {
  const noise = noiseFrom(2021);
  const { sun, air } = weather({ latitude: 48.1, tilt: 20, yearlySun: 1250, meanAir: 9.5, swing: 10 }, noise);
  const [indoors, jitter] = [felt(air), noise(2)];
  const shape = hourly((hour) => {
    if (hour >= SUMMER.from && hour < SUMMER.to) return 0;
    const schedule =
      0.45 +
      daily(hour, [
        [6.5, 1.3, 1],
        [12, 3, 0.25],
        [19, 2.5, 0.45],
      ]);
    return Math.max(0, 13 - indoors[hour]! - 8 * sun[hour]!) * schedule * (1 + 0.04 * jitter[hour]!);
  });
  return csv([
    { header: "sun (kW/m2)", digits: 3, values: sun },
    { header: "air (degC)", digits: 1, values: air },
    { header: "heat (kW)", digits: 1, values: withPeakAndTotal(shape, 2000, 2_004_000) },
  ]);
}
