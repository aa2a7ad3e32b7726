import { Linear } from "../../milp/linear.ts";
import { INFINITY } from "../../milp/program.ts";
import { largestSize, type Technology } from "../../system/system.ts";
import type { DesignHub, Size } from "../design.ts";

/**
 * A technology's size, with its investment, maintenance and embodied impacts.
 * At most one cost segment is chosen, and it prices the whole new size: `perSize × new + fixed`.
 * `useful` is a whole size that need never be passed, which makes a fixed cost weigh more in a relaxation.
 */
export function addSize(design: DesignHub, { name, sizing }: Technology, isCounted: boolean, useful = INFINITY): Size {
  const { existing, segments } = sizing;
  const { rows, costs, space } = design;
  const hasCeiling = Object.hasOwn(space.ceilings, name);
  const most = hasCeiling ? space.ceilings[name]! : largestSize(sizing);
  const [first] = segments;
  const added = first ? design.column(`${name}.size`, { upper: Math.max(0, most - existing) }) : Linear.zero;
  let invested = added.times(first?.perSize ?? 0);
  let isBuilt = first ? undefined : Linear.zero;

  if (first && (segments.length > 1 || first.fixed !== 0 || first.from > 0 || isCounted)) {
    const parts = segments.map(({ from, to: end, perSize, fixed }, index) => {
      const to = Math.min(end, Math.max(from, useful - existing));
      const chosen = design.column([`${name}.segment`, index], { upper: 1, integer: true });
      const part = segments.length > 1 ? design.column([`${name}.sizeInSegment`, index], { upper: to }) : added;
      rows.atMost([`${name}.segmentEnd`, index], part, chosen.times(to));
      rows.atLeast([`${name}.segmentStart`, index], part, chosen.times(from));
      return { chosen, part, cost: part.times(perSize).plus(chosen.times(fixed)) };
    });
    isBuilt = Linear.sum(parts.map(({ chosen }) => chosen));
    invested = Linear.sum(parts.map(({ cost }) => cost));
    if (segments.length > 1) {
      rows.atMost(`${name}.oneSegment`, isBuilt, 1);
      rows.equal(`${name}.sizeOfSegments`, added, Linear.sum(parts.map(({ part }) => part)));
    }
  }

  if (first && sizing.step !== undefined) {
    const modules = design.column(`${name}.modules`, { integer: true });
    rows.equal(`${name}.wholeModules`, added, modules.times(sizing.step));
  }
  for (const [impact, rate] of Object.entries(sizing.embodied ?? {}))
    design.totals.of(impact).add(design.sum(`${name}.embodied.${impact}`, () => added.times(rate)));

  const whole = added.plus(existing);
  costs.investment.add(invested, sizing.annuity);
  costs.maintenance.add(invested, sizing.upkeepOfInvestment);
  costs.maintenance.add(whole, sizing.upkeepPerSize);
  const least = existing > 0 ? existing : (first?.from ?? 0);
  return { whole, existing, added: added.columns[0], invested, isBuilt, least, most, hasCeiling };
}
