import { joinedLabels } from "../study/resolve/labels.ts";
import type { Resolved } from "../study/resolve/resolve.ts";
import type { Study } from "../study/study.ts";
import { type Technology, withoutSite } from "../system/system.ts";

/** What to write beside a figure. Empty where the study does not say, and nothing can be assumed. */
export interface UnitLabels {
  of(kind: "cost" | "impacts" | "parameters", name?: string): string;
  ofSize(technology: string): string;
}

export function unitLabels(
  { units, labels }: Pick<Resolved, "units" | "labels">,
  technologies: readonly Technology[],
): UnitLabels {
  const labelIn = (labels: Readonly<Record<string, string>>, name: string): string | undefined =>
    Object.hasOwn(labels, name) ? labels[name] : undefined;
  return {
    of: (kind, name = "") =>
      (kind === "cost" ? units.cost : labelIn(units[kind], name)) ?? (kind === "impacts" && name === "co2" ? "kg" : ""),
    ofSize(name) {
      const technology = technologies.find((each) => each.name === name);
      if (technology?.kind === "line") return "kW";
      const entry = labels.technologies.get(name) ?? labels.technologies.get(withoutSite(name));
      // A study's own units win over an entry's, which may have come from elsewhere.
      const label = labelIn(units.sizes, withoutSite(name)) ?? entry?.sizeUnit;
      if (label !== undefined || !technology) return label ?? "";
      if (technology.kind === "storage") return "kWh";
      return technology.kind === "converter" || technology.yield === 1 ? "kW" : "units";
    },
  };
}

/** For a study's first scenarios, of which a case or an axis may give each its own technologies. */
export async function labelsOfFirst(study: Study, scenarios: number): Promise<UnitLabels> {
  const all = [await study.resolve(0)];
  const combinations = Math.min(study.combinations, Math.ceil(scenarios / (study.pareto?.points ?? 1)));
  for (let index = 1; index < combinations; index++) all.push(await study.resolve(index));
  const labels = all.map((each) => each.labels).reduce(joinedLabels);
  return unitLabels(
    { units: all[0]!.units, labels },
    all.flatMap(({ system }) => system.technologies),
  );
}
