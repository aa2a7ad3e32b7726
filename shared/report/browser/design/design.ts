import type { Detail, ShownDispatch } from "../../page/data.ts";
import { unmetIn } from "../../page/economics.ts";
import { amount, drawsOf, gapPercent, listed, perAvoided, percent } from "../../page/format.ts";
import { type Child, columns, controls, element, heading, note } from "../drawing/dom.ts";
import { figure } from "../drawing/figure.ts";
import type { View } from "../view.ts";
import { accountsOf, accountsTable, costsChart } from "./costs.ts";
import { energyChart } from "./energy.ts";
import { sitesAndLines } from "./map.ts";
import { money } from "./money.ts";
import { months } from "./months.ts";
import { operation } from "./operation.ts";
import { outlook } from "./outlook.ts";
import { pickers } from "./pickers.ts";

/** Everything about the chosen scenario. */
export function designSection(view: View, width: number): Child {
  const { chosen, table } = view;
  const [{ detail, map }, dispatch] = [view.detail(chosen), view.dispatch(chosen)];
  const landmark = view.landmarks().get(chosen);
  const draws = table.dimensions.map((dimension, side) => drawsOf(dimension, view.layout.position(chosen, side)));
  const top = [
    controls(pickers(view, "choose", chosen, (row) => view.choose(row))),
    view.layout.size > 1 &&
      element(
        "p",
        { id: "chosen", class: "lead" },
        view.describe(chosen),
        draws,
        landmark && `: the ${landmark} of its front`,
      ),
  ];
  if (view.cost.values[chosen] === null) {
    const why = detail?.message ?? "its reason is in results.csv.";
    return [
      top,
      element("p", { class: "warnings" }, `It has no design, since it is ${table.statuses[chosen]}: ${why}`),
    ];
  }

  const accounts = accountsOf(view, detail);
  const charts = (each: number): Child =>
    [
      detail?.costsBy && accounts.length > 0 ? costsChart(view, accounts, each) : undefined,
      detail?.energy && energyChart(view, detail.energy, each),
    ].map((chart) => chart && figure(chart));
  const sentences = detail ? notes(view, detail) : [];
  return [
    top,
    tiles(view),
    sentences.length > 0 &&
      element(
        "ul",
        { class: "notes" },
        sentences.map((text) => element("li", {}, text)),
      ),
    detail && outlook(view, detail, width),
    heading("Sizes and costs"),
    detail && meansNote(detail),
    accountsTable(view, accounts, detail),
    columns(width, 340, 2, charts),
    detail && money(view, detail, width),
    map && sitesAndLines(view, map, detail!, width),
    !detail && note("This page has no room for this design's energy and cost by technology. They are in results.csv."),
    dispatch
      ? [whichNote(dispatch), months(view, dispatch, width), operation(view, dispatch, width)]
      : note(
          "This design's flows and storage levels are not in this page. To write them as CSV: ",
          element("code", {}, `hubsweep dispatch RUN --scenario ${table.ids[chosen]}`),
        ),
    note("Scenario ", element("code", {}, table.ids[chosen]), " in results.csv and summary.json."),
  ];
}

function meansNote({ futures, stages }: Detail): Child {
  const over = [futures && "the futures", stages && "the years"].filter((text) => text !== undefined);
  const sizes = stages ? ` Sizes are those of ${Object.keys(stages)[0]}.` : "";
  return over.length > 0 && note(`Costs and energy are means over ${listed(over)}.${sizes}`);
}

function whichNote({ futures, stage }: ShownDispatch): Child {
  const which = [futures && `the future ${futures[0]}`, stage && `the stage ${stage}`].filter(Boolean).join(" in ");
  const flags = [futures && "--future NAME", stage && "--stage YEAR"].filter(Boolean).join(" ");
  return (
    which !== "" &&
    note(`The flows below are those of ${which}. For another: `, element("code", {}, `hubsweep dispatch RUN ${flags}`))
  );
}

function tiles(view: View): HTMLElement {
  const { table, chosen } = view;
  const tile = (name: string, value: string, unit: string): HTMLElement =>
    element("div", {}, element("dt", {}, name), element("dd", {}, element("b", {}, value), ` ${unit}`));
  const gap = table.gaps[chosen]!;
  return element(
    "dl",
    { class: "tiles" },
    table.quantities.map((quantity) => {
      const { kind, name, label, unit, values } = quantity;
      const [text, isKnown] = [view.textOf(quantity, chosen), values[chosen] !== null];
      if (kind !== "economics") return kind !== "size" && isKnown && tile(label, text, `${unit} a year`);
      return text !== "–" && tile(label, text, !isKnown ? "" : name === "yearlySaving" ? `${unit} a year` : unit);
    }),
    tile(
      "proven gap",
      gap === null ? "none" : gapPercent(gap),
      table.statuses[chosen] === "optimal" ? "" : "wider than asked",
    ),
  );
}

