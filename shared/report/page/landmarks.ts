import { kneeOf } from "./knee.ts";
import { upTo } from "./layout.ts";
import type { Sweep } from "./sweep.ts";

/** The scenarios that the page opens with. With fronts, all lie on one front in the middle of the sweep. */
export interface Landmarks {
  /** From which each input's effect is measured. */
  readonly middle: number;
  /** The one that is shown first, and that the workbook details. */
  readonly chosen: number;
  readonly cheapest: number;
  readonly knee?: number | undefined;
  readonly cleanest?: number | undefined;
  readonly leastRegret?: number | undefined;
  /** That front's distinct designs, cheapest first. */
  readonly front: readonly number[];
}

/** Absent if no scenario has a design. */
export function landmarksOf(sweep: Sweep): Landmarks | undefined {
  const { summary, layout, against } = sweep;
  const designs = upTo(layout.size).filter((index) => sweep.designAt(index));
  if (designs.length === 0) return undefined;
  const middle = middleOf(sweep, designs);
  const best = summary.regret?.best;
  const leastRegret = best === undefined ? undefined : sweep.indexOf(best);
  if (!against) {
    const [impact] = sweep.impacts;
    const cheapest = least(designs, (index) => sweep.valueAt(index, sweep.cost)!);
    const cleanest = impact && least([cheapest, ...designs], (index) => sweep.valueAt(index, impact) ?? Infinity);
    // A baseline's case forbids new plant, so that building nothing may be the only design that serves every scenario.
    const isFair = sweep.designAt(middle)!.economics?.baseline.case === undefined;
    return { middle, chosen: (isFair ? leastRegret : undefined) ?? middle, cheapest, cleanest, leastRegret, front: [] };
  }

  const points = layout.line(middle, layout.lengths.length - 1);
  const { scenarios: ids } = summary.fronts[Math.floor(middle / points.length)]!;
  const front = ids.map((id) => points.find((index) => summary.scenarios[index]!.id === id)!);
  const knee = kneeOf(
    front,
    (index) => sweep.valueAt(index, sweep.cost)!,
    (index) => sweep.valueAt(index, against)!,
  );
  // The knee buys its cuts with money, so where the page tells what pays, it starts from what pays best.
  const chosen = sweep.designAt(front[0]!)!.economics ? front[0]! : (knee ?? front[0]!);
  return { middle, chosen, cheapest: front[0]!, knee, cleanest: front.at(-1), leastRegret, front };
}

/** The design nearest to the first case that is not the baseline, the middle of each axis and a front's cheap end; of samples, the median. */
function middleOf(sweep: Sweep, designs: readonly number[]): number {
  const { dimensions, layout } = sweep;
  const baseline = sweep.designAt(designs[0]!)!.economics?.baseline.case;
  const firstCase = Math.max(
    0,
    sweep.run.study.cases.findIndex((name) => name !== baseline),
  );
  const distance = (index: number): number =>
    dimensions.reduce((sum, { kind, labels, numbers }, side) => {
      const wanted = numbers && kind === "grid" ? Math.floor((labels.length - 1) / 2) : kind === "case" ? firstCase : 0;
      return kind === "sample" ? sum : sum + Math.abs(layout.position(index, side) - wanted) / labels.length;
    }, 0);
  const nearest = least(designs, distance);
  const side = dimensions.findIndex(({ kind }) => kind === "sample");
  if (side < 0) return nearest;
  const samples = layout.line(nearest, side).filter((index) => sweep.designAt(index));
  return samples.sort((a, b) => sweep.designAt(a)!.cost - sweep.designAt(b)!.cost)[(samples.length - 1) >> 1]!;
}

/** The first of the least. */
function least(indices: readonly number[], score: (index: number) => number): number {
  let [best, lowest] = [indices[0]!, Infinity];
  for (const index of indices) {
    const value = score(index);
    if (value < lowest) [best, lowest] = [index, value];
  }
  return best;
}
