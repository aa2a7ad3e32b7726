import type { Linear } from "../../milp/linear.ts";
import { type Profile, valueAt } from "../../system/profile.ts";
import { type Carrier, type PeakCharge, peakChargesOf, type Time } from "../../system/system.ts";
import { modelledStep } from "../../time/billing.ts";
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

/** A peak is at least the import of each step that counts in its month or year. How often a step occurs plays no part. */
export function addPeakCharges(hub: Hub, carrier: Carrier, imported: Flow): void {
  for (const [index, charge] of peakChargesOf(carrier).entries()) {
    addPeakCharge(hub, carrier, imported, charge, `${carrier.name}.import${index > 0 ? `.charge${index + 1}` : ""}`);
  }
}

function addPeakCharge(hub: Hub, carrier: Carrier, imported: Flow, charge: PeakCharge, owner: string): void {
  const { perMonth = 0, perYear = 0, when, ratchet } = charge;
  const { time, meterLoads } = hub.operation;
  const loads = meterLoads[carrier.name] ?? [carrier.demand];
  const addPeak = (label: string, index: number, counted: [step: number, excess: number][]): Linear => {
    const peak = hub.column([`${owner}.${label}`, index], SHARED);
    const row = `${owner}.within.${label}${index + 1}`;
    for (const [step, excess] of counted) {
      if (hub.steps.occurrences(step) > 0) hub.rows.atMost([row, step], imported[step]!, peak.plus(excess));
    }
    return peak;
  };

  if (perYear > 0) {
    const year = stepsIn(hub, when === undefined ? [] : loads, [{ from: 0, to: horizonSteps(time) }], when);
    hub.cost.add(addPeak("yearPeak", 0, year), perYear);
  }
  if (perMonth === 0) return;
  const priceIn = (month: number): number => (typeof perMonth === "number" ? perMonth : perMonth[month - 1]!);
  const bills = billsOf(time).flatMap(({ charges, spans }, index) => {
    const price = charges.reduce((sum, [month, times]) => sum + times * priceIn(month), 0);
    return price > 0 || ratchet ? { price, peak: addPeak("monthPeak", index, stepsIn(hub, loads, spans, when)) } : [];
  });
  bills.forEach(({ price, peak }, index) => {
    // What a ratchet raises is the billed kW alone, so one month's floor does not raise the next one's.
    const billed = ratchet ? hub.column([`${owner}.billed`, index], SHARED) : peak;
    hub.cost.add(billed, price);
    for (let back = 0; ratchet && back <= Math.min(ratchet.months, bills.length - 1); back++) {
      const floor = bills.at(index - back)!.peak.times(back === 0 ? 1 : ratchet.share);
      hub.rows.atLeast([`${owner}.ratchet${index + 1}`, back], billed, floor);
    }
  });
}

/** The modelled steps that stand for those of some spans that count, each with the load that it has beyond their real peak. */
function stepsIn(
  { timeline, steps, operation }: Hub,
  loads: readonly Profile[],
  spans: Bill["spans"],
  when: Profile = 1,
): [number, number][] {
  // On typical days a condition is read on the real days, since their mean would blur it.
  const ofPeriods = operation.time.typicalPeriods && steps.sample(when);
  const modelled = new Set<number>();
  for (const { from, to } of spans) {
    for (let real = from; real < to; real++) {
      const step = modelledStep(timeline, real);
      if ((ofPeriods ? ofPeriods(step) : valueAt(when, real)) !== 0) modelled.add(step);
    }
  }
  // A typical day that stands for busier months too must not lend this one their load.
  const excesses = (timeline.dayGroups ? loads : []).map((load) => {
    const [typical, realPeak] = [
      steps.sample(load),
      Math.max(...spans.map(({ from, to }) => peakOver(load, { from, to, when }))),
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
