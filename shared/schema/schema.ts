import { z } from "zod";
import { parseZone } from "../series/cells/zones.ts";
import { readingOptions } from "../series/options.ts";
import { catalogueSchema } from "./catalogue-schema.ts";
import { economicsSchema } from "./economics-schema.ts";
import {
  constant,
  notNegative,
  numberOrExpression,
  positive,
  type Range,
  share,
  varying,
  wholeFrom,
} from "./formula.ts";
import { labelKeys, labelsSchema } from "./label-schema.ts";
import { limitSchema } from "./limit-schema.ts";
import { name } from "./names.ts";
import { objectiveSchema } from "./objective-schema.ts";
import { futuresSchema, stagesSchema } from "./outlook-schema.ts";
import { networkSchema, siteSchema, streetSchema } from "./site-schema.ts";
import { strictMap } from "./strict.ts";
import { exportSchema, importSchema } from "./tariff-schema.ts";
import { technologySchema } from "./technology-schema.ts";

export const STUDY_FORMAT_VERSION = 1;

const interest: Range = { admits: (rate) => rate > -1 && rate <= 1, text: "above -1 and at most 1 (0.06 for 6%)" };

const month: Range = { admits: (value) => wholeFrom(1).admits(value) && value <= 12, text: "a month from 1 to 12" };

const fileSeries = strictMap({
  file: z
    .union([z.string(), z.array(z.string()).min(1, "needs a file")])
    .describe(
      "A path, relative to the study file that names it, or an s3:// or https:// address. A list of them is joined into one series.",
    ),
  column: z
    .union([z.string(), z.number().transform(String)])
    .describe(
      "The header's text, with or without its unit, in any letter case. Weather files also answer to ghi and temperature.",
    ),
  year: constant(wholeFrom(1)).optional().describe("The calendar year to take from a file of over 366 days."),
  fill: z
    .union([z.enum(["interpolate", "previousDay"]), constant()])
    .optional()
    .describe("How to close gaps. A number is in the column's own unit. Without it a gap is refused."),
  ...readingOptions,
});

const series = z.union([numberOrExpression, z.array(numberOrExpression).min(1, "needs a value"), fileSeries]);

const time = strictMap({
  stepHours: constant(positive).prefault(1).describe("The length of a step. Finer files are averaged."),
  weight: constant(positive)
    .optional()
    .describe(
      "How often the horizon occurs in a year. Without it 8,760 ÷ its hours, and 1 for a leap year or beside weights.",
    ),
  start: z.iso
    .date("must be a date, as 2025-01-01")
    .optional()
    .describe("The first day, as 2025-01-01, for the calendar. Without it the files' own, or a Monday, 1 January."),
  timezone: z
    .string()
    .refine((zone) => parseZone(zone.trim()) !== undefined, "is unknown: use one like Europe/Zurich, UTC or UTC+1")
    .optional()
    .describe(
      "The clock of hour, weekday and months, such as Europe/Zurich, with its summer time. Without it the files' own.",
    ),
  typicalDays: strictMap({
    count: constant(wholeFrom(1))
      .optional()
      .describe("How many, including the days kept for each carrier's peak demand."),
    method: z
      .enum(["kmeans", "kmedoids", "monthly"])
      .default("kmeans")
      .describe("How days are grouped. monthly takes no count."),
    mode: z.enum(["independent", "linked", "hybrid"]).default("linked").describe("How typical days make a year."),
    check: z.boolean().default(false).describe("Run each design again over every step of the real year."),
    refine: z
      .boolean()
      .optional()
      .describe(
        "Check each design, and resize on the real year one that breaks a cap or a limit, or leaves demand unmet there.",
      ),
  })
    .optional()
    .describe("Model a few days in place of the whole horizon."),
  typicalPeriods: strictMap({
    steps: constant(wholeFrom(1)).describe("Steps in each period."),
    weights: z
      .array(constant(notNegative))
      .min(1, "needs a weight")
      .optional()
      .describe("How often each occurs in a year. They are then independent."),
    order: z
      .array(constant(wholeFrom(0)))
      .min(1, "needs a period")
      .optional()
      .describe("Or their sequence, counted from 0. Stores are linked through it."),
    months: z
      .array(z.array(constant(month)))
      .optional()
      .describe("With weights: the months in which each occurs, for peak charges. Without it, every month."),
  })
    .optional()
    .describe("Typical periods of your own, which the series hold back to back."),
});

const degrees = (most: number): Range => ({
  admits: (angle) => Math.abs(angle) <= most,
  text: `from -${most} to ${most}`,
});

const location = strictMap({
  latitude: constant(degrees(90)).describe("Degrees north. South is negative."),
  longitude: constant(degrees(180)).describe("Degrees east. West is negative."),
});

