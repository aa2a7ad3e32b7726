import type { Session } from "../../milp/highs.ts";
import { Linear } from "../../milp/linear.ts";
import { minimising, type Program, withColumns, withRows } from "../../milp/program.ts";
import { IMBALANCE, MIX, type Model } from "../../model/model.ts";
import { highest, lowest, type Profile } from "../../system/profile.ts";
import { type System, yearlyCostPerSize } from "../../system/system.ts";

/** A weight for each of a model's totals. */
export type Weights = Readonly<Record<string, number>>;

/**
 * What a missed balance (under IMBALANCE) and a broken cap (under its total's name) add to the objective, for each
 * unit. They keep every dispatch feasible. Any prices give a valid bound, and high enough ones leave nothing missed.
 */
export type Penalties = Weights;

export function weighted({ totals }: Pick<Model, "totals">, weights: Weights): Linear {
  return Linear.sum(Object.entries(weights).map(([name, weight]) => totals.get(name)!.times(weight)));
}

/** The model with its caps as priced rows. They are the last rows, and their excesses the last columns. */
export function withSoftCaps(
  model: Pick<Model, "program" | "totals">,
  objective: Linear,
  caps: Weights,
  penalties: Penalties,
): Program {
  const names = Object.keys(caps);
  const priced = minimising(model.program, objective.plus(weighted(model, { [IMBALANCE]: penalties[IMBALANCE]! })));
  const first = priced.cost.length;
  return withRows(
    withColumns(
      priced,
      names.map((name) => ({ name: `${name}.excess`, cost: penalties[name]! })),
    ),
    names.map((name, index) => ({
      name: `${name}.cap`,
      sum: model.totals.get(name)!.plus(new Linear([first + index], [-1], 0)),
      upper: caps[name]!,
    })),
  );
}

/** The size of a total's rate for each kWh, which sets the scale of prices on it. */
export function typicalRate(system: System, total: string): number {
  const { carriers, technologies, objective } = system;
  if (total === MIX) {
    return Object.entries(objective.mix!.weights).reduce(
      (sum, [name, weight]) => sum + weight * typicalRate(system, name),
      0,
    );
  }
  const exchanges = carriers.flatMap((carrier) => [carrier.import, carrier.export]);
  const rates: (Profile | undefined)[] =
    total === "cost"
      ? [
          ...exchanges.map((exchange) => exchange?.price),
          ...technologies.flatMap(({ runningCost, exportPrice }) => [runningCost, exportPrice]),
          ...technologies.map(({ sizing }) => yearlyCostPerSize(sizing) / 8760),
        ]
      : exchanges.map((exchange) => exchange?.impacts[total]);
  return Math.max(0, ...rates.map((rate = 0) => Math.max(highest(rate), -lowest(rate)))) || 1;
}

/** Low prices give gentle cuts and quick convergence, so they start low and are raised where they prove too low. */
export function firstPenalties(system: System, expected?: Weights): Penalties {
  const { minimize, caps } = system.objective;
  const rate = typicalRate(system, minimize);
  const onCaps = Object.keys(caps).map((name) => {
    const unit = rate / typicalRate(system, name);
    return [name, expected?.[name] === undefined ? 20 * unit : Math.max(2 * expected[name], unit)];
  });
  return raised(system, { ...Object.fromEntries(onCaps), [IMBALANCE]: 500 * rate }, []);
}

const RAISE = 4;

/** Raises the price of whatever was missed. Missing a balance must stay dearer than the caps that it would help. */
export function raised(system: System, penalties: Penalties, missed: readonly string[]): Penalties {
  const next: Record<string, number> = { ...penalties };
  for (const name of missed) next[name]! *= RAISE;
  for (const name of Object.keys(system.objective.caps)) {
    next[IMBALANCE] = Math.max(next[IMBALANCE]!, 10 * next[name]! * typicalRate(system, name));
  }
  return next;
}

/** Ties are broken by costs this small beside the objective. */
const NUDGE = 1e-6;

/** Among ties: the cleanest or the cheapest, then the least plant, preferring what the study lists first. */
export function nudges(model: Model, tieBreak: string | undefined): Linear {
  const { system } = model;
  const minimize = system.objective.mix ? "cost" : system.objective.minimize;
  const rate = typicalRate(system, minimize);
  const second = minimize === "cost" ? tieBreak : "cost";
  const perMoney = rate / typicalRate(system, "cost");
  const plant = system.technologies.map(({ name, sizing }, index) =>
    model.sizes
      .get(name)!
      .whole.times(NUDGE * (1 + index / 64) * Math.max(100 * rate, perMoney * yearlyCostPerSize(sizing))),
  );
  return Linear.sum([
    ...plant,
    weighted(model, second ? { [second]: (10 * NUDGE * rate) / typicalRate(system, second) } : {}),
  ]);
}

/** After a solve of `withSoftCaps`: what one more unit of each cap would save. */
export function capPrices(session: Session, { rowLower }: Program, caps: readonly string[]): Weights {
  const { rows } = session.duals();
  return Object.fromEntries(
    caps.map((name, index) => [name, Math.max(0, -rows[rowLower.length - caps.length + index]!)]),
  );
}

/** The objective with prices in place of the caps. */
export function pricedObjective({ objective }: System, prices: Weights, penalties: Penalties): Weights {
  return { ...prices, [objective.minimize]: 1 + (prices[objective.minimize] ?? 0), [IMBALANCE]: penalties[IMBALANCE]! };
}
