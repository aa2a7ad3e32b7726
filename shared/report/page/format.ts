import type { Dimension, Measure } from "./data.ts";

const whole = new Intl.NumberFormat("en-US", { maximumFractionDigits: 0 });
const short = new Intl.NumberFormat("en-US", { maximumSignificantDigits: 4 });
const tiny = new Intl.NumberFormat("en-US", { maximumSignificantDigits: 4, notation: "scientific" });
const exact = new Intl.NumberFormat("en-US", { maximumSignificantDigits: 10 });
const oneDecimal = new Intl.NumberFormat("en-US", {
  minimumFractionDigits: 1,
  maximumFractionDigits: 1,
  signDisplay: "negative",
});
const share = new Intl.NumberFormat("en-US", { style: "percent", maximumSignificantDigits: 2 });

/** A size under this is the solver's rounding. */
export const NOTHING = 1e-6;

export const MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];

export function amount(value: number, unit = ""): string {
  const size = Math.abs(value);
  const digits = (size >= 1e4 ? whole : size > 0 && size < 1e-4 ? tiny : short).format(value + 0);
  return withUnit(digits.toLowerCase().replace("-", "−"), unit);
}

export function withUnit(text: string, unit: string): string {
  return unit === "" || unit === "%" ? text + unit : `${text}\u00a0${unit}`;
}

export function percent(fraction: number): string {
  if (Math.abs(fraction) < 5e-7) return "0%";
  const size = Math.abs(fraction);
  // Two digits would make 99.7% look like all, and 139% look like 140%.
  const text =
    size > 0.99
      ? `${size < 1.01 ? short.format(100 * fraction) : whole.format(100 * fraction)}%`
      : share.format(fraction);
  return text.replace("-", "−");
}

/** Rounded up, so that a gap of 1.002% does not pass for the 1% that was asked for. */
export function gapPercent(gap: number): string {
  return `${(100 * roundedGap(gap)).toFixed(2)}%`;
}

/** To a hundredth of a percent, and upwards unless the rest is within the solver's tolerance. */
export function roundedGap(gap: number): number {
  return Math.max(0, Math.ceil(1e4 * (gap - 5e-7))) / 1e4;
}

export function counted(count: number, noun: string): string {
  return `${whole.format(count)} ${noun}${count === 1 ? "" : "s"}`;
}

export function listed(items: readonly string[]): string {
  return new Intl.ListFormat("en-GB").format(items);
}

/** A swept value, which may be any YAML. */
export function setting(value: unknown): string {
  if (typeof value === "number") return exact.format(value).replace("-", "−");
  return typeof value === "string" ? value : JSON.stringify(value);
}

export function settingOf({ kind, name, unit, labels }: Dimension, position: number): string {
  return kind === "grid" ? `${name} = ${withUnit(labels[position]!, unit)}` : `${name} ${labels[position]}`;
}

export function titled(name: string, unit: string): string {
  return unit === "" ? name : `${name} (${unit})`;
}

export function nameOf({ kind, label }: Measure): string {
  return kind === "size" ? `size of ${label}` : label;
}

export function axisTitle(measure: Measure): string {
  const { kind, name, unit } = measure;
  if (kind === "economics" && name === "yearlySaving") return titled(measure.label, `${unit} a year`.trim());
  if (kind === "size" || kind === "economics") return titled(nameOf(measure), unit);
  return titled(measure.label, `${unit || (kind === "cost" ? "currency" : "the study's unit")} a year`);
}

/** What avoiding an impact costs, given that for one unit of it. */
export function perAvoided(against: Pick<Measure, "unit">): { factor: number; per: string } {
  return against.unit === "kg" ? { factor: 1000, per: "tonne" } : { factor: 1, per: against.unit || "unit" };
}

/** What was drawn in one sample, in brackets. Empty for any other dimension. */
export function drawsOf({ draws }: Dimension, position: number): string {
  return draws
    ? ` (${draws.map(({ name, unit, values }) => `${name} = ${amount(values[position]!, unit)}`).join(", ")})`
    : "";
}

/** For years, and for a rate in percent. */
export function tenths(value: number): string {
  return oneDecimal.format(value);
}

/** What savings are measured against, given its case if it is one. */
export function baselineName(name: string | undefined): string {
  return name === undefined ? "building nothing" : `case ${name}`;
}
