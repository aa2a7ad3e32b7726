import { INFINITY } from "../../milp/program.ts";
import type { FlexibleDemand } from "../../system/system.ts";
import { previousStep } from "../../time/timeline.ts";
import type { Hub } from "../hub.ts";

/**
 * backlog = previous backlog + demand − drawn, in kW for a step. It is at most what fell due in the last `later` steps,
 * and at least minus what falls due in the next `earlier`. Served in turn, each step's demand is then within its hours.
 */
export function addFlexibleDemand(hub: Hub, flexible: FlexibleDemand): void {
  const { name, carrier } = flexible;
  const { steps, timeline } = hub;
  const length = steps.periodLength;
  const stepsOf = (hours: number): number => Math.min(Math.floor(hours / timeline.stepHours + 1e-9), length);
  const [earlier, later] = [stepsOf(flexible.earlierHours), stepsOf(flexible.laterHours)];
  const [demand, maxPower] = [steps.sample(flexible.demand), steps.sample(flexible.maxPower ?? INFINITY)];
  const dueUpTo = windowSums(steps.count, length, demand);
  const [drawnLabel, backlogLabel, shortLabel, row] = ["drawn", "backlog", "short", "carryOver"].map(
    (part) => `${name}.${part}`,
  );

  hub.as({ name, role: "technology" }, () => {
    const all = [...Array(steps.count).keys()];
    const drawn = all.map((step) => hub.column([drawnLabel!, step], step, { upper: maxPower(step) }));
    const backlog = all.map((step) =>
      hub.column([backlogLabel!, step], step, {
        lower: -dueUpTo(step, earlier, earlier),
        upper: dueUpTo(step, 0, later),
      }),
    );
    for (const step of all) {
      const weight = timeline.stepHours * steps.occurrences(step);
      const breach = { rule: name, carrier, unit: hub.scale.power, weight, when: () => steps.describe(step) };
      const served = demand(step) > 0 ? drawn[step]!.plus(hub.breach([shortLabel!, step], step, breach)) : drawn[step]!;
      hub.rows.equal([row!, step], backlog[step]!.plus(served), backlog[previousStep(steps, step)]!.plus(demand(step)));
    }
    hub.balance(carrier).take(name, drawn);
  });
}

/** The sum over the `width` steps that end `ahead` steps after a step, wrapping round within its period. */
function windowSums(
  count: number,
  length: number,
  at: (step: number) => number,
): (step: number, ahead: number, width: number) => number {
  const totals = Array.from({ length: count / length }, (_, period) => {
    const running = new Float64Array(3 * length + 1);
    for (let place = 0; place < 3 * length; place++)
      running[place + 1] = running[place]! + at(period * length + (place % length));
    return running;
  });
  return (step, ahead, width) => {
    const [running, end] = [totals[Math.floor(step / length)]!, length + (step % length) + ahead + 1];
    return running[end]! - running[end - width]!;
  };
}
