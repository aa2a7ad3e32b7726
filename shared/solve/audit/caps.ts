import { TOLERANCE } from "../../milp/program.ts";
import type { Model } from "../../model/model.ts";
import { scaleOf } from "../../system/scale.ts";
import type { System } from "../../system/system.ts";
import { type Design, figure, totalOf } from "../outcome.ts";

/**
 * Holds a design to the study's caps and limits in the study's own units, each to a millionth of its terms. So nothing
 * that rescaling or the solver's absolute tolerances let through is reported as an answer.
 */
export function breachInStudyUnits(
  study: System,
  design: Design,
  model: Model,
  values: Float64Array,
): string | undefined {
  const scale = scaleOf(model.system);
  for (const [name, cap] of Object.entries(study.objective.caps)) {
    const { columns, coefficients } = model.totals.get(name)!;
    let [gross, leastRate] = [0, 1];
    coefficients.forEach((rate, term) => {
      gross += Math.abs(rate * values[columns[term]!]!);
      if (rate !== 0) leastRate = Math.min(leastRate, 100 * Math.abs(rate));
    });
    // Under a cap of 0, the flows' own rounding is all that there is to measure by.
    const allowed = TOLERANCE * Math.max(Math.abs(cap), scale.total(name) * Math.max(gross, cap === 0 ? 1 : leastRate));
    const total = totalOf(design, name);
    if (total > cap + allowed) return `${name} is ${figure(total)}, above its cap of ${figure(cap)}`;
  }
  for (const { name, sizes, built, min = Number.NEGATIVE_INFINITY, max = Number.POSITIVE_INFINITY } of study.limits) {
    const terms = [
      ...Object.entries(sizes).map(([unit, factor]) => factor * design.sizes[unit]!),
      ...Object.entries(built).map(([unit, factor]) => factor * model.sizes.get(unit)!.isBuilt!.valueIn(values)),
    ];
    const sum = terms.reduce((a, b) => a + b, 0);
    const allowed = TOLERANCE * terms.reduce((gross, term) => gross + Math.abs(term), scale.limit(name));
    if (sum < min - allowed || sum > max + allowed) return `the limit ${name} is broken, at ${figure(sum)}`;
  }
  return undefined;
}
