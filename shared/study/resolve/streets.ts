import type { Evaluated } from "../../schema/formula.ts";
import { type Finding, type Path, within } from "../../schema/problems.ts";
import type { WrittenScenario } from "../../schema/schema.ts";
import { holdsNaN, keysIn, startsWith, type Tree, valueIn } from "../../schema/tree.ts";
import { highest } from "../../system/profile.ts";
import { atSite, type Line, type Sizing } from "../../system/system.ts";
import { nameChecker } from "./references.ts";
import type { WrittenSites } from "./sites.ts";
import { resolveSizing } from "./sizing.ts";

export interface Layout {
  readonly sites: WrittenSites;
  readonly streets: Evaluated<WrittenScenario["streets"]>;
  readonly networks: Evaluated<WrittenScenario["networks"]>;
}

interface Street {
  readonly between: readonly [string, string];
  readonly length: number;
  readonly existing: Readonly<Record<string, number>>;
}

/** A candidate line for each network along each street. */
export function resolveLines(layout: Layout, interestRate: number, data: Tree, findings: Finding[]): Line[] {
  const streets = resolveStreets(layout, data, findings);
  const knownCarrier = nameChecker("carrier", keysIn(data, ["carriers"]), findings);
  return Object.entries(layout.networks).flatMap(([carrier, network]) => {
    const path = ["networks", carrier];
    const isSound = !holdsNaN(network) && !findings.some((finding) => startsWith(finding.path, path));
    knownCarrier(carrier, path, true);
    const faults: Finding[] = [];
    const perMetre = resolveSizing(network, interestRate, faults);
    const loss = network.lossPerMetre;
    const lossy = streets.find(({ length }) => highest(loss) * length >= 1);
    if (lossy) {
      const message = `leaves nothing after the ${Number(lossy.length.toPrecision(6))} m between ${lossy.between.join(" and ")}; it is a share for each metre`;
      faults.push({ path: ["lossPerMetre"], message });
    }
    if (isSound) findings.push(...within(path, faults));

    return streets.map(
      ({ between, length, existing }): Line => ({
        kind: "line",
        name: atSite(carrier, between.join("~")),
        carrier,
        between,
        ends: [atSite(carrier, between[0]), atSite(carrier, between[1])],
        length,
        twoWay: network.twoWay,
        efficiency: typeof loss === "number" ? 1 - loss * length : loss.map((share) => 1 - share * length),
        sizing: {
          ...over(length, perMetre),
          ...(Object.hasOwn(existing, carrier) && { existing: existing[carrier]! }),
        },
      }),
    );
  });
}

function over(length: number, perMetre: Sizing): Sizing {
  const segments = perMetre.segments.map((segment) => ({
    ...segment,
    perSize: segment.perSize * length,
    fixed: segment.fixed * length,
  }));
  const powerLaw = perMetre.powerLaw && { ...perMetre.powerLaw, coefficient: perMetre.powerLaw.coefficient * length };
  const embodied =
    perMetre.embodied &&
    Object.fromEntries(Object.entries(perMetre.embodied).map(([name, rate]) => [name, rate * length]));
  return { ...perMetre, segments, powerLaw, embodied, upkeepPerSize: perMetre.upkeepPerSize * length };
}

function resolveStreets({ sites, streets }: Layout, data: Tree, findings: Finding[]): Street[] {
  const knownSite = nameChecker("site", keysIn(data, ["sites"]), findings);
  const knownNetwork = nameChecker("network", keysIn(data, ["networks"]), findings);
  const firstBetween = new Map<string, number>();
  return streets.flatMap((street, index): Street[] => {
    const path = ["streets", index];
    const refuse = (message: string): [] => {
      findings.push({ path, message });
      return [];
    };
    const { between, length, existing } = Array.isArray(street)
      ? { between: street, length: undefined, existing: {} }
      : street;
    const pathOfEnds: Path = Array.isArray(street) ? path : [...path, "between"];
    for (const carrier of Object.keys(existing)) knownNetwork(carrier, [...path, "existing", carrier], true);
    if (between.filter((site, end) => !knownSite(site, [...pathOfEnds, end])).length > 0) return [];

    const [a, b] = between as [string, string];
    if (a === b) return refuse(`joins ${a} to itself`);
    const pair = between.toSorted().join("~");
    const first = firstBetween.get(pair);
    if (first !== undefined) return refuse(`joins ${a} and ${b}, as streets.${first} does; a street runs both ways`);
    firstBetween.set(pair, index);
    if (length !== undefined) return [{ between: [a, b], length, existing }];

    const unplaced = between.find((site) => valueIn(data, ["sites", site, "at"]) === undefined);
    if (unplaced !== undefined) return refuse(`needs a length, or sites.${unplaced}.at to measure it from`);
    const [from, to] = between.map((site) => sites[site]?.at ?? [0, 0]) as [number[], number[]];
    const [east, north] = [to[0]! - from[0]!, to[1]! - from[1]!];
    return [{ between: [a, b], length: Math.sqrt(east * east + north * north), existing }];
  });
}
