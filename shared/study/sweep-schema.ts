import { z } from "zod";
import { constant, wholeFrom } from "./formula.ts";
import { strictMap } from "./strict.ts";

const axis = z.union([
  z.array(z.unknown()).min(1, "needs a value"),
  strictMap({
    from: constant().describe("The first value."),
    to: constant().describe("The last value."),
    points: constant(wholeFrom(1)).describe("How many values, both ends counted."),
  }),
]);

export const sweepSchema = strictMap({
  cases: z.record(z.string(), z.record(z.string(), z.unknown())).default({}).describe("Named sets of overrides."),
  grid: z.record(z.string(), axis).default({}).describe("Axes to cross: parameters or dotted paths."),
  pareto: strictMap({
    against: z.string().describe("The impact to trade against cost."),
    points: constant(wholeFrom(2)).prefault(11).describe("Points on each front, both ends counted."),
    method: z.enum(["epsilon"]).default("epsilon").describe("epsilon spaces caps evenly between the ends."),
  })
    .optional()
    .describe("A front for each case and grid point."),
});
