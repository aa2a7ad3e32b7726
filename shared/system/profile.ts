import type { Evaluated, Formula } from "../schema/formula.ts";

/** One number for the whole horizon, or one for each step. */
export type Profile = Evaluated<Formula<true>>;

/** Arithmetic that has no finite answer, or an expression that cannot be read. */
export class ExpressionError extends Error {
  override readonly name = "ExpressionError";
}

export function finite(value: number): number {
  if (Number.isFinite(value)) return value;
  throw new ExpressionError(Number.isNaN(value) ? "the result is not a number (NaN)" : "the result is infinite");
}

/**
 * Applies an operation step by step. A NaN is caught where it arises, since `min` or `^ 0` could hide it later.
 * Steps in which `wanted` is 0 are left at 0.
 */
export function combine(
  a: Profile,
  b: Profile,
  operation: (a: number, b: number) => number,
  wanted: Profile = 1,
): Profile {
  if (typeof a === "number" && typeof b === "number") return isZero(wanted) ? 0 : finite(operation(a, b));
  const result = new Float64Array(typeof a === "number" ? (b as Float64Array).length : a.length);
  let step = 0;
  try {
    for (; step < result.length; step++) {
      if (valueAt(wanted, step) !== 0) result[step] = finite(operation(valueAt(a, step), valueAt(b, step)));
    }
  } catch (error) {
    throw new ExpressionError(`${(error as Error).message} in step ${step + 1}`);
  }
  return result;
}

export function valueAt(profile: Profile, step: number): number {
  return typeof profile === "number" ? profile : profile[step]!;
}

export function highest(profile: Profile): number {
  return typeof profile === "number" ? profile : profile.reduce((a, b) => Math.max(a, b));
}

export function lowest(profile: Profile): number {
  return typeof profile === "number" ? profile : profile.reduce((a, b) => Math.min(a, b));
}

/** The furthest that it gets from 0. */
export function magnitude(profile: Profile): number {
  return Math.max(highest(profile), -lowest(profile));
}

export function isZero(profile: Profile): boolean {
  return typeof profile === "number" ? profile === 0 : profile.every((value) => value === 0);
}

export function isSameProfile(a: Float64Array, b: Float64Array | undefined): boolean {
  return a === b || (a.length === b?.length && a.every((value, step) => value === b[step]));
}
