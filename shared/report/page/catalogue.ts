import { type Described, joinedLabels } from "../../study/resolve/labels.ts";
import { variantsOf } from "../../system/outlook.ts";
import { carriersOf, type System, type Technology, withoutSite } from "../../system/system.ts";
import type { StoredRun } from "../run.ts";
import { type UnitLabels, unitLabels } from "../unit-labels.ts";
import type { Look, Plant, SiteMap } from "./data.ts";
import { NOTHING } from "./format.ts";
import { type LabelLists, Names } from "./names.ts";

/** From Okabe and Ito's and Paul Tol's palettes for colour-blind readers. Grey is kept for the grid. */
const COLOURS = [
  ...["#e69f00", "#0072b2", "#009e73", "#d55e00", "#cc79a7", "#56b4e9"],
  ...["#999933", "#332288", "#882255", "#117733", "#aa4499", "#ddcc77"],
];

/** The study's technologies, sites and units as the page shows them. */
export interface Catalogue {
  readonly looks: readonly Look[];
  readonly plants: ReadonlyMap<string, Plant>;
  /** The distinct ones. A case or an axis may move a site or lengthen a street. */
  readonly maps: readonly SiteMap[];
  /** A scenario's place in `maps`. */
  mapOf(scenario: number): number | undefined;
  /** A design's size of each look, over all sites. Lines count by their length. `less` gives what to leave out of each. */
  sizesOf(scenario: number, less?: (name: string) => number): number[] | undefined;
  readonly names: Names;
  readonly unitOf: UnitLabels["of"];
}

export async function catalogueOf(run: StoredRun): Promise<Catalogue> {
  const { scenarios } = run.summary;
  const technologies = new Map<string, Technology>();
  const built = new Set<string>();
  const maps = new Map<string, { place: number; map: SiteMap }>();
  const places = new Map<number, number>();
  let { labels, units: written } = await run.resolve(0);
  for (const [index, { sizes = {}, stages = {} }] of scenarios.entries()) {
    const standing = [{ sizes }, ...Object.values(stages)].flatMap((each) => Object.entries(each.sizes));
    const names = standing.map(([name]) => name);
    for (const [name, size] of standing) if (size > NOTHING) built.add(name);
    // A case or an axis may add a technology.
    if (names.every((name) => technologies.has(name) && name === withoutSite(name))) continue;
    const { system, labels: own } = await run.resolve(index);
    if (names.some((name) => !technologies.has(name))) labels = joinedLabels(labels, own);
    const plant = variantsOf(system).flatMap((variant) => variant.technologies);
    for (const each of plant) technologies.set(each.name, each);
    if (!system.sites) continue;
    const map = siteMapOf({ ...system, technologies: [...plant, ...system.technologies] });
    const text = JSON.stringify(map);
    if (!maps.has(text)) maps.set(text, { place: maps.size, map });
    places.set(index, maps.get(text)!.place);
  }

  const all = [...technologies.values()];
  const units = unitLabels({ units: written, labels }, all);
  const lists = Object.entries(labels).map(([kind, entries]) => [
    kind as Described,
    [...entries].flatMap(([name, { label }]) => (label === undefined ? [] : [[name, label]])),
  ]);
  const shown = new Names(Object.fromEntries(lists) as LabelLists);
  // The colours that are easiest to tell apart go to what is built.
  const ranked = [...all.filter(({ name }) => built.has(name)), ...all];
  const names = [...new Set(ranked.map(entryOf))];
  const looks = names.map((name, index) => {
    const first = ranked.find((technology) => entryOf(technology) === name)!;
    const entry = withoutSite(first.name);
    return {
      name: first.kind === "line" ? `${shown.carrier(entry)} lines` : shown.plant(entry),
      unit: first.kind === "line" ? "m" : units.ofSize(first.name),
      colour: COLOURS[index % COLOURS.length]!,
    };
  });
  const plants = new Map(
    all.map((technology): [string, Plant] => [
      technology.name,
      {
        look: names.indexOf(entryOf(technology)),
        isLine: technology.kind === "line",
        carriers: [...new Set(carriersOf(technology).map(withoutSite))],
      },
    ]),
  );
  const distinct = [...maps.values()].map(({ map }) => map);
  return {
    looks,
    plants,
    maps: distinct,
    mapOf: (scenario) => places.get(scenario),
    names: shown,
    sizesOf(scenario, less = () => 0) {
      const { sizes } = scenarios[scenario]!;
      const totals = looks.map(() => 0);
      for (const [name, whole] of Object.entries(sizes ?? {})) {
        const size = whole - less(name);
        const { look, isLine } = plants.get(name)!;
        if (size > NOTHING) totals[look]! += isLine ? distinct[places.get(scenario)!]!.lines[name]!.metres : size;
      }
      return sizes && totals;
    },
    unitOf: units.of,
  };
}

function entryOf({ kind, name }: Technology): string {
  return kind === "line" ? `${withoutSite(name)} lines` : withoutSite(name);
}

function siteMapOf({ sites = [], technologies }: System): SiteMap {
  const lines = technologies.flatMap((line) =>
    line.kind === "line"
      ? [[line.name, { between: line.between, metres: line.length, stands: line.sizing.existing > 0 }]]
      : [],
  );
  return { sites, lines: Object.fromEntries(lines) };
}
