import { z } from "zod";

const byName = z.record(z.string(), z.number());

/** given + import + unmet = demand + taken + sold + export + dump. What a technology gives includes what it sells itself. */
export const energySchema = z.record(
  z.string(),
  z.object({
    demand: z.number().optional(),
    import: z.number().optional(),
    export: z.number().optional(),
    dump: z.number().optional(),
    unmet: z.number().optional().describe("Demand that goes unserved at its unmetPrice."),
    given: byName.optional().describe("By each technology, with what it sells."),
    taken: byName.optional().describe("By each technology."),
    sold: byName.optional().describe("By each technology, through a meter of its own."),
  }),
);

export const costsBySchema = z.object({
  technology: z.record(
    z.string(),
    z.object({ investment: z.number(), maintenance: z.number(), operation: z.number() }),
  ),
  carrier: z.record(z.string(), z.object({ import: z.number(), export: z.number(), unmet: z.number().optional() })),
  impact: byName.optional().describe("What objective.prices charges for each."),
});

export const billsSchema = z.record(
  z.string(),
  z
    .object({
      energy: z.number().describe("The import at its price."),
      tiers: z.number(),
      peak: z.number(),
      standing: z.number(),
      export: z.number(),
      unmet: z.number(),
    })
    .partial(),
);

const flowSchema = z.object({
  carrier: z.string(),
  role: z.enum(["demand", "import", "export", "dump", "unmet", "given", "taken", "sold"]),
  technology: z.string().optional(),
  kw: z.array(z.number()).describe("In each modelled step."),
});

export const DISPATCH_FORMAT_VERSION = 1;

/** How a design runs. Flows and levels that are 0 throughout are left out. */
const operationSchema = z.object({
  formatVersion: z.literal(DISPATCH_FORMAT_VERSION),
  futures: z.array(z.string()).optional().describe("Those that run so."),
  stage: z.number().optional().describe("Its first year."),
  basis: z.enum(["everyStep", "linkedDays", "independentDays", "linkedPeriods", "independentPeriods"]),
  stepHours: z.number(),
  periodLength: z.number().describe("In steps."),
  periods: z.array(z.number()).describe("The horizon, as the modelled period that stands for each of its own."),
  weights: z.array(z.number()).describe("How often each of the horizon's periods occurs in a year."),
  flows: z.array(flowSchema),
  realYear: z.string().optional().describe("The full-year check's own dispatch, compressed and in base 64."),
  levels: z.array(
    z.object({ technology: z.string(), kwh: z.array(z.number()).describe("At the end of each step of the horizon.") }),
  ),
  prices: z
    .array(z.object({ carrier: z.string(), perKwh: z.array(z.number().nullable()).describe("In each modelled step.") }))
    .optional(),
});

/** The likeliest future's in the first stage, and any other operations'. */
export const dispatchSchema = operationSchema.extend({ others: z.array(operationSchema).optional() });

/** What is left out means the likeliest future, or the first stage. */
export interface Which {
  readonly future?: string | undefined;
  readonly stage?: number | undefined;
}

export type Energy = z.infer<typeof energySchema>;
export type CostsBy = z.infer<typeof costsBySchema>;
export type Bills = z.infer<typeof billsSchema>;
export type Dispatch = z.infer<typeof operationSchema>;
export type DispatchFlow = z.infer<typeof flowSchema>;
