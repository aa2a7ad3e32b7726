import * as Plot from "@observablehq/plot";
import type { Detail, Look, SiteMap } from "../../page/data.ts";
import { amount, counted, NOTHING } from "../../page/format.ts";
import type { Names } from "../../page/names.ts";
import { type Chart, clipped, FAINT, INK, type LegendEntry, plot, svgElement } from "../drawing/chart.ts";
import { type Child, columns, element, heading, note, swatch, table } from "../drawing/dom.ts";
import { figure } from "../drawing/figure.ts";
import type { View } from "../view.ts";

type Place = readonly [x: number, y: number];

interface Route {
  readonly look: Look;
  readonly carrier: string;
  readonly from: string;
  readonly to: string;
  readonly isOneWay: boolean;
  readonly kw: number;
  readonly metres: number;
  readonly stands: boolean;
}

interface Unit {
  readonly site: string;
  readonly look: Look;
  readonly size: number;
  readonly carriers: readonly string[];
}

/** The chosen design on the ground. */
interface Plan {
  readonly places: ReadonlyMap<string, Place>;
  readonly isToScale: boolean;
  /** Built or not. */
  readonly routes: readonly Route[];
  readonly units: readonly Unit[];
  readonly names: Names;
  readonly energy: NonNullable<Detail["energy"]>;
}

const MARGINS = { marginLeft: 62, marginRight: 8, marginTop: 28, marginBottom: 42 };
/** Room for a site's name and plant at the map's edge. */
const INSET = 34;
const CHIP = 9;

/** A map for each network, and lists of what stands where. */
export function sitesAndLines(view: View, map: SiteMap, detail: Detail, width: number): Child {
  const plan = planOf(view, map, detail);
  const carriers = [...new Set(plan.routes.map(({ carrier }) => carrier))];
  const shown = carriers.length > 0 || !plan.isToScale ? carriers : [undefined];
  const built = plan.routes.filter(({ kw }) => kw > NOTHING);
  const lists = (): Child => [
    plan.units.length > 0 &&
      table(
        "Plant by site",
        ["site", "plant", "size"],
        plan.units.map(({ site, look, size }) => ({
          cells: [view.names.of("sites", site), [swatch(look.colour), look.name], amount(size, look.unit)],
        })),
        2,
      ),
    built.length > 0 &&
      table(
        "Lines",
        ["line", "carrier", "size", "length"],
        built.map(({ from, to, isOneWay, carrier, look, kw, metres }) => ({
          cells: [
            `${view.names.of("sites", from)} ${isOneWay ? "→" : "↔"} ${view.names.of("sites", to)}`,
            [swatch(look.colour), view.names.carrier(carrier)],
            amount(kw, "kW"),
            amount(metres, "m"),
          ],
        })),
        2,
      ),
  ];
  const listed = columns(width, 340, 2, lists);
  const summary = element("summary", {}, `${counted(plan.units.length, "unit")} and ${counted(built.length, "line")}`);
  return [
    heading("Sites and lines"),
    shown.length > 0 &&
      note(
        "A thicker line is larger, and an arrow shows which way a one-way line runs. Each small square is plant at that site. ",
        !plan.isToScale && "The study does not place every site, so they are drawn in a ring.",
      ),
    columns(width, map.sites.length > 15 ? 600 : 340, shown.length, (each) =>
      shown.map((carrier) => figure(mapChart(plan, carrier, each))),
    ),
    Math.max(plan.units.length, built.length) > 12 ? element("details", {}, summary, listed) : listed,
  ];
}

function planOf(view: View, { sites, lines }: SiteMap, { sizes = {}, directions = {}, energy = {} }: Detail): Plan {
  const isToScale = sites.every(({ at }) => at);
  const inRing = (index: number): Place => {
    const angle = (2 * Math.PI * index) / sites.length;
    return [-Math.cos(angle), Math.sin(angle)];
  };
  const routes = Object.entries(lines).map(([name, { between, metres, stands }]): Route => {
    const { from, to } = directions[name] ?? { from: between[0], to: between[1] };
    const [look, carrier] = [view.lookOf(name), view.plants.get(name)!.carriers[0]!];
    return { look, carrier, from, to, isOneWay: name in directions, kw: sizes[name] ?? 0, metres, stands };
  });
  const units = Object.entries(sizes).flatMap(([name, size]): Unit[] => {
    const { isLine, carriers } = view.plants.get(name)!;
    return isLine || size <= NOTHING ? [] : [{ site: name.split("@")[1]!, look: view.lookOf(name), size, carriers }];
  });
  const places = new Map(sites.map(({ name, at }, index) => [name, isToScale ? at! : inRing(index)]));
  return { places, isToScale, routes, units, energy, names: view.names };
}

