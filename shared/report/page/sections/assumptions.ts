import type { Resolved } from "../../../study/resolve/resolve.ts";
import { highest, isZero, lowest, type Profile, valueAt } from "../../../system/profile.ts";
import { NO_LIMIT } from "../../../system/scale.ts";
import {
  type Carrier,
  largestSize,
  type Output,
  peakChargesOf,
  type Technology,
  withoutSite,
} from "../../../system/system.ts";
import { yearlyHours } from "../../../time/horizon.ts";
import { baselineOf } from "../economics.ts";
import { amount, listed, percent, withUnit } from "../format.ts";
import { html, type Markup, shortened, table } from "../html.ts";
import type { Sweep } from "../sweep.ts";

const MOST_ROWS = 100;

type Row = (string | false | undefined)[];

/** What one scenario's answer rests on, with the sources that the study gives. */
export async function assumptions(sweep: Sweep, index: number): Promise<Markup> {
  const resolved = await sweep.run.resolve(index);
  const { system, finance } = resolved;
  const { economics } = sweep.summary.scenarios[index]!;
  const [future, stage] = [system.outlook?.variants[0]?.future, system.outlook?.stages[0]];
  const sheet = new Assumptions(sweep, resolved);
  const setting = sweep.describe(index, "point");
  const prices = Object.entries(system.impactPrices ?? {}).map(([name, price]) => {
    const unit = sweep.catalogue.unitOf("impacts", name) || "unit";
    return `Each ${unit} of ${sweep.names.of("impacts", name)} costs ${amount(price, sweep.cost.unit)}.`;
  });
  const general = [
    setting && `These are the figures for ${setting}.`,
    `Interest is ${amount(100 * finance.interestRate)}% a year, and every year${stage ? " of a stage" : ""} is taken to be like the first.`,
    (future || stage) &&
      `The figures are those of ${[future && `the future ${future}`, stage && `the stage ${stage.year}`].filter(Boolean).join(" in ")}; the study file says what differs in the others.`,
    economics && `Savings are against ${baselineOf(economics, sweep.names)}, over ${amount(economics.years)} years.`,
    ...prices,
  ];
  return html`<p>${general.filter(Boolean).join(" ")}</p>
${listing(
  "Energy and prices",
  ["carrier", "demand a year", "bought at", "sold at", "for each kWh bought"],
  system.carriers.map((carrier) => sheet.ofCarrier(carrier)),
)}
${listing(
  "Plant and its prices",
  ["technology", "size", "investment", "lifetime", "upkeep a year", "performance"],
  system.technologies
    .filter(({ sizing }) => largestSize(sizing) > 0)
    .map((technology) => sheet.ofTechnology(technology)),
)}
${sources(sweep, resolved)}`;
}

/** Each source once, after all that it is the source of. */
function sources({ names }: Sweep, { labels, system }: Resolved): Markup | false {
  const users = new Map<string, Set<string>>();
  const add = (source: string | undefined, label: string): void => {
    if (source !== undefined) users.set(source, (users.get(source) ?? new Set()).add(label));
  };
  for (const entry of system.carriers.map(({ name }) => withoutSite(name))) {
    add(labels.carriers.get(entry)?.source, names.carrier(entry));
  }
  const plant = system.technologies.filter(({ kind }) => kind !== "line");
  for (const { name } of [...plant, ...system.carriers.flatMap(({ flexible = [] }) => flexible)]) {
    const [own, entry] = [name, withoutSite(name)].map((key) => labels.technologies.get(key)?.source);
    add(own ?? entry, names.plant(own === undefined || own === entry ? withoutSite(name) : name));
  }
  const items = [...users]
    .slice(0, MOST_ROWS)
    .map(([source, of]) => html`<li><b>${shortened(listed([...of]))}:</b> ${shortened(source)}</li>`);
  return items.length > 0 && html`<h3>Sources</h3><ul class="notes">${items}</ul>`;
}

/** Sites that agree share a row, and a column with nothing in it is left out. */
function listing(title: string, header: readonly string[], all: readonly Row[]): Markup | false {
  const rows = [...new Map(all.map((row) => [JSON.stringify(row), row])).values()].filter((row) =>
    row.slice(1).some(Boolean),
  );
  const used = [...header.keys()].filter((column) => rows.some((row) => row[column]));
  const shown = rows.slice(0, MOST_ROWS).map((row) => used.map((column) => shortened(row[column] || "–", 400)));
  return (
    rows.length > 0 &&
    html`<h3>${title}</h3><div class="prose">${table(
      title,
      used.map((column) => header[column]!),
      shown,
      used.length,
    )}</div>
${rows.length > shown.length && html`<p>… and ${amount(rows.length - shown.length)} more in the study file.</p>`}`
  );
}

const joined = (parts: Row, between = "; "): string => parts.filter(Boolean).join(between);

function span(profile: Profile, unit = "", write: (value: number) => string = amount): string {
  const ends = new Set([write(lowest(profile)), write(highest(profile))]);
  return withUnit([...ends].join(" to "), unit);
}

class Assumptions {
  private readonly hours: Float64Array;
  private readonly money: string;

  constructor(
    private readonly sweep: Sweep,
    private readonly resolved: Resolved,
  ) {
    this.hours = yearlyHours(resolved.system.time);
    this.money = sweep.cost.unit;
  }

