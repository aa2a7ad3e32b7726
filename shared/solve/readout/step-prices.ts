import type { Model } from "../../model/model.ts";

/**
 * By carrier, in the solver's units: what one more kWh taken in each modelled step of the first operation would cost,
 * with every yes-or-no choice held. NaN where a step has no weight or no flow.
 */
export type StepPrices = Readonly<Record<string, Float64Array>>;

/** From the row duals of an LP that minimises cost. */
export function stepPricesIn({ operations, problem }: Model, duals: Float64Array): StepPrices | undefined {
  // Under risk, what a kWh costs depends on whether its future is among the worst.
  if (problem.objective.minimize !== "cost" || problem.outlook?.risk?.weight) return undefined;
  const { balances, timeline, operation } = operations[0]!;
  const prices = [...balances].map(([carrier, { rows }]) => [
    carrier,
    Float64Array.from(rows, (row, step) => {
      const hours = operation.weight * timeline.steps.occurrences(step) * timeline.stepHours;
      return row === undefined || hours === 0 ? Number.NaN : duals[row]! / hours;
    }),
  ]);
  return Object.fromEntries(prices);
}
