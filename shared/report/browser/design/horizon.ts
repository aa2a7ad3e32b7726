import type * as Plot from "@observablehq/plot";
import type { ShownDispatch } from "../../page/data.ts";
import { amount } from "../../page/format.ts";

const HOUR_MS = 3_600_000;
const dayAndMonth = new Intl.DateTimeFormat("en-GB", { day: "numeric", month: "short", timeZone: "UTC" });
const month = new Intl.DateTimeFormat("en-US", { month: "short", timeZone: "UTC" });

/** A dispatch's horizon, in hours from its start, and how to name a time in it. */
export class Horizon {
  readonly steps: number;
  readonly hours: number;
  readonly isYear: boolean;

  constructor(private readonly dispatch: ShownDispatch) {
    this.steps = dispatch.periods.length * dispatch.periodLength;
    this.hours = this.steps * dispatch.stepHours;
    this.isYear = this.hours >= 8736 && this.hours <= 8784 && dispatch.basis !== "independentPeriods";
  }

  /** The modelled step that stands for one of the horizon's. */
  modelled(step: number): number {
    const { periods, periodLength } = this.dispatch;
    return periods[Math.floor(step / periodLength)]! * periodLength + (step % periodLength);
  }

  /** The weeks from 15 January and 15 July, where the horizon has both. With no dates, it starts with the year. */
  seasonWeeks(): [number, number] {
    const weeks = Math.floor(this.hours / 168);
    const start = this.dispatch.clock?.wallMs ?? Date.UTC(2001, 0, 1);
    const year = new Date(start).getUTCFullYear();
    const [january = -1, july = -1] = [0, 6].map((index) =>
      [year, year + 1]
        .map((each) => Math.floor((Date.UTC(each, index, 15) - start) / HOUR_MS / 168))
        .find((week) => week >= 0 && week < weeks),
    );
    return january >= 0 && july >= 0 ? [january, july] : [0, weeks - 1];
  }

  describeWeek(week: number): string {
    const [first, last] = [168 * week, 168 * week + 167];
    if (!this.dispatch.clock) {
      const season = this.isYear ? ` (${month.format(Date.UTC(2001, 0, 7 * week + 4))})` : "";
      return `days ${7 * week + 1} to ${7 * week + 7}${season}`;
    }
    return `${dayAndMonth.format(this.dateAt(first))} to ${dayAndMonth.format(this.dateAt(last))}`;
  }

  /** The x of a chart that shows these hours, and the scale for it. */
  axis(from: number, to: number, width: number): { x: (hour: number) => number | Date; scale: Plot.ScaleOptions } {
    const { clock } = this.dispatch;
    const ticks = Math.max(3, Math.min(12, width / 75));
    if (clock) {
      const tickFormat = (date: Date): string => {
        if (to - from > 24 * 120) return month.format(date);
        return date.getTime() % (24 * HOUR_MS) === 0 ? dayAndMonth.format(date) : date.toISOString().slice(11, 16);
      };
      const x = (hour: number): Date => this.dateAt(hour);
      return {
        x,
        scale: { type: "utc", domain: [x(from), x(to)], label: `time (${clock.offset})`, ticks, tickFormat },
      };
    }
    const [label, x] =
      to - from > 72 ? ["day", (hour: number) => 1 + hour / 24] : ["hours from the start", (hour: number) => hour];
    return { x, scale: { domain: [x(from), x(to)], label, ticks, tickFormat: (value: number) => amount(value) } };
  }

  private dateAt(hour: number): Date {
    return new Date(this.dispatch.clock!.wallMs + hour * HOUR_MS);
  }
}
