import { hasDesign } from "../../solve/outcome.ts";
import type { Robustness, ScenarioSummary } from "../records/summary.ts";
import type { Line } from "./cells.ts";
import { builds } from "./designs.ts";
import { ascending, percentile } from "./statistics.ts";

/** How often each technology is built, how large, and where along each axis that changes. */
export function robustnessOf(scenarios: readonly ScenarioSummary[], lines: readonly Line[]): Robustness {
  const designs = scenarios.filter(hasDesign);
  const names = new Set<string>();
  for (const { sizes } of designs) for (const name of Object.keys(sizes)) names.add(name);

  const technologies = [...names].map((name) => {
    const sorted = ascending(designs.map(({ sizes }) => sizes[name] ?? 0));
    const built = designs.filter((design) => builds(design, name)).length;
    return { name, built, min: sorted[0]!, median: percentile(sorted, 0.5), max: sorted.at(-1)! };
  });
  const thresholds = technologies.flatMap(({ name }) => lines.flatMap((line) => thresholdsOn(line, name)));
  return { designs: designs.length, technologies, thresholds };
}

/** A value with no design is passed over. With a sample, a technology counts as built where most designs build it. */
function thresholdsOn({ key, values, held, cells }: Line, technology: string): Robustness["thresholds"] {
  const states = cells.flatMap((cell, step) => {
    const designs = cell.filter(hasDesign);
    const built = designs.filter((design) => builds(design, technology)).length;
    return designs.length > 0 ? [{ value: values[step], isBuilt: 2 * built > designs.length }] : [];
  });
  return states.slice(1).flatMap(({ value, isBuilt }, step) => {
    const before = states[step]!;
    if (isBuilt === before.isBuilt) return [];
    return { technology, axis: key, change: isBuilt ? "enters" : "leaves", between: [before.value, value], ...held };
  });
}
