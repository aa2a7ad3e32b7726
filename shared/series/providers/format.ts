import type { Zone } from "luxon";
import type { Row } from "../cells/grid.ts";
import type { DecimalMark } from "../cells/numbers.ts";

/** What stands around a table's data. */
export interface Surroundings {
  readonly above: readonly Row[];
  readonly header: readonly string[];
  /** The rows above and below as lines of text, with commas between their cells. */
  readonly text: string;
}

/** What a provider's format fixes and its header row does not say. */
export interface Format {
  readonly name: string;
  /** The stamps' offset from UTC in milliseconds, where the format never follows summer time. */
  readonly offset?: number | undefined;
  /** The local clock, where the stamps themselves count from 1970. */
  readonly zone?: Zone | undefined;
  /** The column that gives each row's length in minutes. */
  readonly lengthColumn?: number;
  /** Whether every day has the same columns, so that the hour which the clocks skip may be padded with zeros. */
  readonly padsDays?: boolean;
  /** Whether the column is a running total. */
  readonly cumulative?: boolean;
  /** The stamps' clock, as a header would name it. */
  readonly clock?: string;
  /** "within": each stamp lies somewhere inside its interval. */
  readonly stamps?: "start" | "end" | "within";
  readonly dateOrder?: "dayFirst" | "monthFirst";
  /** "ungrouped": there are no thousands separators, so whichever mark a number has is its decimal mark. */
  readonly decimal?: DecimalMark | "ungrouped";
  readonly typicalYear?: boolean;
  readonly latitude?: number | undefined;
  readonly longitude?: number | undefined;
  /** Where irradiance is that of one moment: how many hours after the middle of its row that is. */
  readonly sunLag?: (row: Row) => number | undefined;
  /** The columns that add up to global horizontal irradiance, or the reason why none do. */
  readonly ghi?: readonly string[] | string;
  readonly temperature?: string;
  readonly unitOf?: (column: string) => string | undefined;
  readonly isMissing?: (column: string, value: number) => boolean;
  /** Columns that hold the mean over the interval before their stamp, where the others hold that after it. */
  readonly trailingColumns?: RegExp;
  /** Rows that repeat the table for something else. */
  readonly leftOut?: { readonly cell: RegExp; readonly what: string };
}
