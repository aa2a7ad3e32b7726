// Totals that weigh the operations otherwise than the expectation does: a stage's own, and those that risk needs.
//
// The mean cost of the worst share α of futures is the least value of t + Σ probability × max(0, cost − t) ÷ α
// (Rockafellar and Uryasev). With t and each future's excess as columns of the design, all that is left is a cap for each
// future, cost − t − excess ≤ 0, which every strategy handles as it does any cap. Under risk the total `cost` is the
// risk-adjusted one, so that whatever minimises cost minimises that.
import { Linear } from "../../milp/linear.ts";
import { inStage } from "../../system/outlook.ts";
import type { Objective, Outlook } from "../../system/system.ts";
import type { DesignHub } from "../design.ts";
import type { Operation } from "../operation.ts";

/** How a problem's operations are weighed. */
export type Weighing = Omit<Outlook, "variants">;

/** What a cap on cost holds, where `cost` itself is risk-adjusted. */
export const EXPECTED_COST = "cost.expected";

const TAIL = "cost.future.";

export interface Account {
  /** The operations' own total that it sums: cost, or an impact. */
  readonly source: string;
  /** Whether what the plant costs counts. That is the same in every future, so risk is over the rest. */
  readonly hasPlant: boolean;
  shareOf(operation: Operation): number;
}

interface Weighed {
  readonly operations: readonly Operation[];
  readonly outlook?: Weighing | undefined;
}

/** The futures that risk weighs, each with its total. Those that are alike are one. */
function tailsOf({ operations, outlook }: Weighed): { total: string; future: string; probability: number }[] {
  if (!outlook?.risk?.weight) return [];
  return operations.flatMap(({ standsFor }) => {
    const { stage, futures, probability } = standsFor!;
    return stage === 0 && probability > 0 ? { total: `${TAIL}${futures[0]}`, future: futures[0]!, probability } : [];
  });
}

export function isTail(total: string): boolean {
  return total.startsWith(TAIL) && !total.includes("@");
}

const known = new WeakMap<Weighing, Map<string, Account>>();

export function accountsOf(problem: Weighed): ReadonlyMap<string, Account> {
  const { outlook } = problem;
  if (!outlook) return new Map();
  if (known.has(outlook)) return known.get(outlook)!;
  const accounts = new Map<string, Account>();
  for (const [index, { year, caps }] of outlook.stages.entries()) {
    const shareOf = ({ standsFor }: Operation): number => (standsFor!.stage === index ? standsFor!.probability : 0);
    for (const source of Object.keys(caps)) accounts.set(inStage(source, year), { source, hasPlant: true, shareOf });
  }
  if (outlook.risk?.weight)
    accounts.set(EXPECTED_COST, { source: "cost", hasPlant: true, shareOf: ({ weight }) => weight });
  for (const { total, future, probability } of tailsOf(problem)) {
    const shareOf = ({ standsFor, weight }: Operation): number =>
      standsFor!.futures[0] === future ? weight / probability : 0;
    accounts.set(total, { source: "cost", hasPlant: false, shareOf });
  }
  known.set(outlook, accounts);
  return accounts;
}

/** A study's caps as a problem with risk holds them, and the cap that each future needs. */
export function capsUnderRisk(problem: Weighed, caps: Objective["caps"]): Objective["caps"] {
  if (!problem.outlook?.risk?.weight) return caps;
  const { cost, ...others } = caps;
  const tails = tailsOf(problem).map(({ total }) => [total, 0]);
  return { ...others, ...(cost !== undefined && { [EXPECTED_COST]: cost }), ...Object.fromEntries(tails) };
}

/** The same problem with the expected cost as its `cost`. It has the same designs. */
export function withoutRisk<Problem extends Weighed & { readonly objective: Objective }>(problem: Problem): Problem {
  const { outlook, objective } = problem;
  if (!outlook?.risk?.weight) return problem;
  const caps = Object.entries(objective.caps).flatMap(([name, cap]) =>
    isTail(name) ? [] : [[name === EXPECTED_COST ? "cost" : name, cap]],
  );
  return {
    ...problem,
    outlook: { ...outlook, risk: undefined },
    objective: { ...objective, caps: Object.fromEntries(caps) },
  };
}

/** Writes t and the excesses, and gives what they add to `cost` and to each future's total. */
export function addRisk(design: DesignHub, problem: Weighed): Map<string, Linear> {
  const tails = tailsOf(problem);
  // A given design is run at prices on the futures' totals, under which these columns would have no optimum.
  if (tails.length === 0 || design.space.given) return new Map();
  const { weight, tail } = problem.outlook!.risk!;
  return design.as({ name: "risk.", role: "technology" }, () => {
    // No column of a design is negative.
    const threshold = design.column("risk.threshold").minus(design.column("risk.thresholdBelowZero"));
    const excesses = tails.map(({ future }) => design.column(`risk.excess.${future}`));
    const worst = Linear.sum([
      threshold,
      ...tails.map(({ probability }, at) => excesses[at]!.times(probability / tail)),
    ]);
    const ofTails = tails.map(({ total }, at) => [total, threshold.plus(excesses[at]!).times(-1)] as const);
    return new Map([["cost", worst.times(weight)], ...ofTails]);
  });
}
