import { type Design, hasDesign } from "../solve/outcome.ts";
import type { Study } from "../study/study.ts";
import type { ScenarioSummary, Sensitivity } from "./summary.ts";

/** With more lines than this along an axis, only those through the middle of the other axes are given. */
const MAX_LINES = 500;

/** For each grid axis, how cost, impacts and sizes move along it while everything else is held. */
export function gridSensitivity(
  { axes, pareto }: Pick<Study, "axes" | "pareto">,
  scenarios: readonly ScenarioSummary[],
): Sensitivity[] {
  // Scenarios are listed with the last axis changing fastest, so a step along an axis is a fixed stride.
  const strides = axes.map((_, axis) =>
    axes.slice(axis + 1).reduce((stride, { values }) => stride * values.length, pareto?.points ?? 1),
  );
  const position = (index: number, axis: number): number =>
    Math.floor(index / strides[axis]!) % axes[axis]!.values.length;

  return axes.flatMap(({ key, values }, axis) => {
    if (values.length < 2) return [];
    const isCentral = (index: number): boolean =>
      axes.every((other, at) => at === axis || position(index, at) === Math.floor((other.values.length - 1) / 2));
    const takesAll = scenarios.length / values.length <= MAX_LINES;
    return scenarios.flatMap((first, index) => {
      if (position(index, axis) !== 0 || !(takesAll || isCentral(index))) return [];
      const line = values
        .map((_, step) => scenarios[index + step * strides[axis]!]!)
        .map((scenario) => (hasDesign(scenario) ? figuresOf(scenario) : undefined));
      const { [key]: _swept, ...parameters } = first.parameters;
      return [...new Set(line.flatMap((figures) => [...(figures?.keys() ?? [])]))].map(
        (of): Sensitivity => ({
          method: "grid",
          of,
          ...(first.case !== undefined && { case: first.case }),
          parameters,
          ...(first.point !== undefined && { point: first.point }),
          inputs: {
            [key]: trend(
              values,
              line.map((figures) => figures?.get(of) ?? null),
            ),
          },
        }),
      );
    });
  });
}

function figuresOf({ cost, impacts, sizes }: Design): Map<string, number> {
  const prefixed = (prefix: string, figures: Record<string, number>): [string, number][] =>
    Object.entries(figures).map(([name, value]) => [`${prefix}.${name}`, value]);
  return new Map([["cost", cost], ...prefixed("impacts", impacts), ...prefixed("sizes", sizes)]);
}

function trend(values: readonly unknown[], results: (number | null)[]): Sensitivity["inputs"][string] {
  const known = results.flatMap((result, step) => (result === null ? [] : [{ at: values[step], result }]));
  if (known.length < 2) return { values: [...values], results, swing: null, slope: null };
  const [first, last] = [known[0]!, known.at(-1)!];
  const sorted = known.map(({ result }) => result).sort((a, b) => a - b);
  const run = typeof first.at === "number" && typeof last.at === "number" ? last.at - first.at : 0;
  return {
    values: [...values],
    results,
    swing: sorted.at(-1)! - sorted[0]!,
    slope: run === 0 ? null : (last.result - first.result) / run,
  };
}
