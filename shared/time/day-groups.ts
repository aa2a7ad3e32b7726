// Which real days each typical day stands for.
import { isSameProfile } from "../system/profile.ts";
import { totalDemands } from "../system/system.ts";
import { datesOf } from "./calendar.ts";
import { type DayGroups, groupDays, peakDays } from "./clustering.ts";
import { stepsPerDay } from "./horizon.ts";
import { type Demands, keptDays } from "./peak-days.ts";

export type SeededDemands = Demands & { readonly solver: { readonly seed: number } };

/** The scenarios of a sweep mostly share their series, so the last grouping is kept. */
let lastGrouping: { profiles: Float64Array[]; settings: string; groups: DayGroups } | undefined;

export function dayGroupsOf(system: SeededDemands): DayGroups {
  const { time, solver } = system;
  const { count, method, meterDays = [], patterns = [] } = time.typicalDays!;
  if (method === "monthly") return monthlyGroups(system, meterDays);
  const series = time.typicalDays!.series.filter(({ given }) => given).map(({ values }) => values);
  const kept = [...new Set([...keptDays(system), ...meterDays])];
  const options = {
    days: time.steps / stepsPerDay(time),
    count: count + meterDays.length,
    method,
    kept,
    seed: solver.seed,
  };
  const settings = JSON.stringify([options, series.length, patterns.length]);
  const profiles = [...series, ...patterns];
  const isKnown = (values: Float64Array, index: number): boolean =>
    isSameProfile(values, lastGrouping!.profiles[index]);
  if (lastGrouping?.settings !== settings || !profiles.every(isKnown)) {
    lastGrouping = { profiles, settings, groups: groupDays(series, { ...options, patterns }) };
  }
  return lastGrouping.groups;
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
