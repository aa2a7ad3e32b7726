import { type Finding, within } from "../../schema/problems.ts";
import { type Carrier, peakChargesOf, type Tiers } from "../../system/system.ts";

/** What is wrong across a tariff's keys. Paths start at the import. */
export function tariffFaults(carrier: Carrier): Finding[] {
  const { tiers, peakCharge } = carrier.import ?? {};
  const ofCharges = peakChargesOf(carrier).flatMap(({ perMonth, perYear, when, ratchet }, index): Finding[] => {
    const path = Array.isArray(peakCharge) ? ["peakCharge", index] : ["peakCharge"];
    if (ratchet && perMonth === undefined)
      return [{ path: [...path, "ratchet"], atKey: true, message: "needs a perMonth, whose billed kW it raises" }];
    return when !== undefined && (perMonth ?? perYear) === undefined
      ? [{ path, message: "needs a perMonth or a perYear" }]
      : [];
  });
  return [...ofCharges, ...within(["tiers", "blocks"], tiers ? blockFaults(tiers) : [])];
}

function blockFaults({ blocks }: Tiers): Finding[] {
  return blocks.flatMap(({ upTo }, index): Finding[] => {
    const before = blocks[index - 1]?.upTo ?? 0;
    if (index === blocks.length - 1) {
      const message = "leaves the kWh beyond it with no price; end with a block that has no upTo";
      return upTo === undefined ? [] : [{ path: [index, "upTo"], message }];
    }
    if (upTo === undefined) return [{ path: [index], message: "needs an upTo, since another block follows" }];
    const message = `must be above the ${before} before it, since it counts from the start of the bill`;
    return upTo <= before ? [{ path: [index, "upTo"], message }] : [];
  });
}
