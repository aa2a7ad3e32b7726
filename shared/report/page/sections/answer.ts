import { builds, type Designed } from "../../../sweep/analysis/designs.ts";
import { type Appraised, appraised, baselineOf, paybackPhrase, shownValue } from "../economics.ts";
import { amount, listed, percent, withUnit } from "../format.ts";
import { html, type Markup, swatch } from "../html.ts";
import type { Landmarks } from "../landmarks.ts";
import type { Sweep } from "../sweep.ts";

const MOST_PLANT = 12;

/** What to build, what that costs and saves, and when it has paid back. Absent in a study with no economics. */
export function answer(sweep: Sweep, landmarks: Landmarks): Markup | undefined {
  const index = landmarks.chosen;
  const design = sweep.designAt(index)!;
  const economics = appraised(design.economics);
  if (!economics) return undefined;
  const plant = newPlant(sweep, index);
  const isSame = economics.upfront === 0 && economics.yearlySaving === 0;
  const against = baselineOf(economics, sweep.names);
  const sentences = isSame
    ? [`It costs the same as ${against}, so there is no saving and no payback.`]
    : [`Against ${against}, it ${paybackPhrase(economics)}.`, worth(sweep, economics)];
  return html`<div class="answer">
<div><h2>What to build${design.stages && ` in ${Object.keys(design.stages)[0]}`}</h2>
${plant.length > 0 ? html`<ul>${plant.slice(0, MOST_PLANT)}</ul>` : html`<p class="nothing">Nothing new</p>`}
${plant.length > MOST_PLANT && html`<p>… and ${plant.length - MOST_PLANT} more.</p>`}</div>
<div>${!isSame && html`<dl>${figures(sweep, design, economics)}</dl>`}
<p>${[...sentences, ...selfSupply(sweep, design), origin(sweep, landmarks)].filter(Boolean).join(" ")}</p></div>
</div>`;
}

function newPlant(sweep: Sweep, index: number): Markup[] {
  const { catalogue } = sweep;
  const design = sweep.designAt(index)!;
  const added = catalogue.sizesOf(index, (name) => (builds(design, name) ? (design.existing?.[name] ?? 0) : Infinity))!;
  return added.flatMap((size, look) => {
    const { name, unit, colour } = catalogue.looks[look]!;
    return size > 0 ? [html`<li><span>${swatch(colour)}${name}</span> <b>${amount(size, unit)}</b></li>`] : [];
  });
}

function figures(sweep: Sweep, design: Designed, economics: Appraised): Markup[] {
  const { upfront, yearlySaving, baseline } = economics;
  const money = sweep.cost.unit;
  const tile = (name: string, value: string, unit: string): Markup =>
    html`<div><dt>${name}</dt><dd><b>${value}</b> <span>${unit}</span></dd></div>`;
  const payback = shownValue(economics, "paybackYears");
  const impact = sweep.against ?? sweep.impacts[0];
  const [before = 0, after = 0] = [baseline.impacts!, design.impacts].map((impacts) =>
    impact && Object.hasOwn(impacts, impact.name) ? impacts[impact.name] : undefined,
  );
  const change = `${after > before ? "+" : ""}${before > 0 ? percent((after - before) / before) : amount(after - before)}`;
  return [
    tile(
      upfront < 0 ? "Less up front" : baseline.case === undefined ? "Up front" : "More up front",
      amount(Math.abs(upfront)),
      money,
    ),
    tile(yearlySaving < 0 ? "Dearer to run" : "Saving", amount(Math.abs(yearlySaving)), `${money} a year`),
    payback === null
      ? tile("Payback", "never", "")
      : tile("Payback", amount(payback), payback === 1 ? "year" : "years"),
    ...(impact ? [tile(impact.label, change, `from ${amount(before)} to ${amount(after, impact.unit)} a year`)] : []),
  ];
}

function worth(sweep: Sweep, economics: Appraised): string {
  const { npv, years, interestRate, upfront } = economics;
  const irr = shownValue(economics, "irr");
  const rate = `${amount(100 * interestRate)}%`;
  const earning = irr !== null && upfront > 0 ? `, and the money earns ${withUnit(amount(irr), "%")} a year (IRR)` : "";
  const outcome = `${amount(Math.abs(npv), sweep.cost.unit)} ${npv < 0 ? "worse" : "better"} off`;
  return `Over ${amount(years)} years at ${rate} interest, it leaves you ${outcome} in today's money (NPV)${earning}.`;
}

function selfSupply({ names }: Sweep, { selfSufficiency = {} }: Designed): string[] {
  const shares = Object.entries(selfSufficiency).flatMap(([name, share]) =>
    share > 0 && !name.includes("@") ? [`${percent(share)} for ${names.carrier(name)}`] : [],
  );
  return shares.length > 0 ? [`Its self-sufficiency is ${listed(shares)}.`] : [];
}

function origin(sweep: Sweep, { chosen, leastRegret }: Landmarks): string | false {
  const setting = sweep.describe(chosen, "point");
  if (sweep.against) return `This is the cheapest design${setting && ` for ${setting}`}.`;
  if (chosen === leastRegret) return `This is the design of least regret, with its figures for ${setting}.`;
  return setting !== "" && `This is the design for ${setting}.`;
}
