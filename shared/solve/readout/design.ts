import type { Linear } from "../../milp/linear.ts";
import { designIn, type Model, type OperationModel } from "../../model/model.ts";
import { impactsIn } from "../../model/problem.ts";
import { stageOf } from "../../model/totals.ts";
import { withoutStage } from "../../system/outlook.ts";
import type { Design } from "../outcome.ts";
import { priceOf, readPlant, weigh, type Yearly } from "../outlook/weigh.ts";
import type { Bills, CostsBy } from "./dispatch.ts";

/**
 * Its sizes are the first stage's. `runs` has every operation's own year, and the model need hold only some of them.
 * Without them, it tells only of the plant.
 */
export function readDesign(model: Model, values: Float64Array, runs?: readonly Yearly[]): Design {
  const { problem } = model;
  const { directions } = designIn(model, values);
  const plant = readPlant(model, values);
  const weighed = runs && problem.outlook && weigh(problem, plant, runs);
  const [investment, maintenance] = [model.costs.investment.valueIn(values), model.costs.maintenance.valueIn(values)];
  const operation = weighed ? weighed.cost - investment - maintenance : model.costs.operation.valueIn(values);
  return {
    cost: investment + maintenance + operation,
    costs: { investment, maintenance, operation },
    impacts: Object.fromEntries(impactsIn(problem).map((name) => [name, model.totals.get(name)!.valueIn(values)])),
    sizes: { ...plant[0]!.sizes },
    ...(directions && { directions }),
    ...weighed,
  };
}

/** Each term of the cost, laid at the door of the technology or the grid connection that owns its column. */
export class CostBook {
  private readonly technologies = new Map<string, CostsBy["technology"][string]>();
  private readonly carriers = new Map<string, CostsBy["carrier"][string]>();
  private readonly bills = new Map<string, Bills[string]>();
  private readonly impacts = new Map<string, number>();

  addPlant(model: Model, values: Float64Array): void {
    const { design, outlook } = model.problem;
    this.book("investment", model.costs.investment, model, values);
    this.book("maintenance", model.costs.maintenance, model, values);
    // Plant that stands already has no column.
    for (const [name, { existing, upkeepPerSize, stage }] of design.sizings) {
      const upkeep = existing * upkeepPerSize * (stage ? outlook!.stages[stage.index]!.weight : 1);
      if (upkeep !== 0) this.ofTechnology(name).maintenance += upkeep;
    }
  }

  addOperation(model: Model, { operation, paid, totals }: OperationModel, values: Float64Array): void {
    this.book("operation", paid.times(operation.weight), model, values);
    for (const [name, embodied] of model.plant[stageOf(operation)]!.impacts) {
      const price = operation.weight * priceOf(operation, name);
      const amount = totals.get(name)!.valueIn(values) + embodied.valueIn(values);
      if (price !== 0) this.impacts.set(name, (this.impacts.get(name) ?? 0) + price * amount);
    }
  }

  read(): { costsBy: CostsBy; bills: Bills } {
    const costsBy = {
      technology: Object.fromEntries(this.technologies),
      carrier: Object.fromEntries(this.carriers),
      ...(this.impacts.size > 0 && { impact: Object.fromEntries(this.impacts) }),
    };
    return { costsBy, bills: Object.fromEntries(this.bills) };
  }

  private book(
    part: keyof Model["costs"],
    { columns, coefficients }: Linear,
    { owners }: Model,
    values: Float64Array,
  ): void {
    for (const [term, column] of columns.entries()) {
      const amount = coefficients[term]! * values[column]!;
      if (amount === 0) continue;
      const { name, role, part: charge = "energy" } = owners[column]!;
      if (role !== "import" && role !== "export" && role !== "unmet") {
        this.ofTechnology(name)[part] += amount;
        continue;
      }
      const [carrier, bill] = [entryOf(this.carriers, name, { import: 0, export: 0 }), entryOf(this.bills, name, {})];
      const item = role === "import" ? charge : role;
      carrier[role] = (carrier[role] ?? 0) + amount;
      bill[item] = (bill[item] ?? 0) + amount;
    }
  }

  private ofTechnology(name: string): CostsBy["technology"][string] {
    return entryOf(this.technologies, withoutStage(name), { investment: 0, maintenance: 0, operation: 0 });
  }
}

function entryOf<T>(map: Map<string, T>, name: string, empty: NoInfer<T>): T {
  return map.get(name) ?? map.set(name, empty).get(name)!;
}
