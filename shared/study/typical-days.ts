import { type DayGroups, peakDays } from "../series/clustering.ts";
import { datesOf, monthParts } from "./calendar.ts";
import type { Evaluated } from "./formula.ts";
import type { Finding } from "./problems.ts";
import type { WrittenScenario } from "./schema.ts";
import { type System, type TypicalDays, totalDemands, withoutSite } from "./system.ts";
import { stepsPerDay } from "./time.ts";

type Written = NonNullable<Evaluated<WrittenScenario["time"]["typicalDays"]>>;
type Demands = Pick<System, "time" | "carriers">;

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
    return { ...written, count: monthlyGroups(system).length, series };
  }
  if (count === undefined) return refuse("is missing; give a number", "count");

  const [yearly, kept] = [yearlyPeakDays(system).length, allPeakDays(system, mode).length];
  const least = Math.min(kept + 1, time.steps / length);
  if (!(count < least)) return { ...written, count, series };
  const which = kept > yearly ? ", each month's among them since a peakCharge prices it" : "";
  return refuse(
    `must be at least ${least}: ${kept} for the days of peak demand${which}, and one or more for the rest`,
    "count",
  );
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
  const varies = (demand: unknown): demand is Float64Array =>
    demand instanceof Float64Array && peakDays([demand], length).length > 0;
  const charged = carriers.filter((carrier) => mode !== "hybrid" && carrier.import?.peakCharge?.perMonth !== undefined);
  const drivers = charged.flatMap(({ name }) => {
    const own = totals.get(withoutSite(name));
    // A fuel has no demand of its own, and peaks with whatever is made from it.
    return varies(own) ? [own] : [...totals.values()].filter(varies);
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
export function monthlyGroups({ carriers, time }: Demands): DayGroups {
  const length = stepsPerDay(time);
  const demands = [...totalDemands(carriers).values()].filter((demand) => typeof demand !== "number");
  const dates = datesOf(time);
  const groups: number[][] = [];
  for (let first = 0, end = 0; first < dates.length; first = end) {
    while (dates[end]?.month === dates[first]!.month) end++;
    const inMonth = demands.map((demand) => demand.subarray(first * length, end * length));
    const peaks = peakDays(inMonth, length).map((day) => first + day);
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
