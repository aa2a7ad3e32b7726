import { minimising, withRows } from "../../milp/program.ts";
import type { GivenDesign } from "../../model/design.ts";
import { buildDesign } from "../../model/model.ts";
import { withoutRisk } from "../../model/outlook/accounts.ts";
import { allPlantOf, type Problem, withDesignSpace } from "../../model/problem.ts";
import { withoutStage } from "../../system/outlook.ts";
import { search } from "../direct/search.ts";
import type { Journal } from "../journal.ts";
import { type Finding, figure } from "../outcome.ts";
import { readDesign } from "../readout/design.ts";
import type { WholeSolution } from "../strategy.ts";
import { operateAll } from "./operate-all.ts";

/** Sizes come from another solve, and so may be past a limit by the solver's tolerance. */
const LEEWAY = 1e-7;

/** What a given design costs under this scenario's prices, and what demand it leaves unmet. It proves no bound. */
export function runGivenDesign(problem: Problem, given: GivenDesign, journal: Journal): Finding | undefined {
  const infeasible = (message: string): Finding => ({ status: "infeasible", message });
  const unknown = Object.keys(given.sizes).find((name) => given.sizes[name]! > 0 && !problem.design.sizings.has(name));
  checkDirections(problem, given);
  if (unknown) return infeasible(`this scenario has no ${unknown}.`);
  const plant = pricePlant(problem, given, [...problem.design.sizings.keys()], journal);
  if (!plant) return infeasible(whyUnbuildable(problem, given, journal));

  const { costs, sizes, directions } = readDesign(plant.model, plant.values);
  const plantCost = costs.investment + costs.maintenance;
  const run = operateAll(problem, plant, journal);
  if (!run) return undefined;
  const { cost, impacts, unmet, surplus = {}, brokenRules, warnings, brokenCaps: _, dispatches: __, ...outlook } = run;
  if (brokenRules) return infeasible(`this design breaks ${brokenRules.join(" and ")} in this scenario.`);
  const [wasted] = Object.entries(surplus);
  if (wasted) return infeasible(`${figure(wasted[1] * problem.scale.power)} kWh of ${wasted[0]} has nowhere to go.`);
  const notes = warnings.length > 0 ? [...warnings] : undefined;
  return {
    status: "feasible",
    ...outlook,
    cost,
    costs: { ...costs, operation: cost - plantCost },
    impacts,
    sizes,
    directions,
    unmet,
    notes,
  };
}

/** Prices alone would pick any direction, so one that is not given is a fault. */
function checkDirections(problem: Problem, { sizes, directions = {} }: GivenDesign): void {
  for (const line of allPlantOf(problem)) {
    if (line.kind !== "line" || line.twoWay || Object.hasOwn(directions, withoutStage(line.name))) continue;
    if ((sizes[line.name] ?? line.sizing.existing) > 0)
      throw new Error(`this design gives no direction for the one-way line ${line.name}.`);
  }
}

/** The cheapest way to have the sizes of some technologies. One that the design does not know keeps only what stands. */
function pricePlant(
  problem: Problem,
  given: GivenDesign,
  names: readonly string[],
  journal: Journal,
): WholeSolution | undefined {
  const model = buildDesign(withDesignSpace(withoutRisk(problem), { directions: given.directions }));
  const rows = names.map((name) => {
    const { whole, existing } = model.design.sizes.get(name)!;
    return { name, sum: whole, size: Object.hasOwn(given.sizes, name) ? given.sizes[name]! : existing };
  });
  for (const leeway of [0, LEEWAY]) {
    const held = rows.map(({ size, ...row }) => ({ ...row, lower: size * (1 - leeway), upper: size * (1 + leeway) }));
    const { best } = search(journal, minimising(withRows(model.program, held), model.totals.get("cost")!), {});
    if (best) return { model, values: best.values };
  }
  return undefined;
}

function whyUnbuildable(problem: Problem, given: GivenDesign, journal: Journal): string {
  const names = [...problem.design.sizings.keys()];
  const unit = names.find((name) => !pricePlant(withDesignSpace(problem, { limits: [] }), given, [name], journal));
  if (unit)
    return `${unit} cannot have a size of ${figure(given.sizes[unit]! * problem.scale.size(unit))} in this scenario.`;
  const limit = problem.design.limits.find(
    (each) => !pricePlant(withDesignSpace(problem, { limits: [each] }), given, names, journal),
  );
  return `this design breaks ${limit ? `the limit ${limit.name}` : "the limits"} in this scenario.`;
}
