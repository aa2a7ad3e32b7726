import type { Finding } from "../../schema/problems.ts";
import { MAX_STEPS } from "../../series/limits.ts";
import type { SeriesSet } from "../../series/types.ts";
import { peakChargesOf, type System, withoutSite } from "../../system/system.ts";
import { billedSpans, meterLoads, peakOver } from "../../time/meter-load.ts";
import type { Horizon } from "../expression/scope.ts";

type Parts = Pick<System, "carriers" | "technologies">;

/** A charged peak may be lowered by this share without a warning. */
const NOTICEABLE = 0.01;

/** A meter is billed on no shorter stretch than this, and finer rows would only take time. */
const SHORTEST_HOURS = 1 / 12;

/**
 * Where the files have finer rows than the steps, and averaging them lowers a peak that is charged for.
 * `resolveOn` works the study out again on other series.
 */
export function averagedPeaks(
  system: System,
  { series }: SeriesSet,
  { yearlyHours, calendar, sunlight }: Horizon,
  resolveOn: (finer: Horizon) => Parts | undefined,
): Finding[] {
  const { time } = system;
  const finest = Math.max(1, ...[...series.values()].map(({ finer }) => finer?.rowsPerStep ?? 1));
  const rowsPerStep = Math.min(finest, Math.round(time.stepHours / SHORTEST_HOURS), Math.floor(MAX_STEPS / time.steps));
  if (rowsPerStep <= 1 || !system.carriers.some((carrier) => carrier.import?.peakCharge)) return [];

  const held = (values: Float64Array): Float64Array =>
    new Float64Array(values.length * rowsPerStep).map((_, row) => values[Math.floor(row / rowsPerStep)]!);
  const finer = resolveOn({
    given: new Map([...series].map(([name, read]) => [name, read.finer?.meansOver(rowsPerStep) ?? held(read.values)])),
    yearlyHours: held(yearlyHours!).map((hours) => hours / rowsPerStep),
    calendar: (name) => held(calendar!(name)),
    sunlight: sunlight!.onFinerSteps(rowsPerStep),
  });
  if (!finer) return [];
  return system.carriers.flatMap((meter, index) => {
    if (!meter.import?.peakCharge) return [];
    const spans = time.typicalPeriods
      ? peakChargesOf(meter).map(({ when }) => ({ from: 0, to: time.steps, when }))
      : billedSpans(meter, time);
    const real = meterLoads(finer, finer.carriers[index]!);
    const lowered = meterLoads(system, meter).flatMap((load, design) =>
      spans
        .map(({ from, to, when }) => ({
          modelled: peakOver(load, { from, to, when }),
          metered: peakOver(real[design]!, {
            from: from * rowsPerStep,
            to: to * rowsPerStep,
            when: typeof when === "object" ? held(when) : when,
          }),
        }))
        .filter(({ modelled, metered }) => modelled < (1 - NOTICEABLE) * metered)
        .sort((a, b) => b.metered - b.modelled - (a.metered - a.modelled)),
    );
    if (!lowered[0]) return [];
    const [metered, modelled, hours] = [lowered[0].metered, lowered[0].modelled, time.stepHours / rowsPerStep].map(
      (value, place) => Number(value.toPrecision(place < 2 ? 4 : 10)),
    );
    const message =
      `is understated: averaging the files' rows over steps of ${time.stepHours} h lowers a peak of ${meter.name} from ` +
      `${metered} kW to ${modelled} kW. Set time.stepHours to the length that the meter is billed on, such as ${hours}`;
    return [{ path: ["carriers", withoutSite(meter.name), "import", "peakCharge"], atKey: true, message }];
  });
}
