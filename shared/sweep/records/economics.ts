import { z } from "zod";
import { outcomeSchema } from "../../solve/outcome.ts";

const { status, cost, costs, impacts, bills, gap } = outcomeSchema.shape;

export const economicsSchema = z.object({
  upfront: z.number().optional().describe("Money spent up front, less the baseline's."),
  yearlySaving: z.number().optional().describe("The baseline's maintenance and operation, less this design's."),
  paybackYears: z.number().nullable().optional().describe("upfront ÷ yearlySaving; null if it never pays."),
  npv: z.number().optional().describe("(The baseline's cost − cost) × the present value of 1 a year for years."),
  irr: z.number().nullable().optional().describe("The interest rate at which the two cost the same; null if none."),
  outgoings: z
    .number()
    .optional()
    .describe("All that is paid year by year: cost, less the annuities of upfront money."),
  years: z.number(),
  interestRate: z.number(),
  outlays: z
    .array(z.object({ name: z.string(), amount: z.number(), lifetime: z.number() }))
    .optional()
    .describe("upfront, by technology. What only the baseline buys is negative."),
  withinGap: z.literal(true).optional().describe("The two costs differ by no more than the solver's gaps."),
  baseline: z.object({
    case: z.string().optional().describe("Absent for the same scenario with nothing newly built."),
    key: z.string(),
    status,
    cost,
    costs,
    outgoings: z.number().optional(),
    impacts,
    bills,
    impactCosts: z.record(z.string(), z.number()).optional().describe("As costsBy.impact."),
    gap,
  }),
  message: z.string().optional().describe("Why there are no figures."),
});

export type Economics = z.infer<typeof economicsSchema>;
