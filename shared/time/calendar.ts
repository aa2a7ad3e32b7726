import { DateTime } from "luxon";
import type { HorizonStart } from "../series/types.ts";
import type { Time } from "../system/system.ts";

const HOUR_MS = 3_600_000;

/** The part of the horizon that lies in one calendar month. */
export interface MonthPart {
  /** From 1 for January. */
  readonly month: number;
  readonly year: number;
  /** The first step, and the one after the last. Where a step is longer than a month, neighbours share it. */
  readonly from: number;
  readonly to: number;
  /** How much of the month that is. */
  readonly share: number;
}

/** The steps of the horizon: of the series, or of the whole order of periods. */
export function horizonSteps({ steps, typicalPeriods: periods }: Time): number {
  return periods?.order ? periods.order.length * periods.steps : steps;
}

/** With no date given, the horizon opens on a Monday, 1 January, of a year that is as long as it is. */
export function startOf(time: Time): DateTime {
  if (time.start) return DateTime.fromMillis(time.start.epochMs, { zone: time.start.zone });
  return DateTime.utc(Math.round((horizonSteps(time) * time.stepHours) / 24) === 366 ? 2024 : 2018);
}

export function startOnDate(date: string): HorizonStart {
  return { epochMs: DateTime.fromISO(date, { zone: "utc" }).toMillis(), zone: "utc" };
}

export function monthParts(time: Time): MonthPart[] {
  const start = startOf(time);
  const steps = horizonSteps(time);
  const stepsTo = (moment: DateTime): number => (moment.toMillis() - start.toMillis()) / HOUR_MS / time.stepHours;
  const parts: MonthPart[] = [];
  for (let first = start.startOf("month"); stepsTo(first) < steps - 1e-9; first = first.plus({ months: 1 })) {
    const [opens, closes] = [stepsTo(first), stepsTo(first.plus({ months: 1 }))];
    const [early, late] = [Math.max(0, opens), Math.min(steps, closes)];
    const from = Math.min(Math.round(early), steps - 1);
    const to = Math.max(Math.round(late), from + 1);
    parts.push({ month: first.month, year: first.year, from, to, share: (late - early) / (closes - opens) });
  }
  return parts;
}

/** The date that most of each 24 hours of the horizon has. */
export function datesOf(time: Time): DateTime[] {
  const start = startOf(time);
  const days = Math.round((time.steps * time.stepHours) / 24);
  return Array.from({ length: days }, (_, day) => start.plus({ hours: 24 * day + 12 }));
}
