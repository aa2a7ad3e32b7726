import { totalOf } from "../../../solve/outcome.ts";
import type { SampleSensitivity, ScenarioSummary } from "../../../sweep/records/summary.ts";
import { aboutEconomics } from "../../terminal/economics.ts";
import { countsLines } from "../../terminal/table.ts";
import { unmetIn } from "../economics.ts";
import { amount, counted, gapPercent, listed, percent } from "../format.ts";
import { folded, html, type Markup, shortened, table } from "../html.ts";
import { upTo } from "../layout.ts";
import type { Sweep } from "../sweep.ts";

const MOST_ROWS = 100;

/** One reason to trust the results, or not to. */
interface Topic {
  readonly title: string;
  readonly body: Markup;
  /** For the top of the page. */
  readonly warnings?: readonly (string | false | undefined)[];
}

export function trust(sweep: Sweep, leftOut: readonly string[]): { warnings: string[]; section: Markup } {
  const topics = [
    withoutDesign(sweep),
    unmetDemand(sweep),
    baselines(sweep),
    withheld(sweep),
    gaps(sweep),
    typicalDays(sweep),
    fullYear(sweep),
    powerLaws(sweep),
    filledGaps(sweep),
    notes(sweep),
    leftOut.length > 0 && {
      title: "What this page leaves out",
      body: html`${leftOut.map((text) => html`<p>${text}</p>`)}`,
    },
    provenance(sweep),
  ].filter((topic): topic is Topic => Boolean(topic));
  return {
    warnings: topics.flatMap(({ warnings = [] }) => warnings.filter((warning) => typeof warning === "string")),
    section: html`${topics.map(({ title, body }) => html`<h3>${title}</h3>\n${body}\n`)}`,
  };
}

function where({ summary }: Sweep, holds: (scenario: ScenarioSummary) => unknown): number[] {
  return upTo(summary.scenarios.length).filter((index) => holds(summary.scenarios[index]!));
}

/** The first of some scenarios, each beside its own cells. */
function scenarioTable(
  sweep: Sweep,
  indices: readonly number[],
  header: readonly string[],
  cells: (scenario: ScenarioSummary) => string[],
): Markup {
  const rows = indices
    .slice(0, MOST_ROWS)
    .map((index) => [
      shortened(sweep.describe(index) || "the only one", 300),
      ...cells(sweep.summary.scenarios[index]!).map((text) => shortened(text)),
    ]);
  const more = indices.length - rows.length;
  const whole = html`<div class="prose">${table(header.join(" and "), ["Scenario", ...header], rows, header.length + 1)}</div>
${more > 0 && html`<p>… and ${amount(more)} more in summary.json.</p>`}`;
  return folded(rows.length > 8 && counted(indices.length, "scenario"), whole);
}

function share(some: readonly number[], all: number, noun: string): string {
  if (all === 1) return `the only ${noun}`;
  return `${some.length === all ? "all" : `${amount(some.length)} of the`} ${counted(all, noun)}`;
}

function withoutDesign(sweep: Sweep): Topic | undefined {
  const { counts, stopped } = sweep.summary;
  const indices = where(sweep, ({ cost }) => cost === undefined);
  if (indices.length === 0) return undefined;
  const kinds = (["infeasible", "unbounded", "unsolved", "failed"] as const).flatMap((kind) =>
    counts[kind] > 0 ? [`${amount(counts[kind])} ${kind}`] : [],
  );
  return {
    title: "Scenarios with no design",
    body: scenarioTable(sweep, indices, ["Why"], ({ status, message }) => [`${status}: ${message}`]),
    warnings: [
      stopped && `These results are partial: ${stopped}.`,
      indices.length < counts.total &&
        `There is no design for ${share(indices, counts.total, "scenario")} (${listed(kinds)}).`,
    ],
  };
}

/** Demand that a design leaves unserved because that is cheaper, at the study's `unmetPrice`. */
function unmetDemand(sweep: Sweep): Topic | undefined {
  const short = where(sweep, (scenario) => unmetIn(scenario).length > 0);
  if (short.length === 0) return undefined;
  const tell = (scenario: ScenarioSummary): string =>
    listed(unmetIn(scenario).map(([carrier, kwh]) => `${amount(kwh, "kWh")} of ${sweep.names.carrier(carrier)}`));
  const first = tell(sweep.summary.scenarios[short[0]!]!);
  return {
    title: "Unmet demand",
    body: html`<p>The study lets demand go unserved at a price, which is part of the cost.</p>
${scenarioTable(sweep, short, ["Unmet in a year"], (scenario) => [tell(scenario)])}`,
    warnings: [
      `Some demand is unmet in ${share(short, sweep.layout.size, "scenario")}${short.length > 1 ? ". In the first" : ""}: ${first} a year.`,
    ],
  };
}

