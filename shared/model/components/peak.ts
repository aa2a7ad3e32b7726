import type { Profile } from "../../system/profile.ts";
import type { Carrier, Time } from "../../system/system.ts";
import { horizonSteps, monthParts } from "../../time/calendar.ts";
import { peakOver } from "../../time/meter-load.ts";
import type { Flow } from "../balance.ts";
import type { Hub } from "../hub.ts";
import { SHARED } from "../sheet.ts";

const MONTHS = Array.from({ length: 12 }, (_, index) => index + 1);
const LONGEST_MONTH_HOURS = 31 * 24 + 1;
const LONGEST_YEAR_HOURS = 366 * 24;

/** Steps of which the highest is paid for. */
interface Bill {
  /** How often it is paid in a year at each calendar month's price. */
  readonly charges: readonly (readonly [month: number, times: number])[];
  /** Of the horizon or, with independent periods, of the model. */
  readonly spans: readonly { readonly from: number; readonly to: number }[];
}

/** A peak is at least the import of each step that occurs in its month or year. How often a step occurs plays no part. */
export function addPeakCharges(hub: Hub, carrier: Carrier, imported: Flow): void {
  const { perMonth = 0, perYear = 0 } = carrier.import!.peakCharge ?? {};
  const addPeak = (label: string, index: number, price: number, flows: () => Iterable<[number, number]>): void => {
    if (price === 0) return;
    const peak = hub.column([`${carrier.name}.import.${label}`, index], SHARED);
    hub.cost.add(peak, price);
    const row = `${carrier.name}.import.within.${label}${index + 1}`;
    for (const [step, excess] of flows()) hub.rows.atMost([row, step], imported[step]!, peak.plus(excess));
  };

  const occurs = ([step]: [number, number]): boolean => hub.steps.occurrences(step) > 0;
  addPeak("yearPeak", 0, perYear, () => imported.map((_, step): [number, number] => [step, 0]).filter(occurs));
  if (perMonth === 0) return;
  const priceIn = (month: number): number => (typeof perMonth === "number" ? perMonth : perMonth[month - 1]!);
  const loads = hub.operation.meterLoads[carrier.name] ?? [carrier.demand];
  billsOf(hub.operation.time).forEach(({ charges, spans }, index) => {
    const price = charges.reduce((sum, [month, times]) => sum + times * priceIn(month), 0);
    addPeak("monthPeak", index, price, () => stepsIn(hub, loads, spans).filter(occurs));
  });
}

/** The modelled steps that stand for some spans, each with the load that it has beyond their real peak. */
function stepsIn({ timeline, steps }: Hub, loads: readonly Profile[], spans: Bill["spans"]): [number, number][] {
  const { sequence, dayGroups } = timeline;
  const periods = steps.isChronological ? undefined : sequence;
  const length = steps.periodLength;

  const modelled = new Set<number>();
  for (const { from, to } of spans) {
    for (let real = from; real < to; real++)
      modelled.add(periods ? periods[Math.floor(real / length)]! * length + (real % length) : real);
  }
  // A typical day that stands for busier months too must not lend this one their load.
  const excesses = (dayGroups ? loads : []).map((load) => {
    const [typical, realPeak] = [
      steps.sample(load),
      Math.max(...spans.map(({ from, to }) => peakOver(load, from, to))),
    ];
    return (step: number): number => typical(step) - realPeak;
  });
  return [...modelled].map((step) => [step, Math.max(0, ...excesses.map((excess) => excess(step)))]);
}

/** A year has twelve bills, however long the horizon. The months that it holds share them by how much it has of each. */
function billsOf(time: Time): Bill[] {
  const { typicalPeriods: periods } = time;
  if (periods?.months) {
    const spansIn = (month: number): Bill["spans"] =>
      periods.months!.flatMap((months, period) =>
        months.includes(month) ? [{ from: period * periods.steps, to: (period + 1) * periods.steps }] : [],
      );
    return MONTHS.map((month) => ({ charges: [[month, 1]], spans: spansIn(month) }));
  }
  const hours = horizonSteps(time) * time.stepHours;
  if (periods?.weights || hours <= LONGEST_MONTH_HOURS) {
    return [{ charges: MONTHS.map((month) => [month, 1]), spans: [{ from: 0, to: horizonSteps(time) }] }];
  }

  const parts = monthParts(time);
  const covered = parts.reduce((sum, { share }) => sum + share, 0);
  // A year that opens within a month has the rest of that month at its end.
  const keys = parts.map(({ year, month }) => (hours <= LONGEST_YEAR_HOURS ? month : 12 * year + month));
  return [...new Set(keys)].map((key) => {
    const spans = parts.filter((_, index) => keys[index] === key);
    return { charges: spans.map(({ month, share }) => [month, (12 * share) / covered]), spans };
  });
}
