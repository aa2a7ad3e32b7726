// The ranges of `sweep.alternatives` and the break-even, in words that the page uses too.
import { figure } from "../../solve/outcome.ts";
import { describeCombination } from "../../study/study.ts";
import type { BreakEvenSummary, ScenarioSummary } from "../../sweep/records/summary.ts";
import type { UnitLabels } from "../unit-labels.ts";

interface Wording {
  readonly technology: string;
  readonly parameter: string;
  /** One of the parameter's values, with its unit. */
  write(value: number): string;
}

export function breakEvenSentence(entry: BreakEvenSummary, { technology, parameter, write }: Wording): string {
  const { value, between, pays, tried } = entry;
  if (pays === undefined) return `No break-even was found for ${technology}.`;
  if (value === null) {
    const range = `${parameter} from ${write(tried[0]!.value)} to ${write(tried.at(-1)!.value)}`;
    return `${technology} is worth building at ${pays === "throughout" ? "both ends" : "neither end"} of ${range}.`;
  }
  const proof = between
    ? `The change is proven to lie between ${write(between[0])} and ${write(between[1])}.`
    : "That is an estimate, which the bounds do not prove.";
  return `${technology} is worth building where ${parameter} is ${pays} about ${write(value)}. ${proof}`;
}

/** With the digits that it takes to tell a bracket's ends apart. */
export function parameterFigure({ between }: BreakEvenSummary, value: number): string {
  const digits = between ? Math.ceil(Math.log10(Math.abs(value) / (between[1] - between[0]))) + 1 : 0;
  return digits > 4 ? value.toLocaleString("en-US", { maximumSignificantDigits: digits }) : figure(value);
}

export function breakEvenLines(entries: readonly BreakEvenSummary[], units: UnitLabels): string[] {
  return entries.map((entry) => {
    const { builds: technology, parameter } = entry;
    const unit = units.of("parameters", parameter.replace(/^parameters\./, ""));
    const write = (value: number): string => `${parameterFigure(entry, value)} ${unit}`.trim();
    const place = describeCombination(entry);
    return `${place && `For ${place}: `}${breakEvenSentence(entry, { technology, parameter, write })}`;
  });
}

/** A header and a row for each technology. */
export function rangeRows({ alternatives = {} }: ScenarioSummary, units: UnitLabels): string[][] {
  const size = (value: number | null): string => (value === null ? "no end" : figure(value));
  const rows = Object.entries(alternatives).map(([name, { least, most, leastBound, mostBound, leastDesign }]) => {
    const unit = units.ofSize(Object.keys(leastDesign.sizes).find((key) => key.startsWith(`${name}@`)) ?? name);
    const isExact = leastBound === least && mostBound === most;
    return [name, unit, size(least), size(most), isExact ? "exact" : `${size(leastBound)} to ${size(mostBound)}`];
  });
  return [["technology", "", "least", "most", "proven"], ...rows];
}
