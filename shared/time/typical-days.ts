import type { Evaluated } from "../schema/formula.ts";
import type { Finding } from "../schema/problems.ts";
import type { WrittenScenario } from "../schema/schema.ts";
import { type System, type TypicalDays, totalDemands, withoutSite } from "../system/system.ts";
import { datesOf, monthParts } from "./calendar.ts";
import { type DayGroups, peakDays } from "./clustering.ts";
import { stepsPerDay } from "./horizon.ts";
import { billedSpans, meterLoads, peakOver, varies } from "./meter-load.ts";

type Written = NonNullable<Evaluated<WrittenScenario["time"]["typicalDays"]>>;
type Demands = Pick<System, "time" | "carriers" | "technologies">;

/** Absent if `findings` gained the reason. */
export function resolveTypicalDays(
  written: Written,
  series: TypicalDays["series"],
  system: Demands,
  findings: Finding[],
): TypicalDays | undefined {
  const refuse = (message: string, ...keys: string[]): undefined => {
    findings.push({ path: ["time", "typicalDays", ...keys], message });
    return undefined;
  };
  const { time } = system;
  const { count, method, mode } = written;
  if (time.typicalPeriods) return refuse("cannot stand beside typicalPeriods");
  const length = stepsPerDay(time);
  if (!Number.isInteger(length)) return refuse(`steps of ${time.stepHours} hours do not divide a day`);
  if (time.steps % length !== 0) {
    return refuse(`needs a whole number of days, but the horizon is ${time.steps * time.stepHours} hours`);
  }
  if (method === "monthly") {
    if (count !== undefined) return refuse("cannot stand beside method: monthly, where the calendar sets it", "count");
    const groups = monthlyGroups(system, []);
    const alone = groups.filter((days) => days.length === 1).flat();
    return { ...written, count: groups.length, series, ...meterDaysBeside(alone, system, mode) };
  }
  if (count === undefined) return refuse("is missing; give a number", "count");

  const [yearly, kept] = [yearlyPeakDays(system).length, allPeakDays(system, mode).length];
  const least = Math.min(kept + 1, time.steps / length);
  if (!(count < least))
    return { ...written, count, series, ...meterDaysBeside(allPeakDays(system, mode), system, mode) };
  const which = kept > yearly ? ", each month's among them since a peakCharge prices it" : "";
  return refuse(
    `must be at least ${least}: ${kept} for the days of peak demand${which}, and one or more for the rest`,
    "count",
  );
}

/**
 * For each bill of each charged meter, the days on which it may peak and that are not `kept` already. A heat pump's
 * draw, or a dull day under PV, can set a peak on a day on which no demand has its own. Hybrid days keep every step.
 */
function meterDaysBeside(
  kept: readonly number[],
  system: Demands,
  mode: TypicalDays["mode"],
): Pick<TypicalDays, "meterDays"> {
  const length = stepsPerDay(system.time);
  const days = [...kept];
  for (const meter of system.carriers.filter((carrier) => mode !== "hybrid" && carrier.import?.peakCharge)) {
    const spans = billedSpans(meter, system.time);
    for (const load of meterLoads(system, meter).filter(varies)) {
      if (peakDays([load], length).length === 0) continue;
      for (const { from, to } of spans) {
        const peak = peakOver(load, from, to);
        const reaches = (day: number): boolean =>
          peakOver(load, Math.max(from, day * length), Math.min(to, (day + 1) * length)) >= peak;
        if (peak > 0 && !days.some(reaches)) days.push(Math.floor(load.indexOf(peak, from) / length));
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

function yearlyPeakDays({ carriers, time }: Demands): number[] {
  return peakDays([...totalDemands(carriers).values()], stepsPerDay(time));
}

/** A mean of days has lower peaks than the days have, so where each month's is priced, its day is kept too. */
function allPeakDays(system: Demands, mode: TypicalDays["mode"]): number[] {
  const { carriers, time } = system;
  const length = stepsPerDay(time);
  const totals = totalDemands(carriers);
  const hasPeak = (demand: unknown): demand is Float64Array =>
    demand instanceof Float64Array && peakDays([demand], length).length > 0;
  const charged = carriers.filter((carrier) => mode !== "hybrid" && carrier.import?.peakCharge?.perMonth !== undefined);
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

/** Each month's weekdays, its weekend days, and the day of each carrier's peak demand in it. */
export function monthlyGroups({ carriers, time }: Demands, meterDays: readonly number[]): DayGroups {
  const length = stepsPerDay(time);
  const demands = [...totalDemands(carriers).values()].filter((demand) => typeof demand !== "number");
  const dates = datesOf(time);
  const groups: number[][] = [];
  for (let first = 0, end = 0; first < dates.length; first = end) {
    while (dates[end]?.month === dates[first]!.month) end++;
    const inMonth = demands.map((demand) => demand.subarray(first * length, end * length));
    const ofDemands = peakDays(inMonth, length).map((day) => first + day);
    const peaks = [...new Set([...ofDemands, ...meterDays.filter((day) => day >= first && day < end)])];
    const others = Array.from({ length: end - first }, (_, day) => first + day).filter((day) => !peaks.includes(day));
    const isWeekend = (day: number): boolean => dates[day]!.weekday > 5;
    groups.push(
      ...peaks.map((day) => [day]),
      others.filter(isWeekend),
      others.filter((day) => !isWeekend(day)),
    );
  }
  return groups.filter((days) => days.length > 0).sort((a, b) => a[0]! - b[0]!);
}
