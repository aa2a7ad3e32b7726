import { INFINITY, minimising, withRows } from "../milp/program.ts";
import { buildModel } from "../model/model.ts";
import { scaleOf } from "../system/scale.ts";
import type { System } from "../system/system.ts";
import { search } from "./direct.ts";
import { operate } from "./full-year.ts";
import type { Journal } from "./journal.ts";
import { type Design, figure, readDesign } from "./outcome.ts";
import type { Optimum } from "./strategy.ts";

/** Sizes come from another solve, and so may be past a limit by the solver's tolerance. */
const LEEWAY = 1e-7;

/** What given sizes cost under this scenario's prices, and what demand they leave unmet. It proves no bound. */
export function runGivenDesign(
  scenario: System,
  given: Design["sizes"],
  journal: Journal,
  directions: Design["directions"] = {},
): Optimum {
  const system = withDirections(scenario, given, directions);
  const unknown = Object.keys(given).find(
    (name) => given[name]! > 0 && !system.technologies.some((technology) => technology.name === name),
  );
  if (unknown) return { bound: INFINITY, infeasible: `this scenario has no ${unknown}.` };
  const plant = pricePlant(system, given, journal);
  if (!plant) return { bound: INFINITY, infeasible: whyUnbuildable(system, given, journal) };

  const { investment, maintenance } = plant.costs;
  const run = operate(system, plant, investment + maintenance, journal);
  if (!run) return { bound: -INFINITY };
  const { cost, impacts, unmet, surplus = {}, warnings } = run;
  const [wasted] = Object.entries(surplus);
  if (wasted)
    return {
      bound: INFINITY,
      infeasible: `${figure(wasted[1] * scaleOf(system).power)} kWh of ${wasted[0]} has nowhere to go.`,
    };
  return {
    design: { ...plant, cost, costs: { investment, maintenance, operation: cost - investment - maintenance }, impacts },
    bound: -INFINITY,
    unmet,
    warnings,
  };
}

/** Prices alone would pick any direction, so one that is not given is a fault. */
function withDirections(system: System, given: Design["sizes"], directions: NonNullable<Design["directions"]>): System {
  const technologies = system.technologies.map((line) => {
    if (line.kind !== "line" || line.twoWay) return line;
    if (Object.hasOwn(directions, line.name)) return { ...line, from: directions[line.name]!.from };
    if ((given[line.name] ?? line.sizing.existing) === 0) return line;
    throw new Error(`this design gives no direction for the one-way line ${line.name}.`);
  });
  return { ...system, technologies };
}

/** A technology that the design does not know keeps only what stands already. */
function pricePlant(system: System, given: Design["sizes"], journal: Journal): Design | undefined {
  const model = buildModel(system, { sizesOnly: true });
  const rows = system.technologies.map(({ name, sizing }) => {
    const size = Object.hasOwn(given, name) ? given[name]! : sizing.existing;
    return { name, sum: model.sizes.get(name)!.whole, size };
  });
  for (const leeway of [0, LEEWAY]) {
    const held = rows.map(({ size, ...row }) => ({ ...row, lower: size * (1 - leeway), upper: size * (1 + leeway) }));
    const { best } = search(journal, minimising(withRows(model.program, held), model.totals.get("cost")!), {});
    if (best) return readDesign(model, best.values);
  }
  return undefined;
}

function whyUnbuildable(system: System, given: Design["sizes"], journal: Journal): string {
  const unit = system.technologies.find(
    (technology) => !pricePlant({ ...system, technologies: [technology], limits: [] }, given, journal),
  );
  if (unit)
    return `${unit.name} cannot have a size of ${figure(given[unit.name]! * scaleOf(system).size(unit.name))} in this scenario.`;
  const limit = system.limits.find((each) => !pricePlant({ ...system, limits: [each] }, given, journal));
  return `this design breaks ${limit ? `the limit ${limit.name}` : "the limits"} in this scenario.`;
}
