import { DateTime } from "luxon";
import type { ScheduledStudy } from "./props.ts";

/** Ways in which EventBridge Scheduler will not do what the schedule seems to say. `id` acknowledges a warning. */
export function scheduleWarnings({ name, when, timeZone = "UTC" }: ScheduledStudy): { id: string; text: string }[] {
  if (when.startsWith("rate(")) {
    const text =
      `schedule "${name}": ${when} starts its first run as soon as it is deployed, and that run is paid for. ` +
      "To choose the time instead, use cron(…), as in cron(30 3 * * ? *) for 03:30 each night.";
    return [{ id: "hubsweep:scheduleRunsOnDeploy", text }];
  }
  const skipped = firstSkipped(when, timeZone);
  if (!skipped) return [];
  const text =
    `schedule "${name}": there is no ${skipped.toFormat("HH:mm 'on' yyyy-MM-dd")} in ${timeZone}, since the clocks go ` +
    "forward. That run will be skipped, with no alarm. Choose another hour, or leave out timeZone to use UTC.";
  return [{ id: "hubsweep:scheduleSkipsClockChange", text }];
}

/** A date in the gap falls on each weekday within this many years. */
const YEARS_AHEAD = 12;

function firstSkipped(when: string, zone: string): DateTime | undefined {
  const fires = firesAt(when);
  for (const gap of clockGaps(zone)) {
    // A schedule that fires an hour later too, as an hourly one does, keeps its pace.
    const missed = gap.find((time) => fires(time) && !fires(time.plus({ minutes: gap.length })));
    if (missed) return missed;
  }
  return undefined;
}

/** The minutes that a zone's clocks jump over in each coming change, as times on a clock that does not. */
function* clockGaps(zone: string): Generator<DateTime[]> {
  const today = DateTime.now().setZone(zone).startOf("hour");
  const at = (minutes: number): DateTime => today.plus({ minutes });
  const WEEK = 7 * 1440;
  for (let start = 0; start < YEARS_AHEAD * 53 * WEEK; start += WEEK) {
    const before = at(start).offset;
    const jump = at(start + WEEK).offset - before;
    if (jump <= 0) continue;
    let change = start;
    while (at(change).offset === before) change += 15;
    const first = at(change).toUTC().plus({ minutes: before });
    yield Array.from({ length: jump }, (_, minutes) => first.plus({ minutes }));
  }
}

const MONTHS = "JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC".split(" ");
const WEEKDAYS = "SUN MON TUE WED THU FRI SAT".split(" ");

function firesAt(when: string): (time: DateTime) => boolean {
  const inside = when.slice(when.indexOf("(") + 1, -1);
  if (when.startsWith("at(")) return (time) => inside.startsWith(time.toFormat("yyyy-MM-dd'T'HH:mm"));
  const [minutes, hours, days, months, weekdays, years] = inside.toUpperCase().split(/\s+/);
  return (time) =>
    admits(minutes, time.minute, 0) &&
    admits(hours, time.hour, 0) &&
    admits(days, time.day, 1) &&
    admits(months, time.month, 1, MONTHS) &&
    admits(weekdays, (time.weekday % 7) + 1, 1, WEEKDAYS) &&
    admits(years, time.year, 1970);
}

/** Whether a cron field takes a value. The rare forms with L, W and # are taken to, so they warn rather than miss. */
function admits(field = "*", value: number, least: number, names: readonly string[] = []): boolean {
  const numberOf = (text: string): number => (names.includes(text) ? names.indexOf(text) + 1 : Number(text));
  return field.split(",").some((part) => {
    const [range = "", step] = part.split("/");
    const [from = least, to = step || range === "*" ? Number.POSITIVE_INFINITY : from] =
      range === "*" ? [] : range.split("-").map(numberOf);
    if (Number.isNaN(from)) return true;
    const isWithin = from <= to ? value >= from && value <= to : value >= from || value <= to;
    return isWithin && (value - from) % Number(step ?? 1) === 0;
  });
}
