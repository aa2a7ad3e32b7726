import { Linear, Sum } from "../../milp/linear.ts";
import { type FlowLimit, type FlowTerm, givenBy } from "../../system/system.ts";
import { billingPeriods } from "../../time/billing.ts";
import { DUMP, EXPORT, type Flow, IMPORT, UNMET } from "../balance.ts";
import type { DesignHub } from "../design.ts";
import type { Hub } from "../hub.ts";
import type { Operation } from "../operation.ts";
import { SHARED } from "../sheet.ts";
import { budgetTotal, type Side, sideName, sidesOf } from "./budgets.ts";
import { designSum } from "./design-limit.ts";
import { isPriced } from "./rewards.ts";

const sumName = ({ name }: FlowLimit, operation: Operation): string => `limit ${name}@${operation.name}`;

/** The part of a limit over flows that is settled before anything runs. */
export function addFlowLimitToDesign(design: DesignHub, limit: FlowLimit, operation: Operation): void {
  const sum = design.sum(sumName(limit, operation), () => designSum(limit, design));
  for (const side of isPriced(limit, operation) ? sidesOf(limit) : []) {
    design.totals.of(budgetTotal(sideName(side), operation)).add(sum.minus(limit[side.key] as number), side.sign);
  }
}

/** min ≤ Σ coefficient × flow + the design's part ≤ max, in each step, day, month or year. Comes after every carrier. */
export function addFlowLimit(hub: Hub, limit: FlowLimit): void {
  const { operation, steps, timeline, rows } = hub;
  const terms = limit.flows.map((term) => ({ flow: flowOf(hub, term), rate: steps.sample(term.coefficient) }));
  const kw = Array.from({ length: steps.count }, (_, step) =>
    Linear.sum(terms.flatMap(({ flow, rate }) => flow?.[step]?.times(rate(step)) ?? [])),
  );
  if (isPriced(limit, operation)) {
    for (const side of sidesOf(limit)) hub.countEnergy(hub.totals.of(sideName(side)), kw, 1, side.sign);
    return;
  }

  const ofDesign = hub.design.sums.get(sumName(limit, operation))!;
  const about = { rule: `the limit ${limit.name}`, unit: hub.scale.limit(limit.name) };
  const hold = (side: Side, index: number, sum: Linear, value: number, slack: Linear): void => {
    const name = [`limit.${sideName(side)}`, index] as const;
    if (side.sign > 0) rows.atMost(name, sum.plus(ofDesign).minus(slack), value);
    else rows.atLeast(name, sum.plus(ofDesign).plus(slack), value);
  };
  const periods = limit.per === "step" ? [] : billingPeriods(operation.time, timeline, limit.per);
  const first = rows.rowCount;
  for (const side of sidesOf(limit)) {
    const [valueAt, label] = [steps.sample(limit[side.key]!), `limit.${sideName(side)}.breach`];
    for (const [step, sum] of limit.per === "step" ? kw.entries() : []) {
      if (!Number.isFinite(valueAt(step))) continue;
      const breach = {
        ...about,
        weight: timeline.stepHours * steps.occurrences(step),
        when: () => steps.describe(step),
      };
      hold(side, step, sum, valueAt(step), hub.breach([label, step], step, breach));
    }
    for (const [index, { name, times, hours }] of periods.entries()) {
      const slack = hub.breach([label, index], SHARED, { ...about, weight: times, when: () => name });
      hold(side, index, energyOver(kw, hours), valueAt(0), slack);
    }
  }
  if (limit.per === "year")
    hub.limitRows.set(
      limit.name,
      Array.from({ length: rows.rowCount - first }, (_, row) => first + row),
    );
}

/** kWh, given the hours that each step stands for. */
export function energyOver(kw: Flow, hours: ReadonlyMap<number, number>): Linear {
  const sum = new Sum();
  for (const [step, each] of hours) sum.add(kw[step]!, each);
  return sum.total();
}

/** A column of the dispatch. Absent where it is 0 throughout, as for plant that cannot be built. */
function flowOf(hub: Hub, { carrier, role, technology = "" }: FlowTerm): Flow | undefined {
  const balance = hub.balance(carrier);
  switch (role) {
    case "demand": {
      const demand = hub.steps.sample(hub.operation.carriers.find(({ name }) => name === carrier)!.demand);
      return Array.from({ length: hub.steps.count }, (_, step) => Linear.of(demand(step)));
    }
    case "import":
    case "unmet":
      return balance.flowOf(role === "import" ? IMPORT : UNMET, "givers");
    case "export":
    case "dump":
      return balance.flowOf(role === "export" ? EXPORT : DUMP, "takers");
    case "taken":
      return balance.flowOf(technology, "takers");
    case "sold":
      return hub.sales.get(technology);
    case "given": {
      // The balance sees only what is left after a technology's own sales.
      const unit = hub.operation.technologies.find(({ name }) => name === technology)!;
      const sold = givenBy(unit)[0] === carrier ? hub.sales.get(technology) : undefined;
      return balance.flowOf(technology, "givers")?.map((left, step) => left.plus(sold?.[step] ?? 0));
    }
  }
}
