import { stageCaps } from "../system/outlook.ts";
import { UNSCALED } from "../system/scale.ts";
import { impactsOf, largestSize, type Objective, type Scale, type System, type Technology } from "../system/system.ts";
import type { Ceilings, DesignHub, DesignSpace, GivenDesign } from "./design.ts";
import type { Hub } from "./hub.ts";
import { type Operation, operationOf } from "./operation.ts";
import { capsUnderRisk, type Weighing } from "./outlook/accounts.ts";
import { split } from "./outlook/split.ts";
import { type Budget, budgetsIn, budgetTotal } from "./rules/budgets.ts";
import { hasBillChoices } from "./tariff/bill-choices.ts";

/** A part of the model. It knows neither the time mode nor the strategy. Its numbers go through `scale` of either hub. */
export interface Component {
  readonly name: string;
  /**
   * Totals of its own that tie many steps together. Each is in kWh, and may not pass 0 in any operation. It adds to them
   * through `totals` of either hub, and they become caps of the problem.
   */
  readonly budgets?: readonly string[];
  /** What is decided before anything runs. */
  addDesign?(design: DesignHub): void;
  /** Its columns and rows in one operation, and what it gives to and takes from the carriers. */
  addFlows?(hub: Hub): void;
  /** Rows over the flows of others, once all of them are there. */
  addRules?(hub: Hub): void;
}

/** One design, and the operations that it must serve. */
export interface Problem {
  readonly design: DesignSpace;
  readonly operations: readonly Operation[];
  /** Beside the technologies and the carriers. */
  readonly components: readonly Component[];
  /** Its caps are all the rows that tie many steps together: the study's own, and each budget in each operation. */
  readonly objective: Objective;
  readonly solver: System["solver"];
  readonly scale: Scale;
  readonly outlook?: Weighing | undefined;
}

export interface Extras {
  /** In place of the system's own. They have its technologies and its carriers. */
  readonly operations?: readonly Operation[] | undefined;
  readonly components?: readonly Component[] | undefined;
  /** What the system was rescaled by. */
  readonly scale?: Scale;
}

export function problemOf(system: System, { components = [], scale = UNSCALED, ...extras }: Extras = {}): Problem {
  const { objective, solver } = system;
  const { sizings, limits, operations } = system.outlook
    ? split(system, system.outlook)
    : {
        sizings: new Map(system.technologies.map(({ name, sizing }) => [name, sizing])),
        limits: system.limits.filter((limit) => limit.flows === undefined),
        operations: extras.operations ?? [operationOf(system)],
      };
  const outlook = system.outlook && weighingOf(system.outlook);
  const budgets = [...budgetsOf({ operations, components }).keys()].map((total) => [total, 0]);
  const caps = { ...Object.fromEntries(budgets), ...(outlook && stageCaps(outlook)), ...objective.caps };
  return {
    design: { sizings, limits, ceilings: {} },
    operations,
    components,
    objective: { ...objective, caps: capsUnderRisk({ operations, outlook }, caps) },
    solver,
    scale,
    outlook,
  };
}

function weighingOf({ variants: _, ...weighing }: NonNullable<System["outlook"]>): Weighing {
  return weighing;
}

/** By the name of its total in the problem: each budget in each operation. No impact's name holds an @. */
export function budgetsOf({
  operations,
  components,
}: Pick<Problem, "operations" | "components">): Map<string, Budget & { operation: string }> {
  const own = components.flatMap(({ budgets = [] }) =>
    budgets.map((name) => ({ name, rule: name, countsChoices: true })),
  );
  return new Map(
    operations.flatMap((operation) =>
      [...own, ...budgetsIn(operation)].map(
        (budget) => [budgetTotal(budget.name, operation), { ...budget, operation: operation.name }] as const,
      ),
    ),
  );
}

export function impactsIn({ operations, design }: Problem): string[] {
  return impactsOf(
    operations.flatMap(({ carriers }) => carriers),
    [...design.sizings.values()],
  );
}

/** Whether an operation may take whole-number choices other than on/off. */
export function hasFurtherChoices({ operations, components, design }: Problem): boolean {
  return components.length > 0 || operations.some((operation) => hasBillChoices(operation, design.given));
}

/** The technologies as they run in one operation, each with what may be built of it. */
export function plantOf({ design, operations }: Problem, operation = operations[0]!): Technology[] {
  return operation.technologies.map((running) => ({ ...running, sizing: design.sizings.get(running.name)! }));
}

/** Each technology of each stage, as it runs in the likeliest future. */
export function allPlantOf(problem: Problem): Technology[] {
  const leading = problem.operations.filter(
    ({ standsFor }, index, all) => index === 0 || standsFor?.stage !== all[index - 1]!.standsFor?.stage,
  );
  return leading.flatMap((operation) => plantOf(problem, operation));
}

/** The on/off units: those for which being on matters in any operation. */
export function switchingUnits({ operations }: Problem): Set<string> {
  const all = operations.flatMap(({ technologies }) => technologies);
  return new Set(all.flatMap((unit) => (unit.kind === "converter" && unit.switches ? unit.name : [])));
}

export function withDesignSpace(problem: Problem, changes: Partial<DesignSpace>): Problem {
  return { ...problem, design: { ...problem.design, ...changes } };
}

export function withCeilings(problem: Problem, ceilings: Ceilings): Problem {
  return withDesignSpace(problem, { ceilings });
}

/** The problem in which these technologies, of which nothing stands, are not built and so need no operation. */
export function withUnbuilt(problem: Problem, names: readonly string[]): Problem {
  return withCeilings(problem, Object.fromEntries(names.map((name) => [name, 0])));
}

/** The problem with everything decided. Its design costs nothing more, and limits have nothing left to limit. */
export function withGivenDesign(problem: Problem, given: GivenDesign): Problem {
  const sizings = new Map(
    [...problem.design.sizings].map(([name, sizing]) => [
      name,
      {
        ...sizing,
        existing: given.sizes[name]!,
        segments: [],
        stage: sizing.stage && { ...sizing.stage, carried: [], mostCarried: 0 },
      },
    ]),
  );
  return { ...problem, design: { sizings, limits: [], ceilings: {}, directions: given.directions, given } };
}

/** The ceilings that make the off-state cuts exact for the on/off units whose size is fixed. */
export function fixedUnits(problem: Problem): Ceilings {
  const units = problem.solver.onOff === "exact" ? switchingUnits(problem) : new Set();
  const fixed = [...problem.design.sizings].filter(
    ([name, sizing]) => units.has(name) && largestSize(sizing) === sizing.existing && sizing.existing > 0,
  );
  return Object.fromEntries(fixed.map(([name, { existing }]) => [name, existing]));
}
