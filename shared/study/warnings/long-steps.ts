import type { Finding } from "../../schema/problems.ts";
import type { Time } from "../../system/system.ts";
import type { Scope } from "../expression/scope.ts";

/** A mean may be off by this share without a warning. */
const NOTICEABLE = 0.01;
const MOST_SAMPLES = 24;

/**
 * A step takes the calendar at its start, so a step of several hours can miss the dear ones.
 * `later` gives a scope whose calendar is read so many hours into each step.
 */
export function calendarWithinSteps({ stepHours }: Time, scope: Scope, later: (hours: number) => Scope): Finding[] {
  if (stepHours <= 1 || scope.calendarFormulas.length === 0) return [];
  const samples = Math.min(Math.ceil(stepHours), MOST_SAMPLES);
  const scopes = Array.from({ length: samples }, (_, sample) => later(Math.floor((sample * stepHours) / samples)));
  return scope.calendarFormulas.flatMap(({ formula, path }) => {
    const means = scopes.map((each) => {
      const values = each.evaluate(formula, path);
      return typeof values === "number" ? values : values.reduce((a, b) => a + b) / values.length;
    });
    const [atStarts, overall] = [means[0]!, means.reduce((a, b) => a + b) / samples];
    if (!(Math.abs(atStarts - overall) > NOTICEABLE * Math.abs(overall))) return [];
    const [modelled, real] = [atStarts, overall].map((mean) => Number(mean.toPrecision(4)));
    const message =
      `reads the calendar as each step of ${stepHours} h starts, which gives a mean of ${modelled} where all hours ` +
      `give ${real}. Lower time.stepHours`;
    return [{ path, message }];
  });
}
