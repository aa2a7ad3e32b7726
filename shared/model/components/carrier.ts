import { Linear } from "../../milp/linear.ts";
import { INFINITY } from "../../milp/program.ts";
import { isZero, lowest } from "../../system/profile.ts";
import { type Carrier, type Exchange, givenBy } from "../../system/system.ts";
import { DUMP, IMBALANCE, SHORT, SURPLUS, UNMET } from "../balance.ts";
import type { Hub } from "../hub.ts";
import { hasYesOrNo } from "../tariff/import-room.ts";
import { addMeter } from "../tariff/meter.ts";
import { addFlexibleDemand } from "./flexible-demand.ts";

/** What is given equals what is taken plus the demand, in each step. Comes after every technology. */
export function addCarrier(hub: Hub, carrier: Carrier): void {
  const { name } = carrier;
  const balance = hub.balance(name);
  const demand = hub.steps.sample(carrier.demand);
  for (const flexible of carrier.flexible ?? []) addFlexibleDemand(hub, flexible);
  addUnmet(hub, carrier);
  if (carrier.dump) balance.take(DUMP, hub.flow(`${name}.dump`));
  if (hub.slack) addSlack(hub, carrier);
  addMeter(hub, carrier);
  addOutletLimits(hub, carrier);

  const balanceRow = `${name}.balance`;
  const offStateRows = balance.idleShares.map(({ owner }) => `${name}.whileOff.${owner}`);
  for (let step = 0; step < hub.steps.count; step++) {
    balance.rows.push(
      hub.rows.equalRow([balanceRow, step], balance.given(step), balance.taken(step).plus(demand(step))),
    );
    if (demand(step) <= 0) continue;
    // Off-state cuts: while a unit is off, the others meet the whole demand.
    for (const [index, { owner, flow: idle }] of balance.idleShares.entries()) {
      hub.rows.atLeast([offStateRows[index]!, step], balance.given(step, owner), idle[step]!.times(demand(step)));
    }
  }
}

/** Up to the demand may go unserved, at its price. */
function addUnmet(hub: Hub, { name, demand, unmetPrice }: Carrier): void {
  if (unmetPrice === undefined || isZero(demand)) return;
  const [most, label] = [hub.steps.sample(demand), `${name}.unmet`];
  const unmet = hub.as({ name, role: "unmet" }, () =>
    Array.from({ length: hub.steps.count }, (_, step) =>
      hub.column([label, step], step, { upper: Math.max(0, most(step)) }),
    ),
  );
  hub.countEnergy(hub.cost, unmet, unmetPrice);
  hub.balance(name).give(UNMET, unmet);
}

/**
 * A store that discharges is not charging, so the demand and the other takers must take all that it gives. This
 * follows from its pair. It is written out where a source may not curtail and a surplus has no way out: a relaxation
 * would lose any amount there by charging and discharging at once.
 */
function addOutletLimits(hub: Hub, carrier: Carrier): void {
  const parties = hub.operation.technologies.filter((technology) => givenBy(technology).includes(carrier.name));
  const isPressed = parties.some((party) => party.kind === "source" && !party.curtail);
  if (!isPressed || carrier.dump || isBoundless(carrier.export) || parties.some(({ kind }) => kind === "line")) return;

  const { givers, takers } = hub.balance(carrier.name);
  const demand = hub.steps.sample(carrier.demand);
  for (const store of parties) {
    if (store.kind !== "storage" || lowest(store.chargeEfficiency) * lowest(store.dischargeEfficiency) === 1) continue;
    // Only a store that can be forced to discharge needs the slack to take it.
    const mayOverflow = lowest(store.standbyLoss) < 0 || typeof store.maxLevel !== "number";
    const others = takers.filter(({ owner }) => owner !== store.name && (owner !== SURPLUS || mayOverflow));
    const row = `${store.name}.hasOutlet`;
    givers
      .find(({ owner }) => owner === store.name)
      ?.flow.forEach((given, step) => {
        const outlet = Linear.sum(others.map(({ flow }) => flow[step]!)).plus(Math.max(0, demand(step)));
        hub.rows.atMost([row, step], given, outlet);
      });
  }
}

function isBoundless(way: Exchange | undefined): boolean {
  return way !== undefined && way.max === undefined;
}

/** Shortfall and surplus, wherever the carrier has no boundless way to make them up. */
function addSlack(hub: Hub, carrier: Carrier): void {
  const { steps } = hub;
  const demand = steps.sample(carrier.demand);
  const add = (kind: string, upper: (step: number) => number) =>
    Array.from({ length: steps.count }, (_, step) => {
      const slack = hub.column([`${carrier.name}.${kind}`, step], step, { upper: upper(step) });
      // A period of weight 0 must be served too.
      hub.totals.of(IMBALANCE).add(slack, hub.timeline.stepHours * (steps.occurrences(step) || 1));
      return slack;
    });
  const byAnyAmount = hub.slack === "any";
  const isAlwaysOpen = isBoundless(carrier.import) && !hasYesOrNo(carrier);
  if (!isAlwaysOpen && (byAnyAmount || !isZero(carrier.demand))) {
    hub.balance(carrier.name).give(
      SHORT,
      add("short", (step) => (byAnyAmount ? INFINITY : Math.max(0, demand(step)))),
    );
  }
  if (!carrier.dump && !isBoundless(carrier.export))
    hub.balance(carrier.name).take(
      SURPLUS,
      add("surplus", () => INFINITY),
    );
}
