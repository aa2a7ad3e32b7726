import { type Design, figure, hasDesign } from "../solve/outcome.ts";
import { describeCombination } from "../study/study.ts";
import type { Summary } from "../sweep/summary.ts";
import { curvesOf } from "./curves.ts";
import { html, Markup } from "./html.ts";
import { cautions, countsLines, summaryRows } from "./table.ts";

const MAX_ROWS = 200;
const MAX_BROKEN_FRONTS = 5;

const STYLE = `
body { font: 16px/1.5 system-ui, sans-serif; color: #1d232a; background: #fff; max-width: 1040px; margin: auto; padding: 8px 16px 48px; overflow-wrap: anywhere }
h1 { margin-bottom: 0; line-height: 1.2 }
h2 { margin: 2em 0 .4em; font-size: 1.25em }
p { margin: .4em 0; color: #4d5761 }
figure { margin: 0 }
figure > svg { width: 100% }
figcaption { font-weight: 600 }
figcaption i { display: inline-block; width: .75em; height: .75em; margin-right: .4em; border-radius: 2px }
.cautions { margin: 1em 0; padding: .7em 1em .7em 2em; background: #fff6e0; border-left: 4px solid #e69f00 }
.legend { display: flex; flex-wrap: wrap; gap: 0 1.5em; margin: .6em 0; padding: 0; font-size: 14px }
.legend li { display: flex; align-items: center; gap: .4em }
.legend svg { flex: none }
.panels { display: grid; grid-template-columns: repeat(auto-fill, minmax(280px, 1fr)); gap: 1.2em }
.narrow { display: none; max-width: 480px }
@media (max-width: 760px) { .wide { display: none } .narrow { display: block } }
.scroll { overflow-x: auto }
table { border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums; white-space: nowrap }
th, td { padding: .25em .7em; border-bottom: 1px solid #dde1e5; text-align: right }
.text { text-align: left }
`;

/** One page that opens offline, with no script. */
export async function reportPage(summary: Summary): Promise<string> {
  const curves = curvesOf(summary);
  // The chart library takes half a second to load, which a study with nothing to draw need not wait for.
  const drawn = curves && (await import("./figures.ts")).figures(curves);
  const remarks = [...cautions(summary), ...brokenFronts(summary)];
  const designs = summary.scenarios.filter(hasDesign);
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${summary.name}: hubsweep</title>
<style>${new Markup(STYLE)}</style>
</head>
<body>
<h1>${summary.name}</h1>
<p>${countsLines(summary).join(" ")}${designs.length === 0 && " There is no design to show."}</p>
${remarks.length > 0 && html`<ul class="cautions">${remarks.map((remark) => html`<li>${remark}</li>`)}</ul>`}
${drawn}
${designs.length === 1 && onlyDesign(designs[0]!)}
${scenarioTable(summary)}
</body>
</html>
`.text;
}

function brokenFronts({ fronts }: Summary): string[] {
  const broken = fronts.filter(({ message }) => message !== undefined);
  const more = broken.length - MAX_BROKEN_FRONTS;
  return [
    ...broken
      .slice(0, MAX_BROKEN_FRONTS)
      .map((front) => `${describeCombination(front) || "the front"}: ${front.message}`),
    ...(more > 0 ? [`… and ${more} more fronts that are not whole.`] : []),
  ];
}

function onlyDesign({ cost, costs, impacts, sizes }: Design): Markup {
  const list = (title: string, entries: [string, number][]): Markup | false =>
    entries.length > 0 &&
    html`<h2>${title}</h2><table>${entries.map(
      ([name, value]) => html`<tr><th class="text" scope="row">${name}</th><td>${figure(value)}</td></tr>`,
    )}</table>`;
  return html`${list("Cost a year", [...Object.entries(costs), ["total", cost]])}
${list("Impacts a year", Object.entries(impacts))}
${list("Sizes", Object.entries(sizes))}`;
}

function scenarioTable(summary: Summary): Markup {
  const { rows, textColumns } = summaryRows(summary, MAX_ROWS);
  const [header = [], ...body] = rows;
  const align = (column: number): Markup => html`${column < textColumns && html` class="text"`}`;
  const more = summary.scenarios.length - body.length;
  return html`<h2>Scenarios</h2>
<div class="scroll" tabindex="0"><table>
<thead><tr>${header.map((text, column) => html`<th scope="col"${align(column)}>${text}</th>`)}</tr></thead>
<tbody>${body.map((row) => html`<tr>${row.map((text, column) => html`<td${align(column)}>${text}</td>`)}</tr>\n`)}</tbody>
</table></div>
${more > 0 && html`<p>… and ${more} more in results.csv.</p>`}`;
}
