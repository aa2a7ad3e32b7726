// A future that must merely be served is about a few days, such as an outage. A mean of days would hide them.
import type { Path } from "../../schema/problems.ts";
import { valueAt } from "../../system/profile.ts";
import type { System } from "../../system/system.ts";
import { stepsPerDay } from "../../time/horizon.ts";
import { keptDays } from "../../time/peak-days.ts";
import type { Resolved } from "../resolve/resolve.ts";

/** The future with each day on which it differs from `usual` among its typical days, as it is. */
export function withOwnDaysKept(future: Resolved, usual: System, path: Path): Resolved {
  const { system } = future;
  const { typicalDays, steps } = system.time;
  if (!typicalDays) return future;
  const length = stepsPerDay(system.time);
  const lists = changedProfiles(partsOf(system), partsOf(usual)).map(([own, other]) => daysApart(own, other, length));
  // Another year altogether has no days that stand out. It gets typical days and peak days as any year does.
  const few = lists.filter((days) => days.length <= steps / length / 2);

  const known = [...keptDays(system), ...(typicalDays.meterDays ?? [])];
  const added = [...new Set(few.flat())].filter((day) => !known.includes(day)).sort((a, b) => a - b);
  const meterDays = [...(typicalDays.meterDays ?? []), ...added];
  const message =
    "differs from the study on most days, so it is served on typical days and on those of peak demand; " +
    "time.typicalDays.check: true tells whether it is served on all";
  const isRough = few.length < lists.length && !typicalDays.check && typicalDays.count < steps / length;
  return {
    ...future,
    system:
      added.length > 0 ? { ...system, time: { ...system.time, typicalDays: { ...typicalDays, meterDays } } } : system,
    warnings: () => [...future.warnings(), ...(isRough ? [future.place({ path, atKey: true, message })] : [])],
  };
}

function partsOf({ carriers, technologies, limits }: System): unknown {
  const byName = (parts: readonly { name: string }[]) => Object.fromEntries(parts.map((part) => [part.name, part]));
  return [carriers, technologies, limits].map(byName);
}

/** Each value that varies over time, with what stands in its place in the other tree. */
function changedProfiles(own: unknown, other: unknown): [Float64Array, unknown][] {
  if (own instanceof Float64Array) return [[own, other]];
  if (typeof own !== "object" || own === null) return [];
  return Object.entries(own).flatMap(([key, part]) =>
    changedProfiles(part, (other as Record<string, unknown> | undefined)?.[key]),
  );
}

/**
 * The days on which a profile is not the study's. If it never is, as with a grid connection that had no limit and now
 * has one, they are the days that are unlike its own commonest day.
 */
function daysApart(own: Float64Array, other: unknown, length: number): number[] {
  const days = [...Array(own.length / length).keys()];
  const dayOf = (day: number): Float64Array => own.subarray(day * length, (day + 1) * length);
  const isComparable = typeof other === "number" || (other instanceof Float64Array && other.length === own.length);
  const changed = days.filter(
    (day) => !isComparable || dayOf(day).some((value, step) => value !== valueAt(other, day * length + step)),
  );
  if (changed.length <= days.length / 2) return changed;

  const shapes = days.map((day) => dayOf(day).join());
  const counts = new Map<string, number>();
  for (const shape of shapes) counts.set(shape, (counts.get(shape) ?? 0) + 1);
  const [commonest] = [...counts].reduce((a, b) => (b[1] > a[1] ? b : a));
  return days.filter((day) => shapes[day] !== commonest);
}