function baselines(sweep: Sweep): Topic | undefined {
  const doubted = where(sweep, (scenario) => aboutEconomics(scenario).length > 0);
  if (doubted.length === 0) return undefined;
  const [first] = aboutEconomics(sweep.summary.scenarios[doubted[0]!]!);
  return {
    title: "Savings and baselines",
    body: scenarioTable(sweep, doubted, ["Note"], (scenario) => [aboutEconomics(scenario).join(" ")]),
    warnings: [shortened(`For ${share(doubted, sweep.layout.size, "scenario")}, ${first}`)],
  };
}

function withheld({ summary: { sensitivity, regret } }: Sweep): Topic | undefined {
  const entry = sensitivity.find((each) => each.method !== "grid" && each.withoutDesign > 0) as
    | SampleSensitivity
    | undefined;
  const warnings = [
    entry && `Some indices are withheld, since ${entry.message}`,
    regret?.message && `In the regret table, ${regret.message}`,
  ];
  if (!warnings.some(Boolean)) return undefined;
  return { title: "Indices and regret", body: html`${warnings.map((text) => text && html`<p>${text}</p>`)}`, warnings };
}

function gaps(sweep: Sweep): Topic | undefined {
  const designs = where(sweep, ({ cost }) => cost !== undefined);
  if (designs.length === 0) return undefined;
  const open = where(sweep, ({ status }) => status === "feasible");
  const relaxed = where(sweep, ({ onOff }) => onOff);
  const proven = Float64Array.from(sweep.summary.scenarios.flatMap(({ gap }) => gap ?? [])).sort();
  const unproven = designs.length - proven.length;
  const widest = [
    proven.length === 1 && `The proven gap is ${gapPercent(proven[0]!)}.`,
    proven.length > 1 &&
      `The widest proven gap is ${gapPercent(proven.at(-1)!)}, and the median ${gapPercent(proven[proven.length >> 1]!)}.`,
    unproven > 0 && `No bound was proven for ${counted(unproven, "design")}.`,
  ]
    .filter(Boolean)
    .join(" ");
  const relaxation =
    relaxed.length > 0 &&
    `On/off is relaxed in ${share(relaxed, sweep.layout.size, "scenario")}: units may cycle within a step, so costs and impacts may be too low.`;
  return {
    title: "The solver's gaps",
    body: html`<p>A gap is the most by which a design can miss the best one, on what was minimised. Designs that differ by less are as good as each other, though their sizes may differ widely. ${widest}</p>
${relaxation && html`<p>${relaxation}</p>`}
${open.length > 0 && scenarioTable(sweep, open, ["Gap left open"], ({ gap }) => [gap === undefined ? "no bound" : gapPercent(gap)])}`,
    warnings: [
      open.length > 0 &&
        `The gap that was asked for is not proven for ${share(open, designs.length, "design")}. ${widest}`,
      relaxation,
    ],
  };
}

function typicalDays({ summary }: Sweep): Topic | undefined {
  const worst = new Map<string, number[]>();
  for (const { clustering = {} } of summary.scenarios) {
    for (const [name, { relativeRmse, peakError }] of Object.entries(clustering)) {
      const known = worst.get(name) ?? [0, 0];
      worst.set(
        name,
        [relativeRmse, peakError].map((error, at) => (Math.abs(error) > Math.abs(known[at]!) ? error : known[at]!)),
      );
    }
  }
  if (worst.size === 0) return undefined;
  const rows = [...worst]
    .slice(0, MOST_ROWS)
    .map(([name, [typical, peak]]) => [name, percent(typical!), amount(peak!)]);
  const isChecked = summary.scenarios.some((scenario) => scenario.fullYear);
  return {
    title: "Typical days",
    body: html`<p>A few typical days stand for the year. This is how far they move each series, in the scenario where that is furthest.</p>
${table("Typical days' error", ["Series", "RMS error, as a share of its range", "Change in its peak, in its own unit"], rows)}
${!isChecked && html`<p>No design was run over the real year. <code>time.typicalDays.check: true</code> does that.</p>`}`,
  };
}

