import { createHash } from "node:crypto";
import { yearlyHours } from "../../time/horizon.ts";
import type { StoredRun } from "../run.ts";
import { pageAssets } from "./assets.ts";
import { amount, counted } from "./format.ts";
import { html, Markup } from "./html.ts";
import { landmarksOf } from "./landmarks.ts";
import { varies } from "./layout.ts";
import { pack } from "./pack.ts";
import { answer } from "./sections/answer.ts";
import { assumptions } from "./sections/assumptions.ts";
import { findings } from "./sections/findings.ts";
import { breakEven, ranges } from "./sections/questions.ts";
import { robust } from "./sections/robust.ts";
import { trust } from "./sections/trust.ts";
import { Sweep } from "./sweep.ts";

interface Section {
  readonly id: string;
  readonly title: string;
  /** Without one, the script draws it. */
  readonly body?: Markup;
}

/** One page that opens offline. Its sentences and its section on trust need no script. */
export async function reportPage(run: StoredRun): Promise<string> {
  return pageOf(await Sweep.of(run));
}

export async function pageOf(sweep: Sweep): Promise<string> {
  const { run, summary, against, layout } = sweep;
  const landmarks = landmarksOf(sweep);
  const { packed, leftOut = [], table } = landmarks ? await pack(sweep, landmarks) : {};
  const { warnings, section: trustBody } = trust(sweep, leftOut);
  const robustBody = robust(sweep);
  const [rangesBody, breakEvenBody] = [ranges, breakEven].map((section) => section(sweep, landmarks?.chosen ?? 0));
  const { script, style } = await pageAssets();

  const isSwept = packed && layout.size > 1;
  // A chart of what never changes would only say that the inputs have no effect.
  const moving = isSwept ? table!.quantities.filter(({ values }) => varies(values)) : [];
  const opening = landmarks && answer(sweep, landmarks);
  const hasInputs = sweep.dimensions.some(({ kind, labels }) => kind !== "point" && labels.length > 1);
  const sections = [
    breakEvenBody && { id: "break-even", title: "When it pays", body: breakEvenBody },
    rangesBody && { id: "ranges", title: "How far sizes may differ", body: rangesBody },
    moving.some(({ kind }) => kind !== "size") && {
      id: "curves",
      title: against ? "The trade-off" : "Across the sweep",
    },
    packed && { id: "design", title: isSwept ? "The chosen design" : "The design" },
    moving.length > 0 && { id: "compare", title: "Two designs side by side" },
    moving.some(({ kind }) => kind === "size") && {
      id: "sizes",
      title: `Sizes along the ${against ? "front" : "sweep"}`,
    },
    moving.length > 0 && hasInputs && { id: "influence", title: "What would change it" },
    robustBody && { id: "robust", title: "What holds up", body: robustBody },
    { id: "assumptions", title: "Assumptions", body: await assumptions(sweep, landmarks?.chosen ?? 0) },
    { id: "trust", title: "How far to trust it", body: trustBody },
  ].filter((section): section is Section => Boolean(section));

  const hours = yearlyHours((await run.resolve(0)).system.time).reduce((sum, each) => sum + each, 0);
  const hash = createHash("sha256").update(script).digest("base64");
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-${new Markup(hash)}'">
<title>${summary.name}: hubsweep</title>
<style>${new Markup(style)}</style>
</head>
<body>
<header>
<h1>${summary.name}</h1>
<p class="muted">${counted(layout.size, "scenario")}, run on ${run.request.submittedAt.slice(0, 10)} with hubsweep.${
    Math.abs(hours / 8760 - 1) > 0.01 && ` By this study's weights, “a year” is ${amount(hours, "h")}.`
  }</p>
<nav aria-label="Sections">${sections.map(({ id, title }) => html`<a href="#${id}">${title}</a>`)}</nav>
</header>
<main>
<section id="findings" aria-label="In short">
${opening}
${findings(sweep, landmarks)}
${
  warnings.length > 0 &&
  html`<div class="warnings"><h3>Before you rely on it</h3><ul>${warnings.map((text) => html`<li>${text}</li>`)}</ul><a href="#trust">Details</a></div>`
}
${packed && html`<noscript><p>The charts need JavaScript. Open this file in a web browser.</p></noscript>`}
</section>
${sections.map(({ id, title, body }) => html`<section id="${id}"><h2 tabindex="-1">${title}</h2><div>${body}</div></section>\n`)}
</main>
${
  packed &&
  html`<p id="announcer" class="unseen" role="status"></p>
<script id="data" type="application/json">${new Markup(JSON.stringify(packed))}</script>
<script>${new Markup(script)}</script>`
}
</body>
</html>
`.text;
}
