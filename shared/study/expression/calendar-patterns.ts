import type { Profile } from "../../system/profile.ts";

/**
 * Follows the calendar through expressions, for the choice of typical days. A value's patterns are its largest parts that
 * vary by the calendar alone: all of `if(hour < 6, 0.1, 0.3)`, but only `hour < 6` in `if(hour < 6, spot, 0.3)`.
 */
export class CalendarPatterns {
  private readonly patterns = new WeakMap<Float64Array, readonly Float64Array[]>();

  /** Takes values for a reading of the calendar. */
  add(values: Float64Array): Float64Array {
    this.patterns.set(values, [values]);
    return values;
  }

  of(value: Profile): readonly Float64Array[] {
    return (typeof value !== "number" && this.patterns.get(value)) || [];
  }

  derive(result: Profile, operands: readonly Profile[]): void {
    const inherited = operands.flatMap((operand) => this.of(operand));
    if (typeof result === "number" || inherited.length === 0) return;
    const isPattern = operands.every((operand) => typeof operand === "number" || this.of(operand)[0] === operand);
    this.patterns.set(result, isPattern ? [result] : [...new Set(inherited)]);
  }
}
