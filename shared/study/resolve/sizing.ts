import { annuityFactor } from "../../economics/annuity.ts";
import type { Finding } from "../../schema/problems.ts";
import { holdsNaN } from "../../schema/tree.ts";
import { fitPowerLaw } from "../../system/power-law.ts";
import { NO_LIMIT } from "../../system/scale.ts";
import type { CostSegment, Sizing, WrittenTechnology } from "../../system/system.ts";

/** Brings `size`, `investment` and `maintenance` into one form. Findings' paths start at the technology. */
export function resolveSizing(
  { size, investment, maintenance }: Pick<WrittenTechnology, "size" | "investment" | "maintenance">,
  interestRate: number,
  findings: Finding[],
): Sizing {
  const annuity = annuityFactor(interestRate, investment.lifetime);
  const rates = {
    annuity,
    upkeepOfInvestment: maintenance.shareOfAnnuity * annuity + maintenance.shareOfInvestment,
    upkeepPerSize: maintenance.perSize,
  };
  if (typeof size === "number") return { existing: size, segments: [], heldBy: "size", ...rates };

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

  const segments: CostSegment[] = [];
  lines.forEach(({ upTo, perSize, fixed }, index) => {
    const start = lines[index - 1]?.upTo ?? 0;
    if (upTo <= start) {
      findings.push({
        path: ["investment", "segments", index, "upTo"],
        message: `must be above the ${start} before it`,
      });
    }
    if (start >= max || upTo < size.min) return;
    segments.push({
      from: Math.max(start, size.min),
      to: Math.min(upTo, max),
      perSize: perSize * investment.factor,
      fixed: fixed * investment.factor,
    });
  });

  const first = segments[0];
  if (first && first.fixed < 0 && first.from === 0) {
    findings.push({ path: ["investment"], message: "a negative fixed cost needs a size.min, or it pays for nothing" });
  }
  if (first?.to === Number.POSITIVE_INFINITY && !investment.powerLaw && (first.fixed !== 0 || first.from > 0)) {
    findings.push({ path: ["size"], message: `needs a max beside ${first.from > 0 ? "a min" : "a fixed cost"}` });
  }
  const heldBy = size.max !== undefined && size.max <= lastEnd ? "size.max" : "last cost segment";
  return { existing: size.existing, segments, heldBy, ...rates, ...(fit && { powerLaw: fit.law }) };
}

function fitOf(
  { powerLaw, perSize, fixed, segments, factor }: WrittenTechnology["investment"],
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
