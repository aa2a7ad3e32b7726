import type { Running, Technology } from "../../system/system.ts";
import type { DesignHub } from "../design.ts";
import type { Hub } from "../hub.ts";
import type { Operation } from "../operation.ts";
import { type Component, type Problem, plantOf } from "../problem.ts";
import { addDesignLimit } from "../rules/design-limit.ts";
import { addFlowLimit, addFlowLimitToDesign } from "../rules/flow-limit.ts";
import type { Owner } from "../sheet.ts";
import { addBillDecisions } from "../tariff/bill-choices.ts";
import { addNetworkSupply } from "../tariff/meter.ts";
import { addCarrier } from "./carrier.ts";
import { addConverter } from "./converter.ts";
import { addLine, addLineSize } from "./line.ts";
import { addSize } from "./size.ts";
import { addSource } from "./source.ts";
import { addStorage } from "./storage.ts";
import { usefulFlows } from "./useful-flows.ts";

/** Each technology's size, the limits on them, and what the tariffs leave to decide. */
export function addDesign(design: DesignHub, problem: Problem): void {
  const plants = problem.operations.map((operation) => plantOf(problem, operation));
  const flows = problem.operations.map((operation, index) =>
    usefulFlows({ ...operation, technologies: plants[index]! }),
  );
  const limits = [...design.space.limits, ...problem.operations.flatMap((operation) => operation.limits)];
  const beginsOn = (unit: Technology): boolean =>
    unit.kind === "converter" && unit.switches && unit.initiallyOn === true;

  for (const technology of plants[0]!) {
    const { name, sizing } = technology;
    // A limit may count it, and a unit that begins switched on does so only if it is built.
    const isCounted =
      limits.some(({ built }) => Object.hasOwn(built, name)) ||
      (sizing.existing === 0 && plants.some((plant) => plant.some((unit) => unit.name === name && beginsOn(unit))));
    const useful = (end: number): number => Math.max(...flows.map((ofLines) => ofLines.get(name)![end]!));
    const size = design.as({ name, role: "technology" }, () =>
      technology.kind === "line"
        ? addLineSize(design, technology, isCounted, [useful(0), useful(1)], limits)
        : addSize(design, technology, isCounted),
    );
    design.sizes.set(name, size);
  }
  for (const limit of design.space.limits) addDesignLimit(design, limit);
  for (const operation of problem.operations) {
    addBillDecisions(design, operation);
    for (const limit of operation.limits) addFlowLimitToDesign(design, limit, operation);
  }
}

/** In the order in which they are written. A carrier closes its balance, so it comes after all that gives or takes. */
export function operatingComponents(
  { technologies, carriers, limits }: Operation,
  others: readonly Component[],
): (Pick<Component, "addFlows" | "addRules"> & { owner: Owner })[] {
  return [
    ...technologies.map((technology) => ({
      owner: { name: technology.name, role: "technology" as const },
      addFlows: (hub: Hub) => addTechnology(hub, technology),
    })),
    ...others.map((component) => ({
      owner: { name: component.name, role: "technology" as const },
      addFlows: (hub: Hub) => component.addFlows?.(hub),
      addRules: (hub: Hub) => component.addRules?.(hub),
    })),
    ...carriers.map((carrier) => ({
      owner: { name: carrier.name, role: "carrier" as const },
      addFlows: (hub: Hub) => addCarrier(hub, carrier),
      addRules: (hub: Hub) => addNetworkSupply(hub, carrier),
    })),
    ...limits.map((limit) => ({
      owner: { name: `the limit ${limit.name}`, role: "technology" as const },
      addRules: (hub: Hub) => addFlowLimit(hub, limit),
    })),
  ];
}

function addTechnology(hub: Hub, technology: Running): void {
  const size = hub.design.sizes.get(technology.name)!;
  if (size.most === 0) return;
  if (technology.kind === "source") addSource(hub, technology, size);
  else if (technology.kind === "converter") addConverter(hub, technology, size);
  else if (technology.kind === "line") addLine(hub, technology, size);
  else addStorage(hub, technology, size);
}
