import { Linear } from "../../milp/linear.ts";
import { isZero } from "../../system/profile.ts";
import { type Converter, linesOf, type Mode, modesOf, type Running } from "../../system/system.ts";
import { previousStep, type Steps } from "../../time/timeline.ts";
import { type Flow, sumOf } from "../balance.ts";
import type { Size } from "../design.ts";
import type { Commitment, Hub } from "../hub.ts";
import { startsName } from "../rules/budgets.ts";

/** One mode of a converter while its rows are written. */
export interface Unit extends Commitment {
  readonly hub: Hub;
  /** With the mode's own keys, under the label of its rows. */
  readonly converter: Running<Converter>;
  readonly steps: Steps;
  readonly input: Flow;
}

/** A budget is priced as kWh are, and one start can be worth many hours of running. */
const START_WEIGHT = 1e3;

/** What tells a mode's columns and rows from the other's. */
export function labelOf(unit: Running<Converter>, mode: Mode): string {
  return mode === unit ? unit.name : `${unit.name}.reverse`;
}

/** For each of a unit's modes, whether it is on in each step. With the unit's starts, stops and minimum times. */
export function addCommitment(hub: Hub, unit: Running<Converter>, size: Size, steps: Steps): readonly Commitment[] {
  if (!unit.switches) return [{ sizeOn: new Array(steps.count).fill(size.whole) }];

  const isExact = hub.operation.solver.onOff === "exact" && hub.decided !== "relaxed";
  const stepsOf = (hours: number): number =>
    Math.min(Math.ceil(hours / hub.timeline.stepHours - 1e-9), steps.periodLength);
  const [up, down] = [stepsOf(unit.minUpHours), stepsOf(unit.minDownHours)];
  const countsSwitches =
    up > 1 || down > 1 || !isZero(unit.startCost) || !isZero(unit.stopCost) || unit.maxStarts !== undefined;
  const modes = modesOf(unit);
  const lines = modes.flatMap((mode) => [mode.minLoad, mode.maxLoad, ...linesOf(mode)]);

  if (!isExact && !countsSwitches && isZero(unit.onCost) && lines.every((line) => isZero(line.constant))) {
    // Cycling within a step, any share of the size may be on: that is the whole convex hull.
    const shares = modes.map((mode) => hub.flow(`${labelOf(unit, mode)}.sizeOn`, steps));
    const label = `${unit.name}.sizeOnWithinSize`;
    for (const [step, share] of sumOf(shares).entries()) hub.rows.atMost([label, step], share, size.whole);
    hub.commitments.set(
      unit.name,
      shares.map((sizeOn) => ({ sizeOn })),
    );
    return hub.commitments.get(unit.name)!;
  }

  const labels = modes.map((mode) => labelOf(unit, mode));
  const states = labels.map((label) =>
    isExact ? hub.choose(label, steps) : hub.flow(`${label}.on`, steps, { upper: 1 }),
  );
  const on = sumOf(states);
  hub.countEach(hub.cost, on, steps, unit.onCost, hub.timeline.stepHours);
  if (countsSwitches) addSwitches(hub, unit, size, steps, on, { up, down });
  const products = states.map((state, index) => addProduct(hub, labels[index]!, size, steps, state));
  const sizeOn = sumOf(products.map((product) => product.sizeOn));
  for (let step = 0; unit.reverse && !isScheduled(on) && step < steps.count; step++) {
    hub.rows.atMost([`${unit.name}.oneMode`, step], on[step]!, 1);
    hub.rows.atMost([`${unit.name}.modesWithinSize`, step], sizeOn[step]!, size.whole);
  }
  hub.commitments.set(unit.name, products);
  return products;
}

function isScheduled(on: Flow): boolean {
  return on[0]!.columns.length === 0;
}

/** size × on, exact when `on` is 0 or 1 (McCormick). A unit with a least size cannot be on unless it is built. */
function addProduct(hub: Hub, name: string, size: Size, steps: Steps, on: Flow): Commitment {
  if (size.whole.columns.length === 0) return { on, sizeOn: on.map((isOn) => isOn.times(size.whole.constant)) };
  if (isScheduled(on)) return { on, sizeOn: on.map((isOn) => size.whole.times(isOn.constant)) };
  const sizeOn = hub.flow(`${name}.sizeOn`, steps);
  const [none, least, within, all] = ["NoneWhileOff", "AtLeast", "WithinSize", "AllWhileOn"].map(
    (row) => `${name}.sizeOn${row}`,
  );
  const onRows = sizeOn.map((product, step) => {
    const isOff = Linear.of(1).minus(on[step]!);
    const row = hub.rows.rowCount;
    hub.rows.atMost([none!, step], product, on[step]!.times(size.most));
    hub.rows.atLeast([least!, step], product, on[step]!.times(size.least));
    hub.rows.atMost([within!, step], product, size.whole.minus(isOff.times(size.existing)));
    hub.rows.atLeast([all!, step], product, size.whole.minus(isOff.times(size.most)));
    return row;
  });
  return { on, sizeOn, onRows };
}

/** start − stop = on − previous on. A unit is on after any of its last `up` starts, and off after `down` stops. */
function addSwitches(
  hub: Hub,
  unit: Running<Converter>,
  size: Size,
  steps: Steps,
  on: Flow,
  { up, down }: { up: number; down: number },
): void {
  const { name } = unit;
  const starts = hub.flow(`${name}.start`, steps, { upper: 1 });
  const stops = hub.flow(`${name}.stop`, steps, { upper: 1 });
  hub.countEach(hub.cost, starts, steps, unit.startCost);
  hub.countEach(hub.cost, stops, steps, unit.stopCost);
  if (unit.maxStarts !== undefined) {
    const budget = hub.totals.of(startsName(name));
    hub.countEach(budget, starts, steps, START_WEIGHT);
    budget.add(Linear.of(unit.maxStarts), -START_WEIGHT);
  }

  const wraps = unit.initiallyOn === undefined || !steps.isChronological;
  let before = Linear.zero;
  if (unit.initiallyOn) before = size.existing > 0 ? Linear.of(1) : size.isBuilt!;
  const latest = (events: Flow, step: number, count: number): Linear =>
    Linear.sum(
      Array.from(
        { length: wraps ? count : Math.min(count, step + 1) },
        (_, back) => events[previousStep(steps, step, back)]!,
      ),
    );

  on.forEach((isOn, step) => {
    const wasOn = step === 0 && !wraps ? before : on[previousStep(steps, step)]!;
    hub.rows.equal([`${name}.switch`, step], starts[step]!.minus(stops[step]!), isOn.minus(wasOn));
    if (up > 1) hub.rows.atMost([`${name}.minUp`, step], latest(starts, step, up), isOn);
    if (down > 1) hub.rows.atMost([`${name}.minDown`, step], latest(stops, step, down), Linear.of(1).minus(isOn));
  });
}
