import type { Operation } from "../model/operation.ts";
import { timelineOf } from "../model/operation.ts";
import type { Problem } from "../model/problem.ts";
import { type Time, totalDemands } from "../system/system.ts";
import { stepsPerDay } from "../time/horizon.ts";

/** The problem with each operation changed, or nothing if none can be. */
export function withEachOperation(
  problem: Problem,
  change: (operation: Operation) => Operation | undefined,
): Problem | undefined {
  const changed = problem.operations.map(change);
  if (changed.every((operation) => operation === undefined)) return undefined;
  return { ...problem, operations: changed.map((operation, index) => operation ?? problem.operations[index]!) };
}

/** The problem on a few linked typical days, if that is much smaller. Its design is a good start for the real one. */
export function onFewerDays(problem: Problem, count: number): Problem | undefined {
  return withEachOperation(problem, (operation) => {
    const { time, carriers, technologies } = operation;
    const days = time.steps / stepsPerDay(time);
    const modelled =
      time.typicalDays && time.typicalDays.mode !== "hybrid" ? Math.min(days, time.typicalDays.count) : days;
    const isInDays = !time.typicalPeriods && Number.isInteger(days) && Number.isInteger(stepsPerDay(time));
    if (!isInDays || modelled < 3 * count) return undefined;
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
      patterns: time.typicalDays?.patterns,
    } as const;
    return { ...operation, time: { ...time, typicalDays } };
  });
}

/** The problem with runs of steps merged into one, so that about `target` are left. Absent if they cannot be. */
export function onLongerSteps(problem: Problem, target: (steps: number) => number): Problem | undefined {
  return withEachOperation(problem, (operation) => {
    const { time } = operation;
    const modelled = timelineOf(operation).steps.count;
    const period = time.typicalPeriods?.steps ?? (time.typicalDays ? stepsPerDay(time) : time.steps);
    const divisors = Array.from({ length: period }, (_, index) => index + 1).filter((factor) => period % factor === 0);
    const factor = divisors.find((candidate) => modelled / candidate <= target(modelled));
    if (factor === undefined) return undefined;
    const merged = mergeSteps(operation, factor);
    const typicalPeriods = time.typicalPeriods && { ...time.typicalPeriods, steps: period / factor };
    const longer: Time = {
      ...merged.time,
      steps: time.steps / factor,
      stepHours: time.stepHours * factor,
      typicalPeriods,
    };
    return { ...merged, time: longer };
  });
}

function mergeSteps<T>(part: T, factor: number): T {
  if (part instanceof Float64Array) {
    const mean = (_: unknown, run: number): number =>
      part.subarray(run * factor, (run + 1) * factor).reduce((a, b) => a + b) / factor;
    return Float64Array.from({ length: part.length / factor }, mean) as T;
  }
  if (typeof part !== "object" || part === null) return part;
  if (Array.isArray(part)) return part.map((item) => mergeSteps(item, factor)) as T;
  return Object.fromEntries(Object.entries(part).map(([key, item]) => [key, mergeSteps(item, factor)])) as T;
}

function profilesIn(part: unknown): Float64Array[] {
  if (part instanceof Float64Array) return [part];
  return typeof part === "object" && part !== null ? [...new Set(Object.values(part).flatMap(profilesIn))] : [];
}
