import type { Quantity } from "../../page/data.ts";
import { amount, axisTitle, counted, gapPercent, listed, nameOf, perAvoided, titled } from "../../page/format.ts";
import { influencesIn } from "../../page/influences.ts";
import { pickedWith, upTo, varies } from "../../page/layout.ts";
import type { Chart } from "../drawing/chart.ts";
import { button, type Child, columns, controls, element, note, select, table } from "../drawing/dom.ts";
import { figure, onNearest } from "../drawing/figure.ts";
import type { View } from "../view.ts";
import { type CurveAxis, type Curves, curveAxesOf, curvesChart, curvesOf, placeOf } from "./curves.ts";

const ALL = -1;
const MOST_OPTIONS = 200;
const MOST_ROWS = 21;
const MOST_PANELS = 24;

/** At first the sampled input that matters most, or else the last numeric axis. */
function currentAxis(view: View): CurveAxis {
  const curveAxes = curveAxesOf(view);
  const [strongest] = view.indices(view.table.opensOn).slice(0, 1).flatMap(influencesIn);
  const first = curveAxes.findLastIndex(({ name, labels }) =>
    strongest ? name === view.names.input(strongest.name) : !labels,
  );
  return curveAxes[view.setting("along", Math.max(0, first))]!;
}

/** A control for one of some quantities, and the one that it shows. */
export function quantityChoice(view: View, id: string, among: readonly Quantity[]): [Child, Quantity] {
  const at = view.setting(id, 0);
  const options = among.map((quantity, index) => [index, nameOf(quantity)] as const);
  return [among.length > 1 && select(id, "Show", options, at, view.setter(id)), among[at]!];
}

/** The fronts, or else any figure along any input, with the filters. */
export function curvesSection(view: View, width: number): Child {
  const { table: data, layout, chosen } = view;
  const [curveAxes, along] = [curveAxesOf(view), currentAxis(view)];
  const totals = data.quantities.filter(({ kind, values }) =>
    data.front ? kind === "cost" || (kind === "economics" && varies(values)) : kind !== "size" && varies(values),
  );
  const [quantityControl, quantity] = quantityChoice(view, "curves-of", totals);
  const filters = data.dimensions.map(({ name, unit, labels }, side) => {
    const here = layout.position(chosen, side);
    const options = pickedWith(upTo(labels.length), MOST_OPTIONS, [here]).map((at) => [at, labels[at]!] as const);
    const onChange = (at: number): void => view.filter(side, at === ALL ? undefined : at);
    return (
      side !== along.side &&
      labels.length > 1 &&
      select(
        `filter-${side}`,
        titled(name, unit),
        [[ALL, "all"], ...options],
        view.filtered.has(side) ? here : ALL,
        onChange,
      )
    );
  });

  const curves = curvesOf(view, along);
  const chart = curvesChart(view, curves, quantity, { width, height: width < 600 ? 320 : 430 });
  makeChoosable(view, chart, curves, quantity);
  addArrowKeys(view, chart, curves);
  const { shown, total, lacksPoints } = curves;
  const kind = data.front ? "front" : "line";
  const at = curveAxes.findIndex(({ side, name }) => side === along.side && name === along.name);
  return [
    controls(
      quantityControl,
      curveAxes.length > 1 &&
        select(
          "along",
          "Against",
          curveAxes.map(({ name }, index) => [index, name]),
          at,
          view.setter("along"),
        ),
      filters,
    ),
    figure(
      chart,
      note(
        "The ring marks the chosen design. ",
        element("span", { class: "screen" }, "Click a point to choose it, or use the arrow keys on the chart. "),
        total > shown.length &&
          `${amount(shown.length)} of the ${counted(total, kind)} are drawn; the filters reach the others. `,
        lacksPoints && "Only an even pick of the points is drawn.",
      ),
    ),
    pointsTable(view, along),
  ];
}

function makeChoosable(view: View, chart: Chart, { along, shown }: Curves, quantity: Quantity): void {
  const { x, y } = placeOf(along, quantity);
  const rows = shown.flatMap((curve) => curve.rows).filter((row) => quantity.values[row] !== null);
  onNearest(
    chart,
    rows,
    (row) => [x(row), y(row)],
    (row) => view.choose(row),
  );
}

