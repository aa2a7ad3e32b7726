import { costChart, curveSample, sizeChart } from "./charts.ts";
import type { Curves } from "./curves.ts";
import { html, Markup } from "./html.ts";

/** From Okabe and Ito's and Paul Tol's palettes for colour-blind readers. Each panel names its technology too. */
const TECHNOLOGY_COLOURS = [
  ...["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"],
  ...["#332288", "#882255", "#999933", "#117733", "#aa4499", "#555555"],
];

/** The page's two drawn sections: cost along the curves, and each technology's size along them. */
export function figures(curves: Curves): Markup {
  const { along, areFronts, shown, total, lacksPoints } = curves;
  const kind = areFronts ? "fronts" : "lines";
  const designs = shown.flatMap(({ points }) => points.map(({ design }) => design));
  const names = [...new Set(designs.flatMap(({ sizes }) => Object.keys(sizes)))];
  const built = names.filter((name) => designs.some(({ sizes }) => sizes[name]! > 1e-9));
  const unbuilt = names.filter((name) => !built.includes(name));
  const undrawn = built.slice(TECHNOLOGY_COLOURS.length);

  const panels = built.slice(0, TECHNOLOGY_COLOURS.length).map((name, index) => {
    const colour = TECHNOLOGY_COLOURS[index]!;
    return html`<figure><figcaption><i style="background:${colour}"></i>${name}</figcaption>
${new Markup(sizeChart(curves, name, colour, { width: 340, height: 220 }))}</figure>`;
  });
  // Text in a scaled drawing shrinks with it, so a phone gets a drawing of its own.
  return html`<h2>Cost against ${along}</h2>
${total > shown.length && html`<p>${shown.length} of the ${total} ${kind} are drawn, evenly spread over the sweep.</p>`}
${lacksPoints && html`<p>Only some points are drawn. All are in results.csv.</p>`}
${legend(curves)}
<figure class="wide">${new Markup(costChart(curves, { width: 1040, height: 460 }))}</figure>
<figure class="narrow">${new Markup(costChart(curves, { width: 380, height: 320 }))}</figure>
${
  names.length > 0 &&
  html`<h2>Sizes along the ${kind}</h2>
<p>Existing plus new: a converter in kW, a store in kWh, a source in the unit that its yield is for.</p>
${legend(curves, "currentColor")}
<div class="panels">${panels}</div>`
}
${unbuilt.length > 0 && html`<p>Built in none of these designs: ${unbuilt.join(", ")}.</p>`}
${undrawn.length > 0 && html`<p>Built too, but not drawn: ${undrawn.join(", ")}.</p>`}`;
}

function legend({ shown }: Curves, colour?: string): Markup {
  const entries = shown.map(({ label }, index) => html`<li>${new Markup(curveSample(index, colour))}${label}</li>`);
  return html`${shown.some(({ label }) => label !== "") && html`<ul class="legend">${entries}</ul>`}`;
}
