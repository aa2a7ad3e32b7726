import type { System, Technology } from "./system.ts";

/**
 * The system with nothing newly built and no limits. Nothing is left of what new plant would be or cost, so that systems
 * which differ only in that have one key. Typical days stay as they are, or the two would be priced on different years.
 */
export function asItStands(system: System): System {
  const { time, solver } = system;
  return {
    ...system,
    time: time.typicalDays ? { ...time, typicalDays: { ...time.typicalDays, check: false } } : time,
    technologies: system.technologies.flatMap(standing),
    limits: [],
    // There is no topology left to search for.
    solver: solver.strategy === "evolutionary" ? { ...solver, strategy: "auto" } : solver,
  };
}

function standing(technology: Technology): Technology[] {
  const { existing, upkeepPerSize } = technology.sizing;
  const sizing = { existing, segments: [], heldBy: "size" as const, annuity: 1, upkeepOfInvestment: 0, upkeepPerSize };
  return existing > 0 ? [{ ...technology, sizing }] : [];
}
