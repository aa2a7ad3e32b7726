// What a design comes to in each future and each stage, from its plant's figures and each operation's own.
import type { Model, OperationModel, Weights } from "../../model/model.ts";
import type { Operation } from "../../model/operation.ts";
import { impactsIn, type Problem } from "../../model/problem.ts";
import { shareOf, stageOf } from "../../model/totals.ts";
import { riskAdjusted, withoutStage, yearShares } from "../../system/outlook.ts";
import type { OutlookFigures } from "./figures.ts";

/** What one operation costs and emits in a year. */
export interface Yearly {
  readonly cost: number;
  readonly impacts: Weights;
  readonly unmet?: Weights | undefined;
}

/** The plant of one stage. */
export interface StagePlant extends Record<"impacts" | "sizes" | "built" | "invested", Weights> {
  readonly investment: number;
  readonly maintenance: number;
}

export function readPlant({ problem, design, plant }: Model, values: ArrayLike<number>): StagePlant[] {
  return plant.map(({ investment, maintenance, impacts }, stage) => {
    const own = [...design.sizes].filter(([name]) => (problem.design.sizings.get(name)!.stage?.index ?? 0) === stage);
    const each = (part: "whole" | "built" | "invested"): [string, number][] =>
      own.map(([name, size]) => [withoutStage(name), size[part].valueIn(values)]);
    return {
      investment: investment.valueIn(values),
      maintenance: maintenance.valueIn(values),
      impacts: Object.fromEntries([...impacts].map(([name, sum]) => [name, sum.valueIn(values)])),
      sizes: Object.fromEntries(each("whole")),
      built: Object.fromEntries(each("built")),
      invested: Object.fromEntries(each("invested").filter(([, money]) => Math.abs(money) > 1e-9)),
    };
  });
}

/** Without its plant. */
export function readYearly(problem: Problem, { totals }: OperationModel, values: ArrayLike<number>): Yearly {
  const impacts = impactsIn(problem).map((name) => [name, totals.get(name)!.valueIn(values)]);
  return { cost: totals.get("cost")!.valueIn(values), impacts: Object.fromEntries(impacts) };
}

export function priceOf({ impactPrices }: Operation, impact: string): number {
  return Object.hasOwn(impactPrices, impact) ? impactPrices[impact]! : 0;
}

/** An operation's year with the plant of its stage. */
export function withPlant(operation: Operation, own: Yearly, plant: readonly StagePlant[]): Yearly {
  const { investment, maintenance, impacts } = plant[stageOf(operation)]!;
  const embodied = Object.entries(impacts);
  return {
    ...own,
    cost: embodied.reduce(
      (sum, [name, amount]) => sum + priceOf(operation, name) * amount,
      own.cost + investment + maintenance,
    ),
    impacts: Object.fromEntries(embodied.map(([name, amount]) => [name, amount + (own.impacts[name] ?? 0)])),
  };
}

/** `runs` has each operation's year without its plant. */
export function weigh(
  problem: Problem,
  plant: readonly StagePlant[],
  runs: readonly Yearly[],
): Yearly & OutlookFigures {
  const { operations, outlook } = problem;
  const years = operations.map((operation, index) => ({ operation, ...withPlant(operation, runs[index]!, plant) }));
  type Share = (operation: Operation) => number;
  const mean = (among: typeof years, ofCost: Share, ofImpact: (impact: string) => Share = () => ofCost): Yearly => {
    const sum = (share: Share, pick: (year: Yearly) => number): number =>
      among.reduce((total, year) => total + share(year.operation) * pick(year), 0);
    const impacts = impactsIn(problem).map((name) => [name, sum(ofImpact(name), (year) => year.impacts[name]!)]);
    const unmet = worstOf(among.map((year) => year.unmet));
    return { cost: sum(ofCost, ({ cost }) => cost), impacts: Object.fromEntries(impacts), ...(unmet && { unmet }) };
  };
  const expected = mean(
    years,
    ({ weight }) => weight,
    (impact) => (operation) => shareOf(problem, operation, impact),
  );
  if (!outlook) return expected;

  const shares = yearShares(outlook.stages);
  const futures = outlook.futures.map(({ name, probability }) => {
    const own = years.filter(({ operation }) => operation.standsFor!.futures.includes(name));
    const discounted: Share = (operation) => outlook.stages[stageOf(operation)]?.weight ?? 1;
    return [
      name,
      { probability, ...mean(own, discounted, () => (operation) => shares[stageOf(operation)] ?? 1) },
    ] as const;
  });
  const stages = outlook.stages.map(({ year, years: length }, index) => {
    const own = years.filter(({ operation }) => stageOf(operation) === index);
    const { cost, ...rest } = mean(own, ({ standsFor }) => standsFor!.probability);
    const { investment, maintenance, sizes, built, invested } = plant[index]!;
    const costs = { investment, maintenance, operation: cost - investment - maintenance };
    return [year, { years: length, cost, costs, ...rest, sizes, built, invested }];
  });
  const ofFutures = futures.map(([, future]) => future);
  return {
    ...expected,
    ...(outlook.risk && { riskAdjustedCost: riskAdjusted(outlook.risk, ofFutures) }),
    ...(futures.length > 0 && { futures: Object.fromEntries(futures) }),
    ...(stages.length > 0 && {
      presentCost: expected.cost * outlook.presentValue!,
      stages: Object.fromEntries(stages),
    }),
  };
}

/** Each name's largest amount. */
export function worstOf(amounts: readonly (Weights | undefined)[]): Record<string, number> | undefined {
  const worst = new Map<string, number>();
  for (const [name, amount] of amounts.flatMap((each = {}) => Object.entries(each)))
    worst.set(name, Math.max(worst.get(name) ?? 0, amount));
  return amounts.some(Boolean) ? Object.fromEntries(worst) : undefined;
}
