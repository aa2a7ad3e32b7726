// Each technology's range near the best cost, and the break-even.
import { minimisedCost } from "../../../solve/outcome.ts";
import type { RangeSummary, ShownDesign } from "../../../sweep/records/questions.ts";
import type { BreakEvenSummary } from "../../../sweep/records/summary.ts";
import { sizeOf } from "../../../sweep/scenarios/alternatives.ts";
import { withoutSite } from "../../../system/system.ts";
import { breakEvenSentence, parameterFigure } from "../../terminal/questions.ts";
import { amount, counted, listed, NOTHING, percent, titled, withUnit } from "../format.ts";
import { folded, html, type Markup, shortened, swatch, table } from "../html.ts";
import { evenlyPicked, upTo } from "../layout.ts";
import type { Sweep } from "../sweep.ts";

const MOST_SCENARIOS = 12;
const MOST_RANGES = 40;
const MOST_BREAK_EVENS = 100;

/** For the chosen scenario, and folded for some others. Absent if none has any. */
export function ranges(sweep: Sweep, chosen: number): Markup | undefined {
  const { alternatives: asked } = sweep.run.study;
  const { scenarios } = sweep.summary;
  if (!asked) return undefined;
  const shown = [...new Set([chosen, ...evenlyPicked(upTo(scenarios.length), MOST_SCENARIOS)])].filter(
    (index) => Object.keys(scenarios[index]!.alternatives ?? {}).length > 0,
  );
  if (shown.length === 0) return undefined;
  const [first, ...others] = shown as [number, ...number[]];
  const place = sweep.describe(first);
  return html`<p>${place && `For ${shortened(place, 200)}: `}${whatMatters(sweep, first, asked.within)}</p>
${rangeTable(sweep, first)}
<p class="muted">Each bar runs from the least to the most, and its mark is the best design. The ranges hold one technology at a time. No design within the cost lies outside the proven range.</p>
${folded("The designs at the ends", designTable(sweep, first))}
${others.map((index) => folded(shortened(sweep.describe(index), 200), rangeTable(sweep, index)))}
${shown.length < scenarios.length && html`<p class="muted">results.csv has the ranges of every scenario with a design.</p>`}`;
}

function rangesAt({ summary, catalogue, names }: Sweep, index: number) {
  const { alternatives = {}, sizes = {} } = summary.scenarios[index]!;
  return Object.entries(alternatives)
    .slice(0, MOST_RANGES)
    .map(([name, range]) => {
      const plant = Object.keys(sizes).filter((key) => key === name || withoutSite(key) === name);
      const { colour, unit } = catalogue.looks[catalogue.plants.get(plant[0]!)!.look]!;
      return { ...range, label: names.plant(name), plant, colour, unit, best: sizeOf({ sizes }, plant) };
    });
}

function whatMatters(sweep: Sweep, index: number, within: number): string {
  const all = rangesAt(sweep, index);
  const needed = all.filter(({ leastBound }) => leastBound > NOTHING).map(({ label }) => label);
  const spare = all.filter(({ least, best }) => least <= NOTHING && best > NOTHING).map(({ label }) => label);
  const limit = amount(all[0]!.costLimit, sweep.cost.unit);
  return [
    `${sweep.describe(index) ? "these" : "These"} sizes all fit within ${percent(within)} of the best cost, so at no more than ${limit} a year.`,
    ...(needed.length > 0 ? [`No such design does without ${needed.join(" or ")}.`] : []),
    ...(spare.length > 0 ? [`${listed(spare)} can ${spare.length > 1 ? "each " : ""}be left out.`] : []),
  ].join(" ");
}

function rangeTable(sweep: Sweep, index: number): Markup {
  const all = rangesAt(sweep, index);
  const rows = all.map(({ label, colour, unit, best, ...range }) => {
    const size = (value: number | null): string => (value === null ? "no end" : amount(value, unit));
    const { least, most, leastBound, mostBound } = range;
    return [
      html`${swatch(colour)}${label}`,
      bar(range, best, colour),
      ...[least, best, most].map(size),
      leastBound === least && mostBound === most ? "exact" : `${amount(leastBound)} to ${size(mostBound)}`,
    ];
  });
  const header = ["technology", "range", "least", "best design", "most", "proven range"];
  const notes = all.flatMap(({ message }) =>
    message === undefined ? [] : html`<p class="muted">Note: ${shortened(message)}</p>`,
  );
  return html`${table(`Ranges of size${sweep.layout.size > 1 ? ` in scenario ${index + 1}` : ""}`, header, rows, 2)}${notes}`;
}

