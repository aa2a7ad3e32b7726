import { Linear } from "../../milp/linear.ts";
import { designIn, type Model } from "../../model/model.ts";
import { impactsIn } from "../../model/problem.ts";
import type { Design } from "../outcome.ts";
import type { Bills, CostsBy } from "./dispatch.ts";

export function readDesign(model: Model, values: Float64Array): Design {
  const { sizes, directions } = designIn(model, values);
  const costs = {
    investment: model.costs.investment.valueIn(values),
    maintenance: model.costs.maintenance.valueIn(values),
    operation: model.costs.operation.valueIn(values),
  };
  return {
    cost: costs.investment + costs.maintenance + costs.operation,
    costs,
    impacts: Object.fromEntries(
      impactsIn(model.problem).map((name) => [name, model.totals.get(name)!.valueIn(values)]),
    ),
    sizes,
    ...(directions && { directions }),
  };
}

/** Each term of the cost, laid at the door of the technology or the grid connection that owns its column. */
export function readCosts(model: Model, values: Float64Array): { costsBy: CostsBy; bills: Bills } {
  const technologies = new Map<string, CostsBy["technology"][string]>();
  const carriers = new Map<string, CostsBy["carrier"][string]>();
  const ofTechnology = (name: string) =>
    technologies.get(name) ?? technologies.set(name, { investment: 0, maintenance: 0, operation: 0 }).get(name)!;
  const ofCarrier = (name: string) => carriers.get(name) ?? carriers.set(name, { import: 0, export: 0 }).get(name)!;

  const bills = new Map<string, Bills[string]>();
  const paid = Linear.sum(model.operations.map((each) => each.paid.times(each.operation.weight)));

  for (const part of ["investment", "maintenance", "operation"] as const) {
    const { columns, coefficients } = part === "operation" ? paid : model.costs[part];
    columns.forEach((column, term) => {
      const amount = coefficients[term]! * values[column]!;
      if (amount === 0) return;
      const { name, role, part: charge = "energy" } = model.owners[column]!;
      if (role !== "import" && role !== "export" && role !== "unmet") {
        ofTechnology(name)[part] += amount;
        return;
      }
      const [carrier, bill] = [ofCarrier(name), bills.get(name) ?? bills.set(name, {}).get(name)!];
      const item = role === "import" ? charge : role;
      carrier[role] = (carrier[role] ?? 0) + amount;
      bill[item] = (bill[item] ?? 0) + amount;
    });
  }
  // Plant that stands already has no column.
  for (const [name, sizing] of model.problem.design.sizings) {
    const upkeep = sizing.existing * sizing.upkeepPerSize;
    if (upkeep !== 0) ofTechnology(name).maintenance += upkeep;
  }
  const impacts = [...model.impactCosts].map(([name, cost]) => [name, cost.valueIn(values)]);
  const costsBy = {
    technology: Object.fromEntries(technologies),
    carrier: Object.fromEntries(carriers),
    ...(impacts.length > 0 && { impact: Object.fromEntries(impacts) }),
  };
  return { costsBy, bills: Object.fromEntries(bills) };
}
