import { Linear } from "../milp/linear.ts";
import type { Storage } from "../study/system.ts";
import type { Flow } from "./balance.ts";
import { type Hub, LINK } from "./hub.ts";
import type { Size } from "./size.ts";
import { previousStep } from "./timeline.ts";

/** level = previous × retention + gain, between minLevel and maxLevel, and back where it began at the end. */
export function addLevel(hub: Hub, store: Storage, size: Size, retention: (step: number) => number, gain: Flow): void {
  const { steps } = hub;
  const level = hub.flow(`${store.name}.level`);
  const { order } = hub.timeline;
  const links = order && linkPeriods(hub, store.name, order, level, retention);

  const [minLevel, maxLevel] = [steps.sample(store.minLevel), steps.sample(store.maxLevel)];
  const [carryRow, minRow, maxRow] = ["carryOver", "minLevel", "maxLevel"].map((row) => `${store.name}.${row}`);
  level.forEach((now, step) => {
    const opens = links && step % steps.periodLength === 0;
    const previous = opens ? links.openings[step / steps.periodLength]! : level[previousStep(steps, step)]!;
    hub.rows.equal([carryRow!, step], now, previous.times(retention(step)).plus(gain[step]!));
    hub.rows.atMost([maxRow!, step], now, size.whole.times(maxLevel(step)));
    hub.rows.atLeast([minRow!, step], links?.lowest[step] ?? now, size.whole.times(minLevel(step)));
  });
}

/**
 * Carries a level through an order of periods with no column for each step of the year.
 *
 * `level` follows a period from its highest opening level. An occurrence that opens `depth` lower stays
 * `depth × retention^k` lower, so bounding the highest and the lowest occurrence bounds them all, exactly.
 */
function linkPeriods(
  hub: Hub,
  name: string,
  order: readonly number[],
  level: Flow,
  retention: (step: number) => number,
): { openings: Linear[]; lowest: Flow } {
  const { count, periodLength } = hub.steps;
  const periods = Array.from({ length: count / periodLength }, (_, period) => period);
  const recurs = periods.map((period) => order.indexOf(period) !== order.lastIndexOf(period));
  const openings = periods.map((period) => hub.column([`${name}.highestOpening`, period], LINK));
  const spreads = periods.map((period) =>
    recurs[period] ? hub.column([`${name}.openingSpread`, period], LINK) : Linear.zero,
  );
  const depths = order.map((period, index) =>
    recurs[period] ? hub.column([`${name}.openingDepth`, index], LINK) : Linear.zero,
  );

  const kept: number[] = [];
  for (let step = 0; step < count; step++)
    kept.push((step % periodLength === 0 ? 1 : kept[step - 1]!) * retention(step));

  order.forEach((period, index) => {
    const next = (index + 1) % order.length;
    const last = (period + 1) * periodLength - 1;
    const closing = level[last]!.minus(depths[index]!.times(kept[last]!));
    hub.rows.equal([`${name}.link`, index], openings[order[next]!]!.minus(depths[next]!), closing);
    hub.rows.atMost([`${name}.withinSpread`, index], depths[index]!, spreads[period]!);
  });
  const lowest = level.map((highest, step) =>
    highest.minus(spreads[Math.floor(step / periodLength)]!.times(kept[step]!)),
  );
  return { openings, lowest };
}
