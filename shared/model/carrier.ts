import type { Sum } from "../milp/linear.ts";
import { INFINITY } from "../milp/program.ts";
import { isZero } from "../study/expression.ts";
import type { Carrier } from "../study/system.ts";
import { DUMP, SHORT, SURPLUS } from "./balance.ts";
import type { Hub } from "./hub.ts";
import { addMeter } from "./meter.ts";

/** What is given equals what is taken plus the demand, in each step. Comes after every technology. */
export function addCarrier(hub: Hub, carrier: Carrier, imbalance: Sum): void {
  const { name } = carrier;
  const balance = hub.balance(name);
  const demand = hub.steps.sample(carrier.demand);
  if (carrier.dump) balance.take(DUMP, hub.flow(`${name}.dump`));
  if (hub.formulation.slack) addSlack(hub, carrier, imbalance);
  addMeter(hub, carrier);

  const balanceRow = `${name}.balance`;
  const coverRows = balance.idleShares.map(({ owner }) => `${name}.coveredWithout.${owner}`);
  for (let step = 0; step < hub.steps.count; step++) {
    hub.rows.equal([balanceRow, step], balance.given(step), balance.taken(step).plus(demand(step)));
    if (demand(step) <= 0) continue;
    // While a unit is off, the others meet the whole demand.
    for (const [index, { owner, flow: idle }] of balance.idleShares.entries()) {
      hub.rows.atLeast([coverRows[index]!, step], balance.given(step, owner), idle[step]!.times(demand(step)));
    }
  }
}

/** Shortfall and surplus, wherever the carrier has no boundless way to make them up. */
function addSlack(hub: Hub, carrier: Carrier, imbalance: Sum): void {
  const { steps } = hub;
  const demand = steps.sample(carrier.demand);
  const add = (kind: string, upper: (step: number) => number) =>
    Array.from({ length: steps.count }, (_, step) => {
      const slack = hub.column([`${carrier.name}.${kind}`, step], step, { upper: upper(step) });
      // A period of weight 0 must be served too.
      imbalance.add(slack, hub.timeline.stepHours * (steps.occurrences(step) || 1));
      return slack;
    });
  const isBoundless = (way: Carrier["import"]): boolean => way !== undefined && way.max === undefined;
  const byAnyAmount = hub.formulation.slack === "any";
  if (!isBoundless(carrier.import) && (byAnyAmount || !isZero(carrier.demand))) {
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