function addArrowKeys(view: View, { svg, title }: Chart, { along, shown }: Curves): void {
  const { layout, chosen } = view;
  const curve = shown.findIndex(({ isChosen }) => isChosen);
  const { rows } = shown[curve]!;
  const beside = (step: number): number | undefined => rows[Math.max(0, rows.indexOf(chosen) + step)];
  const across = (step: number): number | undefined => {
    const other = shown[curve + step]?.first;
    return other === undefined ? undefined : layout.moved(other, along.side, layout.position(chosen, along.side));
  };
  const [sideways, upright] = along.labels ? [across, beside] : [beside, across];
  const moves = new Map([
    ["ArrowLeft", sideways(-1)],
    ["ArrowRight", sideways(1)],
    ["ArrowUp", upright(-1)],
    ["ArrowDown", upright(1)],
  ]);
  svg.id = "curves-chart";
  svg.setAttribute("tabindex", "0");
  svg.setAttribute("role", "application");
  svg.setAttribute("aria-label", `${title}. The arrow keys choose a design.`);
  svg.addEventListener("keydown", (event) => {
    if (!moves.has(event.key)) return;
    event.preventDefault();
    view.choose(moves.get(event.key) ?? chosen);
  });
}

/** The figures of the chosen design's curve. */
function pointsTable(view: View, { side }: CurveAxis): Child {
  // Samples have no order to list them in.
  if (view.table.dimensions[side]!.kind === "sample") return undefined;
  const { layout, chosen, cost } = view;
  const { dimensions, quantities, statuses, gaps, front } = view.table;
  const { name, unit, labels } = dimensions[side]!;
  const line = layout.line(chosen, side);
  const totals = quantities.filter(({ kind }) => kind !== "size");
  const against = front && quantities[front.against]!;
  const stepCost = (row: number): string =>
    front!.stepCosts[row] === null ? "" : amount(perAvoided(against!).factor * front!.stepCosts[row]!);

  const landmarks = view.landmarks();
  const rows = pickedWith(line, MOST_ROWS, [chosen]).map((row) => {
    const position = layout.position(row, side);
    const landmark = landmarks.get(row);
    const choose = button(`row-${position}`, [labels[position], landmark && ` (${landmark})`], () => view.choose(row));
    choose.className = "choose";
    choose.setAttribute("aria-pressed", `${row === chosen}`);
    const cells = [
      choose,
      ...totals.map((quantity) => (cost.values[row] === null ? "" : view.textOf(quantity, row))),
      ...(against ? [stepCost(row)] : []),
      gaps[row] === null || cost.values[row] === null ? statuses[row] : gapPercent(gaps[row]!),
    ];
    return { cells, kind: row === chosen ? "chosen" : "" };
  });
  const header = [
    titled(name, unit),
    ...totals.map(axisTitle),
    ...(against ? [titled(`each further ${perAvoided(against).per}`, cost.unit || "currency")] : []),
    "gap",
  ];
  const held = view.describe(chosen, side);
  return [
    held !== "" && element("p", { class: "caption" }, `For ${held}`),
    table("The chosen curve's figures", header, rows),
    line.length > rows.length && note(`${rows.length} of the ${counted(line.length, "row")}; all are in results.csv.`),
  ];
}

/** Each technology's size along the same curves. */
export function sizesSection(view: View, width: number): Child {
  const curves = curvesOf(view, currentAxis(view), 12);
  const rows = curves.shown.flatMap((curve) => curve.rows);
  const sizes = view.table.quantities.filter(({ kind }) => kind === "size");
  const present = sizes.filter(({ values }) => rows.some((row) => values[row]! > 0));
  const known = ({ values }: Quantity): number[] => rows.flatMap((row) => values[row] ?? []);
  const built = present.filter((quantity) => varies(known(quantity)));
  const steady = present
    .filter((quantity) => !built.includes(quantity))
    .map((quantity) => `${quantity.label} (${amount(known(quantity)[0]!, quantity.unit)})`);
  const names = (some: readonly Quantity[]): string => listed(some.map(({ name }) => name));
  const own = curves.shown.find(({ isChosen }) => isChosen)!.label;
  const panels = (each: number): Child =>
    built.slice(0, MOST_PANELS).map((quantity) => {
      const { colour } = view.table.looks[sizes.indexOf(quantity)]!;
      const chart = curvesChart(view, curves, quantity, { width: each, height: 190, colour });
      makeChoosable(view, chart, curves, quantity);
      return figure(chart);
    });
  return [
    note("What stands already, plus what is built. ", curves.shown.length > 1 && `In colour: ${own}. In grey: others.`),
    columns(width, 290, 3, panels),
    built.length > MOST_PANELS && note(`Built too, but not drawn: ${names(built.slice(MOST_PANELS))}.`),
    steady.length > 0 && note(`In all of these designs: ${listed(steady)}.`),
    present.length < sizes.length &&
      note(`In none of these designs: ${names(sizes.filter((each) => !present.includes(each)))}.`),
  ];
}
