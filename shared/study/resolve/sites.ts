import type { Evaluated } from "../../schema/formula.ts";
import { type Finding, type Path, within } from "../../schema/problems.ts";
import type { WrittenScenario } from "../../schema/schema.ts";
import { parseSoundParts, unknownKeysOn } from "../../schema/strict.ts";
import { technologySchema } from "../../schema/technology-schema.ts";
import { holdsNaN, keysIn, merged, startsWith, type Tree, valueIn, without } from "../../schema/tree.ts";
import {
  atSite,
  type Carrier,
  carriersOf,
  type Equipment,
  type Mode,
  type Technology,
  type WrittenTechnology,
} from "../../system/system.ts";
import type { Scope } from "../expression/scope.ts";
import type { Layers } from "../file/layers.ts";
import { fromCatalogue, removalsUnder } from "./catalogue-use.ts";
import { danglingCarriers, nameChecker } from "./references.ts";
import { resolveTechnology } from "./technologies.ts";

export type WrittenSites = Evaluated<NonNullable<WrittenScenario["sites"]>>;

/** One entry of the catalogue at one site. */
export interface Placement {
  readonly site: string;
  readonly name: string;
  /** The entry with the site's own keys over it. Absent if the site changes nothing. */
  readonly changed?: WrittenTechnology | undefined;
}

export const pathOfPlacement = ({ site, name }: Placement): Path => ["sites", site, "technologies", name];

/** What stands where. An entry that is faulty already is left as it is, since each site would only echo the fault. */
export function readPlacements(sites: WrittenSites, layers: Layers, scope: Scope, findings: Finding[]): Placement[] {
  const known = nameChecker("technology", keysIn(layers.data, ["technologies"]), findings);
  const isSound = (name: string): boolean =>
    ![...findings, ...scope.findings].some(({ path }) => startsWith(path, ["technologies", name]));

  const change = (placement: Placement, keys: Tree): WrittenTechnology | undefined => {
    const path = pathOfPlacement(placement);
    // A null under a site has nothing below it in the files, so what it removes is the catalogue's key.
    const removals = removalsUnder(path, layers);
    if (Object.keys(keys).length + removals.length === 0) return undefined;
    const common = ["technologies", placement.name];
    const own = merged(removals.reduce(without, valueIn(layers.data, common)), keys);
    const faults: Finding[] = [];
    const entry = fromCatalogue(own, [...removalsUnder(common, layers), ...removals], layers.data, faults);
    const { value, findings: unsound } = parseSoundParts(technologySchema, entry);
    if (entry !== undefined) {
      faults.push(...unsound, ...removals.flatMap((removal) => unknownKeysOn(removal, technologySchema, own)));
    }
    findings.push(...within(path, faults));
    return value && scope.evaluate(value, path);
  };

  return Object.entries(sites).flatMap(([site, { technologies }]) => {
    const isList = Array.isArray(technologies);
    const names = isList ? technologies : Object.keys(technologies);
    return names.flatMap((name, index): Placement[] => {
      const path = ["sites", site, "technologies", isList ? index : name];
      if (!known(name, path, !isList)) return [];
      if (names.indexOf(name) < index) {
        findings.push({ path, message: `"${name}" is listed twice; a second unit needs its own name in technologies` });
        return [];
      }
      const keys = isList || !isSound(name) ? undefined : (technologies[name] ?? {});
      return [{ site, name, changed: keys && change({ site, name }, keys) }];
    });
  });
}

/** A catalogue's entry, and what is wrong across its keys. Paths start at the entry. */
export interface Entry {
  readonly plant: Equipment;
  readonly faults: readonly Finding[];
}

/**
 * Each placement as a technology of its own. A fault that the catalogue's entry has is reported there, and only if
 * some site keeps it: the catalogue may leave a `size.max` to the sites.
 */
