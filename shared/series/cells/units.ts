import { DataError, quoted } from "../notes.ts";

const STUDY_UNITS = { power: "kW", irradiance: "kW/m2", price: "price per kWh", temperature: "degC" } as const;

/** A unit that converts to one of the study's own: `(value + shift) × factor`. */
export interface Unit {
  readonly label: string;
  readonly kind: keyof typeof STUDY_UNITS;
  readonly factor: number;
  readonly shift?: number;
  /** An amount for each row, which becomes a rate when divided by the row's hours. */
  readonly perRow?: boolean;
  readonly currency?: string | undefined;
}

const KILOWATTS = { W: 1e-3, kW: 1, MW: 1e3, GW: 1e6, TW: 1e9, 万kW: 1e4 };
const KILOWATT_HOURS = {
  ...{ Wh: 1e-3, kWh: 1, MWh: 1e3, GWh: 1e6, TWh: 1e9, 万kWh: 1e4 },
  ...{ J: 1 / 3.6e6, kJ: 1 / 3600, MJ: 1 / 3.6, GJ: 1 / 3.6e-3 },
};
const PER_SQUARE_METRE = { m2: 1, cm2: 1e4 };
const HOURS = { h: 1, hour: 1, d: 24, day: 24, quarterhour: 0.25, halfhour: 0.5, hh: 0.5 };
const CURRENCY_SIGNS: Readonly<Record<string, string>> = { "€": "EUR", euro: "EUR", "£": "GBP" };
const CURRENCY =
  /^(\$|us\$|currency|eur|usd|gbp|chf|[dsni][ekos]k|pln|czk|huf|ron|bgn|[ac][ua]d|nzd|jpy|cny|inr|brl|zar)$/i;
const HUNDREDTH = /^(?:€|eur|euro)?-?(ct|cts|c|cents?|¢|rp|rappen|p|pence|öre|øre|ore)\.?$/i;
/** An ordinal º, often typed for the degree sign, is an "o" once it is normalised. */
const TEMPERATURES: readonly (readonly [RegExp, Omit<Unit, "kind">])[] = [
  [/^(°|o|â°|deg|degrees?|grad)?(c|celsius)$/i, { label: "degC", factor: 1 }],
  [/^(°|o|â°|deg|degrees?|grad)?(f|fahrenheit)$/i, { label: "degF", factor: 5 / 9, shift: -32 }],
  [/^(k|kelvin)$/i, { label: "K", factor: 1, shift: -273.15 }],
];

export const SPELLED_OUT = /(kilo|mega|giga)?watts?([ -]?(?:hours?|stunden?|heures?))?(?![a-z])/gi;

function lookUp(table: Readonly<Record<string, number>>, text: string): [string, number] | undefined {
  return Object.entries(table).find(([name]) => name.toLowerCase() === text.toLowerCase());
}

/** Reads a unit in any letter case, so "mw" is a megawatt. Undefined for one that hubsweep does not convert. */
export function parseUnit(text: string): Unit | undefined {
  const tidy = text
    .normalize("NFKC")
    .replace(SPELLED_OUT, (_, prefix = "", hours) => `${prefix.slice(0, 1)}W${hours ? "h" : ""}`)
    .replace(/\s+(per|pro|je)\s+/gi, "/")
    .replace(/[ .·*]c?m\^?[-−]2$/, (area) => `/${area.slice(1).replace(/[-−]/, "")}`)
    .replace(/[\s^]/g, "")
    .replace(/(Wh?)[_,-]?(el|th|e|ac|dc)(?=\/|$)/i, "$1");
  const temperature = TEMPERATURES.find(([pattern]) => pattern.test(tidy))?.[1];
  if (temperature) return { ...temperature, kind: "temperature" };

  const [top = "", bottom, more] = tidy.split("/");
  if (more !== undefined) return undefined;
  const energy = lookUp(KILOWATT_HOURS, top);
  const [name, factor] = energy ?? lookUp(KILOWATTS, top) ?? [];
  if (name === undefined || factor === undefined) return parsePrice(top, bottom ?? "");
  const perRow = energy !== undefined;
  if (bottom === undefined || /^(step|interval)$/i.test(bottom)) return { label: name, kind: "power", factor, perRow };
  const area = lookUp(PER_SQUARE_METRE, bottom);
  if (area) return { label: `${name}/${area[0]}`, kind: "irradiance", factor: factor * area[1], perRow };
  const hours = lookUp(HOURS, bottom.replace("-", ""))?.[1] ?? Number(/^(\d+)min/i.exec(bottom)?.[1]) / 60;
  return energy && hours > 0 ? { label: `${name}/${bottom}`, kind: "power", factor: factor / hours } : undefined;
}

