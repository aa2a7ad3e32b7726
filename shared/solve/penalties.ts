import { Linear } from "../milp/linear.ts";
import { IMBALANCE } from "../model/balance.ts";
import type { Penalties } from "../model/caps.ts";
import { MIX, type Model, type Weights, weighted } from "../model/model.ts";
import type { Problem } from "../model/problem.ts";
import { sourceOf } from "../model/totals.ts";
import { magnitude, type Profile } from "../system/profile.ts";
import { yearlyCostPerSize } from "../system/system.ts";

/** The size of a total's rate for each kWh, which sets the scale of prices on it. A budget is in kWh itself. */
export function typicalRate(problem: Problem, named: string): number {
  const total = sourceOf(problem, named);
  const { design, operations, objective } = problem;
  if (total === MIX) {
    return Object.entries(objective.mix!.weights).reduce(
      (sum, [name, weight]) => sum + weight * typicalRate(problem, name),
      0,
    );
  }
  const carriers = operations.flatMap((operation) => operation.carriers);
  const exchanges = carriers.flatMap((carrier) => [carrier.import, carrier.export]);
  const rates: (Profile | undefined)[] =
    total === "cost"
      ? [
          ...exchanges.map((exchange) => exchange?.price),
          ...carriers.flatMap((carrier) => carrier.import?.tiers?.blocks.map(({ price }) => price) ?? []),
          ...operations
            .flatMap(({ impactPrices }) => Object.entries(impactPrices))
            .map(([name, price]) => price * typicalRate(problem, name)),
          ...operations
            .flatMap(({ technologies }) => technologies)
            .flatMap((each) => [each.runningCost, each.exportPrice]),
          ...[...design.sizings.values()].map((sizing) => yearlyCostPerSize(sizing) / 8760),
        ]
      : [
          ...exchanges.map((exchange) => exchange?.impacts[total]),
          ...[...design.sizings.values()].map(({ embodied }) => (embodied?.[total] ?? 0) / 8760),
        ];
  return Math.max(0, ...rates.map((rate = 0) => magnitude(rate))) || 1;
}

/** Low prices give gentle cuts and quick convergence, so they start low and are raised where they prove too low. */
export function firstPenalties(problem: Problem, expected?: Weights): Penalties {
  const { minimize, caps } = problem.objective;
  const rate = typicalRate(problem, minimize);
  const onCaps = Object.keys(caps).map((name) => {
    const unit = rate / typicalRate(problem, name);
    return [name, expected?.[name] === undefined ? 20 * unit : Math.max(2 * expected[name], unit)];
  });
  // Missing a balance must be dearer than leaving demand unmet at its price.
  const unmet = problem.operations.flatMap(({ carriers }) =>
    carriers.map(({ unmetPrice = 0 }) => magnitude(unmetPrice)),
  );
  const onImbalance = Math.max(500 * rate, ...unmet.map((price) => (2 * price * rate) / typicalRate(problem, "cost")));
  return raised(problem, { ...Object.fromEntries(onCaps), [IMBALANCE]: onImbalance }, []);
}

const RAISE = 4;

/** Raises the price of whatever was missed. Missing a balance must stay dearer than the caps that it would help. */
export function raised(problem: Problem, penalties: Penalties, missed: readonly string[]): Penalties {
  const next: Record<string, number> = { ...penalties };
  for (const name of missed) next[name]! *= RAISE;
  for (const name of Object.keys(problem.objective.caps)) {
    next[IMBALANCE] = Math.max(next[IMBALANCE]!, 10 * next[name]! * typicalRate(problem, name));
  }
  return next;
}

/** The names of what is missed by more than the solver's tolerance. */
export function namesAbove(missed: Weights, tolerance: number): string[] {
  return Object.keys(missed).filter((name) => missed[name]! > tolerance);
}

/** Ties are broken by costs this small beside the objective. */
const TIE_BREAK = 1e-6;

/** Among ties: the cleanest or the cheapest, then the least plant, preferring what the study lists first. */
export function tieBreakCosts(model: Model, impact?: string): Linear {
  const { problem } = model;
  const minimize = problem.objective.mix ? "cost" : problem.objective.minimize;
  const rate = typicalRate(problem, minimize);
  const second = minimize === "cost" ? impact : "cost";
  const perMoney = rate / typicalRate(problem, "cost");
  const plant = [...problem.design.sizings].map(([name, sizing], index) =>
    model.design.sizes
      .get(name)!
      .whole.times(TIE_BREAK * (1 + index / 64) * Math.max(100 * rate, perMoney * yearlyCostPerSize(sizing))),
  );
  return Linear.sum([
    ...plant,
    weighted(model, second ? { [second]: (10 * TIE_BREAK * rate) / typicalRate(problem, second) } : {}),
  ]);
}
