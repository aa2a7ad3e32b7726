// The results that futures and stages add to an outcome.
import { z } from "zod";

const byName = z.record(z.string(), z.number());

const unmet = byName.optional().describe("Where the sizes were given: kWh a year of demand that they cannot serve.");

const futureSchema = z.object({
  probability: z.number(),
  cost: z.number().describe("For a year in this future, plant included. With stages, the even yearly amount."),
  impacts: byName,
  unmet,
});

const stageSchema = z.object({
  years: z.number(),
  cost: z.number().describe("For each of its years, as expected over any futures."),
  costs: z.object({ investment: z.number(), maintenance: z.number(), operation: z.number() }),
  impacts: byName,
  sizes: byName.describe("All that stands in it."),
  built: byName.describe("What is built at its start."),
  invested: byName.describe("The money that this takes, for each technology that is built."),
  unmet,
});

export const outlookFigures = {
  riskAdjustedCost: z.number().optional().describe("With objective.risk: what is minimised in place of cost."),
  presentCost: z.number().optional().describe("With stages: all their years' cost, discounted to their start."),
  futures: z.record(z.string(), futureSchema).optional(),
  stages: z.record(z.string(), stageSchema).optional().describe("By first year."),
};

export type OutlookFigures = z.infer<z.ZodObject<typeof outlookFigures>>;