function notes(view: View, detail: Detail): string[] {
  const { quantities, front } = view.table;
  const { caps = {}, marginalPrices, fullYear, notes = [] } = detail;
  const measureOf = (name: string) =>
    quantities.find((each) => each.kind === "impact" && each.name === name.split(".")[0]) ?? view.cost;
  const unitOf = (name: string): string => measureOf(name).unit;
  const labelOf = (name: string): string => [measureOf(name).label, ...name.split(".").slice(1)].join(" in ");
  const minimised =
    detail.minimised === "cost"
      ? view.cost
      : quantities.find(({ kind, name }) => kind === "impact" && name === detail.minimised);
  const effect = (change: number): string =>
    `${change < 0 ? "lower" : "raise"} ${minimised?.label ?? "the weighted sum"} by ${amount(Math.abs(change), minimised?.unit)}`;
  const binding = (prices: Record<string, number> = {}) => Object.entries(prices).filter(([, price]) => price !== 0);
  const prices = [
    ...binding(marginalPrices?.caps).map(([name, price]) => {
      const { factor, per } = perAvoided(measureOf(name));
      return `one more ${per} of ${labelOf(name)} would ${effect(factor * price)}`;
    }),
    ...binding(marginalPrices?.limits).map(([name, price]) => `raising the limit ${name} by 1 would ${effect(price)}`),
  ];
  const unmet = Object.entries(fullYear?.unmet ?? {}).flatMap(([carrier, kwh]) =>
    kwh > 0 ? [`${amount(kwh, "kWh")} of ${view.names.carrier(carrier)}`] : [],
  );
  const overYear = fullYear && [
    `costs ${amount(fullYear.cost, view.cost.unit)}`,
    ...Object.entries(fullYear.impacts).map(
      ([name, value]) => `has ${amount(value, unitOf(name))} of ${labelOf(name)}`,
    ),
    ...Object.keys(fullYear.brokenCaps ?? {}).map((name) => `breaks its cap on ${labelOf(name)}`),
    unmet.length > 0 ? `leaves ${listed(unmet)} unmet` : "meets all demand",
  ];
  const shares = (byCarrier: Record<string, number> = {}, isPlain: (share: number) => boolean): string =>
    listed(
      Object.entries(byCarrier).flatMap(([name, share]) =>
        isPlain(share) || name.includes("@") ? [] : `${percent(share)} for ${view.names.carrier(name)}`,
      ),
    );
  const [own, kept] = [
    shares(detail.selfSufficiency, (share) => share <= 0),
    shares(detail.selfConsumption, (share) => share >= 1),
  ];
  const short = unmetIn(detail).map(([carrier, kwh]) => `${amount(kwh, "kWh")} of ${view.names.carrier(carrier)}`);
  return [
    short.length > 0 && `It leaves ${listed(short)} unmet a year, and pays the study's price for that.`,
    own !== "" && `Its self-sufficiency, the share of what is used that is not bought, is ${own}.`,
    kept !== "" && `Its self-consumption, the share of what is made that is not sold or dumped, is ${kept}.`,
    ...Object.entries(caps).map(([name, cap]) => {
      const shared = detail.sharedCaps?.[name];
      // An inner point of a front has a tighter cap of its own.
      const isShare = shared && Math.abs(shared.share * shared.reference - cap) <= 1e-5 * Math.abs(cap);
      const origin = isShare
        ? `: ${percent(shared.share)} of that ${shared.of === undefined ? "with no cap" : `in case ${view.names.of("cases", shared.of)}`}`
        : "";
      return `It keeps ${labelOf(name)} within a cap of ${amount(cap, unitOf(name))} a year${origin}.`;
    }),
    front && !front.has[view.chosen] && "Another point of its front has the same design, or a better one.",
    prices.length > 0 && `With its on/off and build choices held, ${listed(prices)}.`,
    marginalPrices?.notUnique &&
      `The price of ${listed(marginalPrices.notUnique.map((path) => path.slice(path.indexOf(".") + 1)))} is not unique: another limit binds at the same point, so lowering it would cost more than raising it saves.`,
    overYear && `Run over every step of the real year, it ${listed(overYear)}.`,
    ...(detail.economics?.withinGap
      ? ["Its cost is within the solver's gap of the baseline's, so its NPV may have either sign."]
      : []),
    ...notes.map((text) => `Warning: ${text}`),
  ].filter((text) => typeof text === "string");
}
