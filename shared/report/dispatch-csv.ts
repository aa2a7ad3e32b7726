import { DateTime } from "luxon";
import { type Column, csvOf } from "./csv.ts";
import type { DatedDispatch } from "./run.ts";

/** One row for each step of the horizon. Σ weight × kW × the step's hours is a flow's yearly energy. */
export function dispatchCsv(dispatch: DatedDispatch): Generator<string> {
  const { start, stepHours, periodLength, periods, weights, flows, levels, prices = [] } = dispatch;
  const periodOf = (step: number): number => Math.floor(step / periodLength);
  const modelled = (step: number): number => periods[periodOf(step)]! * periodLength + (step % periodLength);
  const time = (step: number): string | null =>
    DateTime.fromMillis(start!.epochMs + Math.round(step * stepHours * 3_600_000), { zone: start!.zone }).toISO({
      suppressMilliseconds: true,
    });

  const columns: Column<number>[] = [
    ...(start ? [["time", time] satisfies Column<number>] : []),
    ["hour", (step) => Number((step * stepHours).toPrecision(12))],
    ["weight", (step) => weights[periodOf(step)]],
    ...flows.map(
      ({ carrier, role, technology, kw }): Column<number> => [
        `${carrier}.${role}${technology === undefined ? "" : `.${technology}`} (kW)`,
        (step) => kw[modelled(step)],
      ],
    ),
    ...levels.map(({ technology, kwh }): Column<number> => [`${technology}.level (kWh)`, (step) => kwh[step]]),
    ...prices.map(
      ({ carrier, perKwh }): Column<number> => [
        `${carrier}.marginalPrice (per kWh)`,
        (step) => perKwh[modelled(step)] ?? undefined,
      ],
    ),
  ];
  return csvOf(columns, [...Array(periods.length * periodLength).keys()]);
}
