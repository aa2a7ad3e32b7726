import { type Design, hasDesign } from "../solve/outcome.ts";
import { describeCombination } from "../study/study.ts";
import type { ScenarioSummary, Summary } from "../sweep/summary.ts";

/** More than these cannot be told apart, and they keep a page small however large its sweep is. */
export const MAX_CURVES = 7;
const MAX_POINTS = 60;

export interface Point {
  readonly x: number;
  readonly design: ScenarioSummary & Design;
}

export interface Curve {
  readonly label: string;
  readonly points: readonly Point[];
}

/** Designs lined up for drawing: along their fronts, or else along the grid's last axis. */
export interface Curves {
  /** The impact or the swept key that `x` holds. */
  readonly along: string;
  readonly areFronts: boolean;
  readonly shown: readonly Curve[];
  readonly total: number;
  readonly lacksPoints: boolean;
}

/** Absent if the designs lie along nothing. */
export function curvesOf(summary: Summary): Curves | undefined {
  const areFronts = summary.fronts.length > 0;
  const along = summary.fronts[0]?.against ?? numericAxis(summary);
  if (along === undefined) return undefined;
  const all = (areFronts ? fronts(summary) : trends(summary, along)).filter(({ points }) => points.length > 0);
  if (all.length === 0) return undefined;
  const picked = evenlyPicked(all, MAX_CURVES);
  return {
    along,
    areFronts,
    shown: picked.map(({ label, points }) => ({ label, points: evenlyPicked(points, MAX_POINTS) })),
    total: all.length,
    lacksPoints: picked.some(({ points }) => points.length > MAX_POINTS),
  };
}

function fronts({ scenarios, fronts }: Summary): Curve[] {
  const designs = new Map(scenarios.filter(hasDesign).map((design) => [design.id, design]));
  return fronts.map((front) => ({
    label: describeCombination(front),
    points: front.scenarios.map((id) => ({ x: designs.get(id)!.impacts[front.against]!, design: designs.get(id)! })),
  }));
}

function numericAxis({ scenarios }: Summary): string | undefined {
  return Object.keys(scenarios[0]?.parameters ?? {}).findLast((key) => {
    const values = scenarios.map(({ parameters }) => parameters[key]);
    return values.every((value) => typeof value === "number") && new Set(values).size > 1;
  });
}

function trends({ scenarios }: Summary, axis: string): Curve[] {
  const groups = new Map<string, Point[]>();
  for (const design of scenarios.filter(hasDesign)) {
    const { [axis]: x, ...parameters } = design.parameters;
    const label = describeCombination({ ...design, parameters });
    if (!groups.has(label)) groups.set(label, []);
    groups.get(label)!.push({ x: x as number, design });
  }
  return [...groups].map(([label, points]) => ({ label, points: points.sort((a, b) => a.x - b.x) }));
}

/** Keeps both ends. */
function evenlyPicked<T>(items: readonly T[], most: number): readonly T[] {
  if (items.length <= most) return items;
  return Array.from({ length: most }, (_, index) => items[Math.round((index * (items.length - 1)) / (most - 1))]!);
}
