import { Linear, Sum } from "../../milp/linear.ts";
import type { Line, Running } from "../../system/system.ts";
import { type Flow, type Party, sumOf } from "../balance.ts";
import type { Hub } from "../hub.ts";

/** Whatever gives to a network other than through a line. */
export interface Giver extends Party {
  /** The carrier at its site. */
  readonly node: string;
  /** Absent for an import, unmet demand and slack. */
  readonly unit: Running | undefined;
  /** Of a unit that is either on or off: 1 in the steps in which it is on. */
  readonly on: Flow | undefined;
}

/** One carrier at all the sites that its lines can join. */
export interface Network {
  readonly nodes: readonly string[];
  readonly lines: readonly Running<Line>[];
  readonly givers: readonly Giver[];
  /** By node. A demand below 0 is listed among the givers instead. */
  readonly demands: ReadonlyMap<string, (step: number) => number>;
}

/** Comes after every flow is written. */
export function networksIn(hub: Hub): Network[] {
  const lines = hub.operation.technologies
    .filter((unit) => unit.kind === "line")
    .filter(({ name }) => hub.design.sizes.get(name)!.most > 0);
  const networks: Network[] = [];
  for (const { ends } of lines) {
    if (networks.some(({ nodes }) => nodes.includes(ends[0]))) continue;
    const joined = new Set(ends);
    for (const node of joined)
      for (const line of lines) if (line.ends.includes(node)) joined.add(line.ends[0]).add(line.ends[1]);
    networks.push(
      networkOf(
        hub,
        [...joined],
        lines.filter((line) => joined.has(line.ends[0])),
      ),
    );
  }
  return networks;
}

function networkOf(hub: Hub, nodes: readonly string[], lines: Network["lines"]): Network {
  const plant = new Map(hub.operation.technologies.map((unit) => [unit.name, unit]));
  const givers: Giver[] = [];
  const demands = new Map<string, (step: number) => number>();
  for (const { name: node, demand } of hub.operation.carriers.filter(({ name }) => nodes.includes(name))) {
    for (const party of hub.balance(node).givers) {
      const unit = plant.get(party.owner);
      if (unit?.kind !== "line") givers.push({ ...party, node, unit, on: statesOf(hub, party.owner) });
    }
    const asked = hub.steps.sample(demand);
    demands.set(node, (step) => Math.max(0, asked(step)));
    const unasked = Array.from({ length: hub.steps.count }, (_, step) => Linear.of(Math.max(0, -asked(step))));
    if (unasked.some(({ constant }) => constant > 0))
      givers.push({ owner: "@demand", flow: unasked, node, unit: undefined, on: undefined });
  }
  return { nodes, lines, givers, demands };
}

function statesOf(hub: Hub, name: string): Flow | undefined {
  const states = hub.commitments.get(name)?.flatMap(({ on }) => (on ? [on] : [])) ?? [];
  if (hub.operation.solver.onOff !== "exact" || states.length === 0) return undefined;
  return hub.onBalanceSteps(sumOf(states), hub.timeline.switching);
}

/** Σ weight × flow, over the steps. */
export function weighed(flow: Flow, weightOf: (step: number) => number): Linear {
  const sum = new Sum();
  for (const [step, power] of flow.entries()) sum.add(power, weightOf(step));
  return sum.total();
}
