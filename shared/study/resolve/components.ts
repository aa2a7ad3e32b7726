import { type Finding, within } from "../../schema/problems.ts";
import { holdsNaN, startsWith, type Tree, valueIn } from "../../schema/tree.ts";
import type { Carrier, Equipment, Plant, Site, System, WrittenTechnology } from "../../system/system.ts";
import { danglingCarriers } from "./references.ts";
import { carriersAtSites, type Entry, type Placement, resolvePlacements, siteFaults } from "./sites.ts";
import { type Layout, resolveLines } from "./streets.ts";
import { tariffFaults } from "./tariffs.ts";
import { resolveTechnology } from "./technologies.ts";

export interface WrittenParts {
  readonly carriers: readonly Carrier[];
  readonly technologies: Readonly<Record<string, WrittenTechnology>>;
  /** Absent in a study of one site. */
  readonly layout: Layout | undefined;
  readonly placements: readonly Placement[];
  readonly interestRate: number;
  readonly data: Tree;
}

/** What the model is made of. Sites are flattened here: each has its own carriers and technologies. */
export function resolveComponents(
  written: WrittenParts,
  findings: Finding[],
): Pick<System, "carriers" | "technologies" | "sites"> & { catalogue: Plant[] } {
  const { carriers, layout, interestRate, data } = written;
  const entries = new Map<string, Entry>();
  for (const [name, entry] of Object.entries(written.technologies)) {
    const path = ["technologies", name];
    // An entry that is faulty already gets no check across its keys, which would only echo that fault.
    const isSound = !holdsNaN(entry) && !findings.some((finding) => startsWith(finding.path, path));
    const faults: Finding[] = [];
    const plant = resolveTechnology(name, entry, interestRate, isSound ? faults : []);
    entries.set(name, { plant, faults });
    findings.push(...within(path, [...(layout ? [] : faults), ...danglingCarriers(plant, data)]));
  }
  const equipment = [...entries.values()].map(({ plant }) => plant);
  const catalogue = equipment.filter((each) => each.kind !== "flexibleDemand");
  findings.push(...carriers.flatMap((carrier) => within(["carriers", carrier.name, "import"], tariffFaults(carrier))));

  if (!layout) {
    for (const key of valueIn(data, ["sites"]) === undefined ? ["streets", "networks"] : []) {
      if (valueIn(data, [key]) !== undefined) findings.push({ path: [key], atKey: true, message: "need sites" });
    }
    return { carriers: withFlexibleDemands(carriers, equipment), technologies: catalogue, catalogue };
  }

  findings.push(...siteFaults(layout.sites, data));
  const placed = resolvePlacements(written.placements, entries, written, findings);
  const lines = resolveLines(layout, interestRate, data, findings);
  const technologies = [...placed.filter((each) => each.kind !== "flexibleDemand"), ...lines];
  const sites = Object.entries(layout.sites).map(([name, { at }]): Site => ({ name, at: at && [at[0]!, at[1]!] }));
  const atSites = carriersAtSites(carriers, layout.sites, [...placed, ...lines]);
  return { carriers: withFlexibleDemands(atSites, placed), technologies, sites, catalogue };
}

function withFlexibleDemands(carriers: readonly Carrier[], equipment: readonly Equipment[]): Carrier[] {
  const demands = equipment.filter((each) => each.kind === "flexibleDemand");
  return carriers.map((carrier) => {
    const flexible = demands.filter((demand) => demand.carrier === carrier.name);
    return flexible.length > 0 ? { ...carrier, flexible } : carrier;
  });
}
