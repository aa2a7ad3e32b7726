// The real months and days of a year, in terms of the steps that are modelled.
import type { Time } from "../system/system.ts";
import { horizonSteps, startOf } from "./calendar.ts";
import type { Timeline } from "./timeline.ts";

const HOUR_MS = 3_600_000;
const SHORTEST_MONTH_HOURS = 28 * 24;
const LONGEST_YEAR_HOURS = 366 * 24;
const MONTH_NAMES = new Intl.DateTimeFormat("en", { month: "long", timeZone: "utc" });

/** A stretch of time over which energy is added up. */
export interface BillingPeriod {
  /** As in "in January". */
  readonly name: string;
  /** How often it occurs in a year. Σ times × its kWh is the year's kWh. */
  readonly times: number;
  /** For each modelled step, the hours that it stands for in one such period. */
  readonly hours: ReadonlyMap<number, number>;
}

export function billingPeriods(time: Time, timeline: Timeline, per: "year" | "month" | "day"): BillingPeriod[] {
  if (per === "year") return [shareOfYear(timeline, "the year", 1, () => 1)];
  const { typicalPeriods: periods } = time;
  if (per === "day") return merged(periods?.weights ? daysOfPeriods(timeline) : onCalendar(time, timeline, per));
  if (periods?.months) {
    return Array.from({ length: 12 }, (_, month) =>
      shareOfYear(timeline, MONTH_NAMES.format(Date.UTC(2018, month)), 1, (step) => {
        const months = new Set(periods.months![Math.floor(step / periods.steps)]);
        return months.has(month + 1) ? 1 / months.size : 0;
      }),
    );
  }
  const hasMonths = !periods?.weights && horizonSteps(time) * time.stepHours >= SHORTEST_MONTH_HOURS;
  return hasMonths ? onCalendar(time, timeline, per) : [shareOfYear(timeline, "each month", 12, () => 1 / 12)];
}

function shareOfYear(
  { steps, stepHours }: Timeline,
  name: string,
  times: number,
  shareAt: (step: number) => number,
): BillingPeriod {
  const all = Array.from({ length: steps.count }, (_, step) => stepHours * steps.occurrences(step) * shareAt(step));
  return { name, times, hours: new Map([...all.entries()].filter(([, hours]) => hours > 0)) };
}

/** A stretch of the horizon, in hours from its start, and the share of a month or a day that it is. */
interface Part {
  readonly name: string;
  readonly spans: (readonly [from: number, to: number])[];
  share: number;
}

/** One that the horizon holds only in part counts as a whole one that runs like that part. */
function onCalendar(time: Time, timeline: Timeline, per: "month" | "day"): BillingPeriod[] {
  const start = startOf(time).setLocale("en");
  const length = horizonSteps(time) * time.stepHours;
  const parts: Part[] = [];
  for (let first = start.startOf(per), opens = hoursTo(first); opens < length - 1e-6; ) {
    const next = first.plus({ [per]: 1 });
    const span = [Math.max(0, opens), Math.min(length, hoursTo(next))] as const;
    const name =
      per === "month" ? first.toFormat(length > LONGEST_YEAR_HOURS ? "LLLL y" : "LLLL") : `day ${parts.length + 1}`;
    parts.push({ name, spans: [span], share: (span[1] - span[0]) / (hoursTo(next) - opens) });
    [first, opens] = [next, hoursTo(next)];
  }
  // A horizon that opens within a month or a day, and wraps round to it, has the rest of that one at its end.
  const [head, tail] = [parts[0]!, parts.at(-1)!];
  if (head !== tail && Math.abs(head.share + tail.share - 1) < 0.04 && (per === "day" || head.name === tail.name)) {
    head.spans.push(...parts.pop()!.spans);
    head.share += tail.share;
  }
  return parts.map((part) => periodOf(part, timeline, time.weight, (real) => modelledStep(timeline, real)));

  function hoursTo(moment: typeof start): number {
    return (moment.toMillis() - start.toMillis()) / HOUR_MS;
  }
}

/** The modelled step that stands for a step of the horizon. */
export function modelledStep({ steps, sequence }: Timeline, real: number): number {
  const length = steps.periodLength;
  return steps.isChronological || !sequence ? real : sequence[Math.floor(real / length)]! * length + (real % length);
}

/** Independent periods have no calendar, so each is cut into days from its start. */
function daysOfPeriods(timeline: Timeline): BillingPeriod[] {
  const { steps, stepHours } = timeline;
  const length = steps.periodLength * stepHours;
  return Array.from({ length: steps.count / steps.periodLength }, (_, period) =>
    Array.from({ length: Math.ceil(length / 24 - 1e-9) }, (_, day) => {
      const [from, to] = [24 * day, Math.min(length, 24 * (day + 1))];
      const first = period * steps.periodLength;
      const part = {
        name: `day ${day + 1} of period ${period}`,
        spans: [[from, to] as const],
        share: (to - from) / 24,
      };
      return periodOf(part, timeline, steps.occurrences(first), (step) => first + step);
    }),
  ).flat();
}

function periodOf(
  { name, spans, share }: Part,
  { stepHours }: Timeline,
  weight: number,
  modelled: (step: number) => number,
): BillingPeriod {
  const hours = new Map<number, number>();
  for (const [from, to] of spans) {
    for (let step = Math.floor(from / stepHours); step * stepHours < to - 1e-9; step++) {
      const overlap = Math.min(to, (step + 1) * stepHours) - Math.max(from, step * stepHours);
      if (overlap > 1e-9) hours.set(modelled(step), (hours.get(modelled(step)) ?? 0) + overlap / share);
    }
  }
  return { name, times: weight * share, hours };
}

/** Days that one typical day stands for need only one row. */
function merged(periods: readonly BillingPeriod[]): BillingPeriod[] {
  const distinct = new Map<string, BillingPeriod>();
  for (const period of periods) {
    const key = JSON.stringify([...period.hours]);
    const first = distinct.get(key);
    distinct.set(key, first ? { ...first, times: first.times + period.times } : period);
  }
  return [...distinct.values()];
}
