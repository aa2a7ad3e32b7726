import { z } from "zod";
import { constant, type Range } from "./formula.ts";
import { strictMap } from "./strict.ts";

const years: Range = { admits: (value) => value > 0 && value <= 200, text: "above 0 and at most 200" };

export const economicsSchema = strictMap({
  baseline: z
    .union([z.string(), z.number().transform(String)])
    .optional()
    .describe(
      "A case, taken at the same grid point and sample, at least cost. Without it, the same scenario with nothing newly built and no caps or limits.",
    ),
  years: constant(years).prefault(20).describe("The years over which the net present value is counted."),
});
