import { DAY, formatTime, HOUR, remainder, standardOffset } from "../cells/zones.ts";
import { counted } from "../notes.ts";
import type { LoadedSeries, SeriesProblem } from "../types.ts";
import type { Axis } from "./axis.ts";
import type { Draft } from "./steps.ts";

const SUN = /(?<![a-z])(sun|solar|pv|ghi|dni|dhi|sonne)(?![a-z])|irradia|strahlung|photovolta|swgdn|shortwave/i;
const NOT_SUN = /price|cost|tariff|angle|zenith|azimuth|height|temp|wind|infrared|thermal|long.?wave/i;
/** Heat radiation from the sky and the ground, as PVGIS and the German weather service name it. */
const LONG_WAVE_COLUMNS = ["IR(h)", "A", "E"];
const PRICE = /price|preis|tarif|(?<![a-z])spot(?![a-z])/i;

/** Well above any real price spike, and well below the thousand between a kWh and a MWh. */
const SUSPECT_RATIO = 300;
/** In kW/m², a little above the sun's strength outside the atmosphere. */
const BRIGHTEST_SUN = 1.5;

interface Subject {
  readonly name: string;
  readonly values: Float64Array;
  readonly draft: Draft | undefined;
  /** The series' and its column's names, with camel case taken apart. */
  readonly labels: readonly string[];
}

/** Warnings about values that can be read but are unlikely to be meant. */
export function findWarnings(
  series: ReadonlyMap<string, LoadedSeries>,
  drafts: ReadonlyMap<string, Draft>,
  axis: Axis | undefined,
  step: number,
): SeriesProblem[] {
  const subjects = [...series].map(([name, { values }]): Subject => {
    const draft = drafts.get(name);
    const labels = [name, draft?.source.column ?? ""].map((label) => label.replace(/([a-z])([A-Z])/g, "$1 $2"));
    return { name, values, draft, labels };
  });
  const when = (index: number): string =>
    axis ? `at ${formatTime(axis.start + index * step, axis.zone)}` : `in step ${index + 1}`;
  const is = ({ draft, labels }: Subject, kind: string, named: RegExp): boolean =>
    draft?.reading.unit?.kind === kind || labels.some((label) => named.test(label));
  const suns = subjects.filter(
    (each) =>
      is(each, "irradiance", SUN) &&
      !each.labels.some((label) => NOT_SUN.test(label) || LONG_WAVE_COLUMNS.includes(label)),
  );
  const prices = subjects.filter((each) => is(each, "price", PRICE));
  return [
    ...suns.flatMap((sun) => [...sunAtMidnight(sun, axis, step, when), ...sunTooBright(sun, when)]),
    ...prices.flatMap((price) => [...priceSpike(price, when), ...priceOutOfScale(price, prices)]),
  ];
}

const peakOf = (values: Float64Array): number => values.reduce((peak, value) => Math.max(peak, Math.abs(value)), 0);
const rounded = (value: number): number => Number(value.toPrecision(3));

/** The median size of the values that are not zero, or NaN if all are. */
function typicalSize(values: Float64Array): number {
  const sizes = values.map(Math.abs).filter((size) => size > 0);
  return sizes.sort()[Math.floor((sizes.length - 1) / 2)] ?? Number.NaN;
}

function sunAtMidnight(
  { name, values, draft }: Subject,
  axis: Axis | undefined,
  step: number,
  when: (index: number) => string,
): SeriesProblem[] {
  if (step > 3 * HOUR || values.length * step < DAY) return [];
  const longitude = draft?.reading.selection.table.format.longitude;
  const byClock = axis ? standardOffset(axis.zone, axis.start) : 0;
  const start = axis ? axis.start + (longitude === undefined ? byClock : (longitude / 15) * HOUR) : 0;
  const threshold = 0.05 * peakOf(values);
  const isLitNight = (value: number, index: number): boolean =>
    value > threshold && remainder(start + (index + 0.5) * step + 1.5 * HOUR, DAY) <= 3 * HOUR;
  const lit = values.filter(isLitNight).length;
  if (lit === 0) return [];
  const message = `the sun shines around midnight in ${counted(lit, "step")}, first ${when(values.findIndex(isLitNight))}: check the column and its timezone`;
  return [{ series: name, message }];
}

function sunTooBright({ name, values, draft }: Subject, when: (index: number) => string): SeriesProblem[] {
  const index = draft?.reading.unit?.kind === "irradiance" ? values.findIndex((value) => value > BRIGHTEST_SUN) : -1;
  if (index < 0) return [];
  const message = `${rounded(values[index]!)} kW/m2 ${when(index)} is more than the sun gives: check the unit, and look for a missing-value code`;
  return [{ series: name, key: "unit", message }];
}

function priceSpike({ name, values }: Subject, when: (index: number) => string): SeriesProblem[] {
  const typical = typicalSize(values);
  const index = values.findIndex((value) => Math.abs(value) > SUSPECT_RATIO * typical);
  if (index < 0) return [];
  const price = values[index]!;
  const message = `the price ${rounded(price)} ${when(index)} is about ${rounded(Math.abs(price) / typical)} times the others: check its unit and decimal mark`;
  return [{ series: name, message }];
}

function priceOutOfScale({ name, values, draft }: Subject, prices: readonly Subject[]): SeriesProblem[] {
  const typical = typicalSize(values);
  const cheaper = prices.find((other) => other.name !== name && typical > SUSPECT_RATIO * typicalSize(other.values));
  if (!cheaper) return [];
  const ratio = rounded(typical / typicalSize(cheaper.values));
  const message = `its prices are about ${ratio} times those of "${cheaper.name}": a study's prices are per kWh, so check the unit of both`;
  return [{ series: name, ...(draft ? { key: "unit" } : {}), message }];
}
