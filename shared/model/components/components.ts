import { Linear } from "../../milp/linear.ts";
import type { Limit, Running, Technology } from "../../system/system.ts";
import type { DesignColumns, DesignHub } from "../design.ts";
import type { Hub } from "../hub.ts";
import type { Operation } from "../operation.ts";
import { type Component, type Problem, plantOf } from "../problem.ts";
import type { Owner, Sheet } from "../sheet.ts";
import { addCarrier } from "./carrier.ts";
import { addConverter } from "./converter.ts";
import { addLine, addLineSize } from "./line.ts";
import { addNetworkSupply } from "./meter.ts";
import { addSize } from "./size.ts";
import { addSource } from "./source.ts";
import { addStorage } from "./storage.ts";
import { usefulFlows } from "./useful-flows.ts";

/** Each technology's size, and the limits on them. */
export function addPlant(sheet: Sheet, design: DesignHub, problem: Problem): void {
  const plants = problem.operations.map((operation) => plantOf(problem, operation));
  const flows = problem.operations.map((operation, index) =>
    usefulFlows({ ...operation, technologies: plants[index]! }),
  );
  const beginsOn = (unit: Technology): boolean =>
    unit.kind === "converter" && unit.switches && unit.initiallyOn === true;

  for (const technology of plants[0]!) {
    const { name, sizing } = technology;
    // A limit may count it, and a unit that begins switched on does so only if it is built.
    const isCounted =
      design.space.limits.some(({ built }) => Object.hasOwn(built, name)) ||
      (sizing.existing === 0 && plants.some((plant) => plant.some((unit) => unit.name === name && beginsOn(unit))));
    const useful = (end: number): number => Math.max(...flows.map((ofLines) => ofLines.get(name)![end]!));
    const size = sheet.as({ name, role: "technology" }, () =>
      technology.kind === "line"
        ? addLineSize(design, technology, isCounted, [useful(0), useful(1)])
        : addSize(design, technology, isCounted),
    );
    design.sizes.set(name, size);
  }
  for (const limit of design.space.limits) addLimit(design, limit);
}

/** In the order in which they are written. A carrier closes its balance, so it comes after all that gives or takes. */
export function operatingComponents(
  { technologies, carriers }: Operation,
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

export function limitSum({ sizes: bySize, built }: Limit, { sizes }: DesignColumns): Linear {
  return Linear.sum([
    ...Object.entries(bySize).map(([name, coefficient]) => sizes.get(name)!.whole.times(coefficient)),
    ...Object.entries(built).map(([name, coefficient]) => sizes.get(name)!.isBuilt!.times(coefficient)),
  ]);
}

/** min ≤ Σ coefficient × size ≤ max. */
function addLimit(design: DesignHub, limit: Limit): void {
  const { rows } = design;
  const [sum, first] = [limitSum(limit, design), rows.rowCount];
  if (limit.min !== undefined) rows.atLeast(`${limit.name}.min`, sum, limit.min);
  if (limit.max !== undefined) rows.atMost(`${limit.name}.max`, sum, limit.max);
  design.limitRows.set(
    limit.name,
    Array.from({ length: rows.rowCount - first }, (_, index) => first + index),
  );
}