/** Each has a scale of its own from 0, since the units differ. */
function bar(
  { least, most, mostBound }: Pick<RangeSummary, "least" | "most" | "mostBound">,
  best: number,
  colour: string,
): Markup {
  const end = (mostBound ?? most ?? 2 * best) || 1;
  const at = (size: number): string => `${((100 * size) / end).toFixed(1)}%`;
  return html`<span class="span" aria-hidden="true"><i style="left:${at(least)};width:${at((most ?? end) - least)};background:${colour}"></i><b style="left:${at(best)}"></b></span>`;
}

function designTable(sweep: Sweep, index: number): Markup {
  const all = rangesAt(sweep, index);
  const { looks, plants } = sweep.catalogue;
  const designs = all.flatMap(({ label, leastDesign, mostDesign }): [string, ShownDesign][] => [
    [`least ${label}`, leastDesign],
    ...(mostDesign ? [[`most ${label}`, mostDesign] as [string, ShownDesign]] : []),
  ]);
  const plant = Object.keys(designs[0]![1].sizes).filter((name) => !plants.get(name)!.isLine);
  const columns = looks
    .map((look, place) => ({ ...look, plant: plant.filter((name) => plants.get(name)!.look === place) }))
    .filter((look) => designs.some(([, design]) => sizeOf(design, look.plant) > NOTHING));
  const rows = designs.map(([name, design]) => [
    name,
    amount(minimisedCost(design)),
    ...columns.map((look) => amount(sizeOf(design, look.plant))),
  ]);
  const header = ["design", titled("cost", sweep.cost.unit), ...columns.map(({ name, unit }) => titled(name, unit))];
  return table("The designs at the ends", header, rows);
}

function sentenceOf({ names, catalogue }: Sweep, entry: BreakEvenSummary): string {
  const unit = catalogue.unitOf("parameters", entry.parameter.replace(/^parameters\./, ""));
  return breakEvenSentence(entry, {
    technology: names.plant(entry.builds),
    parameter: names.input(entry.parameter),
    write: (value) => withUnit(parameterFigure(entry, value), unit),
  });
}

/** A sentence for the chosen scenario's combination with the values that were tried, and one for each of the others. */
export function breakEven(sweep: Sweep, chosen: number): Markup | undefined {
  const { breakEven: entries } = sweep.summary;
  if (!entries) return undefined;
  const points = sweep.run.study.pareto?.points ?? 1;
  const own = Math.floor(chosen / points);
  const told = (combination: number): string => {
    const place = shortened(sweep.describe(combination * points, "point"), 200);
    return `${place && `For ${place}: `}${sentenceOf(sweep, entries[combination]!)}`;
  };
  const { message, tried, parameter } = entries[own]!;
  const cost = ({ cost, status }: (typeof tried)[number]["with"]): string =>
    cost === undefined ? status : amount(cost);
  const rows = tried.map(({ value, pays, proven, saving, ...solves }) => [
    parameterFigure(entries[own]!, value),
    pays === null ? "no design" : `${proven ? "" : "probably "}${pays ? "yes" : "no"}`,
    cost(solves.with),
    cost(solves.without),
    saving === undefined ? "–" : amount(saving),
  ]);
  const money = ["cost with it", "cost without it", "saving"].map((name) => titled(name, sweep.cost.unit));
  const others = upTo(Math.min(entries.length, MOST_BREAK_EVENS)).filter((combination) => combination !== own);
  const left = entries.length - others.length - 1;
  return html`<p class="lead">${told(own)}</p>
${message && html`<p class="muted">Note: ${shortened(message)}</p>`}
${rows.length > 0 && folded("The values that were tried", table("The values that were tried", [sweep.names.input(parameter), "worth building", ...money], rows, 2))}
${
  others.length > 0 &&
  folded(
    others.length > 10 && counted(others.length, "other setting"),
    html`<ul class="notes">${others.map((each) => html`<li>${told(each)}</li>`)}</ul>`,
  )
}
${left > 0 && html`<p class="muted">… and ${amount(left)} more in results.csv.</p>`}`;
}
