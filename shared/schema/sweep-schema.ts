import { z } from "zod";
import { constant, type Range, wholeFrom } from "./formula.ts";
import { strictMap } from "./strict.ts";

const axis = z.union([
  z.array(z.unknown()).min(1, "needs a value"),
  strictMap({
    from: constant().describe("The first value."),
    to: constant().describe("The last value."),
    points: constant(wholeFrom(1)).describe("How many values, both ends counted."),
  }),
]);

const numbers = (...names: string[]) =>
  z
    .array(constant())
    .length(names.length, `must be [${names.join(", ")}]`)
    .optional()
    .describe(`[${names.join(", ")}]`);

export const distributionSchema = strictMap({
  uniform: numbers("lowest", "highest"),
  logUniform: numbers("lowest", "highest"),
  triangular: numbers("lowest", "likeliest", "highest"),
  normal: numbers("mean", "standard deviation"),
  min: constant().optional().describe("Cuts off a normal distribution's lower tail."),
  max: constant().optional().describe("Cuts off its upper tail."),
});

export const sampleSchema = strictMap({
  method: z.enum(["lhs", "morris", "sobol"]).describe("How the samples are laid out, and what is worked out of them."),
  count: constant(wholeFrom(2)).describe("Samples for lhs; times k + 1 for morris, and k + 2 for sobol."),
  seed: constant(wholeFrom(0)).prefault(0).describe("The same seed gives the same samples."),
  parameters: z.record(z.string(), distributionSchema).describe("The k uncertain inputs: parameters or dotted paths."),
});

const margin: Range = { admits: (value) => value >= 0 && value <= 1, text: "from 0 to 1 (0.05 is 5%)" };

export const sweepSchema = strictMap({
  cases: z.record(z.string(), z.record(z.string(), z.unknown())).default({}).describe("Named sets of overrides."),
  grid: z
    .record(z.string(), axis)
    .default({})
    .describe("Axes to cross, by parameter or dotted path: each a list of values, or a range."),
  sample: sampleSchema.optional().describe("Random draws, the same at each case and grid point."),
  pareto: strictMap({
    against: z.string().describe("The impact to trade against cost."),
    points: constant(wholeFrom(2)).prefault(11).describe("Points on each front, both ends counted."),
    method: z.enum(["epsilon", "weighted"]).default("epsilon").describe("What is spaced evenly: caps, or weights."),
  })
    .optional()
    .describe("A front for each case, grid point and sample."),
  regret: z
    .union([z.boolean(), strictMap({ designs: constant(wholeFrom(1)).describe("The most designs to try.") })])
    .default(false)
    .describe("Run each distinct design under every scenario. true tries up to 100."),
  alternatives: strictMap({
    within: constant(margin).describe("The share by which a design may cost more than the best."),
    of: z
      .array(z.string())
      .min(1, "needs a technology")
      .optional()
      .describe("The technologies to look at. Without it, all that may be built."),
  })
    .optional()
    .describe("How little and how much of each technology fits near each scenario's best cost."),
  breakEven: strictMap({
    parameter: z.string().describe("What to vary: a parameter or a dotted path."),
    between: z.array(constant()).length(2, "must be [lowest, highest]").describe("[lowest, highest]"),
    builds: z.string().describe("The technology."),
  })
    .optional()
    .describe("The value at which a technology starts or stops being worth building."),
});
