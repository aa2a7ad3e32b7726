import type { Model } from "../../model/model.ts";
import { nameOf } from "./columns.ts";
import type { CostsBy } from "./dispatch.ts";

/** Each term of the cost, laid at the door of the technology or the grid connection that owns its column. */
export function readCosts(model: Model, values: Float64Array): CostsBy {
  const technologies = new Map<string, CostsBy["technology"][string]>();
  const carriers = new Map<string, CostsBy["carrier"][string]>();
  const ofTechnology = (name: string) =>
    technologies.get(name) ?? technologies.set(name, { investment: 0, maintenance: 0, operation: 0 }).get(name)!;
  const ofCarrier = (name: string) => carriers.get(name) ?? carriers.set(name, { import: 0, export: 0 }).get(name)!;

  for (const part of ["investment", "maintenance", "operation"] as const) {
    const { columns, coefficients } = model.costs[part];
    columns.forEach((column, term) => {
      const amount = coefficients[term]! * values[column]!;
      if (amount === 0) return;
      const { owner, what } = nameOf(model, column);
      const [way] = what.split(".");
      if (way === "import" || way === "export") ofCarrier(owner)[way] += amount;
      else ofTechnology(owner)[part] += amount;
    });
  }
  // Plant that stands already has no column.
  for (const { name, sizing } of model.system.technologies) {
    const upkeep = sizing.existing * sizing.upkeepPerSize;
    if (upkeep !== 0) ofTechnology(name).maintenance += upkeep;
  }
  return { technology: Object.fromEntries(technologies), carrier: Object.fromEntries(carriers) };
}
