// What `sweep.alternatives` and `sweep.breakEven` ask, and what they cannot be asked of.
import { didYouMean, type Finding, type Path } from "../schema/problems.ts";
import { type System, type Technology, withoutSite } from "../system/system.ts";

export interface Alternatives {
  readonly within: number;
  readonly of?: readonly string[] | undefined;
}

export interface BreakEven {
  readonly parameter: string;
  readonly between: readonly number[];
  readonly builds: string;
}

export interface Questions {
  readonly alternatives: Alternatives | undefined;
  readonly breakEven: BreakEven | undefined;
}

/** With sites, a plain name means that technology at every site, and `pv@roof` the one. */
export function plantNamed({ technologies }: System, name: string): Technology[] {
  return technologies.filter((each) => each.kind !== "line" && [each.name, withoutSite(each.name)].includes(name));
}

/** The names whose ranges are asked for. By default, that is all that may be built, but for lines. */
export function rangedIn(system: System, { of }: Alternatives): string[] {
  const sized = system.technologies.filter(({ sizing }) => sizing.segments.length > 0);
  return [...new Set(of ?? sized.map(({ name }) => withoutSite(name)))].filter(
    (name) => plantNamed(system, name).length > 0,
  );
}

/** `isFront` says that the combination's first scenario minimises cost whatever its objective. */
export function questionFaults(system: System, { alternatives, breakEven }: Questions, isFront: boolean): Finding[] {
  const findings = (alternatives?.of ?? []).flatMap((name, index) =>
    nameFaults(system, name, ["sweep", "alternatives", "of", index]),
  );
  if ((alternatives || breakEven) && system.time.typicalDays?.refine) {
    const asked = alternatives ? "sweep.alternatives" : "sweep.breakEven";
    const message = `${asked} compares costs on typical days, and a refined design's is the real year's; use check in its place, or no typical days`;
    findings.push({ path: ["time", "typicalDays", "refine"], message });
  }
  if (!breakEven) return findings;
  findings.push(...nameFaults(system, breakEven.builds, ["sweep", "breakEven", "builds"]));
  if (!isFront && system.objective.minimize !== "cost") {
    const message = "sweep.breakEven compares costs, so each scenario must minimise cost; cap the impact instead";
    findings.push({ path: ["objective", "minimize"], message });
  }
  return findings;
}

/** Whether the plant can be built at either end of the break-even's range. */
export function buildableFaults(ends: readonly System[], { builds }: BreakEven): Finding[] {
  if (ends.some((system) => plantNamed(system, builds).some(({ sizing }) => sizing.segments.length > 0))) return [];
  const message = `${builds} has a fixed size, so nothing of it can be built; give it a size.max and an investment`;
  return [{ path: ["sweep", "breakEven", "builds"], message }];
}

function nameFaults(system: System, name: string, path: Path): Finding[] {
  if (plantNamed(system, name).length > 0) return [];
  const { technologies, carriers } = system;
  const names = technologies.flatMap((each) => (each.kind === "line" ? [] : [withoutSite(each.name), each.name]));
  const isNamed = (other: { readonly name: string }): boolean => [other.name, withoutSite(other.name)].includes(name);
  let message = `there is no technology "${name}"${didYouMean(name, [...new Set(names)])}`;
  if (technologies.some(isNamed))
    message = `${name} is a line, whose size is kept to what can flow through it; name plant instead`;
  else if (carriers.some(({ flexible = [] }) => flexible.some(isNamed)))
    message = `${name} is a flexible demand, which has no size`;
  return [{ path, message }];
}
