// What the page's maker hands to its script. The browser imports this file, so it may import only types.
import type { Dispatch } from "../../solve/readout/dispatch.ts";
import type { SampleSensitivity, ScenarioSummary } from "../../sweep/records/summary.ts";
import type { Site } from "../../system/system.ts";
import type { MonthlyFlow } from "../monthly.ts";
import type { LabelLists } from "./names.ts";

/** One way in which scenarios differ. */
export interface Dimension {
  readonly kind: "case" | "grid" | "sample" | "point";
  /** This and its values as the reader sees them, with the study's labels. */
  readonly name: string;
  readonly unit: string;
  readonly labels: readonly string[];
  /** Where every value is a number. */
  readonly numbers?: readonly number[] | undefined;
  /** For samples: what was drawn in each. */
  readonly draws?: readonly { readonly name: string; readonly unit: string; readonly values: readonly number[] }[];
}

/** A figure that every design has. */
export interface Measure {
  readonly kind: "cost" | "impact" | "size" | "economics";
  readonly name: string;
  /** What the reader sees. */
  readonly label: string;
  /** Empty if the study does not say. */
  readonly unit: string;
}

export interface Quantity extends Measure {
  /** For each row; null where there is no design, or it has no such figure. */
  readonly values: readonly (number | null)[];
}

/** One entry of the study's catalogue, wherever it is built, or all the lines of one carrier. */
export interface Look {
  /** As the reader sees it. */
  readonly name: string;
  readonly unit: string;
  readonly colour: string;
}

/** A key of `sizes`. */
export interface Plant {
  /** Its place in `looks`. */
  readonly look: number;
  readonly isLine: boolean;
  /** Those that it gives or takes, without their sites. */
  readonly carriers: readonly string[];
}

export interface SiteMap {
  readonly sites: readonly Site[];
  /** Every line that may be built, by its key in `sizes`. */
  readonly lines: Readonly<Record<string, { between: readonly [string, string]; metres: number; stands: boolean }>>;
}

interface FrontColumns {
  /** The place in `quantities` of what cost is traded against. */
  readonly against: number;
  /** Whether each row is on its front. */
  readonly has: readonly boolean[];
  /** For each row: the cost of each unit avoided since the design before it. */
  readonly stepCosts: readonly (number | null)[];
}

/** A row for each combination of the dimensions' values, with the last changing fastest. */
export interface Table {
  readonly name: string;
  readonly dimensions: readonly Dimension[];
  readonly quantities: readonly Quantity[];
  readonly ids: readonly string[];
  readonly statuses: readonly ScenarioSummary["status"][];
  readonly gaps: readonly (number | null)[];
  readonly front?: FrontColumns | undefined;
  /** By the row of each first sample. */
  readonly indices: Readonly<Record<number, readonly SampleSensitivity[]>>;
  readonly opensOn: number;
  readonly looks: readonly Look[];
  readonly plants: readonly (readonly [name: string, plant: Plant])[];
  readonly labels: LabelLists;
}

export type Detail = Omit<ScenarioSummary, "id" | "key" | "parameters" | "clustering" | "seconds"> & {
  /** What its marginal prices are in: `cost` or an impact. Absent for a weighted sum. */
  readonly minimised?: string | undefined;
  /** Its place in its chunk's `maps`. */
  readonly map?: number | undefined;
};

export interface ShownDispatch extends Dispatch {
  /** The first step's start on a clock that keeps the offset which it has then. */
  readonly clock?: { readonly wallMs: number; readonly offset: string } | undefined;
  readonly monthly?: readonly MonthlyFlow[] | undefined;
}

export interface Chunk {
  readonly details: readonly Detail[];
  readonly maps: Readonly<Record<number, SiteMap>>;
}

export const DETAILS_IN_CHUNK = 50;

/** Each text is JSON, gzipped, in base 64. So no word of the study's is markup, and only what is shown is unpacked. */
export interface Packed {
  readonly table: string;
  /** A `Chunk` for each stretch of rows that the page has room for. */
  readonly details: Readonly<Record<number, string>>;
  /** A `ShownDispatch` for each row that the page has room for. */
  readonly dispatches: Readonly<Record<number, string>>;
}
