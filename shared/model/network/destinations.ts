// Flows by destination. A relaxation builds a line only by its load ÷ its largest size, and pays that share of its fixed
// cost. But a site that gets all its heat through a pipe needs the whole pipe, however little heat that is. So each site's
// demand is traced back to where it was made, and the share that uses a line or a unit is the least that is built of it.
// The shares are over the year and not for each step, which keeps the rows few. Every true design keeps them.
import { Linear, Sum } from "../../milp/linear.ts";
import { highest, lowest } from "../../system/profile.ts";
import type { Running, Storage } from "../../system/system.ts";
import type { Hub } from "../hub.ts";
import { SHARED } from "../sheet.ts";
import { type Giver, type Network, weighed } from "./network.ts";

type Weight = (step: number) => number;
type Store = Giver & { readonly unit: Running<Storage> };

/** A site's demand in the steps that are traced. */
interface Destination {
  readonly node: string;
  readonly demand: Weight;
  /** Its mean, as every flow here is. */
  readonly amount: number;
  /** By node: the shares that start or arrive there, less those that leave. */
  readonly shares: ReadonlyMap<string, Sum>;
}

export function addDestinations(hub: Hub, network: Network): void {
  const all = [...Array(hub.steps.count).keys()];
  const year = all.reduce((sum, step) => sum + hub.steps.occurrences(step), 0);
  const inYear: Weight = (step) => hub.steps.occurrences(step) / year;
  const isTraced = whenSourcesAreLow(hub, network);
  const traced: Weight = (step) => (isTraced[step] ? inYear(step) : 0);
  const destinations = [...network.demands].flatMap(([node, demand]): Destination | [] => {
    const amount = all.reduce((sum, step) => sum + traced(step) * demand(step), 0);
    return amount > 0 ? { node, demand, amount, shares: new Map(network.nodes.map((each) => [each, new Sum()])) } : [];
  });
  if (destinations.length === 0) return;

  const stores = network.givers.filter(passesOn);
  const stored = network.givers
    .filter((giver) => !passesOn(giver))
    .map((origin) => addOrigin(hub, origin, destinations, { inYear, traced }, stores.length > 0));
  const discharged = Linear.sum(stores.map(({ flow }) => weighed(flow, traced)));
  hub.rows.atMost(`${network.nodes[0]}.tracedThroughStores`, Linear.sum(stored), discharged);
  for (const store of stores) addTurnover(hub, store, inYear);

  for (const destination of destinations) {
    addRoutes(hub, network, destination);
    for (const [node, shares] of destination.shares)
      hub.rows.equal(`${destination.node}.tracedAt.${node}`, shares.total(), Number(node === destination.node));
  }
}

/** The half of the steps with the least yield. At noon each roof serves its own site, and it is the night that needs lines. */
function whenSourcesAreLow({ steps }: Hub, { givers }: Network): boolean[] {
  const sources = givers.flatMap(({ unit }) => (unit?.kind === "source" ? steps.sample(unit.yield) : []));
  const yields = Array.from({ length: steps.count }, (_, step) => sources.reduce((sum, at) => sum + at(step), 0));
  const median = yields.toSorted((a, b) => a - b)[Math.floor((steps.count - 1) / 2)]!;
  return yields.map((value) => value <= median);
}

/** A store that gains nothing of itself gives only what was made elsewhere, so the trace goes on through it. */
function passesOn(giver: Giver): giver is Store {
  return giver.unit?.kind === "storage" && lowest(giver.unit.standbyLoss) >= 0;
}

/**
 * The share of each demand that a giver has made: at once, which it can only while it is on, or through a store. Gives all
 * that goes through stores.
 */
function addOrigin(
  hub: Hub,
  { owner, node, flow, on }: Giver,
  destinations: readonly Destination[],
  { inYear, traced }: Record<"inYear" | "traced", Weight>,
  canStore: boolean,
): Linear {
  const stands = standsOnlyIfBuilt(hub, owner);
  const [direct, stored] = [new Sum(), new Sum()];
  for (const { node: to, demand, amount, shares } of destinations) {
    const label = `${to}.from.${node}.${owner}`;
    const atOnce = hub.column(`${label}.atOnce`, SHARED);
    const later = canStore ? hub.column(`${label}.stored`, SHARED) : Linear.zero;
    shares.get(node)!.add(atOnce.plus(later));
    direct.add(atOnce, amount);
    stored.add(later, amount);
    if (stands) hub.rows.atMost(`${label}.ifBuilt`, atOnce.plus(later), stands);
    if (on)
      hub.rows.atMost(
        `${label}.whileOn`,
        atOnce,
        weighed(on, (step) => (traced(step) * demand(step)) / amount),
      );
  }
  const isPart = flow.some((_, step) => traced(step) < inYear(step));
  if (isPart) hub.rows.atMost(`${node}.${owner}.givesAtOnce`, direct.total(), weighed(flow, traced));
  hub.rows.atMost(`${node}.${owner}.givesInAll`, direct.total().plus(stored.total()), weighed(flow, inYear));
  return stored.total();
}

/** The share of a demand that uses each line. No route need use one twice, so both ways together are at most 1. */
function addRoutes(hub: Hub, { lines }: Network, { node, shares }: Destination): void {
  for (const { name, ends } of lines) {
    const { opens } = hub.design.sizes.get(name)!;
    const used = ends.map((from, way) => {
      if (from === node || !hub.balance(from).flowOf(name, "takers")) return Linear.zero;
      const share = hub.column(`${node}.via.${name}.from.${from}`, SHARED);
      shares.get(from)!.add(share, -1);
      shares.get(ends[1 - way]!)!.add(share);
      if (opens) hub.rows.atMost(`${node}.via.${name}.from.${from}.ifOpen`, share, opens[way]!);
      return share;
    });
    const stands = standsOnlyIfBuilt(hub, name);
    if (stands) hub.rows.atMost(`${node}.via.${name}.ifBuilt`, Linear.sum(used), stands);
  }
}

function standsOnlyIfBuilt(hub: Hub, name: string): Linear | undefined {
  const size = hub.design.sizes.get(name);
  return size?.existing === 0 ? size.isBuilt : undefined;
}

/**
 * A store gives only what it held, and never charges in the same step. Without these rows a relaxation would pass all that
 * a unit makes straight through a small store, and so need not switch the unit on.
 */
function addTurnover(hub: Hub, { owner, node, flow, unit }: Store, inYear: Weight): void {
  const hours = hub.timeline.stepHours;
  const given = weighed(flow, inYear).times(hours);
  const taken = weighed(hub.balance(node).flowOf(owner, "takers")!, inYear).times(
    hours * lowest(unit.chargeEfficiency),
  );
  const room = hub.design.sizes.get(owner)!.whole.times(highest(unit.maxLevel) + hours * highest(unit.standbyLoss));
  hub.rows.atMost(`${owner}.givesWhatItHeld`, given, weighed(hub.levels.get(owner)!.level, inYear));
  hub.rows.atMost(`${owner}.givesOrTakes`, given.plus(taken), room);
}
