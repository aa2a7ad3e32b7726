// The study's clock, and what the calendar's names in an expression are in each step.
import { DateTime, type Zone } from "luxon";
import { DAY, HOUR, offsetAt, parseZone, remainder } from "../series/cells/zones.ts";
import type { HorizonStart } from "../series/types.ts";
import { ExpressionError } from "../system/profile.ts";
import type { Time } from "../system/system.ts";
import { horizonSteps, startOf } from "./calendar.ts";

/** Each takes what the clock on the wall shows, as if that were a time in UTC. */
const READINGS = {
  hour: (wall: Date) => remainder(wall.getTime(), DAY) / HOUR,
  weekday: (wall: Date) => wall.getUTCDay() || 7,
  month: (wall: Date) => wall.getUTCMonth() + 1,
  dayOfYear: (wall: Date) => Math.floor((wall.getTime() - Date.UTC(wall.getUTCFullYear(), 0, 1)) / DAY) + 1,
};

export type CalendarName = keyof typeof READINGS;
export const CALENDAR_NAMES = Object.keys(READINGS) as CalendarName[];

export function isCalendarName(name: string): name is CalendarName {
  return Object.hasOwn(READINGS, name);
}

interface WrittenClock {
  readonly start?: string | undefined;
  readonly timezone?: string | undefined;
}

/** When the horizon begins, on the study's clock. `time.start` moves files by whole days, so they keep their hours. */
export function clockStart(written: WrittenClock, files: HorizonStart | undefined, time?: Time): HorizonStart {
  const zone = (written.timezone && parseZone(written.timezone.trim())?.name) || files?.zone || "UTC";
  const date = written.start ?? (files ? undefined : `${time ? startOf(time).year : 2018}-01-01`);
  if (date === undefined) return { epochMs: files!.epochMs, zone };
  const midnight = DateTime.fromISO(date, { zone });
  if (!files) return { epochMs: midnight.toMillis(), zone };
  // 23:00 UTC on 31 December is 1 January in Zurich, so the first day is read on the clock nearer to its midnight.
  const [own, study] = [files.zone, zone].map((name) => DateTime.fromMillis(files.epochMs, { zone: name }));
  const { year, month, day } = midnight;
  return { epochMs: (own!.hour < study!.hour ? own! : study!).set({ year, month, day }).toMillis(), zone };
}

/** The steps in the year from `start`, to the nearest whole one. */
export function stepsInYear({ epochMs, zone }: HorizonStart, stepHours: number): number {
  const first = DateTime.fromMillis(epochMs, { zone });
  const days = Math.round(first.plus({ years: 1 }).diff(first).as("days"));
  return Math.max(1, Math.round((24 * days) / stepHours));
}

/** The scenarios of a sweep mostly share their horizon, so the latest readings are kept. */
const known = new Map<string, Float64Array>();

/** A name's value as each step starts, or so many hours later. Throws where typical periods leave it open. */
export function calendarValues(name: CalendarName, time: Time, start: HorizonStart, laterHours = 0): Float64Array {
  const key = JSON.stringify([name, time.steps, time.stepHours, time.typicalPeriods, start, laterHours]);
  if (known.size > 128) known.clear();
  if (!known.has(key)) {
    const zone: Zone = parseZone(start.zone)!;
    // A period recurs in summer and in winter, and a step of whole days stays those days, so neither has summer time.
    const keepsOffset = time.typicalPeriods !== undefined || time.stepHours % 24 === 0;
    const at = (step: number): number => {
      const instant = start.epochMs + Math.round((step * time.stepHours + laterHours) * HOUR);
      return READINGS[name](new Date(instant + offsetAt(zone, keepsOffset ? start.epochMs : instant)));
    };
    const values = Float64Array.from({ length: time.steps }, (_, step) => at(step));
    known.set(key, time.typicalPeriods ? inPeriods(name, time, values, at) : values);
  }
  return known.get(key)!;
}

/** Periods define a name if each of their steps has the same value whenever it occurs. */
function inPeriods(name: CalendarName, time: Time, values: Float64Array, at: (step: number) => number): Float64Array {
  const { steps: length, order, months } = time.typicalPeriods!;
  const refuse = (cause: string): never => {
    throw new ExpressionError(`typicalPeriods do not define "${name}": ${cause}. Give a series in its place`);
  };
  if (order) {
    const seen = new Set<number>();
    for (let step = 0; step < horizonSteps(time); step++) {
      const period = order[Math.floor(step / length)]!;
      const own = period * length + (step % length);
      if (seen.has(own) && values[own] !== at(step))
        refuse(`it differs between the times that period ${period} occurs`);
      values[own] = at(step);
      seen.add(own);
    }
    return values;
  }
  if (name === "dayOfYear") return refuse("periods with weights have no dates");
  if (name === "month") {
    if (!months?.every((list) => list.length === 1)) refuse("that takes months, with one month for each period");
    return values.map((_, step) => months![Math.floor(step / length)]![0]!);
  }
  const [cycle, whole] = name === "hour" ? [DAY, "days"] : [7 * DAY, "weeks"];
  const hours = length * time.stepHours;
  if (Math.round(hours * HOUR) % cycle !== 0) refuse(`a period of ${hours} h is no whole number of ${whole}`);
  return values;
}
