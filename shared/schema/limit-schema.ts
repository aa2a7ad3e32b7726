import { z } from "zod";
import { constant, varying } from "./formula.ts";
import { strictMap } from "./strict.ts";

export const limitSchema = strictMap({
  sizes: z.record(z.string(), constant()).default({}).describe("A coefficient on each technology's whole size."),
  built: z
    .record(z.string(), constant())
    .default({})
    .describe("A coefficient on whether anything new is built, for technologies with a largest size."),
  investment: constant().optional().describe("A coefficient on the money spent up front, on all that is newly built."),
  flows: z
    .record(z.string(), varying())
    .optional()
    .describe("A coefficient on each flow, by its column in the dispatch, such as power.import or heat.given.boiler."),
  per: z
    .enum(["year", "month", "day", "step"])
    .optional()
    .describe("Flows count as the kWh of the year (the default), of each month or of each day, or as each step's kW."),
  min: varying().optional().describe("The least that the sum may be. It may vary only with per: step."),
  max: varying().optional().describe("The most that the sum may be. It may vary only with per: step."),
});
