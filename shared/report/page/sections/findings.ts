import type { Measure } from "../data.ts";
import { appraised, paybackPhrase } from "../economics.ts";
import { amount, counted, listed, perAvoided, percent, withUnit } from "../format.ts";
import { html, type Markup, swatch } from "../html.ts";
import { influencesIn } from "../influences.ts";
import type { Landmarks } from "../landmarks.ts";
import { swingOver, upTo, varies } from "../layout.ts";
import { hedgeSentence, spreadSentence, stagesSentence } from "../outlook.ts";
import type { Sweep } from "../sweep.ts";

const MOST_PLANT = 12;
const WITHIN_GAP = "That is within the solver's gap, so it may be no real effect.";

interface Finding {
  readonly title: string;
  readonly text: string;
  /** The scenario that it speaks of. */
  readonly index?: number;
  /** In place of that scenario's totals. */
  readonly headline?: Markup;
}

/** The page's opening sentences. */
export function findings(sweep: Sweep, landmarks: Landmarks | undefined): Markup {
  if (!landmarks)
    return html`<p class="lead">No scenario has a design. The reasons are <a href="#trust">below</a>.</p>`;
  if (sweep.layout.size === 1) return html`<p class="lead">${onlyDesign(sweep)}</p>`;
  const card = ({ title, text, index, headline }: Finding): Markup =>
    html`<li><h3>${title}</h3>${headline ?? (index !== undefined && totals(sweep, index))}<p>${text}${index !== undefined && payback(sweep, index)}</p>${index !== undefined && plant(sweep, index)}</li>`;
  const designs = sweep.against ? alongFront(sweep, landmarks, sweep.against) : overall(sweep, landmarks);
  const others = [leastRegret(sweep, landmarks), mattersMost(sweep, landmarks)].filter(
    (finding) => finding !== undefined,
  );
  // Without fronts, the extremes are only those of the guesses, and the design that holds up comes first.
  const rows = landmarks.leastRegret === undefined || sweep.against ? [designs, others] : [others, designs];
  const fronts = sweep.summary.fronts.length;
  return html`${
    fronts > 1 &&
    html`<p class="lead">The study has ${counted(fronts, "front")}. These designs are from the one for ${sweep.describe(landmarks.middle, "point")}.</p>`
  }
${rows.map((row) => row.length > 0 && html`<ul class="findings">${row.map(card)}</ul>\n`)}`;
}

function payback(sweep: Sweep, index: number): string {
  const economics = appraised(sweep.designAt(index)!.economics);
  if (!economics || (economics.upfront === 0 && economics.yearlySaving === 0)) return "";
  const { upfront } = economics;
  return ` It ${upfront > 0 ? `takes ${amount(upfront, sweep.cost.unit)} up front and ` : ""}${paybackPhrase(economics)}.`;
}

function onlyDesign(sweep: Sweep): string {
  const design = sweep.designAt(0)!;
  const { cost, impacts } = design;
  const further = [spreadSentence, stagesSentence, hedgeSentence].flatMap(
    (tell) => tell(design, sweep.cost.unit) ?? [],
  );
  const caused = sweep.impacts.map(({ name, label, unit }) => `${amount(impacts[name]!, unit)} of ${label}`);
  const parts = sweep.catalogue.sizesOf(0)!.flatMap((size, look) => {
    const { name, unit } = sweep.catalogue.looks[look]!;
    return size > 0 ? [`${name} (${amount(size, unit)})`] : [];
  });
  const money = `${cost < 0 ? "earns" : "costs"} ${amount(Math.abs(cost), sweep.cost.unit)} a year`;
  return `The design ${money}${caused.length > 0 ? `, with ${listed(caused)}` : ""}. It has ${listed(parts) || "no plant"}.${further.map((text) => ` ${text}`).join("")}`;
}

function totals(sweep: Sweep, index: number): Markup {
  const figures = [sweep.cost, sweep.against ?? sweep.impacts[0]].map((measure) => {
    const value = measure ? sweep.valueAt(index, measure) : null;
    if (value === null) return undefined;
    const what = measure!.kind === "cost" ? measure!.unit || "cost" : `${measure!.unit} ${measure!.label}`.trim();
    return html`<span><b>${amount(value)}</b> ${what} a year</span> `;
  });
  return html`<p class="headline">${figures}</p>`;
}