function fullYear(sweep: Sweep): Topic | undefined {
  const checked = where(sweep, ({ fullYear: year }) => year);
  if (checked.length === 0) return undefined;
  const faults = ({ fullYear: year }: ScenarioSummary): string[] => [
    ...Object.entries(year?.unmet ?? {}).flatMap(([carrier, kwh]) =>
      kwh > 0 ? [`${amount(kwh, "kWh")} of ${sweep.names.carrier(carrier)} is unmet`] : [],
    ),
    ...Object.entries(year?.surplus ?? {}).map(
      ([carrier, kwh]) => `${amount(kwh, "kWh")} of ${sweep.names.carrier(carrier)} has nowhere to go`,
    ),
    ...Object.entries(year?.brokenCaps ?? {}).map(
      ([name, cap]) =>
        `${sweep.names.of("impacts", name.replace(".", " in "))} is ${amount(totalOf(year!, name))}, over its cap of ${amount(cap)}`,
    ),
  ];
  const changes = Float64Array.from(checked, (index) => {
    const { cost, fullYear: year } = sweep.designAt(index)!;
    return (year!.cost - cost) / (Math.abs(cost) || 1);
  }).sort();
  const range = [
    ...new Set([changes[0]!, changes.at(-1)!].map((change) => `${change > 0 ? "+" : ""}${percent(change)}`)),
  ];
  const faulty = where(sweep, (scenario) => faults(scenario).length > 0);
  const short = where(sweep, ({ fullYear: year }) => Object.values(year?.unmet ?? {}).some((kwh) => kwh > 0));
  const refined = where(sweep, ({ fullYear: year }) => year?.refinedFrom);
  const capped = where(sweep, ({ fullYear: year }) => year?.brokenCaps);
  const flooded = where(sweep, ({ fullYear: year }) => year?.surplus);
  const warn = (some: number[], fault: string): string | false =>
    some.length > 0 && `Over the real year, ${fault} in ${share(some, checked.length, "design")} checked.`;
  return {
    title: "The full-year check",
    body: html`<p>Run again over every step of the real year, the cost of ${counted(checked.length, "design")} changes by ${range.join(" to ")}. ${
      faulty.length === 0 ? "All demand is met, and every cap is kept." : "Unmet demand is not priced in that."
    }</p>
${faulty.length > 0 && html`<p><code>time.typicalDays.refine: true</code> resizes such designs until they hold.</p>`}
${refined.length > 0 && html`<p>${counted(refined.length, "design")} from typical days failed there, and had to be resized. All figures of those are the real year's.</p>`}
${faulty.length > 0 && scenarioTable(sweep, faulty, ["Over the real year"], (scenario) => [`${listed(faults(scenario))}.`])}`,
    warnings: [
      warn(short, "some demand is unmet"),
      warn(capped, "a cap is broken"),
      warn(flooded, "a surplus has nowhere to go"),
    ],
  };
}

function powerLaws({ summary, names }: Sweep): Topic | undefined {
  const worst = new Map<string, { anywhere: number; built: number }>();
  for (const { costFits = {} } of summary.scenarios) {
    for (const [name, { worstError, error = 0 }] of Object.entries(costFits)) {
      const { anywhere = 0, built = 0 } = worst.get(name) ?? {};
      worst.set(name, { anywhere: Math.max(anywhere, Math.abs(worstError)), built: Math.max(built, Math.abs(error)) });
    }
  }
  if (worst.size === 0) return undefined;
  const rows = [...worst]
    .slice(0, MOST_ROWS)
    .map(([name, { anywhere, built }]) => [names.plant(name), percent(anywhere), percent(built)]);
  return {
    title: "Investment curves",
    body: html`<p>Straight segments stand for each power law. This is the most by which they miss it.</p>
${table("Power laws' error", ["Technology", "Over the sizes fitted", "At any size built"], rows)}`,
  };
}

function filledGaps({ summary }: Sweep): Topic {
  const most = new Map<string, number>();
  for (const { filledHours = {} } of summary.scenarios) {
    for (const [name, hours] of Object.entries(filledHours)) most.set(name, Math.max(hours, most.get(name) ?? 0));
  }
  const filled = listed([...most].map(([name, hours]) => `${amount(hours)} h of ${name}`));
  const sentence = most.size > 0 && shortened(`Gaps in the data were filled: ${filled}.`);
  return {
    title: "Gaps in the data",
    body: html`<p>${sentence || "No series had a gap to fill."}</p>`,
    warnings: [sentence],
  };
}

function notes(sweep: Sweep): Topic | undefined {
  const noted = where(sweep, (scenario) => scenario.notes?.length);
  if (noted.length === 0) return undefined;
  return {
    title: "Warnings about designs",
    body: scenarioTable(sweep, noted, ["Warning"], (scenario) => [scenario.notes!.join(" ")]),
    warnings: [
      `There is a warning about ${share(noted, sweep.layout.size, "scenario")}. The first: ${sweep.summary.scenarios[noted[0]!]!.notes![0]}`,
    ],
  };
}

function provenance({ summary, run: { request } }: Sweep): Topic {
  const files = Object.entries(summary.inputs);
  const rows = files.slice(0, MOST_ROWS).map(([file, hash]) => [shortened(file), html`<code>${hash}</code>`]);
  const sets = request.sets.slice(0, MOST_ROWS).map((set) => html` <code>--set ${shortened(set)}</code>`);
  return {
    title: "Where these results come from",
    body: html`<p>Run <code>${summary.runId}</code> of <code>${request.file}</code>${sets.length > 0 && html`, with${sets}`}. ${countsLines(summary).join(" ")}</p>
<p>Versions: ${listed(Object.entries(summary.versions ?? { engine: request.engineVersion }).map((entry) => entry.join(" ")))}.</p>
<div class="prose">${table("Input files", ["Input", "SHA-256"], rows, 2)}</div>
${files.length > rows.length && html`<p>… and ${files.length - rows.length} more in summary.json.</p>`}`,
  };
}
