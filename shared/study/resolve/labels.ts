import type { WrittenScenario } from "../../schema/schema.ts";
import { atSite } from "../../system/system.ts";

export interface Description {
  readonly label?: string | undefined;
  readonly source?: string | undefined;
  readonly sizeUnit?: string | undefined;
}

export type Described = "technologies" | "carriers" | "sites" | keyof WrittenScenario["labels"];

/** A study's words for its reader. A technology is also under `NAME@SITE` where a site changes it. */
export type Labels = Readonly<Record<Described, ReadonlyMap<string, Description>>>;

/** The part of an entry that a result depends on. */
export function undescribed<T extends Description>(entry: T): T {
  const { label: _label, source: _source, sizeUnit: _sizeUnit, ...rest } = entry;
  return rest as T;
}

export function labelsIn(
  written: WrittenScenario,
  placements: readonly { name: string; site: string; changed?: Description | undefined }[],
): Labels {
  const described = (entries: Readonly<Record<string, Description>>): Map<string, Description> =>
    new Map(Object.entries(entries).map(([name, { label, source, sizeUnit }]) => [name, { label, source, sizeUnit }]));
  const labelled = (labels: Readonly<Record<string, string>>): Map<string, Description> =>
    new Map(Object.entries(labels).map(([name, label]) => [name, { label }]));
  const atSites = placements.flatMap(({ name, site, changed }) => (changed ? [[atSite(name, site), changed]] : []));
  return {
    technologies: described({ ...written.technologies, ...Object.fromEntries(atSites) }),
    carriers: described(written.carriers),
    sites: described(written.sites ?? {}),
    impacts: labelled(written.labels.impacts),
    parameters: labelled(written.labels.parameters),
    cases: labelled(written.labels.cases),
  };
}

/** The first's, and what only the second describes. A case may add a technology of its own. */
export function joinedLabels(first: Labels, second: Labels): Labels {
  const kinds = Object.keys(first) as Described[];
  return Object.fromEntries(kinds.map((kind) => [kind, new Map([...second[kind], ...first[kind]])])) as Record<
    Described,
    Map<string, Description>
  >;
}
