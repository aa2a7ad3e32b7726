import { Linear } from "../../milp/linear.ts";
import { INFINITY } from "../../milp/program.ts";
import { largestSize, type Sizing, type Technology } from "../../system/system.ts";
import type { DesignHub, Size } from "../design.ts";

/** What one stage builds of a technology. */
interface Build extends Pick<Size, "built" | "invested" | "chosen"> {
  readonly sizing: Sizing;
}

/**
 * A technology's size, with its investment, maintenance and embodied impacts.
 * `useful` is a whole size that need never be passed, which makes a fixed cost weigh more in a relaxation.
 * What earlier stages have built and still stands is part of the size, and pays at the rates of its own stage.
 */
export function addSize(design: DesignHub, { name, sizing }: Technology, isCounted: boolean, useful = INFINITY): Size {
  const { existing, segments, stage } = sizing;
  const { rows, space } = design;
  const hasCeiling = Object.hasOwn(space.ceilings, name);
  const most = hasCeiling ? space.ceilings[name]! : largestSize(sizing);
  const carried = (stage?.carried ?? []).map(
    (key): Build => ({ ...design.sizes.get(key)!, sizing: space.sizings.get(key)! }),
  );
  const canStand = segments.length + carried.length > 0;
  const added = canStand ? design.column(`${name}.size`, { upper: Math.max(0, most - existing) }) : Linear.zero;

  let built = segments.length > 0 ? added : Linear.zero;
  if (segments.length > 0 && carried.length > 0) built = design.column(`${name}.built`, { upper: segments.at(-1)!.to });
  const own = addBuild(design, name, sizing, built, isCounted, useful);
  const builds = [...carried, own];
  if (carried.length > 0) rows.equal(`${name}.stands`, added, Linear.sum(builds.map((each) => each.built)));

  const { costs, totals } = design.ledgerOf(stage?.index ?? 0);
  for (const impact of Object.keys(sizing.embodied ?? {})) {
    const embodied = (): Linear =>
      Linear.sum(builds.map((each) => each.built.times(each.sizing.embodied?.[impact] ?? 0)));
    totals.of(impact).add(design.sum(`${name}.embodied.${impact}`, embodied));
  }
  for (const each of builds) {
    costs.investment.add(each.invested, each.sizing.annuity);
    costs.maintenance.add(each.invested, each.sizing.upkeepOfInvestment);
    costs.maintenance.add(each.built.plus(each === own ? existing : 0), each.sizing.upkeepPerSize);
  }

  const starts = builds.flatMap((each) => each.sizing.segments[0]?.from ?? []);
  const least = existing > 0 || starts.length === 0 ? existing : Math.min(...starts);
  let isBuilt = own.chosen;
  if (carried.length > 0) isBuilt = isCounted ? anyOf(design, name, builds) : undefined;
  const { invested, chosen } = own;
  const whole = added.plus(existing);
  return { whole, existing, added: added.columns[0], built, invested, chosen, isBuilt, least, most, hasCeiling };
}

/** At most one cost segment is chosen, and it prices all that is built: `perSize × built + fixed`. */
function addBuild(
  design: DesignHub,
  name: string,
  sizing: Sizing,
  built: Linear,
  isCounted: boolean,
  useful: number,
): Build {
  const { existing, segments, step } = sizing;
  const { rows } = design;
  const [first] = segments;
  let invested = built.times(first?.perSize ?? 0);
  let isChosen = first ? undefined : Linear.zero;

  if (first && (segments.length > 1 || first.fixed !== 0 || first.from > 0 || isCounted)) {
    const parts = segments.map(({ from, to: end, perSize, fixed }, index) => {
      // Plant that exists today may be gone in a later stage in which this still stands.
      const to = Math.min(end, Math.max(from, useful - (sizing.stage ? 0 : existing)));
      const chosen = design.column([`${name}.segment`, index], { upper: 1, integer: true });
      const part = segments.length > 1 ? design.column([`${name}.sizeInSegment`, index], { upper: to }) : built;
      rows.atMost([`${name}.segmentEnd`, index], part, chosen.times(to));
      rows.atLeast([`${name}.segmentStart`, index], part, chosen.times(from));
      return { chosen, part, cost: part.times(perSize).plus(chosen.times(fixed)) };
    });
    isChosen = Linear.sum(parts.map(({ chosen }) => chosen));
    invested = Linear.sum(parts.map(({ cost }) => cost));
    if (segments.length > 1) {
      rows.atMost(`${name}.oneSegment`, isChosen, 1);
      rows.equal(`${name}.sizeOfSegments`, built, Linear.sum(parts.map(({ part }) => part)));
    }
  }

  if (first && step !== undefined) {
    const modules = design.column(`${name}.modules`, { integer: true });
    rows.equal(`${name}.wholeModules`, built, modules.times(step));
  }
  return { sizing, built, invested, chosen: isChosen };
}

/** 1 if any of these is built: at least each one's choice, and at most their sum. */
function anyOf(design: DesignHub, name: string, builds: readonly Build[]): Linear {
  const any = design.column(`${name}.anyStands`, { upper: 1, integer: true });
  for (const [index, { chosen }] of builds.entries())
    design.rows.atLeast([`${name}.standsIfBuilt`, index], any, chosen!);
  design.rows.atMost(`${name}.standsOnlyIfBuilt`, any, Linear.sum(builds.map(({ chosen }) => chosen!)));
  return any;
}
