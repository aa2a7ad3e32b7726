import { z } from "zod";
import { outcomeSchema } from "../../solve/outcome.ts";
import { formatVersion } from "./documents.ts";
import { economicsSchema } from "./economics.ts";
import { hedgeSchema } from "./hedge.ts";
import { breakEvenFigures, rangeSchema } from "./questions.ts";

const byName = z.record(z.string(), z.number());

const place = {
  case: z.string().optional(),
  parameters: z.record(z.string(), z.unknown()).describe("Each swept key, as the study writes it."),
};

const sample = z.number().optional().describe("Its number in the sample. The drawn values are in parameters.");

const scenarioSchema = z.object({
  id: z.string(),
  ...place,
  sample,
  point: z.number().optional().describe("On its front: 0 is the cheapest."),
  key: z.string().describe("The hash of everything that its result depends on."),
  weight: z.number().optional().describe("On a weighted front: the weight on cost, from 1 down to 0."),
  mix: z
    .object({ weights: byName, offset: z.number() })
    .optional()
    .describe("What was minimised, if it was a weighted sum: Σ weight × total + offset."),
  caps: byName.optional(),
  sharedCaps: z
    .record(z.string(), z.object({ share: z.number(), of: z.string().optional(), reference: z.number() }))
    .optional()
    .describe("The caps that are a share of another result, with that result."),
  ...outcomeSchema.omit({ sizeBound: true }).shape,
  search: z
    .object({ generations: z.number(), topologies: z.number() })
    .optional()
    .describe("How far an evolutionary search went. Its solves all count in seconds."),
  designOf: z.string().optional().describe("The scenario on the same front that found this design, if another did."),
  existing: byName.optional().describe("The part of each size that stood already, where there is any."),
  hedge: hedgeSchema.optional().describe("With futures: how the design for the likeliest alone would fare."),
  alternatives: z
    .record(z.string(), rangeSchema)
    .optional()
    .describe("By technology: how little and how much of it fits near this cost, if the study asks for that."),
  filledHours: byName.optional().describe("Hours of gaps that fill closed, by series."),
  economics: economicsSchema.optional().describe("The design against its baseline, if the study asks for that."),
  selfSufficiency: byName.optional().describe("By carrier: the share of its use that is not imported."),
  selfConsumption: byName
    .optional()
    .describe("By carrier: the share of what is made that is not exported, sold or dumped."),
});

const frontSchema = z.object({
  ...place,
  sample,
  against: z.string(),
  scenarios: z.array(z.string()).describe("Non-dominated ids, cheapest first."),
  avoided: z
    .array(
      z.object({ from: z.string(), to: z.string(), impact: z.number(), cost: z.number(), costPerTonne: z.number() }),
    )
    .describe("Each step along the front: the impact avoided, its cost, and that cost for each 1,000 kg."),
  message: z.string().optional().describe("Why the front is not whole."),
});

const held = { ...place, point: z.number().optional() };
const figure = z.number().nullable();
const interval = z.tuple([z.number(), z.number()]).nullable().describe("95%, by bootstrap.");

/** One entry is about one figure, with all but its inputs held. */
const sensitivityBy = <Method extends string, Figures extends z.ZodRawShape>(method: Method, figures: Figures) =>
  z.object({
    method: z.literal(method),
    of: z.string().describe("cost, impacts.NAME, sizes.NAME or economics.NAME."),
    ...held,
    inputs: z.record(
      z.string(),
      z.object({
        ...figures,
        withinGap: z.literal(true).optional().describe("The effect is no larger than the solver's gap."),
      }),
    ),
  });

const gridSchema = sensitivityBy("grid", {
  values: z.array(z.unknown()).describe("Along the axis."),
  results: z.array(figure).describe("At each value, as a mean over any sample; null where there is no design."),
  swing: figure.describe("The highest result less the lowest."),
  slope: figure.describe("From the first design to the last, for each unit of a numeric axis."),
});

const ofSample = {
  samples: z.number(),
  withoutDesign: z.number(),
  spread: z
    .object({ mean: z.number(), deviation: z.number(), p5: z.number(), p50: z.number(), p95: z.number() })
    .nullable(),
  message: z.string().optional().describe("Why its figures are null."),
};

