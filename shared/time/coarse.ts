import { largestSize, type System, type Time, totalDemands } from "../system/system.ts";
import { stepsPerDay } from "./horizon.ts";
import { makeTimeline } from "./timeline.ts";

/** Steps × technologies. */
export function modelSize(system: System): number {
  return system.technologies.filter(({ sizing }) => largestSize(sizing) > 0).length * makeTimeline(system).steps.count;
}

/** The system on a few linked typical days, if that is much smaller. Its design is a good start for the real one. */
export function onFewerDays(system: System, count: number): System | undefined {
  const { time, carriers, technologies } = system;
  const days = time.steps / stepsPerDay(time);
  const modelled =
    time.typicalDays && time.typicalDays.mode !== "hybrid" ? Math.min(days, time.typicalDays.count) : days;
  if (time.typicalPeriods || !Number.isInteger(days) || !Number.isInteger(stepsPerDay(time)) || modelled < 3 * count) {
    return undefined;
  }
  const series =
    time.typicalDays?.series ??
    profilesIn([carriers, technologies]).map((values) => ({ name: "", values, given: true }));
  const peaks = [...totalDemands(carriers).values()].filter((demand) => typeof demand !== "number").length;
  const typicalDays = {
    count: Math.max(count, peaks + 1),
    method: "kmeans",
    mode: "linked",
    check: false,
    series,
  } as const;
  return { ...system, time: { ...time, typicalDays } };
}

/** The system with runs of steps merged into one, so that about `target` are left. Absent if they cannot be. */
export function onLongerSteps(system: System, modelled: number, target: number): System | undefined {
  const { time } = system;
  const period = time.typicalPeriods?.steps ?? (time.typicalDays ? stepsPerDay(time) : time.steps);
  const divisors = Array.from({ length: period }, (_, index) => index + 1).filter((factor) => period % factor === 0);
  const factor = divisors.find((candidate) => modelled / candidate <= target);
  if (factor === undefined) return undefined;
  const merge = <T>(part: T): T => {
    if (part instanceof Float64Array) {
      const mean = (_: unknown, run: number): number =>
        part.subarray(run * factor, (run + 1) * factor).reduce((a, b) => a + b) / factor;
      return Float64Array.from({ length: part.length / factor }, mean) as T;
    }
    if (typeof part !== "object" || part === null) return part;
    return (
      Array.isArray(part)
        ? part.map(merge)
        : Object.fromEntries(Object.entries(part).map(([key, item]) => [key, merge(item)]))
    ) as T;
  };
  const merged = merge(system);
  const typicalPeriods = time.typicalPeriods && { ...time.typicalPeriods, steps: period / factor };
  const longer: Time = {
    ...merged.time,
    steps: time.steps / factor,
    stepHours: time.stepHours * factor,
    typicalPeriods,
  };
  return { ...merged, time: longer };
}

function profilesIn(part: unknown): Float64Array[] {
  if (part instanceof Float64Array) return [part];
  return typeof part === "object" && part !== null ? [...new Set(Object.values(part).flatMap(profilesIn))] : [];
}