function plant(sweep: Sweep, index: number): Markup {
  const { catalogue } = sweep;
  const { id } = sweep.designAt(index)!;
  const parts = catalogue.sizesOf(index)!.flatMap((size, look) => {
    const { name, unit, colour } = catalogue.looks[look]!;
    return size > 0 ? [html`<dt>${swatch(colour)}${name}</dt><dd>${amount(size, unit)}</dd>`] : [];
  });
  return html`<dl class="plant">${parts.slice(0, MOST_PLANT)}</dl>
${parts.length > MOST_PLANT && html`<p>… and ${parts.length - MOST_PLANT} more.</p>`}
<button type="button" data-scenario="${id}" hidden>Show this design</button>`;
}

function alongFront(sweep: Sweep, { cheapest, knee, cleanest, front, middle }: Landmarks, against: Measure): Finding[] {
  const step = (index: number): string => {
    const change = (measure: Measure): { by: number; text: string } => {
      const [from, to] = [sweep.valueAt(cheapest, measure)!, sweep.valueAt(index, measure)!];
      const by = Math.abs(to - from);
      return { by, text: from > 0 && to >= 0 ? percent(by / from) : amount(by, measure.unit) };
    };
    const [saved, paid, { factor, per }] = [change(against), change(sweep.cost), perAvoided(against)];
    const price = amount((factor * paid.by) / saved.by, sweep.cost.unit);
    return `${saved.text} less ${against.label} than the cheapest, for ${paid.text} more cost: ${price} for each ${per} avoided.`;
  };
  const points = sweep.layout.line(middle, sweep.dimensions.length - 1);
  const isWhole = points.every((index) => sweep.designAt(index));
  const straight = front.length > 2 && knee === undefined ? " The front has no marked knee." : "";
  const opening = [
    isWhole ? "The design of least cost." : "The cheapest design that was found. Some points of this front have none.",
    isWhole && front.length === 1 && `It has the least ${against.label} too, so there is no trade-off.`,
  ];
  return [
    { title: "Cheapest", index: cheapest, text: opening.filter(Boolean).join(" ") },
    ...(knee === undefined
      ? []
      : [{ title: "Knee", index: knee, text: `It has ${step(knee)} Past it, cuts grow dearer.` }]),
    ...(front.length > 1
      ? [{ title: "Cleanest", index: cleanest!, text: `It has ${step(cleanest!)}${straight}` }]
      : []),
  ];
}

function overall(sweep: Sweep, { cheapest, cleanest }: Landmarks): Finding[] {
  const tell = (title: string, index: number, what: string): Finding => ({
    title,
    index,
    text: `The ${what} of any scenario, for ${sweep.describe(index)}.`,
  });
  const impact = sweep.impacts[0]?.label;
  const { high, width } = swingOver(upTo(sweep.layout.size), (index) => sweep.valueAt(index, sweep.cost)) ?? {};
  return [
    tell("Cheapest", cheapest, cleanest === cheapest ? `least cost and ${impact}` : "least cost"),
    ...(cleanest !== undefined && cleanest !== cheapest ? [tell("Cleanest", cleanest, `least ${impact}`)] : []),
    ...(width && high !== cleanest ? [tell("Dearest", high!, "highest cost")] : []),
  ];
}

function leastRegret(sweep: Sweep, { leastRegret: index }: Landmarks): Finding | undefined {
  if (index === undefined) return undefined;
  const { designs, scenarios } = sweep.summary.regret!;
  const { served, worstRegret, meanCost } = designs[0]!;
  const { unit } = sweep.cost;
  const passedOver = designs.some((other) => (other.worstRegret ?? Infinity) < worstRegret!)
    ? " Those with less regret fail in more scenarios."
    : "";
  const under =
    served === scenarios.length
      ? `all ${counted(served, "scenario")}`
      : `the ${amount(served)} of ${counted(scenarios.length, "scenario")} that it can serve`;
  return {
    title: "Least regret",
    index,
    headline: html`<p class="headline"><span><b>${amount(worstRegret!)}</b> ${unit} a year of regret, at worst</span></p>`,
    text: `That is the most by which this design is dearer than the best one, over ${under}.${passedOver} Its mean cost is ${amount(meanCost!, unit)} a year. It was chosen for ${sweep.describe(index)}.`,
  };
}

