import { Linear } from "../milp/linear.ts";
import { INFINITY } from "../milp/program.ts";
import { largestSize, type Technology } from "../system/system.ts";
import { DESIGN, type Hub } from "./hub.ts";

export interface Size {
  /** Existing plus new. A constant for plant of a fixed size. */
  readonly whole: Linear;
  /** 1 if anything new is built. Present only where some cost or row depends on that. */
  readonly isBuilt: Linear | undefined;
  /** The least and the most that the whole size can be while there is any plant. */
  readonly least: number;
  readonly most: number;
  /** For a one-way line, the whole size as it lies from its first site and from its second. One of them is 0. */
  readonly ways?: readonly [Linear, Linear];
}

/**
 * A technology's size, with its investment and maintenance.
 * At most one cost segment is chosen, and it prices the whole new size: `perSize × new + fixed`.
 * `useful` is a whole size that need never be passed, which makes a fixed cost weigh more in a relaxation.
 */
export function addSize(hub: Hub, technology: Technology, useful = INFINITY): Size {
  const { name, sizing } = technology;
  const { existing, segments } = sizing;
  const { largest = INFINITY } = hub.formulation;
  const most = largestSize(sizing) < INFINITY ? Math.min(largestSize(sizing), existing + largest) : INFINITY;
  const [first] = segments;
  const isLeftOut = hub.formulation.without?.includes(name);
  const added = first ? hub.column(`${name}.size`, DESIGN, { upper: isLeftOut ? 0 : most - existing }) : Linear.zero;
  let invested = added.times(first?.perSize ?? 0);
  let isBuilt = first ? undefined : Linear.zero;

  if (first && (segments.length > 1 || first.fixed !== 0 || first.from > 0 || isBuildingCounted(hub, technology))) {
    const parts = segments.map(({ from, to: end, perSize, fixed }, index) => {
      const to = Math.min(end, largest, Math.max(from, useful - existing));
      const chosen = hub.column([`${name}.segment`, index], DESIGN, { upper: 1, integer: true });
      const part = segments.length > 1 ? hub.column([`${name}.sizeInSegment`, index], DESIGN, { upper: to }) : added;
      hub.rows.atMost([`${name}.segmentEnd`, index], part, chosen.times(to));
      hub.rows.atLeast([`${name}.segmentStart`, index], part, chosen.times(from));
      return { chosen, part, cost: part.times(perSize).plus(chosen.times(fixed)) };
    });
    isBuilt = Linear.sum(parts.map(({ chosen }) => chosen));
    invested = Linear.sum(parts.map(({ cost }) => cost));
    if (segments.length > 1) {
      hub.rows.atMost(`${name}.oneSegment`, isBuilt, 1);
      hub.rows.equal(`${name}.sizeOfSegments`, added, Linear.sum(parts.map(({ part }) => part)));
    }
  }

  const whole = added.plus(existing);
  hub.costs.investment.add(invested, sizing.annuity);
  hub.costs.maintenance.add(invested, sizing.upkeepOfInvestment);
  hub.costs.maintenance.add(whole, sizing.upkeepPerSize);
  const { covered = {} } = hub.formulation;
  const least = existing > 0 ? existing : (first?.from ?? 0);
  if (isLeftOut) return { whole, isBuilt, least, most: 0 };
  return { whole, isBuilt, least, most: Object.hasOwn(covered, name) ? covered[name]! : most };
}

/** A limit may count it, and a unit that begins switched on does so only if it is built. */
function isBuildingCounted({ system }: Hub, technology: Technology): boolean {
  const beginsOn = technology.kind === "converter" && technology.switches && technology.initiallyOn === true;
  return (
    (beginsOn && technology.sizing.existing === 0) ||
    system.limits.some(({ built }) => Object.hasOwn(built, technology.name))
  );
}
