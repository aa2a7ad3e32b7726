import { type Profile, valueAt } from "../system/profile.ts";
import { type DayGroups, typicalValues } from "./clustering.ts";
import { dayGroupsOf, type SeededDemands } from "./day-groups.ts";
import { periodCounts, stepsPerDay } from "./horizon.ts";

/** A run of modelled steps, made of periods of equal length that each wrap round. */
export interface Steps {
  readonly count: number;
  readonly periodLength: number;
  /** Whether this is the horizon itself, in its real order. */
  readonly isChronological: boolean;
  /** How often a step occurs in a year. */
  occurrences(step: number): number;
  /** A profile's value in each of these steps. */
  sample(profile: Profile): (step: number) => number;
  /** A step in the user's words. */
  describe(step: number): string;
}

/** How a few modelled steps stand for a year. Components ask it, and so need not know the time mode. */
export interface Timeline {
  readonly stepHours: number;
  /** Where carriers balance. */
  readonly steps: Steps;
  /** Where on/off units run. Only in hybrid mode do these differ from `steps`. */
  readonly switching: Steps;
  switchingStep(step: number): number;
  /** The sequence of periods through which stores carry their level. Without it, each period closes on itself. */
  readonly order: readonly number[] | undefined;
  /** The real order of the periods in `switching`, where it is known. */
  readonly sequence: readonly number[] | undefined;
  readonly dayGroups: DayGroups | undefined;
}

export function previousStep({ periodLength }: Steps, step: number, back = 1): number {
  const position = step % periodLength;
  return step - position + ((position - back + periodLength) % periodLength);
}

export function makeTimeline(system: SeededDemands): Timeline {
  const { time } = system;
  const plain = (steps: Steps, order?: number[], dayGroups?: DayGroups): Timeline => ({
    stepHours: time.stepHours,
    steps,
    switching: steps,
    switchingStep: (step) => step,
    order,
    sequence: order,
    dayGroups,
  });
  if (time.typicalPeriods) {
    const { steps: periodLength, order } = time.typicalPeriods;
    const counts = periodCounts(time);
    // A weight of 0 keeps a period as a design condition; one that an order never names does not occur at all.
    const periods = [...counts.keys()].filter((period) => !order || counts[period]! > 0);
    const periodOf = (step: number): number => periods[Math.floor(step / periodLength)]!;
    const steps: Steps = {
      count: periods.length * periodLength,
      periodLength,
      isChronological: false,
      occurrences: (step) => time.weight * counts[periodOf(step)]!,
      sample: (profile) => (step) => valueAt(profile, periodOf(step) * periodLength + (step % periodLength)),
      describe: (step) => `step ${(step % periodLength) + 1} of period ${periodOf(step)}`,
    };
    return plain(
      steps,
      order?.map((period) => periods.indexOf(period)),
    );
  }

  const horizon: Steps = {
    count: time.steps,
    periodLength: time.steps,
    isChronological: true,
    occurrences: () => time.weight,
    sample: (profile) => (step) => valueAt(profile, step),
    describe(step) {
      const hours = step * time.stepHours;
      const when = time.steps * time.stepHours > 24 ? ` (day ${Math.floor(hours / 24) + 1}, ${clock(hours % 24)})` : "";
      return `step ${step + 1}${when}`;
    },
  };
  if (!time.typicalDays) return plain(horizon);

  const length = stepsPerDay(time);
  const groups = dayGroupsOf(system);
  const order = new Array<number>(time.steps / length);
  for (const [typical, days] of groups.entries()) for (const day of days) order[day] = typical;
  const typical: Steps = {
    count: groups.length * length,
    periodLength: length,
    isChronological: false,
    occurrences: (step) => time.weight * groups[Math.floor(step / length)]!.length,
    sample(profile) {
      const values = typeof profile === "number" ? profile : typicalValues(profile, groups, length);
      return (step) => valueAt(values, step);
    },
    describe(step) {
      const [first, ...others] = groups[Math.floor(step / length)]!;
      const alike = others.length > 0 ? ` and ${others.length} like it` : "";
      return `the step at ${clock((step % length) * time.stepHours)} on day ${first! + 1}${alike}`;
    },
  };
  const { mode } = time.typicalDays;
  if (mode !== "hybrid") return { ...plain(typical, mode === "linked" ? order : undefined, groups), sequence: order };
  return {
    ...plain(horizon, undefined, groups),
    sequence: order,
    switching: typical,
    switchingStep: (step) => order[Math.floor(step / length)]! * length + (step % length),
  };
}

function clock(hours: number): string {
  const minutes = Math.round(hours * 60);
  return `${`${Math.floor(minutes / 60)}`.padStart(2, "0")}:${`${minutes % 60}`.padStart(2, "0")}`;
}
