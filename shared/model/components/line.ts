import { Linear } from "../../milp/linear.ts";
import { INFINITY } from "../../milp/program.ts";
import { withoutStage } from "../../system/outlook.ts";
import { type Limit, type Line, largestSize, type Running } from "../../system/system.ts";
import { type Flow, sumOf } from "../balance.ts";
import type { DesignHub, Size } from "../design.ts";
import type { Hub } from "../hub.ts";
import { whenRewarded } from "../rules/rewards.ts";
import { addSize } from "./size.ts";

const WAYS = ["forward", "backward"] as const;

/** A line's size and, if it is one-way, its direction: all of the size lies one way, and none the other. */
export function addLineSize(
  design: DesignHub,
  line: Line,
  isCounted: boolean,
  usefulFlows: readonly [number, number],
  limits: readonly Limit[],
): Size {
  const { name, sizing } = line;
  const useful = isSmallerCheaper(limits, line) ? usefulFlows : [INFINITY, INFINITY];
  const sends = [usefulFlows[0] !== 0, usefulFlows[1] !== 0] as const;
  const size = { ...addSize(design, line, isCounted, Math.max(...useful)), sends };
  if (line.twoWay || (sizing.existing === 0 && size.added === undefined)) return size;
  const from = design.space.directions?.[withoutStage(name)]?.from;
  if (from !== undefined) {
    return { ...size, ways: from === line.between[0] ? [size.whole, Linear.zero] : [Linear.zero, size.whole] };
  }

  const smallest = sizing.existing + (sizing.segments[0]?.from ?? 0);
  // Not under the ceiling, since a design must have the same columns under any.
  const [mostForward, mostBackward] = useful.map((flow) =>
    Math.min(largestSize(sizing), sizing.stage ? INFINITY : Math.max(smallest, flow)),
  );
  const [forward, backward] = WAYS.map((way) => design.column(`${name}.size.${way}`)) as [Linear, Linear];
  design.rows.equal(`${name}.sizeOfWays`, forward.plus(backward), size.whole);
  // A line keeps its direction through all stages.
  const course = design.courses.get(withoutStage(name)) ?? { ways: [] };
  const isOpen = Math.max(mostForward!, mostBackward!) === INFINITY;
  for (const { ways } of course.ways.filter((earlier) => isOpen || earlier.isOpen)) {
    design.rows.neverTogether(ways[0], backward, false);
    design.rows.neverTogether(forward, ways[1], false);
  }
  course.ways.push({ ways: [forward, backward], isOpen });
  design.courses.set(withoutStage(name), course);
  const laid = { ...size, whole: forward.plus(backward), ways: [forward, backward] as const };
  if (isOpen) {
    design.rows.neverTogether(forward, backward, false);
    return laid;
  }
  course.runsForward ??= design.column(`${name}.runsForward`, { upper: 1, integer: true });
  const stands = (sizing.existing === 0 && !sizing.stage && size.isBuilt) || Linear.of(1);
  const opens = [course.runsForward, stands.minus(course.runsForward)] as const;
  design.rows.atMost(`${name}.forwardIfChosen`, forward, opens[0].times(mostForward!));
  design.rows.atMost(`${name}.backwardIfChosen`, backward, opens[1].times(mostBackward!));
  return { ...laid, opens };
}

/** Only then can a line be held to what is of use. A limit or a step in the price may ask for more. */
function isSmallerCheaper(limits: readonly Limit[], { name, sizing }: Line): boolean {
  const [first, second] = sizing.segments;
  const isLimited = limits.some(
    ({ sizes, investment = 0, min }) =>
      Object.keys(sizes).some((key) => withoutStage(key) === withoutStage(name)) ||
      investment < 0 ||
      (investment > 0 && min !== undefined),
  );
  const isEmbodiedCredit = Object.values(sizing.embodied ?? {}).some((rate) => rate < 0);
  return (
    !isLimited &&
    !isEmbodiedCredit &&
    !second &&
    sizing.step === undefined &&
    (first?.perSize ?? 0) >= 0 &&
    sizing.upkeepPerSize >= 0
  );
}

/** A line sends up to its size, in one direction at a time, and `efficiency` of that arrives. */
export function addLine(hub: Hub, line: Running<Line>, size: Size): void {
  const { name, ends } = line;
  const efficiency = hub.steps.sample(line.efficiency);
  const [forward, backward] = WAYS.map((way, end): Flow | undefined => {
    const room = size.ways?.[end];
    if (!size.sends![end] || room === Linear.zero) return undefined;
    const sent = hub.flow(`${name}.sent.${way}`);
    hub.balance(ends[end]!).take(name, sent);
    hub.balance(ends[1 - end]!).give(
      name,
      sent.map((power, step) => power.times(efficiency(step))),
    );
    if (room) addCapacity(hub, `${name}.withinSize.${way}`, sent, room);
    return sent;
  });
  if (size.ways) return;

  const flows = [forward, backward].filter((sent) => sent !== undefined);
  // Only one of the two runs, so they share a row, which is tighter than one for each.
  if (flows.length > 0) addCapacity(hub, `${name}.withinSize`, sumOf(flows), size.whole);
  if (!forward || !backward) return;
  const isRewarded = whenRewarded(hub.operation.limits, hub.steps, ({ technology }) => technology === name);
  for (const [step, there] of forward.entries())
    hub.rows.neverTogether(there, backward[step]!, efficiency(step) === 1 && !isRewarded(step));
}

/** A thinned model has one row for the mean of this many hours. */
const THINNED_HOURS = 4;

function addCapacity(hub: Hub, row: string, sent: Flow, room: Linear): void {
  const length = hub.thinned.includes("lines") ? Math.ceil(THINNED_HOURS / hub.timeline.stepHours) : 1;
  for (let step = 0; step < sent.length; step += length) {
    const run = sent.slice(step, step + length);
    hub.rows.atMost([row, step], Linear.sum(run), room.times(run.length));
  }
}
