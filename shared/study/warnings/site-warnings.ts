import { type Finding, type Path, within } from "../../schema/problems.ts";
import { lowest } from "../../system/profile.ts";
import { atSite, givenBy, type Line, modesOf, type System } from "../../system/system.ts";
import { type Placement, pathOfPlacement } from "../resolve/sites.ts";
import type { Layout } from "../resolve/streets.ts";
import { demandWarnings, technologyWarnings } from "./warnings.ts";

/** What is allowed but is more likely a slip than meant. `catalogue` is the study as it would be with no sites. */
export function siteWarnings(
  system: System,
  catalogue: System,
  { sites, streets, networks }: Layout,
  placements: readonly Placement[],
): Finding[] {
  const warnings: Finding[] = [];
  const lines = system.technologies.filter((technology) => technology.kind === "line");
  const supplied = suppliedCarriers(system, lines);
  const technologies = new Map(system.technologies.map((technology) => [technology.name, technology]));

  for (const placement of placements) {
    const plant = technologies.get(atSite(placement.name, placement.site));
    if (!plant) continue;
    const entry = catalogue.technologies.find(({ name }) => name === placement.name)!;
    const known = technologyWarnings(entry, system).map(({ message }) => message);
    const own = technologyWarnings(plant, system).filter(({ message }) => !known.includes(message));
    if (plant.kind === "converter" && !modesOf(plant).some(({ input }) => supplied.has(input))) {
      own.push({ path: [], message: `can never run, since no grid, plant or line gives ${plant.input}` });
    }
    warnings.push(...within(pathOfPlacement(placement), own));
  }
  for (const { name } of catalogue.technologies) {
    if (placements.some((placement) => placement.name === name)) continue;
    warnings.push({ path: ["technologies", name], atKey: true, message: "is at no site, so it is left out" });
  }

  for (const carrier of catalogue.carriers) {
    const connected = Object.entries(sites).filter(([, { grid }]) => grid.includes(carrier.name));
    const way = carrier.import ? "import" : carrier.export && "export";
    if (way && connected.length === 0) {
      const message = `has no effect, since no site has ${carrier.name} in its grid`;
      warnings.push({ path: ["carriers", carrier.name, way], atKey: true, message });
    }
    for (const [site, { grid }] of way ? [] : connected) {
      const message = `has no effect, since carriers.${carrier.name} has no import or export`;
      warnings.push({ path: ["sites", site, "grid", grid.indexOf(carrier.name)], message });
    }
  }
  for (const [site, { demand }] of Object.entries(sites)) {
    for (const [carrier, profile] of Object.entries(demand)) {
      warnings.push(...within(["sites", site, "demand", carrier], demandWarnings(profile)));
    }
  }

  for (const carrier of Object.keys(networks)) {
    const ofLines = lines.filter((line) => line.carrier === carrier).map((line) => technologyWarnings(line, system));
    warnings.push(...within(["networks", carrier], ofLines.find((own) => own.length > 0) ?? []));
  }
  const hasNetworks = Object.keys(networks).length > 0;
  if (streets.length > 0 !== hasNetworks) {
    const [given, lacking] = hasNetworks ? ["networks", "streets"] : ["streets", "networks"];
    warnings.push({ path: [given], atKey: true, message: `have no effect without ${lacking}` });
  }
  for (const [index, street] of streets.entries()) {
    if (lines[index]?.length !== 0 || (!Array.isArray(street) && street.length !== undefined)) continue;
    warnings.push({
      path: ["streets", index],
      message: "joins two sites at the same place, so its lines cost nothing",
    });
  }
  return warnings;
}

/** `boiler: null` at a site reads like a boiler with no keys of its own, but is no boiler. */
export function nullPlacements(idleNulls: readonly Path[]): Finding[] {
  return idleNulls
    .filter((path) => path.length === 4 && path[0] === "sites" && path[2] === "technologies")
    .map((path) => ({ path, atKey: true, message: "is null, so it is not at this site; write {} to have it there" }));
}

function suppliedCarriers({ carriers, technologies }: System, lines: readonly Line[]): Set<string> {
  const supplied = new Set([
    ...carriers.filter((carrier) => carrier.import || lowest(carrier.demand) < 0).map(({ name }) => name),
    ...technologies.filter(({ kind }) => kind === "source" || kind === "converter").flatMap(givenBy),
  ]);
  // A set's iteration reaches what is added on the way.
  for (const carrier of supplied) {
    for (const { ends } of lines) if (ends.includes(carrier)) for (const end of ends) supplied.add(end);
  }
  return supplied;
}
