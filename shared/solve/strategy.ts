import type { Model, Weights } from "../model/model.ts";
import type { Extras, Problem } from "../model/problem.ts";
import type { System } from "../system/system.ts";
import type { Extreme } from "./extreme/aim.ts";
import type { Journal } from "./journal.ts";
import type { Design, Outcome } from "./outcome.ts";
import type { StepPrices } from "./readout/step-prices.ts";

/** One scenario to solve, in the study's own units. */
export interface Task extends Pick<Extras, "components"> {
  readonly system: System;
  /** The operations that the design must serve, in place of the system's own. Each is the system as it runs there. */
  readonly operations?: readonly { readonly name: string; readonly weight: number; readonly system: System }[];
  /** Where cost is minimised: the impact that decides between designs of equal cost. */
  readonly tieBreak?: string | undefined;
  /** Whole sizes. This design is priced and run, in place of a search for the best. */
  readonly fixedSizes?: Readonly<Record<string, number>> | undefined;
  readonly fixedDirections?: Design["directions"];
  /** The design with the least or the most of some plant is sought, in place of the best. */
  readonly extreme?: Extreme | undefined;
  /** One candidate of an evolutionary search: what may be built. */
  readonly topology?: string | undefined;
  /** The result only guides a search, so it needs no full-year check. */
  readonly isTrial?: boolean | undefined;
  /** The warm starts that related scenarios of earlier rounds left. Results store them under this name. */
  readonly lessons?: readonly unknown[] | undefined;
}

/** What a strategy is asked. */
export interface Request {
  readonly problem: Problem;
  readonly tieBreak?: string | undefined;
  /** Where an impact is minimised: do not go on to the cheapest of the cleanest designs. */
  readonly firstAimOnly?: boolean;
  /** It is one of many small problems in a search, which tries changes of topology itself. */
  readonly isCandidate?: boolean;
  readonly warmStarts?: readonly unknown[] | undefined;
}

/** A point of the whole MILP that has been checked against every row. */
export interface WholeSolution {
  readonly model: Model;
  readonly values: Float64Array;
}

export type MarginalPrices = NonNullable<Outcome["marginalPrices"]>;

/** The best true design that a strategy has found. What is costly to give is worked out when it is asked for. */
export interface Incumbent {
  readonly totals: Weights;
  /** Each operation's choices were found for that operation alone. */
  readonly isScheduled?: boolean;
  /** What one more unit of each cap saves, where the search has come to know that. */
  readonly capPrices?: Weights;
  solution(): WholeSolution;
  /** Present where that is too large to hold: the same in models of one operation each, made as they are asked for. */
  readonly parts?: (() => Iterable<WholeSolution>) | undefined;
  marginalPrices(): MarginalPrices | undefined;
  stepPrices(): StepPrices | undefined;
}

export interface Optimum {
  readonly best?: Incumbent | undefined;
  /** Proven, on what is minimised. Infinite if there can be no design. */
  readonly bound: number;
  readonly costBound?: number | undefined;
  /** For an `Extreme`, in the study's units. */
  readonly sizeBound?: number | undefined;
  /** What earns without limit, in the study's names. */
  readonly unbounded?: string;
  /** Plain data that may speed up a related scenario. */
  readonly warmStart?: unknown;
}

export type Strategy = (request: Request, journal: Journal) => Optimum;

/** Whether it asks for the cheapest of the designs that are lowest in an impact. */
export function aimsAtImpact({ problem: { objective }, firstAimOnly }: Request): boolean {
  return objective.minimize !== "cost" && !objective.mix && !firstAimOnly;
}
