import type { Summary } from "../sweep/summary.ts";
import { costChart, curveSample } from "./charts.ts";
import { curvesOf } from "./curves.ts";
import { html, Markup } from "./html.ts";

const FRAME = { width: 760, height: 400 };
const LEGEND_LEFT = 500;
/** A picture cannot tell the colour of the page behind it, and this grey stands out from white and from black. */
const INK = "#768089";

/** The report's cost chart and its legend as one SVG file. */
export function costPicture(summary: Summary): string {
  const curves = curvesOf(summary);
  if (!curves) throw new Error("the run has no front and no numeric axis to draw");
  const entries = curves.shown.map(
    ({ label }, index) =>
      label !== "" &&
      html`<g transform="translate(${LEGEND_LEFT} ${40 + 22 * index})">${new Markup(curveSample(index))}<text x="52" y="12">${label}</text></g>`,
  );
  const { width, height } = FRAME;
  return html`<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" color="${INK}" fill="${INK}" font-family="system-ui, sans-serif" font-size="14">
<title>${summary.name}: cost against ${curves.along}</title>
${new Markup(costChart(curves, FRAME))}
${entries}
</svg>
`.text;
}
