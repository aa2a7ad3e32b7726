import { Linear } from "../../milp/linear.ts";
import { INFINITY } from "../../milp/program.ts";
import { type Carrier, type Exchange, impactsOf, withoutSite } from "../../system/system.ts";
import { EXPORT, type Flow, IMPORT } from "../balance.ts";
import type { Hub } from "../hub.ts";
import { whenRewarded } from "../rules/rewards.ts";
import { addStandingCharge } from "./bill-choices.ts";
import { addPeakCharges } from "./peak.ts";
import { addTiers } from "./tiers.ts";

const CHARGES = [
  ["peak", addPeakCharges],
  ["standing", addStandingCharge],
  ["tiers", addTiers],
] as const;

/** A carrier's grid connection: import and export, never both in one step. Comes after every technology. */
export function addMeter(hub: Hub, carrier: Carrier): void {
  const balance = hub.balance(carrier.name);
  const imported = carrier.import && addExchange(hub, carrier.name, "import", carrier.import);
  const exported = carrier.export && addExchange(hub, carrier.name, "export", carrier.export);
  for (const [part, add] of imported ? CHARGES : [])
    hub.as({ name: carrier.name, role: "import", part }, () => add(hub, carrier, imported!));
  if (imported) balance.give(IMPORT, imported);
  if (exported) balance.take(EXPORT, exported);
  if (!imported || !exported) return;

  const resellingPays = whenResellingPays(hub, carrier);
  const demand = hub.steps.sample(carrier.demand);
  exported.forEach((sold, step) => {
    // Tiers count the import in an equation, which taking some off would break.
    hub.rows.neverTogether(imported[step]!, sold, !resellingPays(step) && !carrier.import!.tiers);
    // What is exported was not imported. This follows from the pair, and keeps a relaxation from reselling for ever.
    const ownSupply = balance.given(step, IMPORT).plus(Math.max(0, -demand(step)));
    if (resellingPays(step)) hub.rows.atMost([`${carrier.name}.exportsOwnSupply`, step], sold, ownSupply);
  });
}

/** Nor was what is exported sent down a line and back: some other party of the network gave it. Comes last of all. */
export function addNetworkSupply(hub: Hub, carrier: Carrier): void {
  const isLine = (owner: string): boolean => hub.design.sizes.get(owner)?.sends !== undefined;
  const { givers, takers } = hub.balance(carrier.name);
  if (!carrier.import || !carrier.export || !givers.some(({ owner }) => isLine(owner))) return;
  const network = hub.operation.carriers.filter(({ name }) => withoutSite(name) === withoutSite(carrier.name));
  const others = network
    .flatMap(({ name }) => hub.balance(name).givers)
    .filter((party) => !isLine(party.owner) && !(party.owner === IMPORT && givers.includes(party)));
  const demands = network.map(({ demand }) => hub.steps.sample(demand));
  const resellingPays = whenResellingPays(hub, carrier);
  takers
    .find(({ owner }) => owner === EXPORT)!
    .flow.forEach((sold, step) => {
      if (!resellingPays(step)) return;
      const unasked = demands.reduce((sum, demand) => sum + Math.max(0, -demand(step)), 0);
      const supply = Linear.sum(others.map(({ flow }) => flow[step]!)).plus(unasked);
      hub.rows.atMost([`${carrier.name}.exportsNetworkSupply`, step], sold, supply);
    });
}

function whenResellingPays(hub: Hub, carrier: Carrier): (step: number) => boolean {
  const rates = (exchange: Exchange): ((step: number) => number)[] =>
    [
      exchange.price,
      ...impactsOf([carrier]).map((name) => (Object.hasOwn(exchange.impacts, name) ? exchange.impacts[name]! : 0)),
    ].map(hub.steps.sample);
  const [paid, earned] = [rates(carrier.import!), rates(carrier.export!)];
  const { limits, impactPrices } = hub.operation;
  const prices = [
    1,
    ...impactsOf([carrier]).map((name) => (Object.hasOwn(impactPrices, name) ? impactPrices[name]! : 0)),
  ];
  const cheapestTier = Math.min(...(carrier.import!.tiers?.blocks ?? [{ price: 0 }]).map(({ price }) => price));
  const isRewarded = whenRewarded(
    limits,
    hub.steps,
    (term) => term.carrier === carrier.name && (term.role === "import" || term.role === "export"),
  );
  return (step) => {
    const gains = earned.map((rate, index) => rate(step) - paid[index]!(step));
    const inMoney = gains.reduce((sum, gain, index) => sum + gain * prices[index]!, -cheapestTier);
    return inMoney > 0 || gains.slice(1).some((gain) => gain > 0) || isRewarded(step);
  };
}

function addExchange(hub: Hub, carrier: string, role: "import" | "export", exchange: Exchange): Flow {
  const [label, sign] = [`${carrier}.${role}`, role === "import" ? 1 : -1];
  const max = hub.steps.sample(exchange.max ?? INFINITY);
  const flow = hub.as({ name: carrier, role }, () =>
    Array.from({ length: hub.steps.count }, (_, step) => hub.column([label, step], step, { upper: max(step) })),
  );
  hub.countEnergy(hub.cost, flow, exchange.price, sign);
  for (const [name, rate] of Object.entries(exchange.impacts)) hub.countEnergy(hub.totals.of(name), flow, rate, sign);
  return flow;
}
