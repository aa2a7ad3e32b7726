import type { Evaluated } from "../schema/formula.ts";
import type { Finding } from "../schema/problems.ts";
import type { WrittenScenario } from "../schema/schema.ts";
import type { System, TypicalDays } from "../system/system.ts";
import { monthlyGroups } from "./day-groups.ts";
import { distinctPatterns } from "./day-kinds.ts";
import { stepsPerDay } from "./horizon.ts";
import { allPeakDays, type Demands, meterDaysBeside, yearlyPeakDays } from "./peak-days.ts";

type Written = NonNullable<Evaluated<WrittenScenario["time"]["typicalDays"]>>;

/** The study's `typicalDays`, checked against its horizon. Absent if `findings` gained the reason. */
export function resolveTypicalDays(
  asked: Written,
  varying: Required<Pick<TypicalDays, "series" | "patterns">>,
  system: Demands & Pick<System, "technologies">,
  findings: Finding[],
): TypicalDays | undefined {
  const refuse = (message: string, ...keys: string[]): undefined => {
    findings.push({ path: ["time", "typicalDays", ...keys], message });
    return undefined;
  };
  const { time } = system;
  const written = asked.refine ? { ...asked, check: true } : asked;
  const { series } = varying;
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
  if (!(count < least)) {
    const patterns = distinctPatterns(varying.patterns ?? [], length);
    const meterDays = meterDaysBeside(allPeakDays(system, mode), system, mode);
    return { ...written, count, series, ...(patterns.length > 0 && { patterns }), ...meterDays };
  }
  const which = kept > yearly ? ", each month's among them since a peakCharge prices it" : "";
  return refuse(
    `must be at least ${least}: ${kept} for the days of peak demand${which}, and one or more for the rest`,
    "count",
  );
}
