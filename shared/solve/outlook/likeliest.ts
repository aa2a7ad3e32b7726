// A first guess needs no more than the likeliest future. One LP over all of them takes far longer than they do apart.
import { buildDesign } from "../../model/model.ts";
import { isTail, withoutRisk } from "../../model/outlook/accounts.ts";
import { budgetsOf, impactsIn, type Problem } from "../../model/problem.ts";
import { budgetTotal } from "../../model/rules/budgets.ts";
import { shareOf, stageOf } from "../../model/totals.ts";
import type { Expected } from "../integer/trust-region.ts";

/** The problem as if its likeliest future were certain. Absent if it has no other. */
export function withLikeliestOnly(whole: Problem): Problem | undefined {
  const { outlook, objective, ...problem } = withoutRisk(whole);
  const leading = problem.operations.filter(
    (each, index, all) => index === 0 || stageOf(each) !== stageOf(all[index - 1]!),
  );
  if (!outlook || leading.length === problem.operations.length) return undefined;
  const operations = leading.map((operation) => {
    const { probability, impactWeight } = operation.standsFor!;
    const standsFor = { ...operation.standsFor!, probability: 1, impactWeight: impactWeight / probability };
    return { ...operation, weight: operation.weight / probability, standsFor };
  });
  const [all, kept] = [budgetsOf(whole), budgetsOf({ ...problem, operations })];
  const caps = Object.entries(objective.caps).filter(([name]) => kept.has(name) || !all.has(name));
  const part = { ...problem, operations, outlook, objective: { ...objective, caps: Object.fromEntries(caps) } };
  // The objective may name an impact that only other futures have.
  return `${impactsIn(part)}` === `${impactsIn(whole)}` ? part : undefined;
}

/** What was found for `withLikeliestOnly`, as a guess for the whole problem. */
export function inAllFutures<Guess extends Expected>(whole: Problem, part: Problem, guess: Guess): Guess {
  const [ours, theirs] = [whole, part].map((problem) => {
    const { design, program } = buildDesign(problem);
    return design.columns.map(program.columnName);
  });
  const budgets = budgetsOf(whole);
  const priceOf = (total: string): number => {
    const own = whole.operations.find((operation) => shareOf(whole, operation, total) > 0);
    // Until it is known which futures are the worst, each weighs as much as it is likely.
    if (isTail(total)) return whole.outlook!.risk!.weight * own!.standsFor!.probability * costWeightOf(whole);
    if (!budgets.has(total)) return guess.capPrices[total] ?? 0;
    const leading = part.operations[stageOf(own!)]!;
    return own!.standsFor!.probability * (guess.capPrices[budgetTotal(budgets.get(total)!.name, leading)] ?? 0);
  };
  return {
    ...guess,
    design: ours!.map((name) => guess.design[theirs!.indexOf(name)] ?? 0),
    capPrices: Object.fromEntries(Object.keys(whole.objective.caps).map((total) => [total, priceOf(total)])),
  };
}

function costWeightOf({ objective: { minimize, mix } }: Problem): number {
  return mix ? (mix.weights.cost ?? 0) : Number(minimize === "cost");
}
