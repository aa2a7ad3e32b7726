import { withoutStage } from "../../system/outlook.ts";
import type { Running, Technology } from "../../system/system.ts";
import type { DesignHub } from "../design.ts";
import type { Hub } from "../hub.ts";
import type { Operation } from "../operation.ts";
import { allPlantOf, type Component, type Problem, plantOf } from "../problem.ts";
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

  // A limit may count it, and a unit that begins switched on does so only if it is built.
  const counted = [
    ...limits.flatMap(({ built }) => Object.keys(built)),
    ...plants.flat().flatMap((unit) => (unit.sizing.existing === 0 && beginsOn(unit) ? unit.name : [])),
  ].flatMap((name) => [name, ...(design.space.sizings.get(name)!.stage?.carried ?? [])]);
  const wanted = new Map<string, readonly [number, number]>();
  for (const [name, [forward, backward]] of flows.flatMap((ofLines) => [...ofLines])) {
    const known = wanted.get(withoutStage(name)) ?? [0, 0];
    wanted.set(withoutStage(name), [Math.max(known[0], forward), Math.max(known[1], backward)]);
  }

  for (const technology of allPlantOf(problem)) {
    const { name } = technology;
    const isCounted = counted.includes(name);
    const size = design.as({ name, role: "technology" }, () =>
      technology.kind === "line"
        ? addLineSize(design, technology, isCounted, wanted.get(withoutStage(name))!, limits)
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