export function resolvePlacements(
  placements: readonly Placement[],
  catalogue: ReadonlyMap<string, Entry>,
  { interestRate, data }: { interestRate: number; data: Tree },
  findings: Finding[],
): Equipment[] {
  return placements.flatMap((placement) => {
    const { site, name, changed } = placement;
    const entry = catalogue.get(name);
    if (!entry) return [];
    const path = pathOfPlacement(placement);
    const isSound = !holdsNaN(changed) && !findings.some((finding) => startsWith(finding.path, path));
    const faults = changed ? [] : [...entry.faults];
    const plant = changed ? resolveTechnology(name, changed, interestRate, faults) : entry.plant;
    const inherited = [...entry.faults, ...danglingCarriers(entry.plant, data)].map((fault) => JSON.stringify(fault));
    for (const fault of [...(isSound ? faults : []), ...danglingCarriers(plant, data)]) {
      findings.push(...within(inherited.includes(JSON.stringify(fault)) ? ["technologies", name] : path, [fault]));
    }
    return [movedTo(site, plant)];
  });
}

function movedTo(site: string, plant: Equipment): Equipment {
  const here = (name: string): string => atSite(name, site);
  const name = here(plant.name);
  if (plant.kind === "source") return { ...plant, name, output: here(plant.output) };
  if (plant.kind !== "converter") return { ...plant, name, carrier: here(plant.carrier) };
  const moved = <Each extends Mode>(mode: Each): Each => {
    const outputs = mode.outputs.map((output) => ({
      ...output,
      carrier: here(output.carrier),
      ...("of" in output && { of: here(output.of) }),
    }));
    const extras = Object.entries(mode.extraInputs ?? {}).map(([carrier, ratio]) => [here(carrier), ratio]);
    const extraInputs = mode.extraInputs && { extraInputs: Object.fromEntries(extras) };
    return { ...mode, input: here(mode.input), ratedOn: here(mode.ratedOn), outputs, ...extraInputs };
  };
  return { ...moved(plant), name, reverse: plant.reverse && moved(plant.reverse) };
}

/** One balance for each carrier at each site that has anything to do with it. */
export function carriersAtSites(
  carriers: readonly Carrier[],
  sites: WrittenSites,
  technologies: readonly (Technology | Equipment)[],
): Carrier[] {
  const used = new Set(
    technologies.flatMap((each) => (each.kind === "flexibleDemand" ? each.carrier : carriersOf(each))),
  );
  return Object.entries(sites).flatMap(([site, { grid, demand }]) =>
    carriers.flatMap(({ name: carrier, dump, unmetPrice, ...connection }): Carrier[] => {
      const name = atSite(carrier, site);
      const [isDemanded, isConnected] = [Object.hasOwn(demand, carrier), grid.includes(carrier)];
      if (!isDemanded && !isConnected && !used.has(name)) return [];
      return [
        { ...(isConnected && connection), name, site, dump, demand: isDemanded ? demand[carrier]! : 0, unmetPrice },
      ];
    }),
  );
}

/** Carriers that no site can name, and demand that belongs to none. */
export function siteFaults(sites: WrittenSites, data: Tree): Finding[] {
  const findings: Finding[] = [];
  const carriers = keysIn(data, ["carriers"]);
  const known = nameChecker("carrier", carriers, findings);
  for (const [site, { grid, demand }] of Object.entries(sites)) {
    for (const [index, carrier] of grid.entries()) known(carrier, ["sites", site, "grid", index]);
    for (const carrier of Object.keys(demand)) known(carrier, ["sites", site, "demand", carrier], true);
  }
  for (const carrier of carriers) {
    const path = ["carriers", carrier, "demand"];
    if ((valueIn(data, path) ?? 0) === 0) continue;
    const message = `with sites, a demand belongs to one of them: write demand: { ${carrier}: … } there`;
    findings.push({ path, atKey: true, message });
  }
  if (keysIn(data, ["sites"]).length === 0) findings.push({ path: ["sites"], message: "needs a site" });
  return findings;
}
