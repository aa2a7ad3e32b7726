import { describeCombination } from "../../../study/study.ts";
import type { Regret, Robustness } from "../../../sweep/records/summary.ts";
import { amount, counted, listed, NOTHING, percent, setting, titled, withUnit } from "../format.ts";
import { folded, html, type Markup, shortened, swatch, table } from "../html.ts";
import type { Sweep } from "../sweep.ts";

const MOST_ROWS = 100;
const MOST_DESIGNS = 15;

/** What holds from scenario to scenario. Absent where there is nothing to compare. */
export function robust(sweep: Sweep): Markup | undefined {
  const { robustness, regret } = sweep.summary;
  const hasChoice = robustness && robustness.designs > 1 && robustness.technologies.some(({ built }) => built > 0);
  if (!hasChoice && !regret) return undefined;
  return html`${regret && regretTable(sweep, regret)}${hasChoice && [frequencies(sweep, robustness), thresholds(sweep, robustness)]}`;
}

function more(count: number): Markup | false {
  return count > 0 && html`<p class="muted">… and ${amount(count)} more in summary.json.</p>`;
}

function frequencies({ catalogue }: Sweep, { designs, technologies }: Robustness): Markup {
  const present = technologies.filter(({ max }) => max > NOTHING).sort((a, b) => b.built - a.built);
  const rows = present.slice(0, MOST_ROWS).map(({ name, built, min, median, max }) => {
    const { look, isLine } = catalogue.plants.get(name)!;
    const { colour, unit } = catalogue.looks[look]!;
    const bar = html`<span class="meter"><i style="width:${(100 * built) / designs}%;background:${colour}"></i></span>`;
    return [
      html`${swatch(colour)}${catalogue.names.plant(name)}`,
      html`${percent(built / designs)}${bar}`,
      ...[min, median, max].map((size) => amount(size > NOTHING ? size : 0, isLine ? "kW" : unit)),
    ];
  });
  const absent = technologies.filter(({ max }) => max <= NOTHING).map(({ name }) => catalogue.names.plant(name));
  const header = ["technology", "newly built in", "least size", "median", "largest"];
  return html`<h3>How often each technology is built</h3>
<p class="muted">Over all ${counted(designs, "design")}. A size includes what stands already.</p>
${folded(rows.length > 15 && counted(present.length, "row"), html`${table("How often each is built", header, rows)}${more(present.length - rows.length)}`)}
${absent.length > 0 && html`<p>Never built: ${absent.length > 12 ? `${amount(absent.length)} others` : listed(absent)}.</p>`}`;
}

/** An inner point's cap differs from front to front, so only what changes at the fronts' ends is told. */
function thresholds({ catalogue, names, run, summary }: Sweep, robustness: Robustness): Markup | false {
  const last = (run.study.pareto?.points ?? 1) - 1;
  const groups = new Map<string, { technology: string; text: string; places: string[] }>();
  for (const { technology, axis, change, between, point, ...held } of robustness.thresholds) {
    if (point !== undefined && point !== 0 && point !== last) continue;
    const [from, to] = between.map((value) => withUnit(setting(value), catalogue.unitOf("parameters", axis)));
    const end = point === undefined ? "" : ` the ${point === 0 ? "cheapest" : "cleanest"} design`;
    const text = `${change}${end} as ${names.input(axis)} goes from ${from} to ${to}`;
    const key = JSON.stringify([technology, text]);
    if (!groups.has(key)) groups.set(key, { technology, text, places: [] });
    groups.get(key)!.places.push(
      describeCombination({
        ...(held.case !== undefined && { case: names.of("cases", held.case) }),
        parameters: Object.fromEntries(
          Object.entries(held.parameters).map(([input, value]) => [names.input(input), value]),
        ),
      }),
    );
  }
  const items = [...groups.values()].slice(0, MOST_ROWS).map(({ technology, text, places: [first, ...others] }) => {
    const where = first
      ? `, for ${first}${others.length > 0 ? ` and ${counted(others.length, "other setting")}` : ""}`
      : "";
    return html`<li><b>${names.plant(technology)}</b> ${shortened(text + where)}.</li>`;
  });
  return (
    items.length > 0 &&
    html`<h3>Where a technology enters or leaves</h3>
${summary.sample && html`<p class="muted">It counts as built where most samples build it.</p>`}
${folded(items.length > 10 && counted(groups.size, "change"), html`<ul class="notes">${items}</ul>${more(groups.size - items.length)}`)}`
  );
}

function regretTable(sweep: Sweep, { designs, scenarios, best, message }: Regret): Markup {
  const { catalogue, cost } = sweep;
  const shown = designs
    .slice(0, MOST_DESIGNS)
    .map((design) => ({ ...design, byLook: catalogue.sizesOf(sweep.indexOf(design.id))! }));
  const looks = [...catalogue.looks.entries()].filter(([look]) => shown.some(({ byLook }) => byLook[look]! > 0));
  const hasUnmet = shown.some(({ unmet }) => Object.values(unmet).some((kwh) => kwh > 0));
  const money = (value: number | null): string => (value === null ? "–" : amount(value));
  const rows = shown.map(({ id, served, meanCost, worstRegret, worstIn, unmet, byLook }) => {
    const short = Object.entries(unmet).flatMap(([carrier, kwh]) =>
      kwh > 0 ? [`${amount(kwh, "kWh")} ${sweep.names.carrier(carrier)}`] : [],
    );
    const label = shortened(sweep.describe(sweep.indexOf(id), undefined, false), 200);
    return [
      html`<button type="button" class="choose" data-scenario="${id}" disabled>${id === best ? html`<b>${label}</b>` : label}</button>`,
      money(worstRegret),
      money(meanCost),
      `${amount(served)} of ${amount(scenarios.length)}`,
      ...(hasUnmet ? [shortened(short.join(", "), 200) || "–"] : []),
      ...looks.map(([look]) => amount(byLook[look]!)),
      worstIn === undefined || !worstRegret
        ? "–"
        : shortened(sweep.describe(sweep.indexOf(worstIn), "point", false), 200),
    ];
  });
  const header = [
    "design chosen for",
    titled("worst regret", cost.unit),
    titled("mean cost", cost.unit),
    "scenarios served",
    ...(hasUnmet ? ["most unmet"] : []),
    ...looks.map(([, { name, unit }]) => titled(name, unit)),
    "worst in",
  ];
  return html`<h3>Regret</h3>
<p class="muted">Each design was held fixed and run under every scenario. Its regret is what it then costs a year above that scenario's best design. Those that serve most scenarios come first, and the figures cover only the scenarios served.</p>
${message && html`<p class="warnings">Note: ${message}</p>`}
${rows.length > 0 && table("Regret", header, rows)}${more(designs.length - rows.length)}`;
}
