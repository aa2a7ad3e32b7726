import { MIX } from "../../model/model.ts";
import type { Problem } from "../../model/problem.ts";
import { typicalRate } from "../penalties.ts";

/** The price on the impact at which one more gap's worth of it would be worth the whole cost again. */
export function steepPrice(problem: Problem, cost: number, impact: number): { price: number; floor: number } {
  const [margin, unit] = [problem.solver.gap * Math.max(1, Math.abs(impact)), unitPrice(problem)];
  return { price: Math.min(Math.max(Math.abs(cost) / margin, 10 * unit), 1000 * unit), floor: impact - margin };
}

export function unitPrice(problem: Problem): number {
  return typicalRate(problem, "cost") / typicalRate(problem, problem.objective.minimize);
}

/** Minimises cost + price × (impact − floor). The floor keeps that sum, and so its tolerance, on the scale of the cost. */
export function underPrice(problem: Problem, price: number, floor: number): Problem {
  const { objective, solver } = problem;
  const mix = { weights: { cost: 1, [objective.minimize]: price }, offset: -price * floor };
  return {
    ...problem,
    objective: { minimize: MIX, caps: objective.caps, mix },
    solver: { ...solver, gap: Math.min(4 * solver.gap, 1) },
  };
}
