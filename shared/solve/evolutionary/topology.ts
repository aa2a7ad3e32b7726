import { type Problem, plantOf, withDesignSpace } from "../../model/problem.ts";
import type { System, Technology } from "../../system/system.ts";

/** A 0 or a 1 for each of `choicesOf`: whether it may be built. */
export type Topology = string;

/** Stands for the whole system, solved only as far as its relaxation leads. */
export const RELAXATION: Topology = "relaxation";

/** The plant and lines whose building is a yes or no, and not only a matter of size. */
export function choicesOf({ technologies }: Pick<System, "technologies">): Technology[] {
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

/** The problem in which nothing new can be built of what the topology leaves out. */
export function withTopology(problem: Problem, topology: Topology): Problem {
  const sizings = new Map(problem.design.sizings);
  for (const [index, { name, sizing }] of choicesOf({ technologies: plantOf(problem) }).entries()) {
    if (topology[index] !== "1") sizings.set(name, { ...sizing, segments: [] });
  }
  return withDesignSpace(problem, { sizings });
}
