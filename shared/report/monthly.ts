import type { Dispatch, DispatchFlow } from "../solve/readout/dispatch.ts";
import type { Time } from "../system/system.ts";
import { monthParts } from "../time/calendar.ts";

export interface MonthlyFlow extends Omit<DispatchFlow, "kw"> {
  /** From January to December. They add up to the year's energy. */
  readonly kwh: readonly number[];
}

/** The hours that a modelled step stands for in each month, from 0 for January. */
type Spread = (add: (step: number, month: number, hours: number) => void) => void;

const DAYS_IN_MONTH = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];

/** Each flow by month. Absent where the steps do not tell the twelve months apart, as a week that stands for a year. */
export function monthlyFlows(dispatch: Dispatch, time: Time): MonthlyFlow[] | undefined {
  const spread = dispatch.basis === "independentPeriods" ? byStatedMonths(dispatch, time) : byDates(dispatch, time);
  if (!spread) return undefined;
  return dispatch.flows.map(({ kw, ...flow }) => {
    const kwh = DAYS_IN_MONTH.map(() => 0);
    spread((step, month, hours) => {
      kwh[month]! += kw[step]! * hours;
    });
    return { ...flow, kwh };
  });
}

function byDates({ periods, periodLength, weights, stepHours }: Dispatch, time: Time): Spread | undefined {
  if (stepHours > 24) return undefined;
  const parts = monthParts(time);
  if (new Set(parts.map(({ month }) => month)).size < 12) return undefined;
  const months = new Uint8Array(periods.length * periodLength);
  for (const { month, from, to } of parts) months.fill(month - 1, from, to);
  return (add) => {
    for (const [step, month] of months.entries()) {
      const period = Math.floor(step / periodLength);
      add(periods[period]! * periodLength + (step % periodLength), month, stepHours * weights[period]!);
    }
  };
}

/** A period's weight is shared among its months by their lengths. */
function byStatedMonths({ periodLength, weights, stepHours }: Dispatch, time: Time): Spread | undefined {
  const stated = time.typicalPeriods?.months?.map((months) => [...new Set(months)].map((month) => month - 1));
  if (!stated || weights.some((weight, period) => weight > 0 && !stated[period]?.length)) return undefined;
  return (add) => {
    for (const [period, months] of stated.entries()) {
      const days = months.reduce((sum, month) => sum + DAYS_IN_MONTH[month]!, 0);
      for (const month of months) {
        const hours = (stepHours * weights[period]! * DAYS_IN_MONTH[month]!) / days;
        for (let step = 0; step < periodLength; step++) add(period * periodLength + step, month, hours);
      }
    }
  };
}
