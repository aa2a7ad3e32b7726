import { Linear } from "../../milp/linear.ts";
import type { DesignLimit, DesignTerms } from "../../system/system.ts";
import type { DesignColumns, DesignHub } from "../design.ts";

/** The part of a limit's sum that is over sizes, what is built and the money up front. */
export function designSum(
  { sizes: bySize, built, investment = 0, spenders }: DesignTerms,
  { sizes }: DesignColumns,
): Linear {
  return Linear.sum([
    ...Object.entries(bySize).map(([name, coefficient]) => sizes.get(name)!.whole.times(coefficient)),
    ...Object.entries(built).map(([name, coefficient]) => sizes.get(name)!.isBuilt!.times(coefficient)),
    ...(spenders ?? [...sizes.keys()]).map((name) => sizes.get(name)!.invested.times(investment)),
  ]);
}

/** min ≤ that sum ≤ max. */
export function addDesignLimit(design: DesignHub, limit: DesignLimit): void {
  const { rows } = design;
  const [sum, first] = [designSum(limit, design), rows.rowCount];
  if (limit.min !== undefined) rows.atLeast(`${limit.name}.min`, sum, limit.min);
  if (limit.max !== undefined) rows.atMost(`${limit.name}.max`, sum, limit.max);
  design.limitRows.set(
    limit.name,
    Array.from({ length: rows.rowCount - first }, (_, index) => first + index),
  );
}
