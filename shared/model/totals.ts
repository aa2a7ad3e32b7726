// How a design's and its operations' sums add up to the problem's totals.
import { Linear } from "../milp/linear.ts";
import { IMBALANCE } from "./balance.ts";
import type { DesignHub } from "./design.ts";
import type { Operation } from "./operation.ts";
import { accountsOf } from "./outlook/accounts.ts";
import { budgetsOf, impactsIn, type Problem } from "./problem.ts";

/** What the plant that stands in one stage costs and embodies in each of its years. */
export interface PlantSums {
  readonly investment: Linear;
  readonly maintenance: Linear;
  readonly impacts: ReadonlyMap<string, Linear>;
}

export interface ModelTotals {
  /** By stage. A problem without stages has one. */
  readonly plant: readonly PlantSums[];
  /** They add up to the expected cost. */
  readonly costs: Readonly<Record<"investment" | "maintenance" | "operation", Linear>>;
  /** What an objective or a cap can name: `cost`, each impact, each account, each budget, IMBALANCE and MIX. */
  readonly totals: ReadonlyMap<string, Linear>;
}

/** The operations' own total of which one of the problem's is a weighted sum. */
export function sourceOf(problem: Problem, total: string): string {
  return accountsOf(problem).get(total)?.source ?? total;
}

/** What an operation's part of a total counts for. Costs and impacts are weighted, and what must hold counts whole. */
export function shareOf(problem: Problem, operation: Operation, total: string): number {
  if (total === IMBALANCE) return 1;
  if (total === "cost") return operation.weight * (1 - (problem.outlook?.risk?.weight ?? 0));
  const account = accountsOf(problem).get(total);
  if (account) return account.shareOf(operation);
  const budget = budgetsOf(problem).get(total);
  if (budget) return Number(budget.operation === operation.name);
  return operation.standsFor?.impactWeight ?? operation.weight;
}

/** Weights on the problem's totals, as weights on one operation's own. */
export function ownWeights(
  problem: Problem,
  operation: Operation,
  weights: Readonly<Record<string, number>>,
): Record<string, number> {
  const own = new Map<string, number>();
  for (const [total, weight] of Object.entries(weights)) {
    const [source, share] = [sourceOf(problem, total), shareOf(problem, operation, total)];
    if (share > 0) own.set(source, (own.get(source) ?? 0) + share * weight);
  }
  return Object.fromEntries(own);
}

export function stageOf({ standsFor }: Operation): number {
  return standsFor?.stage ?? 0;
}

/** What an operation's prices charge for the impacts that its plant embodies. */
function embodiedCost({ impactPrices }: Operation, { impacts }: PlantSums): Linear {
  return Linear.sum(Object.entries(impactPrices).flatMap(([name, price]) => impacts.get(name)?.times(price) ?? []));
}

/** `written` may be only some of the problem's operations. `ofRisk` is what the design's columns for risk add. */
export function addUp(
  problem: Problem,
  design: DesignHub,
  written: readonly { readonly operation: Operation; readonly totals: ReadonlyMap<string, Linear> }[],
  ofRisk: ReadonlyMap<string, Linear>,
): ModelTotals {
  type Share = (operation: Operation) => number;
  const impacts = impactsIn(problem);
  const plant = plantSums(problem, design, impacts);
  const operating = (source: string, share: Share): Linear =>
    Linear.sum(written.flatMap(({ operation, totals }) => totals.get(source)?.times(share(operation)) ?? []));
  const ofPlant = (pick: (sums: PlantSums) => Linear, share: Share): Linear => {
    if (plant.length === 1) return pick(plant[0]!);
    const shares = plant.map(() => 0);
    for (const operation of problem.operations) shares[stageOf(operation)]! += share(operation);
    return Linear.sum(plant.map((sums, stage) => pick(sums).times(shares[stage]!)));
  };
  const running = (share: Share): Linear =>
    Linear.sum([
      operating("cost", share),
      ...problem.operations.map((each) => embodiedCost(each, plant[stageOf(each)]!).times(share(each))),
    ]);
  const plantCost = (share: Share): Linear => ofPlant((sums) => sums.investment.plus(sums.maintenance), share);
  const byWeight: Share = ({ weight }) => weight;

  const [accounts, budgets] = [accountsOf(problem), budgetsOf(problem)];
  const sumOf = (total: string): Linear[] => {
    const source = sourceOf(problem, total);
    const share: Share = (operation) => shareOf(problem, operation, total);
    if (total === "cost") return [plantCost(byWeight), running(share)];
    if (source === "cost") return [accounts.get(total)!.hasPlant ? plantCost(share) : Linear.zero, running(share)];
    if (total !== IMBALANCE && !budgets.has(total))
      return [ofPlant((sums) => sums.impacts.get(source) ?? Linear.zero, share), operating(source, share)];
    // A component adds to its budget in every operation at once, and a limit to that of its own.
    const names = new Set([total, budgets.get(total)?.name ?? total]);
    return [...[...names].map((name) => design.totals.of(name).total()), operating(total, share)];
  };
  const names = ["cost", ...impacts, ...accounts.keys(), ...budgets.keys(), IMBALANCE];
  return {
    plant,
    costs: {
      investment: ofPlant(({ investment }) => investment, byWeight),
      maintenance: ofPlant(({ maintenance }) => maintenance, byWeight),
      operation: running(byWeight),
    },
    totals: new Map(names.map((total) => [total, Linear.sum([...sumOf(total), ofRisk.get(total) ?? Linear.zero])])),
  };
}

function plantSums(
  { outlook, design: { given } }: Problem,
  design: DesignHub,
  impacts: readonly string[],
): PlantSums[] {
  return Array.from({ length: outlook?.stages.length || 1 }, (_, stage) => {
    const ledgers = [design.ledgerOf(stage), design];
    const fixed = (part: "investment" | "maintenance"): Linear =>
      given ? Linear.zero : Linear.sum(ledgers.map(({ costs }) => costs[part].total()));
    const embodied = (name: string): Linear => Linear.sum(ledgers.map(({ totals }) => totals.of(name).total()));
    return {
      investment: fixed("investment"),
      maintenance: fixed("maintenance"),
      impacts: new Map(impacts.map((name) => [name, embodied(name)])),
    };
  });
}
