import { z } from "zod";
import { constant, notNegative, positive, share, varying, wholeFrom } from "./formula.ts";
import { impactName } from "./names.ts";
import { strictMap } from "./strict.ts";

const exchange = {
  price: varying().prefault(0).describe("Per kWh."),
  max: varying(notNegative).optional().describe("kW. Without it there is no limit."),
  impacts: z
    .record(impactName, varying())
    .default({})
    .describe("Anything counted per kWh, by a name such as co2. On an export, a credit."),
};

const ratchet = strictMap({
  share: constant(share).describe(
    "A month is billed for at least this share of the highest peak of the months before.",
  ),
  months: constant(wholeFrom(1)).prefault(11).describe("How many months back count. The year wraps round."),
});

const peakCharge = strictMap({
  perMonth: z
    .union([
      constant(notNegative),
      z.array(constant(notNegative)).length(12, "must be one price, or twelve from January on"),
    ])
    .optional()
    .describe("For each kW of each month's highest import: one price, or twelve from January on."),
  perYear: constant(notNegative).optional().describe("For each kW of the year's highest import."),
  when: varying().optional().describe("A condition, such as hour >= 17, for the steps that count. Without it, all."),
  ratchet: ratchet.optional().describe("A floor under each month's billed kW."),
});

const tiers = strictMap({
  per: z.enum(["month", "year"]).describe("How long a bill runs."),
  blocks: z
    .array(
      strictMap({
        upTo: constant(positive).optional().describe("kWh from the start of the bill. The last block has none."),
        price: constant().describe("Per kWh in this block, on top of the import's price."),
      }),
    )
    .min(1, "needs a block")
    .describe("They fill in order, whether their prices rise or fall."),
});

export const importSchema = strictMap({
  ...exchange,
  peakCharge: z
    .union([peakCharge, z.array(peakCharge)])
    .optional()
    .describe("A price on the highest import, or a list of them."),
  standingCharge: constant(notNegative)
    .optional()
    .describe("A year's charge for each meter, paid only by a design that imports through it at all."),
  tiers: tiers.optional().describe("Prices that depend on how much a bill has counted so far."),
});

export const exportSchema = strictMap(exchange);
