import type { Study } from "../study/study.ts";
import { type Technology, type Units, withoutSite } from "../system/system.ts";

/** What to write beside a figure. Empty where the study does not say, and nothing can be assumed. */
export interface UnitLabels {
  of(kind: "cost" | "impacts" | "parameters", name?: string): string;
  ofSize(technology: string): string;
}

export function unitLabels(units: Units, technologies: readonly Technology[]): UnitLabels {
  const labelIn = (labels: Readonly<Record<string, string>>, name: string): string | undefined =>
    Object.hasOwn(labels, name) ? labels[name] : undefined;
  return {
    of: (kind, name = "") =>
      (kind === "cost" ? units.cost : labelIn(units[kind], name)) ?? (kind === "impacts" && name === "co2" ? "kg" : ""),
    ofSize(name) {
      const technology = technologies.find((each) => each.name === name);
      if (technology?.kind === "line") return "kW";
      const label = labelIn(units.sizes, withoutSite(name));
      if (label !== undefined || !technology) return label ?? "";
      if (technology.kind === "storage") return "kWh";
      return technology.kind === "converter" || technology.yield === 1 ? "kW" : "units";
    },
  };
}

/** For a study's first scenarios, of which a case or an axis may give each its own technologies. */
export async function labelsOfFirst(study: Study, scenarios: number): Promise<UnitLabels> {
  const { units, system } = await study.resolve(0);
  const technologies = [...system.technologies];
  const combinations = Math.min(study.combinations, Math.ceil(scenarios / (study.pareto?.points ?? 1)));
  for (let index = 1; index < combinations; index++)
    technologies.push(...(await study.resolve(index)).system.technologies);
  return unitLabels(units, technologies);
}
