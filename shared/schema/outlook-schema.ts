import { z } from "zod";
import { constant, type Range, share, wholeFrom } from "./formula.ts";
import { name } from "./names.ts";
import { strictMap } from "./strict.ts";

const overrides = z.record(z.string(), z.unknown()).default({});

export const futuresSchema = z.record(
  name,
  strictMap({
    probability: constant(share).describe("They add up to 1. A future of 0 costs nothing, and must still be served."),
    set: overrides.describe(
      "What differs in it, by parameter or dotted path. Sizes, investment, maintenance and interest may not.",
    ),
  }),
);

export const stagesSchema = z.record(
  z.string().regex(/^[1-9]\d{0,3}$/, "a stage is named for its first year, as 2030"),
  strictMap({
    years: constant(wholeFrom(1)).optional().describe("How long the last stage lasts. Others last until the next."),
    set: overrides.describe("What differs from the study itself, by parameter or dotted path."),
    caps: z
      .record(z.string(), constant())
      .default({})
      .describe("The most that cost or an impact may be in each of its years."),
  }),
);

const tail: Range = { admits: (value) => value > 0 && value <= 1, text: "above 0 and at most 1" };

export const riskSchema = strictMap({
  weight: constant(share).describe("How much the worst futures count, from 0 to 1. The rest is on the expected cost."),
  tail: constant(tail).prefault(0.1).describe("The share of futures, by probability, that count as the worst."),
});
