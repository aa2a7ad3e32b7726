// What the calendar adds to the choice of typical days. A bill is a sum of price × demand, so a typical day that mixes
// dear and busy weekdays with cheap and quiet weekends gets it wrong, although it keeps the mean of each.
import { highest, isSameProfile, lowest } from "../system/profile.ts";

/** Against 1 for a series. */
const PATTERN_WEIGHT = 2;
/** Further than any series can set two days apart. */
const KIND_DISTANCE = 1000;

/** Each pattern that differs between days, once, and from 0 to 1, so that sweeping a two-rate tariff moves no day. */
export function distinctPatterns(patterns: readonly Float64Array[], stepsPerDay: number): Float64Array[] {
  const distinct: Float64Array[] = [];
  for (const pattern of new Set(patterns)) {
    if (pattern.every((value, step) => value === pattern[step % stepsPerDay])) continue;
    const [low, high] = [lowest(pattern), highest(pattern)];
    const scaled = pattern.map((value) => (value - low) / (high - low));
    if (!distinct.some((other) => isSameProfile(other, scaled))) distinct.push(scaled);
  }
  return distinct;
}

/**
 * Further coordinates for each of these days, which `count` typical days are to stand for. Days are of one kind if the
 * patterns are the same on them. Kinds are never mixed while that leaves half of the typical days for the series.
 */
export function calendarCoordinates(
  patterns: readonly Float64Array[],
  days: readonly number[],
  stepsPerDay: number,
  count: number,
): number[][] {
  const shapes = days.map((day) =>
    patterns.flatMap((pattern) => [...pattern.subarray(day * stepsPerDay, (day + 1) * stepsPerDay)]),
  );
  const kindOf = shapes.map(String);
  const kinds = [...new Set(kindOf)];
  if (kinds.length === 1 || kinds.length > Math.ceil(count / 2)) {
    return shapes.map((shape) => shape.map((value) => PATTERN_WEIGHT * value));
  }
  return kindOf.map((own) => kinds.map((kind) => (kind === own ? KIND_DISTANCE : 0)));
}