const sensitivitySchema = z.discriminatedUnion("method", [
  gridSchema,
  sensitivityBy("sobol", {
    first: figure.describe("The share of the variance that this input explains alone."),
    total: figure.describe("That share with all its interactions."),
    firstInterval: interval,
    totalInterval: interval,
  }).extend(ofSample),
  sensitivityBy("morris", {
    mu: figure.describe("The mean elementary effect, over the input's whole range."),
    muStar: figure.describe("The mean of their magnitudes."),
    sigma: figure.describe("Their standard deviation: curvature and interactions."),
    muStarInterval: interval,
  }).extend(ofSample),
  sensitivityBy("lhs", {
    correlation: figure.describe("Of ranks."),
    correlationInterval: interval,
    low: figure.describe("The mean result in the input's lowest quarter."),
    high: figure.describe("The same in its highest."),
  }).extend(ofSample),
]);

const robustnessSchema = z.object({
  designs: z.number().describe("Scenarios that have one."),
  technologies: z.array(
    z.object({
      name: z.string(),
      built: z.number().describe("Designs that build it anew."),
      min: z.number().describe("Of its whole size, over all designs."),
      median: z.number(),
      max: z.number(),
    }),
  ),
  thresholds: z.array(
    z.object({
      technology: z.string(),
      axis: z.string(),
      change: z.enum(["enters", "leaves"]),
      between: z.tuple([z.unknown(), z.unknown()]).describe("Two values, in the axis's order."),
      ...held,
    }),
  ),
});

const regretSchema = z.object({
  scenarios: z.array(z.string()).describe("The ids of those that each design was run under."),
  distinct: z.number().describe("How many distinct designs the scenarios chose."),
  best: z.string().optional().describe("The id of the first design. Absent if the table is not whole."),
  message: z.string().optional().describe("What to know when reading it."),
  designs: z
    .array(
      z.object({
        id: z.string().describe("The first scenario that chose it."),
        chosenBy: z.number(),
        sizes: byName,
        directions: outcomeSchema.shape.directions,
        served: z.number().describe("Scenarios in which it can be built, meets all demand and keeps the caps."),
        meanCost: figure.describe("Over those that it serves."),
        worstRegret: figure.describe("The most that it costs above the best design for a scenario that it serves."),
        worstIn: z.string().optional(),
        unmet: byName.describe("The most kWh of each carrier that it leaves unserved in any one scenario."),
        costs: z.array(figure).optional().describe("Under each of up to 100 scenarios; null where it does not serve."),
      }),
    )
    .describe("Those that serve most scenarios first, and among them the least worst regret."),
});

const breakEvenSchema = z.object({ ...place, sample, ...breakEvenFigures });

export const summarySchema = z.object({
  formatVersion,
  name: z.string(),
  runId: z.string(),
  stopped: z.string().optional().describe("Present if the run did not reach every scenario: why."),
  counts: z.object({
    total: z.number(),
    solved: z.number().describe("Decided in this run."),
    reused: z.number().describe("Decided by an earlier run."),
    infeasible: z.number(),
    unbounded: z.number(),
    unsolved: z.number(),
    failed: z.number(),
  }),
  usage: z
    .object({
      gbSeconds: z.number().describe("Of Lambda, by the functions' own clocks."),
      computeUsd: z.number().describe("The list price of those GB-seconds."),
      totalUsd: z.number().describe("With calls, state transitions and S3 requests."),
    })
    .optional()
    .describe("Present if it ran on AWS."),
  inputs: z.record(z.string(), z.string()).describe("The SHA-256 of each file that was read."),
  versions: z.record(z.string(), z.string()).optional().describe("Of hubsweep, its engine, the solver and Node."),
  sample: z
    .object({
      method: z.enum(["lhs", "morris", "sobol"]),
      count: z.number(),
      seed: z.number(),
      parameters: z.array(z.string()),
    })
    .optional(),
  scenarios: z.array(scenarioSchema),
  fronts: z.array(frontSchema),
  sensitivity: z.array(sensitivitySchema),
  robustness: robustnessSchema.optional(),
  regret: regretSchema.optional(),
  breakEven: z.array(breakEvenSchema).optional().describe("For each case, grid point and sample."),
});

export type Summary = z.infer<typeof summarySchema>;
export type ScenarioSummary = z.infer<typeof scenarioSchema>;
export type Front = z.infer<typeof frontSchema>;
type Sensitivity = z.infer<typeof sensitivitySchema>;
export type GridSensitivity = z.infer<typeof gridSchema>;
export type SampleSensitivity = Exclude<Sensitivity, GridSensitivity>;
export type Robustness = z.infer<typeof robustnessSchema>;
export type BreakEvenSummary = z.infer<typeof breakEvenSchema>;
export type Regret = z.infer<typeof regretSchema>;
