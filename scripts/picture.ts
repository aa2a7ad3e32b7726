import { parseHTML } from "linkedom";
import { standalone } from "../shared/report/browser/drawing/chart.ts";
import { curveAxesOf, curvesChart, curvesOf } from "../shared/report/browser/trade-off/curves.ts";
import { View } from "../shared/report/browser/view.ts";
import { landmarksOf } from "../shared/report/page/landmarks.ts";
import { upTo } from "../shared/report/page/layout.ts";
import { tableOf } from "../shared/report/page/pack.ts";
import { Sweep } from "../shared/report/page/sweep.ts";
import type { StoredRun } from "../shared/report/run.ts";

/** A picture cannot tell the colour of the page behind it, and this grey stands out from white and from black. */
const INK = "#768089";

/** The report's first chart as one SVG file. */
export async function costPicture(run: StoredRun): Promise<string> {
  const sweep = await Sweep.of(run);
  const landmarks = landmarksOf(sweep);
  const view = landmarks && new View(tableOf(sweep, landmarks, sweep.dimensions, upTo(sweep.layout.size)));
  const along = view && curveAxesOf(view).at(-1);
  if (!along) throw new Error("the run has no front and no axis to draw");

  // The charts are written for a browser.
  globalThis.document = parseHTML("<html></html>").document;
  const chart = curvesChart(view, curvesOf(view, along, 6), view.cost, { width: 740, height: 380, isStill: true });
  const picture = standalone({ ...chart, title: `${run.summary.name}: cost against ${along.name}` }, INK, "none");
  picture.setAttribute("xmlns", picture.namespaceURI!);
  return `${picture.outerHTML}\n`;
}
