import { z } from "zod";
import { designSchema, outcomeSchema } from "../../solve/outcome.ts";

const shownSchema = designSchema
  .pick({ cost: true, riskAdjustedCost: true, impacts: true, sizes: true })
  .extend({ key: z.string().describe("Under which it is stored, with its dispatch.") });

export const rangeSchema = z.object({
  least: z.number().describe("The smallest whole size, over all sites, in a true design within costLimit."),
  most: z.number().nullable().describe("The largest, likewise. Null if it has no end."),
  leastBound: z.number().describe("Proven: no design within costLimit has less."),
  mostBound: z.number().nullable().describe("Proven: none has more. Null if no such size is known."),
  costLimit: z.number().describe("The best cost, plus the share that sweep.alternatives allows."),
  leastDesign: shownSchema.describe("The design that has the least."),
  mostDesign: shownSchema.optional().describe("The design that has the most."),
  unfinished: z.literal(true).optional().describe("A solve for it failed or is unsolved. Resuming tries again."),
  message: z.string().optional().describe("What to know when reading it."),
});

export const breakEvenFigures = {
  parameter: z.string(),
  builds: z.string(),
  value: z.number().nullable().describe("The best estimate. Null if it pays at both ends of the range, or at neither."),
  between: z
    .tuple([z.number(), z.number()])
    .nullable()
    .describe("Proven: it pays at one of these and not at the other. Null unless the bounds show both."),
  pays: z.enum(["below", "above", "throughout", "nowhere"]).optional().describe("Where it is worth building."),
  tried: z
    .array(
      z.object({
        value: z.number(),
        pays: z.boolean().nullable().describe("Null where there is no design, with it or without."),
        proven: z.boolean().describe("Whether the bounds show that."),
        saving: z.number().optional().describe("A year's cost without it, less that with it."),
        with: outcomeSchema.pick({ status: true, cost: true, bound: true }),
        without: outcomeSchema.pick({ status: true, cost: true, bound: true }),
      }),
    )
    .describe("Each value that was solved, lowest first."),
  unfinished: rangeSchema.shape.unfinished,
  message: z.string().optional().describe("Why there is no value, or the bracket is wider than aimed at."),
};

export type RangeSummary = z.infer<typeof rangeSchema>;
export type ShownDesign = z.infer<typeof shownSchema>;
