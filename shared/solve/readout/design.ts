import type { Linear } from "../../milp/linear.ts";
import { designIn, type Model } from "../../model/model.ts";
import { impactsIn } from "../../model/problem.ts";
import { stageOf } from "../../model/totals.ts";
import { withoutStage } from "../../system/outlook.ts";
import type { Design } from "../outcome.ts";
import { priceOf, readPlant, readYearly, weigh } from "../outlook/weigh.ts";
import type { Bills, CostsBy } from "./dispatch.ts";

/** Its sizes are the first stage's. A model of the design alone tells nothing of futures and stages. */
export function readDesign(model: Model, values: Float64Array): Design {
  const { problem, operations } = model;
  const { directions } = designIn(model, values);
  const costs = {
    investment: model.costs.investment.valueIn(values),
    maintenance: model.costs.maintenance.valueIn(values),
    operation: model.costs.operation.valueIn(values),
  };
  const plant = readPlant(model, values);
  const runs = operations.map((each) => readYearly(problem, each, values));
  return {
    ...(problem.outlook && runs.length > 0 && weigh(problem, plant, runs)),
    cost: costs.investment + costs.maintenance + costs.operation,
    costs,
    impacts: Object.fromEntries(impactsIn(problem).map((name) => [name, model.totals.get(name)!.valueIn(values)])),
    sizes: { ...plant[0]!.sizes },
    ...(directions && { directions }),
  };
}

/** Each term of the cost, laid at the door of the technology or the grid connection that owns its column. */
export function readCosts(model: Model, values: Float64Array): { costsBy: CostsBy; bills: Bills } {
  const { problem } = model;
  const technologies = new Map<string, CostsBy["technology"][string]>();
  const carriers = new Map<string, CostsBy["carrier"][string]>();
  const ofTechnology = (name: string) =>
    technologies.get(name) ?? technologies.set(name, { investment: 0, maintenance: 0, operation: 0 }).get(name)!;
  const ofCarrier = (name: string) => carriers.get(name) ?? carriers.set(name, { import: 0, export: 0 }).get(name)!;
  const bills = new Map<string, Bills[string]>();

  const book = (part: keyof Model["costs"], { columns, coefficients }: Linear): void =>
    columns.forEach((column, term) => {
      const amount = coefficients[term]! * values[column]!;
      if (amount === 0) return;
      const { name, role, part: charge = "energy" } = model.owners[column]!;
      if (role !== "import" && role !== "export" && role !== "unmet") {
        ofTechnology(withoutStage(name))[part] += amount;
        return;
      }
      const [carrier, bill] = [ofCarrier(name), bills.get(name) ?? bills.set(name, {}).get(name)!];
      const item = role === "import" ? charge : role;
      carrier[role] = (carrier[role] ?? 0) + amount;
      bill[item] = (bill[item] ?? 0) + amount;
    });
  book("investment", model.costs.investment);
  book("maintenance", model.costs.maintenance);
  // Plant that stands already has no column.
  for (const [name, { existing, upkeepPerSize, stage }] of problem.design.sizings) {
    const upkeep = existing * upkeepPerSize * (stage ? problem.outlook!.stages[stage.index]!.weight : 1);
    if (upkeep !== 0) ofTechnology(withoutStage(name)).maintenance += upkeep;
  }

  const impacts = new Map<string, number>();
  for (const { operation, paid, totals } of model.operations) {
    book("operation", paid.times(operation.weight));
    for (const [name, embodied] of model.plant[stageOf(operation)]!.impacts) {
      const price = operation.weight * priceOf(operation, name);
      if (price !== 0)
        impacts.set(name, (impacts.get(name) ?? 0) + price * totals.get(name)!.plus(embodied).valueIn(values));
    }
  }
  const costsBy = {
    technology: Object.fromEntries(technologies),
    carrier: Object.fromEntries(carriers),
    ...(impacts.size > 0 && { impact: Object.fromEntries(impacts) }),
  };
  return { costsBy, bills: Object.fromEntries(bills) };
}
