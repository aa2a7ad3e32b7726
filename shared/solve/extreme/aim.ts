import { z } from "zod";
import { Linear } from "../../milp/linear.ts";
import { MIX, type Model, type Weights } from "../../model/model.ts";
import type { Problem } from "../../model/problem.ts";

/** Asks for the least or the most of some plant that a design can have at a cost near the best. In the study's units. */
export const extremeSchema = z.object({
  /** Their whole sizes are added up. */
  plant: z.array(z.string()),
  end: z.enum(["least", "most"]),
  bestCost: z.number(),
  costLimit: z.number(),
});

export type Extreme = z.infer<typeof extremeSchema>;

/** An `Extreme` in the solver's units: minimise Σ weight × size, which is negative for the most. */
export interface SizeAim {
  readonly weights: Weights;
  readonly costLimit: number;
  /** What the limit leaves above the best cost. */
  readonly slack: number;
  /** One of the sum's units, as a size in the study's. */
  readonly unit: number;
}

/** The rounding error of a long sum, so that the best design itself is always within its limit. */
const ROUNDING = 1e-12;

export function aimOf({ plant, end, bestCost, costLimit }: Extreme, { scale }: Problem): SizeAim {
  const unit = (end === "least" ? 1 : -1) * scale.size(plant[0]!);
  const money = scale.total("cost");
  return {
    weights: Object.fromEntries(plant.map((name) => [name, scale.size(name) / unit])),
    costLimit: (costLimit + ROUNDING * Math.abs(costLimit)) / money,
    slack: (costLimit - bestCost) / money,
    unit,
  };
}

export function sumIn({ design }: Model, { weights }: SizeAim): Linear {
  return Linear.sum(Object.entries(weights).map(([name, weight]) => design.sizes.get(name)!.whole.times(weight)));
}

/** The problem that minimises `price` × the sum + `onCost` × cost, with cost as one more cap. */
export function aimedAt(problem: Problem, { weights, costLimit }: SizeAim, price = 1, onCost = 0): Problem {
  const { caps } = problem.objective;
  const sizes = Object.fromEntries(Object.entries(weights).map(([name, weight]) => [name, price * weight]));
  return {
    ...problem,
    objective: {
      minimize: MIX,
      caps: { ...caps, cost: Math.min(costLimit, caps.cost ?? costLimit) },
      mix: { weights: { cost: onCost }, sizes, offset: 0 },
    },
  };
}
