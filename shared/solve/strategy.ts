import type { Model } from "../model/model.ts";
import type { System } from "../system/system.ts";
import type { Journal } from "./journal.ts";
import type { Design } from "./outcome.ts";

export interface Task {
  readonly system: System;
  /** Where cost is minimised: the impact that decides between designs of equal cost. */
  readonly tieBreak?: string | undefined;
  /** Where an impact is minimised: do not go on to the cheapest of the cleanest designs. */
  readonly firstAimOnly?: boolean;
  /** Whole sizes. This design is priced and run, in place of a search for the best. */
  readonly fixedSizes?: Readonly<Record<string, number>> | undefined;
  readonly fixedDirections?: Design["directions"];
  /** One candidate of an evolutionary search: what may be built. */
  readonly topology?: string | undefined;
  /** The result only guides a search, so it needs no full-year check. */
  readonly isTrial?: boolean | undefined;
  /** What related scenarios of earlier rounds left for later ones. */
  readonly lessons?: readonly unknown[] | undefined;
}

/** The change in what is minimised for each unit by which a cap or a limit is raised, with every choice held. */
export interface MarginalPrices {
  readonly caps: Record<string, number>;
  readonly limits: Record<string, number>;
  readonly notUnique?: string[] | undefined;
}

export interface Optimum {
  /** Checked against every row of the whole MILP. */
  readonly design?: Design | undefined;
  /** That design with its operation, in the whole MILP. It may have to be built first, so it is asked for once. */
  readonly solution?: (() => { model: Model; values: Float64Array }) | undefined;
  /** Proven, on what is minimised. Infinite if there can be no design. */
  readonly bound: number;
  readonly costBound?: number | undefined;
  /** Why there can be no design, where the strategy knows. */
  readonly infeasible?: string;
  /** What earns without limit, in the study's names. */
  readonly unbounded?: string;
  readonly marginalPrices?: MarginalPrices | undefined;
  /** With `fixedSizes`: kWh of each carrier's demand that the design cannot serve. */
  readonly unmet?: Record<string, number> | undefined;
  /** With `fixedSizes`: what to know of the way in which the design runs. */
  readonly warnings?: readonly string[] | undefined;
  /** Plain data that may speed up a related scenario. */
  readonly lesson?: unknown;
}

export type Strategy = (task: Task, journal: Journal) => Optimum;

/** Whether a task asks for the cheapest of the designs that are lowest in an impact. */
export function aimsAtImpact({ system: { objective }, firstAimOnly }: Task): boolean {
  return objective.minimize !== "cost" && !objective.mix && !firstAimOnly;
}
