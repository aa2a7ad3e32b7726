import { z } from "zod";
import { outcomeSchema } from "../solve/outcome.ts";
import { formatVersion } from "./documents.ts";

const place = {
  case: z.string().optional(),
  parameters: z.record(z.string(), z.unknown()).describe("Each swept key, as the study writes it."),
};

const scenarioSchema = z.object({
  id: z.string(),
  ...place,
  point: z.number().optional().describe("On its front: 0 is the cheapest."),
  key: z.string().describe("The hash of everything that its result depends on."),
  caps: z.record(z.string(), z.number()).optional(),
  ...outcomeSchema.shape,
  designOf: z.string().optional().describe("The scenario on the same front that found this design, if another did."),
  filledHours: z.record(z.string(), z.number()).optional().describe("Hours of gaps that fill closed, by series."),
});

const frontSchema = z.object({
  ...place,
  against: z.string(),
  scenarios: z.array(z.string()).describe("Non-dominated ids, cheapest first."),
  avoided: z
    .array(
      z.object({ from: z.string(), to: z.string(), impact: z.number(), cost: z.number(), costPerTonne: z.number() }),
    )
    .describe("Each step along the front: the impact avoided, its cost, and that cost for each 1,000 kg."),
  message: z.string().optional().describe("Why the front is not whole."),
});

const trendSchema = z.object({
  values: z.array(z.unknown()).describe("Along the axis."),
  results: z.array(z.number().nullable()).describe("At each value; null where there is no design."),
  swing: z.number().nullable().describe("The highest result less the lowest."),
  slope: z.number().nullable().describe("From the first design to the last, for each unit of a numeric axis."),
});

const sensitivitySchema = z.object({
  method: z.literal("grid"),
  of: z.string().describe("cost, impacts.NAME or sizes.NAME."),
  ...place,
  point: z.number().optional(),
  inputs: z.record(z.string(), trendSchema),
});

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
  scenarios: z.array(scenarioSchema),
  fronts: z.array(frontSchema),
  sensitivity: z.array(sensitivitySchema),
});

export type Summary = z.infer<typeof summarySchema>;
export type ScenarioSummary = z.infer<typeof scenarioSchema>;
export type Front = z.infer<typeof frontSchema>;
export type Sensitivity = z.infer<typeof sensitivitySchema>;
