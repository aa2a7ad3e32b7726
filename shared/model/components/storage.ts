import { INFINITY } from "../../milp/program.ts";
import { highest, lowest } from "../../system/profile.ts";
import type { Running, Storage } from "../../system/system.ts";
import type { Size } from "../design.ts";
import type { Hub } from "../hub.ts";
import { whenRewarded } from "../rules/rewards.ts";
import { addLevel } from "./level.ts";
import { lessOwnSales } from "./sale.ts";

/** A store charges or discharges within its rates, and its level carries over from step to step. */
export function addStorage(hub: Hub, store: Running<Storage>, size: Size): void {
  const { name } = store;
  const { steps } = hub;
  const hours = hub.timeline.stepHours;
  const charge = hub.flow(`${name}.charge`);
  const discharge = hub.flow(`${name}.discharge`);

  const chargeEfficiency = steps.sample(store.chargeEfficiency);
  const dischargeEfficiency = steps.sample(store.dischargeEfficiency);
  const standbyLoss = steps.sample(store.standbyLoss);
  const lossPerHour = steps.sample(store.lossPerHour);
  const retention = (step: number): number => (1 - lossPerHour(step)) ** hours;
  const gain = charge.map((charged, step) =>
    charged
      .times(chargeEfficiency(step))
      .minus(discharge[step]!.times(1 / dischargeEfficiency(step)))
      .minus(size.whole.times(standbyLoss(step)))
      .times(hours),
  );
  addLevel(hub, store, size, retention, gain);

  const maxPower = steps.sample(store.maxPower ?? INFINITY);
  const chargeRate = steps.sample(store.chargeRate ?? INFINITY);
  const dischargeRate = steps.sample(store.dischargeRate ?? INFINITY);
  const runningCost = steps.sample(store.runningCost);
  const [fullest, emptiest] = [highest(store.maxLevel), lowest(store.minLevel)];
  const [powerRow, rateRow] = [`${name}.maxPower`, `${name}.rates`];
  const isRewarded = whenRewarded(hub.operation.limits, steps, ({ technology }) => technology === name);
  charge.forEach((charged, step) => {
    const discharged = discharge[step]!;
    const isLossless = chargeEfficiency(step) * dischargeEfficiency(step) === 1;
    const cancels = isLossless && runningCost(step) >= 0 && store.exportPrice === undefined && !isRewarded(step);
    hub.rows.neverTogether(charged, discharged, cancels);

    // Going one way only, a step can do no more than fill or empty the store: a rate of its own.
    const standby = hours * standbyLoss(step);
    const fills = (fullest - emptiest * retention(step) + standby) / (hours * chargeEfficiency(step));
    const empties = ((fullest * retention(step) - emptiest - standby) * dischargeEfficiency(step)) / hours;
    const inRate = Math.min(chargeRate(step), fills);
    const outRate = Math.min(dischargeRate(step), empties);
    hub.rows.atMost([powerRow, step], charged, inRate > 0 ? maxPower(step) : 0);
    hub.rows.atMost([powerRow, step], discharged, outRate > 0 ? maxPower(step) : 0);
    if (cancels && inRate === fills && outRate === empties) return;
    // Only one flow runs, so the two rate limits make one row, which is tighter than they are apart.
    const busy = charged.times(inRate > 0 ? 1 / inRate : 0).plus(discharged.times(outRate > 0 ? 1 / outRate : 0));
    hub.rows.atMost([rateRow, step], busy, size.whole);
  });

  hub.countEnergy(hub.cost, discharge, store.runningCost);
  hub
    .balance(store.carrier)
    .take(name, charge)
    .give(name, lessOwnSales(hub, store, discharge));
}