  private overYear(profile: Profile): number {
    return this.hours.reduce((sum, hours, step) => sum + hours * valueAt(profile, step), 0);
  }

  private per(unit: string): string {
    return `${this.money} per ${unit === "units" ? "unit" : unit}`.trim();
  }

  ofCarrier(carrier: Carrier): Row {
    const { name, demand, flexible = [], unmetPrice, import: bought, export: sold } = carrier;
    const { names, catalogue } = this.sweep;
    const impacts = Object.entries(bought?.impacts ?? {}).map(
      ([impact, rate]) => `${span(rate, catalogue.unitOf("impacts", impact))} of ${names.of("impacts", impact)}`,
    );
    const extras = [
      bought?.tiers &&
        `tiers of ${span(
          Float64Array.from(bought.tiers.blocks, ({ price }) => price),
          this.per("kWh"),
        )}`,
      ...peakChargesOf(carrier).flatMap(({ perMonth, perYear }) => [
        perMonth !== undefined && `${span(Float64Array.from([perMonth].flat()), this.per("kW"))} of each month's peak`,
        perYear !== undefined && `${amount(perYear, this.per("kW"))} of the year's peak`,
      ]),
      bought?.standingCharge ? `${amount(bought.standingCharge, this.money)} a year` : undefined,
    ];
    return [
      names.carrier(name),
      joined([
        !isZero(demand) && amount(this.overYear(demand), "kWh"),
        ...flexible.map(
          (each) => `${amount(this.overYear(each.demand), "kWh")} for ${names.plant(withoutSite(each.name))}`,
        ),
        unmetPrice !== undefined && `may go unmet at ${span(unmetPrice, this.per("kWh"))}`,
      ]),
      bought && joined([span(bought.price, this.per("kWh")), ...extras], ", plus "),
      sold && span(sold.price, this.per("kWh")),
      joined(impacts),
    ];
  }

  /** A line's prices are told for each metre, as the study writes them. */
  ofTechnology(technology: Technology): Row {
    const { name, sizing } = technology;
    const { finance } = this.resolved;
    const { catalogue } = this.sweep;
    const look = catalogue.looks[catalogue.plants.get(name)?.look ?? -1];
    const isLine = technology.kind === "line";
    const unit = isLine ? "kW" : (look?.unit ?? "");
    const [metres, each] = isLine ? [technology.length || 1, " for each metre"] : [1, ""];
    const price = (values: number[], per: string): string | false =>
      values.some(Boolean) &&
      span(
        Float64Array.from(values, (value) => value / metres),
        per,
      );
    const { segments, existing, upkeepOfInvestment, upkeepPerSize } = sizing;
    const investment = joined(
      [
        price(
          segments.map(({ perSize }) => perSize),
          this.per(unit),
        ),
        price(
          segments.map(({ fixed }) => fixed),
          `${this.money} fixed`.trim(),
        ),
      ],
      ", plus ",
    );
    const { lifetime } = finance.termsOf(technology);
    const most = segments.at(-1)?.to;
    return [
      look?.name ?? this.sweep.names.plant(name),
      joined([
        existing > 0 && `${amount(existing, unit)} in place`,
        most !== undefined && (most < NO_LIMIT ? `up to ${amount(most, unit)} new` : "any"),
      ]),
      investment && `${investment}${each}${lifetime === undefined ? ", each year" : ""}`,
      investment && lifetime !== undefined && amount(lifetime, "years"),
      joined([
        investment && upkeepOfInvestment > 0 && `${amount(100 * upkeepOfInvestment)}% of the investment`,
        upkeepPerSize !== 0 && `${price([upkeepPerSize], this.per(unit))}${each}`,
      ]),
      joined([
        this.performance(technology, unit),
        technology.runningCost !== undefined &&
          !isZero(technology.runningCost) &&
          `${span(technology.runningCost, this.per("kWh"))} to run`,
        technology.exportPrice !== undefined && `sells at ${span(technology.exportPrice, this.per("kWh"))}`,
      ]),
    ];
  }

  private performance(technology: Technology, unit: string): string | false {
    const carrier = (name: string): string => this.sweep.names.carrier(withoutSite(name));
    switch (technology.kind) {
      case "line":
        return false;
      case "source":
        return `${amount(this.overYear(technology.yield), "kWh")} a year per ${unit === "units" ? "unit" : unit}`;
      case "storage":
        return `${span(technology.chargeEfficiency, "", percent)} in, ${span(technology.dischargeEfficiency, "", percent)} out`;
      case "converter": {
        const gain = (output: Output): string => {
          if ("of" in output)
            return `${span(output.ratio)} of ${carrier(output.carrier)} for each of ${carrier(output.of)}`;
          const [line, ...others] = output.lines;
          const isPlain = others.length === 0 && isZero(line!.perSize) && isZero(line!.constant);
          return isPlain
            ? `${span(line!.perInput, "kWh")} of ${carrier(output.carrier)}`
            : `${carrier(output.carrier)} by a part-load curve`;
        };
        const extras = Object.entries(technology.extraInputs ?? {}).map(
          ([name, kwh]) => `, with ${span(kwh, "kWh")} of ${carrier(name)},`,
        );
        return `1\u00a0kWh of ${carrier(technology.input)}${extras.join("")} gives ${joined(technology.outputs.map(gain), ", ") || "nothing"}`;
      }
    }
  }
}
