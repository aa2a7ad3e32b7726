import type { System, Technology } from "../../system/system.ts";

/** A 0 or a 1 for each of `choicesOf`: whether it may be built. */
export type Topology = string;

/** Stands for the whole system, solved only as far as its relaxation leads. */
export const RELAXATION: Topology = "relaxation";

/** The plant and lines whose building is a yes or no, and not only a matter of size. */
export function choicesOf({ technologies }: System): Technology[] {
  return technologies.filter(
    (unit) =>
      unit.sizing.segments.some(({ from, fixed }) => from > 0 || fixed !== 0) ||
      (unit.kind === "line" && unit.sizing.segments.length > 0),
  );
}

export function topologyOf(choices: readonly Technology[], chosen: ReadonlySet<Technology>): Topology {
  return choices.map((unit) => Number(chosen.has(unit))).join("");
}

export function chosenIn(choices: readonly Technology[], topology: Topology): Set<Technology> {
  return new Set(choices.filter((_, index) => topology[index] === "1"));
}

/** The system in which nothing new can be built of what the topology leaves out. */
export function withTopology(system: System, topology: Topology): System {
  const left = choicesOf(system).filter((_, index) => topology[index] !== "1");
  const technologies = system.technologies.map((unit) =>
    left.includes(unit) ? { ...unit, sizing: { ...unit.sizing, segments: [] } } : unit,
  );
  return { ...system, technologies };
}
