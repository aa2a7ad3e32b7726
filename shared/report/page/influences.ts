import type { SampleSensitivity } from "../../sweep/records/summary.ts";

export interface Influence {
  readonly name: string;
  /** The total index, μ* or the rank correlation. */
  readonly strength: number;
  readonly interval: readonly [number, number] | null;
  readonly withinGap: boolean;
}

/** A sample's inputs, strongest first. Empty if its figures are withheld. */
export function influencesIn(entry: SampleSensitivity): Influence[] {
  const all = Object.entries<SampleSensitivity["inputs"][string]>(entry.inputs).flatMap(([name, figures]) => {
    const [strength, interval] =
      "total" in figures
        ? [figures.total, figures.totalInterval]
        : "muStar" in figures
          ? [figures.muStar, figures.muStarInterval]
          : [figures.correlation, figures.correlationInterval];
    return strength === null ? [] : [{ name, strength, interval, withinGap: figures.withinGap === true }];
  });
  const weight = ({ strength }: Influence): number => (entry.method === "lhs" ? Math.abs(strength) : strength);
  return all.sort((a, b) => weight(b) - weight(a));
}
