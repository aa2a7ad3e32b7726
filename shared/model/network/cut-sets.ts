import { Linear } from "../../milp/linear.ts";
import type { Hub } from "../hub.ts";
import type { Network } from "./network.ts";

/**
 * The cut-set row round a whole network, in each step: Σ min(output, demand × on) + what the others give ≥ demand.
 *
 * A relaxed unit is on only by its output ÷ its largest size. Here the network's demand takes the place of that size, so
 * units that meet all of a small demand are wholly on between them.
 */
export function addCutSet(hub: Hub, { nodes, givers, demands }: Network): void {
  if (!givers.some(({ on }) => on)) return;
  for (let step = 0; step < hub.steps.count; step++) {
    const demand = [...demands.values()].reduce((sum, at) => sum + at(step), 0);
    if (demand === 0) continue;
    const towardsDemand = givers.map(({ owner, node, flow, on }) => {
      if (!on) return flow[step]!;
      const beyond = hub.column([`${node}.${owner}.beyondDemand`, step], step);
      const within = flow[step]!.minus(beyond);
      hub.rows.atMost([`${node}.${owner}.withinDemand`, step], within, on[step]!.times(demand));
      return within;
    });
    hub.rows.atLeast([`${nodes[0]}.cutSet`, step], Linear.sum(towardsDemand), demand);
  }
}
