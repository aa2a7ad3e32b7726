import { buildDesign, type Weights } from "../../model/model.ts";
import { type Problem, plantOf } from "../../model/problem.ts";
import type { Sizing, Technology } from "../../system/system.ts";

/** Something that may be newly built. A new one-way line is one for each direction, so that to use both is to pay twice. */
export interface Build {
  readonly key: string;
  readonly unit: Technology;
  /** Of its new size. The design's columns come first, so it is the same in every model of the problem. */
  readonly column: number;
}

export function buildsOf(problem: Problem): Build[] {
  const { sizes } = buildDesign(problem).design;
  return plantOf(problem).flatMap((unit) => {
    const { name, sizing } = unit;
    const { added, ways } = sizes.get(name)!;
    if (sizing.segments.length === 0) return [];
    if (sizing.existing > 0 || !ways?.every(({ columns }) => columns.length > 0))
      return { key: name, unit, column: added! };
    return ways.map(({ columns }, way) => ({ key: `${name} ${way}`, unit, column: columns[0]! }));
  });
}

/** Smaller sizes are the solver's tolerance. */
export const LEAST_SIZE = 1e-6;

/** The size of each build that a solution has. */
export function sizesOfBuilds(builds: readonly Build[], values: ArrayLike<number>): Weights {
  const built = builds.filter(({ unit, column }) => values[column]! > LEAST_SIZE * Math.max(1, unit.sizing.existing));
  return Object.fromEntries(built.map(({ key, column }) => [key, values[column]!]));
}

/** What one more unit of a new size costs in a year. */
export function marginalRate(sizing: Sizing, size: number): number {
  return segmentOf(sizing, size).perSize * (sizing.annuity + sizing.upkeepOfInvestment) + sizing.upkeepPerSize;
}

/** Of a new size above 0. Under the least size, that is paid for. */
export function yearlyCost(sizing: Sizing, size: number): number {
  const { from, fixed } = segmentOf(sizing, size);
  return Math.max(size, from) * marginalRate(sizing, size) + fixed * (sizing.annuity + sizing.upkeepOfInvestment);
}

function segmentOf({ segments }: Sizing, size: number): Sizing["segments"][number] {
  return segments.find(({ to }) => size <= to) ?? segments.at(-1)!;
}