/** The sampled input with the strongest effect on cost. */
function strongestDraw(sweep: Sweep, index: number, what: string): string | undefined {
  const entry = sweep.indicesAt(index).find(({ of }) => of === "cost");
  if (!entry) return undefined;
  const [first, second] = influencesIn(entry);
  if (!first) return entry.spread ? undefined : `No sampled input is named for ${what}, since ${entry.message}`;
  const { strength, interval, withinGap } = first;
  if (strength === 0) return undefined;
  const name = sweep.names.input(first.name);
  const isClose =
    second && interval && Math.abs(second.strength) >= Math.min(...interval.map((end) => end * Math.sign(strength)));
  const { unit } = sweep.cost;
  const evidence = {
    sobol: `it has a part in ${percent(Math.min(1, strength))} of the variance`,
    morris: `over its range, by ${amount(strength, unit)} a year on average`,
    lhs: `their rank correlation is ${amount(Math.round(100 * strength) / 100)}`,
  }[entry.method];
  const { p5, p95 } = entry.spread!;
  return [
    `In nine tenths of the samples, ${what} is ${amount(p5)} to ${amount(p95, unit)} a year.`,
    `Of the sampled inputs, ${name} moves it most: ${evidence}.`,
    ...(isClose
      ? [`There are too few samples to be sure that it comes before ${sweep.names.input(second.name)}.`]
      : []),
    ...(withinGap ? [WITHIN_GAP] : []),
  ].join(" ");
}

/** With fronts, an input may leave the cheap end alone and still decide how clean a design can be. */
function mattersMost(sweep: Sweep, { middle }: Landmarks): Finding | undefined {
  const { dimensions, layout, cost, against } = sweep;
  const end = (position: number): number => layout.moved(middle, dimensions.length - 1, position);
  const sentences = against
    ? [
        strongestDraw(sweep, end(0), "the cheapest design's cost"),
        widestSwing(sweep, end(0), cost, "the cheapest design's cost"),
        ...[against, cost].map((measure) =>
          widestSwing(sweep, end(layout.lengths.at(-1)! - 1), measure, `the cleanest design's ${measure.label}`),
        ),
      ]
    : [strongestDraw(sweep, middle, "the cost"), widestSwing(sweep, middle, cost, "the cost")];
  if (!sentences.some(Boolean)) return undefined;
  const hasOthers = dimensions.filter(({ kind, labels }) => kind !== "point" && labels.length > 1).length > 1;
  const held = hasOthers && `What is not moved is held at ${sweep.describe(middle, "point", false)}.`;
  return { title: "What matters most", text: [...sentences, held].filter(Boolean).join(" ") };
}

/** The case or axis along which a figure swings most, with the others held. */
function widestSwing(sweep: Sweep, from: number, measure: Measure, what: string): string | undefined {
  const { dimensions, layout } = sweep;
  const valueAt = (index: number): number | null => sweep.valueAt(index, measure);
  const swings = dimensions.flatMap((dimension, side) => {
    const swing =
      (dimension.kind === "case" || dimension.kind === "grid") && swingOver(layout.line(from, side), valueAt);
    return swing ? [{ dimension, side, ...swing }] : [];
  });
  const [widest] = swings.sort((a, b) => b.width - a.width);
  if (!widest) return undefined;
  const { dimension, side, low, high, width, withoutDesign } = widest;
  const name = dimension.kind === "case" ? "The case" : dimension.name;
  const lacking = withoutDesign > 0 ? ` For ${withoutDesign} of its values there is no design.` : "";
  if (!varies([valueAt(low), valueAt(high)])) return undefined;

  const at = (index: number): string =>
    `${amount(valueAt(index)!, measure.unit)} a year (${dimension.kind === "case" ? "in" : "at"} ${withUnit(dimension.labels[layout.position(index, side)]!, dimension.unit)})`;
  const isNoise = width <= (sweep.designAt(high)!.gap ?? 0) * Math.abs(valueAt(high)!);
  const caveat = isNoise ? ` ${WITHIN_GAP}` : "";
  return `${name} moves ${what}${swings.length > 1 ? " most" : ""}, from ${at(low)} to ${at(high)}.${caveat}${lacking}`;
}
