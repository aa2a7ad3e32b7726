import { Linear } from "../milp/linear.ts";
import { INFINITY } from "../milp/program.ts";
import type { Line, System } from "../system/system.ts";
import type { Flow } from "./balance.ts";
import { DESIGN, type Hub } from "./hub.ts";
import { addSize, type Size } from "./size.ts";

/** The sites between which a one-way line runs. */
export interface Direction {
  readonly from: string;
  readonly to: string;
}

const WAYS = ["forward", "backward"] as const;

/** A line's size and, if it is one-way, its direction: all of the size lies one way, and none the other. */
export function addLineSize(hub: Hub, line: Line): Size {
  const { name, sizing } = line;
  const useful = isSmallerCheaper(hub.system, line) ? hub.usefulFlows.get(name)! : [INFINITY, INFINITY];
  const size = addSize(hub, line, Math.max(...useful));
  if (line.twoWay || (sizing.existing === 0 && sizing.segments.length === 0)) return size;
  if (line.from !== undefined) {
    return { ...size, ways: line.from === line.between[0] ? [size.whole, Linear.zero] : [Linear.zero, size.whole] };
  }

  const smallest = sizing.existing + (sizing.segments[0]?.from ?? 0);
  const [mostForward, mostBackward] = useful.map((flow) => Math.min(size.most, Math.max(smallest, flow)));
  const [forward, backward] = WAYS.map((way) => hub.column(`${name}.size.${way}`, DESIGN)) as [Linear, Linear];
  hub.rows.equal(`${name}.sizeOfWays`, forward.plus(backward), size.whole);
  if (Math.max(mostForward!, mostBackward!) === INFINITY) hub.rows.neverTogether(forward, backward, false);
  else {
    const runsForward = hub.column(`${name}.runsForward`, DESIGN, { upper: 1, integer: true });
    const stands = (sizing.existing === 0 && size.isBuilt) || Linear.of(1);
    hub.rows.atMost(`${name}.forwardIfChosen`, forward, runsForward.times(mostForward!));
    hub.rows.atMost(`${name}.backwardIfChosen`, backward, stands.minus(runsForward).times(mostBackward!));
  }
  return { ...size, whole: forward.plus(backward), ways: [forward, backward] };
}

/** Only then can a line be held to what is of use. A limit or a step in the price may ask for more. */
function isSmallerCheaper({ limits }: System, { name, sizing }: Line): boolean {
  const [first, second] = sizing.segments;
  const isLimited = limits.some(({ sizes }) => Object.hasOwn(sizes, name));
  return !isLimited && !second && (first?.perSize ?? 0) >= 0 && sizing.upkeepPerSize >= 0;
}

/** A line sends up to its size, in one direction at a time, and `efficiency` of that arrives. */
export function addLine(hub: Hub, line: Line, size: Size): void {
  const { name, ends } = line;
  const efficiency = hub.steps.sample(line.efficiency);
  const [forward, backward] = WAYS.map((way, end): Flow | undefined => {
    const room = size.ways?.[end];
    if (hub.usefulFlows.get(name)![end] === 0 || room === Linear.zero) return undefined;
    const sent = hub.flow(`${name}.sent.${way}`);
    hub.balance(ends[end]!).take(name, sent);
    hub.balance(ends[1 - end]!).give(
      name,
      sent.map((power, step) => power.times(efficiency(step))),
    );
    const row = `${name}.withinSize.${way}`;
    if (room) for (const [step, power] of sent.entries()) hub.rows.atMost([row, step], power, room);
    return sent;
  });
  if (size.ways) return;

  const row = `${name}.withinSize`;
  for (let step = 0; step < hub.steps.count; step++) {
    const [there, back] = [forward?.[step], backward?.[step]];
    // Only one of the two runs, so they share a row, which is tighter than one for each.
    if (there || back) hub.rows.atMost([row, step], (there ?? Linear.zero).plus(back ?? 0), size.whole);
    if (there && back) hub.rows.neverTogether(there, back, efficiency(step) === 1);
  }
}

/** The direction of each one-way line that has a size. */
export function directionsIn(
  { system, sizes }: { system: System; sizes: ReadonlyMap<string, Size> },
  values: ArrayLike<number>,
): Record<string, Direction> {
  const entries = system.technologies.flatMap((line) => {
    const [forward = 0, backward = 0] = sizes.get(line.name)!.ways?.map((way) => way.valueIn(values)) ?? [];
    if (line.kind !== "line" || forward + backward <= 0) return [];
    const [from, to] = forward >= backward ? line.between : line.between.toReversed();
    return [[line.name, { from, to }]];
  });
  return Object.fromEntries(entries);
}
