import { Linear } from "../../milp/linear.ts";
import { INFINITY } from "../../milp/program.ts";
import type { Running, Storage } from "../../system/system.ts";
import { previousStep } from "../../time/timeline.ts";
import type { Flow } from "../balance.ts";
import type { Size } from "../design.ts";
import type { Hub } from "../hub.ts";
import { LINK } from "../sheet.ts";

/** level = previous × retention + gain, between minLevel and maxLevel, and back where it began at the end. */
export function addLevel(
  hub: Hub,
  store: Running<Storage>,
  size: Size,
  retention: (step: number) => number,
  gain: Flow,
): void {
  const { steps } = hub;
  const level = hub.flow(`${store.name}.level`);
  const { order } = hub.timeline;
  const links = order && linkPeriods(hub, store.name, order, level, retention);
  hub.levels.set(store.name, { level, depths: links?.depths });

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
 * A store that keeps less than this share through the year is not linked by a chain of rows, each on the level before.
 * The solver may work such a chain backwards, which multiplies by the inverse and overflows.
 */
const FORGOTTEN = 1e-30;
/** With more, each row would be long, and few periods recur to make a chain. */
const FEW_PERIODS = 100;
/** The solver drops smaller coefficients. */
const NEGLIGIBLE = 1e-9;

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
): { openings: Linear[]; depths: Linear[]; lowest: Flow } {
  const { count, periodLength } = hub.steps;
  const periods = Array.from({ length: count / periodLength }, (_, period) => period);
  const recurs = periods.map((period) => order.indexOf(period) !== order.lastIndexOf(period));
  const openings = periods.map((period) => hub.column([`${name}.highestOpening`, period], LINK));
  const spreads = periods.map((period) =>
    recurs[period] ? hub.column([`${name}.openingSpread`, period], LINK) : Linear.zero,
  );
  const held = hub.thinned.includes("links") ? someOccurrences(order) : [...order.keys()];
  const isHeld = new Set(held);
  const depths = order.map((period, index) =>
    recurs[period] && isHeld.has(index) ? hub.column([`${name}.openingDepth`, index], LINK) : Linear.zero,
  );

  const kept: number[] = [];
  for (let step = 0; step < count; step++)
    kept.push((step % periodLength === 0 ? 1 : kept[step - 1]!) * retention(step));

  const lastOf = (period: number): number => (period + 1) * periodLength - 1;
  const keptThrough = periods.map((period) => kept[lastOf(period)]!);
  const keptAllYear = order.reduce((share, period) => share * keptThrough[period]!, 1);
  const forgets = keptAllYear < FORGOTTEN && periods.length <= FEW_PERIODS;
  const gains = (forgets || held.length < order.length ? periods : []).map((period) => {
    const gain = hub.column([`${name}.periodGain`, period], LINK, { lower: -INFINITY });
    const opened = openings[period]!.times(keptThrough[period]!);
    hub.rows.equal([`${name}.gainOverPeriod`, period], opened.plus(gain), level[lastOf(period)]!);
    return gain;
  });
  const closings = forgets ? closingsOf(gains, keptThrough, order) : undefined;

  /** The level with which the occurrence before `next` closes. */
  const closingBefore = (next: number, index: number): Linear => {
    const period = order[index]!;
    let closing = level[lastOf(period)]!.minus(depths[index]!.times(keptThrough[period]!));
    for (let at = (index + 1) % order.length; at !== next; at = (at + 1) % order.length)
      closing = closing.times(keptThrough[order[at]!]!).plus(gains[order[at]!]!);
    return closing;
  };
  held.forEach((index, place) => {
    const next = held[(place + 1) % held.length]!;
    const closing = closings?.at(next - 1) ?? closingBefore(next, index);
    hub.rows.equal([`${name}.link`, index], openings[order[next]!]!.minus(depths[next]!), closing);
    hub.rows.atMost([`${name}.withinSpread`, index], depths[index]!, spreads[order[index]!]!);
  });
  const lowest = level.map((highest, step) =>
    highest.minus(spreads[Math.floor(step / periodLength)]!.times(kept[step]!)),
  );
  return { openings, depths, lowest };
}

/** A thinned model holds about so many occurrences to the store's size. */
const THINNED_LINKS = 24;

/** Some that are spread evenly, and each period's first and last. */
function someOccurrences(order: readonly number[]): number[] {
  const stride = Math.ceil(order.length / THINNED_LINKS);
  const isEnd = (index: number): boolean =>
    [order.indexOf(order[index]!), order.lastIndexOf(order[index]!)].includes(index);
  return [...order.keys()].filter((index) => index % stride === 0 || isEnd(index));
}

/** The level after each occurrence, as what is left of its own period's gain and of those before it. */
function closingsOf(gains: readonly Linear[], kept: readonly number[], order: readonly number[]): Linear[] {
  let shares = gains.map(() => 0);
  const pass = (period: number): void => {
    shares = shares.map((share, other) => share * kept[period]! + Number(other === period));
  };
  // The year before leaves the first opening, and nothing is left of any earlier one.
  for (const period of order) pass(period);
  return order.map((period) => {
    pass(period);
    return Linear.sum(gains.flatMap((gain, other) => (shares[other]! > NEGLIGIBLE ? gain.times(shares[other]!) : [])));
  });
}