function parsePrice(money: string, per: string): Unit | undefined {
  const energy = lookUp(KILOWATT_HOURS, per);
  const written = CURRENCY_SIGNS[money.toLowerCase()] ?? money;
  const share = HUNDREDTH.test(written) ? 0.01 : 1;
  if (!energy || (share === 1 && !CURRENCY.test(written) && !/^[A-Z]{3}$/.test(written))) return undefined;
  const currency = /^[a-z]{3}$/i.test(written) && share === 1 ? written.toUpperCase() : undefined;
  return { label: `${written}/${energy[0]}`, kind: "price", factor: share / energy[1], currency };
}

/** The unit to convert from: the stated one, which must agree with the header's where both are known. */
export function chooseUnit(
  inHeader: string | undefined,
  stated: string | undefined,
  at: DataError["pointer"]["at"],
): Unit | undefined {
  const header = inHeader === undefined ? undefined : parseUnit(inHeader);
  if (stated === undefined || stated.toLowerCase() === inHeader?.toLowerCase()) return header;
  const unit = parseUnit(stated);
  if (!unit) {
    throw new DataError(
      `the unit ${quoted(stated)} is unknown: use one like kW, MW, kWh, W/m2, Wh/m2, EUR/MWh, ct/kWh or degC, ` +
        "or leave unit out to take the numbers as they are",
      { key: "unit" },
    );
  }
  if (header ? !agree(header, unit) : isOtherUnit(inHeader ?? "")) {
    throw new DataError(`unit says ${stated}, but the file says ${header?.label ?? inHeader}`, { key: "unit", at });
  }
  return unit;
}

/** Whether this is a common unit that hubsweep does not convert, rather than a remark such as a country's code. */
export function isOtherUnit(text: string): boolean {
  return /^(%|°|-|p\.?u\.?|[hk]?pa|m?bar|[mck]?m[23]?|k?g|[km]?va(r|rh|h)?|therms?|[cm]cf|[\w€$£]{1,8}\/(s|h|a|kg|m[23]|t|[km]w\w*))$/i.test(
    text.normalize("NFKC"),
  );
}

/** Whether numbers in this unit, taken as they are, would likely be off by a factor. */
export function needsConversion(text: string): boolean {
  return /wh\b|watt|^[kmg]?w\b/i.test(text) && !/^(kg.*\/kwh|kw\/kwp?)$/i.test(text);
}

function agree(one: Unit, other: Unit): boolean {
  const sameMoney = !one.currency || !other.currency || one.currency === other.currency;
  const sameScale = one.factor === other.factor && one.shift === other.shift && !one.perRow === !other.perRow;
  return one.kind === other.kind && sameScale && sameMoney;
}

/** What a number in one unit is multiplied by to be in the other, where that is all that tells them apart. */
export function scaleBetween(from: Unit, to: Unit): number | undefined {
  return agree({ ...from, factor: to.factor }, to) ? from.factor / to.factor : undefined;
}

/** Whether this is a currency or its hundredth, with nothing said of what it buys. */
export function isMoney(text: string): boolean {
  return (
    /^(kr\.?|zł|kč|fr\.|¥)$/i.test(text) ||
    [CURRENCY, HUNDREDTH].some((money) => money.test(CURRENCY_SIGNS[text.toLowerCase()] ?? text))
  );
}

export function convert(value: number, unit: Unit | undefined, rowHours: number): number {
  if (!unit) return value;
  return ((value + (unit.shift ?? 0)) * unit.factor) / (unit.perRow ? rowHours : 1);
}

export function describeConversion(unit: Unit): string {
  const target = STUDY_UNITS[unit.kind];
  return unit.label === target
    ? `in ${target}`
    : `converted from ${unit.label}${unit.perRow ? " per row" : ""} to ${target}`;
}
