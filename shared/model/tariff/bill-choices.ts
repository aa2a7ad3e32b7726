// The yes-or-no parts of a bill: whether a meter is used at all, and whether a cheaper tier is reached.
//
// Relaxed, such a choice costs next to nothing, and a bound would miss it. So the design decides it, where there are few.
// Twelve months' tiers are left to the operation, since each cut would speak of one combination of them only.

import { INFINITY } from "../../milp/program.ts";
import { inStage } from "../../system/outlook.ts";
import type { Carrier } from "../../system/system.ts";
import type { Flow } from "../balance.ts";
import type { DesignHub, GivenDesign } from "../design.ts";
import type { Hub } from "../hub.ts";
import type { Operation } from "../operation.ts";
import { fallingBlocks } from "./import-room.ts";

/** All futures share a connection, and each stage has its own. */
export const connectionName = ({ name }: Carrier, { standsFor }: Operation): string =>
  inStage(`${name}.import.connected`, standsFor?.year);

export function tierName(carrier: Carrier, operation: Operation, bill: number, block: number): string {
  return `${carrier.name}.import.bill${bill + 1}.reachesBlock${block + 1}${operation.name && `@${operation.name}`}`;
}

/** Whether any is left to the operation. */
export function hasBillChoices(operation: Operation, given: GivenDesign | undefined): boolean {
  return operation.carriers.some((carrier) => {
    const [standing, tiers] = decisionsOf(carrier, operation).map(({ names }) => names) as [string[], string[]];
    const isOpen = (name: string): boolean => given !== undefined && given.decisions?.[name] === undefined;
    return fallingBlocks(carrier.import?.tiers).length > tiers.length || [...standing, ...tiers].some(isOpen);
  });
}

/** Each list is of decisions that can be taken only in its order. */
function decisionsOf(carrier: Carrier, operation: Operation): { part: "standing" | "tiers"; names: string[] }[] {
  const { standingCharge = 0, tiers } = carrier.import ?? {};
  // A network's sizes are chosen on one LP, which would take any tier that it touches.
  const isDecided = tiers?.per === "year" && carrier.site === undefined;
  return [
    { part: "standing", names: standingCharge > 0 ? [connectionName(carrier, operation)] : [] },
    {
      part: "tiers",
      names: isDecided ? fallingBlocks(tiers).map((block) => tierName(carrier, operation, 0, block)) : [],
    },
  ];
}

export function addBillDecisions(design: DesignHub, operation: Operation): void {
  const { given } = design.space;
  const isOpen = (name: string): boolean =>
    !design.decisions.has(name) && (!given || given.decisions?.[name] !== undefined);
  for (const carrier of operation.carriers) {
    for (const { part, names } of decisionsOf(carrier, operation)) {
      const decisions = design.as({ name: carrier.name, role: "import", part }, () =>
        names.filter(isOpen).map((name) => design.decide(name, { upper: 1, integer: true })),
      );
      for (const [index, later] of decisions.slice(1).entries())
        design.rows.atMost(`${names[index + 1]}.inOrder`, later, decisions[index]!);
    }
  }
}

/** A bill follows from what is imported, so a design that is run in another year leaves its choices to that year. */
export function withoutBillDecisions(design: GivenDesign, operations: readonly Operation[]): GivenDesign {
  const names = operations.flatMap((operation) =>
    operation.carriers.flatMap((carrier) => decisionsOf(carrier, operation).flatMap(({ names }) => names)),
  );
  const kept = Object.entries(design.decisions ?? {}).filter(([name]) => !names.includes(name));
  return { ...design, decisions: Object.fromEntries(kept) };
}

/** kW in each step. Finite for a meter with a yes or no. */
export function mostImported(
  { steps, operation }: Pick<Hub, "steps" | "operation">,
  carrier: Carrier,
): (step: number) => number {
  const [max, demand] = [steps.sample(carrier.import!.max ?? INFINITY), steps.sample(carrier.demand)];
  const { kw = INFINITY, isAssumed = false } = operation.importRooms[carrier.name] ?? {};
  return (step) =>
    isAssumed && max(step) < INFINITY ? max(step) : Math.min(max(step), Math.max(0, demand(step) + kw));
}

/** import ≤ the most × connected, and the connection costs the standing charge. */
export function addStandingCharge(hub: Hub, carrier: Carrier, imported: Flow): void {
  const { standingCharge = 0 } = carrier.import!;
  if (standingCharge === 0) return;
  const [connected, most] = [hub.decideOrChoose(connectionName(carrier, hub.operation)), mostImported(hub, carrier)];
  hub.cost.add(connected, standingCharge);
  const row = `${carrier.name}.import.ifConnected`;
  for (const [step, flow] of imported.entries()) hub.rows.atMost([row, step], flow, connected.times(most(step)));
}
