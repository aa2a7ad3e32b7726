// The days that are kept as they are, since a mean of days would hide their peaks.
import { peakChargesOf, type System, type TypicalDays, totalDemands, withoutSite } from "../system/system.ts";
import { monthParts } from "./calendar.ts";
import { peakDays } from "./clustering.ts";
import { stepsPerDay } from "./horizon.ts";
import { billedSpans, meterLoads, peakOver, varies } from "./meter-load.ts";

export type Demands = Pick<System, "time" | "carriers">;

/**
 * For each bill of each charged meter, the days on which it may peak and that are not `kept` already. A heat pump's
 * draw, or a dull day under PV, can set a peak on a day on which no demand has its own. Hybrid days keep every step.
 */
export function meterDaysBeside(
  kept: readonly number[],
  system: Demands & Pick<System, "technologies">,
  mode: TypicalDays["mode"],
): Pick<TypicalDays, "meterDays"> {
  const length = stepsPerDay(system.time);
  const days = [...kept];
  for (const meter of system.carriers.filter((carrier) => mode !== "hybrid" && carrier.import?.peakCharge)) {
    const spans = billedSpans(meter, system.time);
    for (const load of meterLoads(system, meter).filter(varies)) {
      if (peakDays([load], length).length === 0) continue;
      for (const span of spans) {
        const peak = peakOver(load, span);
        const reaches = (day: number): boolean =>
          peakOver(load, {
            ...span,
            from: Math.max(span.from, day * length),
            to: Math.min(span.to, (day + 1) * length),
          }) >= peak;
        if (peak === 0 || days.some(reaches)) continue;
        let day = Math.floor(span.from / length);
        while (!reaches(day)) day++;
        days.push(day);
      }
    }
  }
  return days.length > kept.length ? { meterDays: days.slice(kept.length) } : {};
}

/** The days that are modelled as they are. A strategy's rough sketch on a few days has room only for the year's peaks. */
export function keptDays(system: Demands): number[] {
  const { count, mode } = system.time.typicalDays!;
  const all = allPeakDays(system, mode);
  return all.length < count ? all : yearlyPeakDays(system);
}

export function yearlyPeakDays({ carriers, time }: Demands): number[] {
  return peakDays([...totalDemands(carriers).values()], stepsPerDay(time));
}

/** A mean of days has lower peaks than the days have, so where each month's is priced, its day is kept too. */
export function allPeakDays(system: Demands, mode: TypicalDays["mode"]): number[] {
  const { carriers, time } = system;
  const length = stepsPerDay(time);
  const totals = totalDemands(carriers);
  const hasPeak = (demand: unknown): demand is Float64Array =>
    demand instanceof Float64Array && peakDays([demand], length).length > 0;
  const charged = carriers.filter(
    (carrier) =>
      mode !== "hybrid" &&
      peakChargesOf(carrier).some(({ perMonth, when }) => perMonth !== undefined && when === undefined),
  );
  const drivers = charged.flatMap(({ name }) => {
    const own = totals.get(withoutSite(name));
    // A fuel has no demand of its own, and peaks with whatever is made from it.
    return hasPeak(own) ? [own] : [...totals.values()].filter(hasPeak);
  });
  const monthly = [...new Set(drivers)].flatMap((demand) =>
    monthParts(time).flatMap(({ from, to }) => {
      const month = demand.subarray(from, to);
      const peak = month.reduce((a, b) => Math.max(a, b));
      return peak > 0 ? [Math.floor((from + month.indexOf(peak)) / length)] : [];
    }),
  );
  return [...new Set([...yearlyPeakDays(system), ...monthly])];
}
