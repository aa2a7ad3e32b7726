import { Linear } from "../../milp/linear.ts";
import { INFINITY } from "../../milp/program.ts";
import { previousStep } from "../../time/timeline.ts";
import type { Flow } from "../balance.ts";
import type { Size } from "../design.ts";
import type { Unit } from "./commitment.ts";

/** A ramp of more sizes in a step than this stands for no limit. */
const NO_RAMP = 1e6;

/**
 * The rated flow rises by at most Δ × (ramp × the size that was on + start ramp × the size that was off), and falls
 * likewise. Where the two ramps are the same, that is Δ × ramp × size.
 */
export function addRamps({ hub, converter, steps, sizeOn, on }: Unit, rated: Flow, size: Size): void {
  const { rampPerHour, startRampPerHour = rampPerHour, stopRampPerHour = rampPerHour, maxLoad } = converter;
  if ((startRampPerHour ?? stopRampPerHour) === undefined) return;
  const [running, starting, stopping] = [rampPerHour, startRampPerHour, stopRampPerHour].map((profile = INFINITY) => {
    const perHour = steps.sample(profile);
    return (step: number): number => perHour(step) * hub.timeline.stepHours;
  });
  const [fullShare, fullKw] = [steps.sample(maxLoad.perSize), steps.sample(maxLoad.constant)];
  const initiallyOn = steps.isChronological ? converter.initiallyOn : undefined;

  /** From the step `low` to the step `high`. Before the first step of a unit that begins off, there is no `low`. */
  const hold = (row: string, step: number, high: number, low: number | undefined, switching: number): void => {
    const ramp = running!(step);
    if (Math.min(ramp, switching) > NO_RAMP) return;
    const atLow = (flow: Flow | undefined): Linear => (low !== undefined && flow?.[low]) || Linear.zero;
    const [lowOn, rise] = [atLow(sizeOn), rated[high]!.minus(atLow(rated))];
    // With no ramp of its own, a change is held only by the full load.
    const full = (share: Linear, isOn: Linear): Linear =>
      share.times(fullShare(high)).plus(isOn.times(Math.max(0, fullKw(high))));
    const whileOn = ramp > NO_RAMP ? full(lowOn, atLow(on)) : lowOn.times(ramp);
    const lowOff = size.whole.minus(lowOn);
    const fromOff = switching > NO_RAMP ? full(lowOff, Linear.of(1).minus(atLow(on))) : lowOff.times(switching);
    hub.rows.atMost(
      [`${converter.name}.${row}`, step],
      rise,
      ramp === switching ? size.whole.times(ramp) : whileOn.plus(fromOff),
    );
  };
  for (let step = initiallyOn ? 1 : 0; step < steps.count; step++) {
    const before = step === 0 && initiallyOn === false ? undefined : previousStep(steps, step);
    hold("rampUp", step, step, before, starting!(step));
    if (before !== undefined) hold("rampDown", step, before, step, stopping!(step));
  }
}
