import type { Design } from "../../solve/outcome.ts";
import type { ScenarioSummary } from "../records/summary.ts";

export type Designed = ScenarioSummary & Design;

/** A size under this is the solver's tolerance, not plant. */
export const BUILT = 1e-6;

/** The same for designs whose sizes agree to seven digits, and whose one-way lines run the same way. */
export function plantKey({ sizes, directions }: Pick<Design, "sizes" | "directions">): string {
  const built = Object.keys(sizes).filter((name) => sizes[name]! > BUILT);
  return JSON.stringify(built.sort().map((name) => [name, sizes[name]!.toPrecision(7), directions?.[name]?.from]));
}

/** Whether a design adds to what stood already. */
export function builds({ sizes, existing }: Designed, name: string): boolean {
  const before = existing?.[name] ?? 0;
  return (sizes[name] ?? 0) - before > BUILT * Math.max(1, before);
}
