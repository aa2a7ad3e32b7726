import { z } from "zod";
import { outcomeSchema } from "../../solve/outcome.ts";

const { status, sizes, cost, riskAdjustedCost, futures } = outcomeSchema.shape;

/** The design that the likeliest future alone would get, as it fares in all of them. */
export const hedgeSchema = z.object({
  future: z.string().describe("The likeliest."),
  status: status.describe("Of running that design in all futures."),
  sizes: sizes.describe("Of that design."),
  cost: cost.describe("Its expected cost. Demand that it cannot serve is not priced."),
  riskAdjustedCost,
  futures,
  worth: z
    .number()
    .optional()
    .describe(
      "By how much it is dearer than this scenario's, in what is minimised. Absent unless it serves every future.",
    ),
  withinGap: z.literal(true).optional().describe("worth is no larger than the solver's gap."),
  message: z.string().optional().describe("What it fails to serve or to keep, or why there are no figures."),
});

export type HedgeSummary = z.infer<typeof hedgeSchema>;
