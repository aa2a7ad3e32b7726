import { inEveryVariant } from "./outlook.ts";
import type { System, Technology } from "./system.ts";

/**
 * The system with nothing newly built and no limits. Nothing is left of what new plant would be or cost, so that systems
 * which differ only in that have one key. Typical days stay as they are, or the two would be priced on different years.
 */
export function asItStands(system: System): System {
  const { outlook, ...own } = inEveryVariant(system, withNothingNew);
  if (!outlook) return own;
  // A future that must merely be served is a limit like any other, and adds nothing to the cost.
  const futures = outlook.futures.filter(({ probability }) => probability > 0);
  const variants = outlook.variants.filter(
    ({ future }) => future === undefined || futures.some(({ name }) => name === future),
  );
  const stages = outlook.stages.map((stage) => ({ ...stage, caps: {} }));
  return { ...own, outlook: { ...outlook, futures, stages, variants, risk: undefined } };
}

function withNothingNew(system: System): System {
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
