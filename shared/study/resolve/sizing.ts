import { annuityFactor } from "../../economics/annuity.ts";
import type { Finding } from "../../schema/problems.ts";
import { holdsNaN } from "../../schema/tree.ts";
import { pow } from "../../system/portable-math.ts";
import { fitPowerLaw } from "../../system/power-law.ts";
import { NO_LIMIT } from "../../system/scale.ts";
import type { CostSegment, PowerLaw, Sizing, WrittenPlant } from "../../system/system.ts";

/** Brings `size`, `investment` and `maintenance` into one form. Findings' paths start at the technology. */
export function resolveSizing(
  { size: written, investment, maintenance }: Pick<WrittenPlant, "size" | "investment" | "maintenance">,
  interestRate: number,
  findings: Finding[],
): Sizing {
  const annuity = annuityFactor(interestRate, investment.lifetime);
  const rates = {
    annuity,
    upkeepOfInvestment: maintenance.shareOfAnnuity * annuity + maintenance.shareOfInvestment,
    upkeepPerSize: maintenance.perSize,
  };
  const shares = Object.entries(investment.impacts ?? {}).map(([name, all]) => [
    name,
    all / (investment.lifetime ?? 1),
  ]);
  const embodied = shares.length > 0 && { embodied: Object.fromEntries(shares) };
  if (typeof written === "number") return { existing: written, segments: [], heldBy: "size", ...rates, ...embodied };

  const { options, step } = written;
  if (options && step !== undefined) {
    findings.push({ path: ["size", "options"], atKey: true, message: "cannot stand beside step; list the sizes" });
  }
  const size = options
    ? { ...written, max: Math.min(written.max ?? Number.POSITIVE_INFINITY, Math.max(...options)) }
    : written;

  if (investment.segments && (investment.perSize !== undefined || investment.fixed !== undefined)) {
    findings.push({ path: ["investment", "segments"], atKey: true, message: "cannot stand beside perSize or fixed" });
  }
  const fit = fitOf(investment, size, findings);
  const lines = fit?.lines ??
    investment.segments ?? [
      { upTo: Number.POSITIVE_INFINITY, perSize: investment.perSize ?? 0, fixed: investment.fixed ?? 0 },
    ];
  const lastEnd = lines.at(-1)!.upTo;
  const max = Math.min(size.max ?? lastEnd, lastEnd);
  // A maximum of 0 switches a technology off, whatever its minimum.
  if (size.min > max && max > 0) {
    findings.push({ path: ["size", "min"], message: `is ${size.min}, above the largest size of ${max}` });
  }

  const ranges: CostSegment[] = [];
  lines.forEach(({ upTo, perSize, fixed }, index) => {
    const start = lines[index - 1]?.upTo ?? 0;
    if (upTo <= start) {
      findings.push({
        path: ["investment", "segments", index, "upTo"],
        message: `must be above the ${start} before it`,
      });
    }
    if (start >= max || upTo < size.min) return;
    ranges.push({
      from: Math.max(start, size.min),
      to: Math.min(upTo, max),
      perSize: perSize * investment.factor,
      fixed: fixed * investment.factor,
    });
  });

  const beyond = options?.findIndex((option) => option > lastEnd && option <= size.max!) ?? -1;
  if (beyond >= 0) {
    findings.push({
      path: ["size", "options", beyond],
      message: `has no price: the last cost segment ends at ${lastEnd}`,
    });
  }
  const segments = options ? optionSegments(options, ranges, fit?.law) : ranges;
  const first = segments[0];
  if (first && first.fixed < 0 && first.from === 0) {
    findings.push({ path: ["investment"], message: "a negative fixed cost needs a size.min, or it pays for nothing" });
  }
  if (first?.to === Number.POSITIVE_INFINITY && !investment.powerLaw && (first.fixed !== 0 || first.from > 0)) {
    findings.push({ path: ["size"], message: `needs a max beside ${first.from > 0 ? "a min" : "a fixed cost"}` });
  }
  const heldBy = size.max !== undefined && size.max <= lastEnd ? "size.max" : "last cost segment";
  const further = { ...(fit && !options && { powerLaw: fit.law }), ...(step !== undefined && { step }), ...embodied };
  return { existing: size.existing, segments, heldBy, ...rates, ...further };
}

/** Each size from a list as a segment of no width. A power law needs no fit at single sizes. */
function optionSegments(options: readonly number[], ranges: readonly CostSegment[], law?: PowerLaw): CostSegment[] {
  return [...new Set(options)]
    .sort((a, b) => a - b)
    .flatMap((size) => {
      const priceOf = ({ perSize, fixed }: CostSegment): number => perSize * size + fixed;
      const [range] = ranges
        .filter(({ from, to }) => from <= size && size <= to)
        .sort((a, b) => priceOf(a) - priceOf(b));
      if (size === 0 || !range) return [];
      const prices = law ? { perSize: law.coefficient * pow(size, law.exponent - 1), fixed: 0 } : range;
      return { ...prices, from: size, to: size };
    });
}

function fitOf(
  { powerLaw, perSize, fixed, segments, factor }: WrittenPlant["investment"],
  { min, max }: { min: number; max?: number | undefined },
  findings: Finding[],
): ReturnType<typeof fitPowerLaw> | undefined {
  if (!powerLaw) return undefined;
  if ((perSize ?? fixed ?? segments) !== undefined) {
    findings.push({
      path: ["investment", "powerLaw"],
      atKey: true,
      message: "cannot stand beside perSize, fixed or segments",
    });
  }
  const isOpen = max === undefined || max >= NO_LIMIT;
  if (isOpen) {
    const message = `needs a ${max === undefined ? "" : "realistic "}max beside a powerLaw, which is fitted up to it`;
    findings.push({ path: ["size"], message });
  }
  if (isOpen || !max || holdsNaN(powerLaw)) return undefined;
  const { lines, law } = fitPowerLaw(powerLaw, { min, max });
  return { lines, law: { ...law, coefficient: law.coefficient * factor } };
}