const carrier = strictMap({
  demand: varying().prefault(0).describe("kW."),
  import: importSchema.optional().describe("Buying from a grid."),
  export: exportSchema
    .optional()
    .describe("Selling to a grid. It shares a meter with import, so the two never run in one step."),
  unmetPrice: varying(notNegative)
    .optional()
    .describe("Lets demand go unserved, at this price for each kWh. Without it, all must be served."),
  dump: z.boolean().default(false).describe("Whether a surplus may go for free."),
  ...labelKeys,
});

const solver = strictMap({
  gap: constant(share).prefault(0.01).describe("(value − bound) ÷ abs(value) at which a solve may stop."),
  seed: constant(wholeFrom(0)).prefault(0).describe("For clustering and search."),
  timeLimit: constant(positive).optional().describe("Seconds that a scenario may spend on closing its gap."),
  onOff: z
    .enum(["exact", "relaxed"])
    .default("exact")
    .describe("relaxed lets units cycle within a step, and results say so."),
  strategy: z
    .enum(["auto", "direct", "decomposed", "evolutionary"])
    .default("auto")
    .describe(
      "direct hands HiGHS the whole MILP, decomposed sizes by cuts, and evolutionary searches over what is built.",
    ),
  warmStart: z
    .enum(["lastRun", "sweep", "none"])
    .optional()
    .describe(
      "What a large solve may start from: the last run's results and this sweep's (lastRun, the default), this sweep's alone, or nothing.",
    ),
  population: constant(wholeFrom(2)).prefault(16).describe("evolutionary: topologies in each generation."),
  generations: constant(wholeFrom(1)).prefault(40).describe("evolutionary: the most generations."),
});

const labels = z.record(z.string(), z.string()).default({});

const units = strictMap({
  cost: z.string().optional().describe("The currency."),
  impacts: labels.describe("By impact."),
  sizes: labels.describe("By technology, with no site."),
  parameters: labels.describe("By parameter."),
});

/** Everything in a study but its sweep: what one scenario is made from. */
export const scenarioSchema = strictMap({
  $schema: z.string().optional().describe("In a JSON file: where an editor finds the schema."),
  formatVersion: z.literal(STUDY_FORMAT_VERSION).optional().describe("The version of this file's format."),
  name: z
    .union([z.string(), z.number().transform(String)])
    .optional()
    .describe("Shown in results. Without it, the file's name."),
  extends: z.string().optional().describe("A study to start from: maps merge, lists replace, null removes."),
  interestRate: constant(interest).prefault(0).describe("For annuities."),
  parameters: z.record(z.string(), numberOrExpression).default({}).describe("Named numbers for expressions."),
  series: z
    .record(z.string(), series)
    .default({})
    .describe("By name: an expression, a list with one value for each step, or a column of a file."),
  time: time
    .prefault({})
    .describe(
      "Steps, and how they stand for a year. With neither typicalDays nor typicalPeriods, every step is modelled.",
    ),
  location: location
    .optional()
    .describe("Where the sun is seen from, for tilted(). Without it, the weather file's place."),
  carriers: z.record(name, carrier).default({}).describe("What must balance in each step."),
  technologies: z.record(name, technologySchema).default({}).describe("What may be built and run."),
  catalogue: catalogueSchema.prefault({}).describe("Which figures the technologies with use take."),
  sites: z
    .record(name, siteSchema)
    .optional()
    .describe("Places. Each names those of the technologies that may stand there."),
  streets: z.array(streetSchema).default([]).describe("Where lines may run: each two sites, or a map."),
  networks: z
    .record(z.string(), networkSchema)
    .default({})
    .describe("By carrier: its lines. Sizes are in kW sent, and prices are for each metre, once for both directions."),
  limits: z
    .record(z.string(), limitSchema)
    .default({})
    .describe("Named sums over sizes, flows and the money up front, each with a min, a max or both."),
  objective: objectiveSchema.prefault({}).describe("What to minimise, and under which caps."),
  solver: solver.prefault({}).describe("How hard to try."),
  units: units.prefault({}).describe("Labels for the report. They convert nothing."),
  labels: labelsSchema.prefault({}).describe("What the report calls things that have no label key of their own."),
  economics: economicsSchema.optional().describe("Compare each design with a baseline: saving, payback, NPV and IRR."),
  futures: futuresSchema.optional().describe("By name: what may come. One design is chosen for all of them."),
  stages: stagesSchema.optional().describe("By first year: the steps in which plant is built over time."),
  sweep: z.unknown().optional(),
});

export type WrittenScenario = z.output<typeof scenarioSchema>;
