import { ProgramTooLargeError } from "../milp/builder.ts";
import { Linear } from "../milp/linear.ts";
import type { Program } from "../milp/program.ts";
import { withoutStage } from "../system/outlook.ts";
import { IMBALANCE } from "./balance.ts";
import { addDesign, operatingComponents } from "./components/components.ts";
import { type DesignColumns, DesignHub, type GivenDesign } from "./design.ts";
import { type Formulation, Hub, type OperationColumns } from "./hub.ts";
import type { Operation } from "./operation.ts";
import { addRisk } from "./outlook/accounts.ts";
import { allPlantOf, budgetsOf, hasFurtherChoices, impactsIn, type Problem } from "./problem.ts";
import { MAX_ROWS_AND_COLUMNS, type Owner, Sheet } from "./sheet.ts";
import { addUp, type ModelTotals } from "./totals.ts";

/** The total that an objective's `mix` describes. */
export const MIX = "@mix";

export class ModelTooLargeError extends Error {
  override readonly name = "ModelTooLargeError";
}

export interface OperationModel extends OperationColumns {
  /** Its own cost, impacts, budgets and imbalance, before `shareOf` weights them. */
  readonly totals: ReadonlyMap<string, Linear>;
  /** Its cost without the prices on impacts. */
  readonly paid: Linear;
}

/** A problem as a MILP with no objective yet, and the way back from its columns to the study's names. */
export interface Model extends ModelTotals {
  readonly problem: Problem;
  readonly program: Program;
  readonly design: DesignColumns;
  readonly operations: readonly OperationModel[];
  /** For each column. A place is a step of its operation, DESIGN, SHARED or LINK. */
  readonly owners: readonly Owner[];
  readonly places: Int32Array;
}

/** The design alone. */
export function buildDesign(problem: Problem): Model {
  return buildModel(problem, {}, []);
}

/** The design with the problem's operations, or with only some of them. */
export function buildModel(problem: Problem, formulation: Formulation = {}, operations = problem.operations): Model {
  try {
    const sheet = new Sheet();
    const design = writeDesign(sheet, problem);
    const ofRisk = addRisk(design, problem);
    const written = operations.map((operation) => writeOperation(sheet, design, problem, operation, formulation));
    const { owners, places, rows } = sheet;
    const { columns, sizes, decisions, sums, limitRows } = design;
    const added = addUp(problem, design, written, ofRisk);
    const { mix } = problem.objective;
    const ofSizes = Object.entries(mix?.sizes ?? {}).map(([name, weight]) => sizes.get(name)!.whole.times(weight));
    const ofMix = mix ? [[MIX, Linear.sum([weighted(added, mix.weights), ...ofSizes]).plus(mix.offset)] as const] : [];
    return {
      problem,
      program: rows.build(),
      design: { columns, sizes, decisions, sums, limitRows },
      operations: written,
      owners,
      places: Int32Array.from(places),
      ...added,
      totals: new Map([...added.totals, ...ofMix]),
    };
  } catch (error) {
    if (!(error instanceof ProgramTooLargeError)) throw error;
    throw new ModelTooLargeError(
      `the model is past the limit of ${MAX_ROWS_AND_COLUMNS} rows and columns that fit the solver's 2 GiB; ` +
        "raise time.stepHours, set time.typicalDays, or use fewer technologies",
    );
  }
}

function writeDesign(sheet: Sheet, problem: Problem): DesignHub {
  const design = new DesignHub(sheet, problem.design, problem.scale);
  addDesign(design, problem);
  for (const component of problem.components) {
    sheet.as({ name: component.name, role: "technology" }, () => component.addDesign?.(design));
  }
  return design;
}

function writeOperation(
  sheet: Sheet,
  design: DesignHub,
  problem: Problem,
  operation: Operation,
  { slack, choices, thinned = [] }: Formulation,
): OperationModel {
  const decided = typeof choices === "object" ? (choices[problem.operations.indexOf(operation)] ?? {}) : choices;
  sheet.rows.prefix = operation.name && `${operation.name}/`;
  const hub = new Hub(sheet, design, operation, problem.scale, slack, decided, thinned);
  const components = operatingComponents(operation, problem.components);
  for (const { owner, addFlows } of components) sheet.as(owner, () => addFlows?.(hub));
  for (const { owner, addRules } of components) sheet.as(owner, () => addRules?.(hub));

  const budgets = [...budgetsOf(problem)].filter(([, budget]) => budget.operation === operation.name);
  const totals = new Map([
    ...["cost", ...impactsIn(problem), IMBALANCE].map((name) => [name, hub.totals.of(name).total()] as const),
    ...budgets.map(([total, { name }]) => [total, hub.totals.of(name).total()] as const),
  ]);
  const paid = totals.get("cost")!;
  const prices = Object.entries(operation.impactPrices).filter(([name]) => totals.has(name));
  if (prices.length > 0) totals.set("cost", paid.plus(weighted({ totals }, Object.fromEntries(prices))));
  // Either slip would otherwise give a wrong answer in silence.
  const stray = [...hub.totals.keys()].find(
    (name) => !totals.has(name) && !budgets.some(([, budget]) => budget.name === name),
  );
  if (stray !== undefined) throw new Error(`no component declares the budget "${stray}"`);
  if (!hasFurtherChoices(problem) && hub.choices.size > [...hub.commitments.values()].flat().length) {
    throw new Error("a choice other than on/off must be made by a Component, or it gets no schedule");
  }
  const { timeline, columns, balances, commitments, curves, levels, sales, breaches, limitRows } = hub;
  const parts = { balances, choices: hub.choices, commitments, curves, levels, sales, breaches, limitRows };
  return { operation, timeline, columns, ...parts, totals, paid };
}

/** A weight for each of a model's totals. */
export type Weights = Readonly<Record<string, number>>;

export function weighted({ totals }: Pick<Model, "totals">, weights: Weights): Linear {
  return Linear.sum(Object.entries(weights).map(([name, weight]) => totals.get(name)!.times(weight)));
}

export function totalsIn({ totals }: Pick<Model, "totals">, values: ArrayLike<number>): Weights {
  return Object.fromEntries([...totals].map(([name, total]) => [name, total.valueIn(values)]));
}

export function designIn(
  { problem, design }: Pick<Model, "problem" | "design">,
  values: ArrayLike<number>,
): GivenDesign {
  const directions = allPlantOf(problem).flatMap((line) => {
    const [forward = 0, backward = 0] = design.sizes.get(line.name)!.ways?.map((way) => way.valueIn(values)) ?? [];
    if (line.kind !== "line" || forward + backward <= 0) return [];
    const [from, to] = forward >= backward ? line.between : line.between.toReversed();
    return [[withoutStage(line.name), { from, to }]];
  });
  return {
    sizes: Object.fromEntries([...design.sizes].map(([name, { whole }]) => [name, whole.valueIn(values)])),
    ...(directions.length > 0 && { directions: Object.fromEntries(directions) }),
    decisions: Object.fromEntries([...design.decisions].map(([name, decision]) => [name, decision.valueIn(values)])),
    sums: Object.fromEntries([...design.sums].map(([name, sum]) => [name, sum.valueIn(values)])),
  };
}
