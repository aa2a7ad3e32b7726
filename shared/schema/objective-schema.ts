import { z } from "zod";
import { constant, notNegative } from "./formula.ts";
import { riskSchema } from "./outlook-schema.ts";
import { strictMap } from "./strict.ts";

const sharedCap = strictMap({
  share: constant(notNegative).describe("The cap as a multiple of the other result: 0.8 for 80%."),
  of: z
    .union([z.string(), z.number().transform(String)])
    .optional()
    .describe("A case. Without it, this scenario at least cost and without its shared caps."),
});

export const objectiveSchema = strictMap({
  minimize: z
    .string()
    .default("cost")
    .describe("cost, or an impact. Among designs that tie on an impact, the cheapest wins."),
  caps: z
    .record(z.string(), z.union([constant(), sharedCap]))
    .default({})
    .describe("The most that cost or an impact may be in a year."),
  prices: z
    .record(z.string(), constant())
    .optional()
    .describe("A price for each unit of an impact, such as a carbon tax. It is part of cost."),
  risk: riskSchema.optional().describe("With futures: minimise a mix of the expected cost and that of the worst."),
});