/** A metre is as long across as up. */
function frame({ places, isToScale }: Plan, width: number): Chart["svg"] {
  const margins = isToScale ? MARGINS : { marginLeft: 24, marginRight: 24, marginTop: 0, marginBottom: 0 };
  const [x, y] = [0, 1].map((axis) => {
    const values = [...places.values()].map((place) => place[axis]!);
    const [least, most] = [Math.min(...values), Math.max(...values)];
    return { middle: (least + most) / 2, extent: most - least };
  }) as [{ middle: number; extent: number }, { middle: number; extent: number }];
  const across = width - margins.marginLeft - margins.marginRight;
  const tallest = places.size > 15 ? 680 : 320;
  const perPixel = Math.max(x.extent / (across - 2 * INSET), y.extent / tallest) || 1;
  const up = Math.ceil(y.extent / perPixel) + 2 * INSET;
  const scale = (middle: number, pixels: number): Plot.ScaleOptions => ({
    domain: [middle - (perPixel * pixels) / 2, middle + (perPixel * pixels) / 2],
    ...(isToScale ? { label: "m" } : { axis: null }),
  });
  return plot({
    width,
    height: up + margins.marginTop + margins.marginBottom,
    ...margins,
    x: scale(x.middle, across),
    y: scale(y.middle, up),
    marks: [Plot.frame({ stroke: FAINT })],
  });
}

function mapChart(plan: Plan, carrier: string | undefined, width: number): Chart {
  const svg = frame(plan, width);
  const [xScale, yScale] = [svg.scale("x")!, svg.scale("y")!];
  const pixelOf = (site: string): Place => [
    xScale.apply(plan.places.get(site)![0]),
    yScale.apply(plan.places.get(site)![1]),
  ];
  const routes = plan.routes.filter((route) => route.carrier === carrier).sort((a, b) => a.kw - b.kw);
  const largest = routes.at(-1)?.kw ?? 0;
  const legend = new Map<string, LegendEntry>();
  const keyed = (entry: LegendEntry): LegendEntry => {
    legend.set(entry.label, entry);
    return entry;
  };

  for (const { from, to, isOneWay, kw, look, stands } of routes) {
    const [[x1, y1], [x2, y2]] = [pixelOf(from), pixelOf(to)];
    const isBuilt = kw > NOTHING;
    const { colour, dash = "none" } = keyed(
      isBuilt
        ? { label: stands ? "line that stood already" : "new line", colour: look.colour, dash: stands ? "7 2" : "none" }
        : { label: "street with no line", colour: FAINT, dash: "2 3" },
    );
    const thickness = isBuilt ? 1.5 + 4.5 * Math.sqrt(kw / largest) : 1;
    const title = svgElement("title", {}, `${from} ${isOneWay ? "to" : "and"} ${to}: ${amount(kw, "kW")}`);
    svg.append(
      svgElement(
        "line",
        { x1, y1, x2, y2, stroke: colour, "stroke-width": thickness, "stroke-dasharray": dash },
        title,
      ),
    );
    if (!isBuilt || !isOneWay) continue;
    const size = 3.5 + thickness / 2;
    const transform = `translate(${(x1 + x2) / 2} ${(y1 + y2) / 2}) rotate(${(180 / Math.PI) * Math.atan2(y2 - y1, x2 - x1)})`;
    svg.append(
      svgElement("path", {
        class: "arrow",
        d: `M${1.7 * size} 0L${-1.3 * size} ${size}L${-0.6 * size} 0L${-1.3 * size} ${-size}z`,
        transform,
        fill: INK,
        stroke: "#fff",
      }),
    );
  }

  for (const site of plan.places.keys()) {
    const [x, y] = pixelOf(site);
    const flows = Object.entries(plan.energy).filter(([name]) =>
      carrier === undefined ? name.endsWith(`@${site}`) : name === `${carrier}@${site}`,
    );
    const has = (role: "demand" | "import" | "export"): boolean => flows.some(([, roles]) => roles[role] !== undefined);
    if (has("import") || has("export")) {
      const { colour } = keyed({
        label: "grid connection in use",
        colour: "#8d97a1",
        symbol: "diamond",
        isPoint: true,
      });
      svg.append(svgElement("path", { d: `M${x} ${y - 12}l9 12l-9 12l-9-12z`, fill: colour }));
    }
    const fill = has("demand")
      ? keyed({ label: "site with a demand", colour: INK, symbol: "circle", isPoint: true }).colour
      : "#fff";
    const units = plan.units.filter(
      (unit) => unit.site === site && (carrier === undefined || unit.carriers.includes(carrier)),
    );
    const chips = units.map(({ look, size }, index) => {
      const place = { x: x + (CHIP + 1) * (index - units.length / 2), y: y + 8, width: CHIP, height: CHIP };
      const { colour } = keyed({ label: look.name, colour: look.colour });
      return svgElement(
        "rect",
        { ...place, fill: colour, stroke: "#fff" },
        svgElement("title", {}, `${look.name}: ${amount(size, look.unit)}`),
      );
    });
    const halo = { stroke: "#fff", "stroke-width": 3, "paint-order": "stroke", fill: INK };
    svg.append(
      svgElement("circle", { cx: x, cy: y, r: has("demand") ? 4.5 : 3, fill, stroke: INK }),
      ...chips,
      svgElement("text", { x, y: y - 11, "text-anchor": "middle", ...halo }, clipped(plan.names.of("sites", site), 90)),
    );
  }
  return {
    title: carrier === undefined ? "The sites" : `The ${plan.names.carrier(carrier)} network`,
    svg,
    legend: [...legend.values()],
  };
}
