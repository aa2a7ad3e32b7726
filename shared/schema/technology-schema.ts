import { z } from "zod";
import { constant, efficiency, notNegative, positive, type Range, share, varying, wholeFrom } from "./formula.ts";
import { labelKeys, sizeUnit } from "./label-schema.ts";
import { impactName } from "./names.ts";
import { strictMap } from "./strict.ts";

const size = z
  .union([
    constant(notNegative),
    strictMap({
      min: constant(notNegative).prefault(0).describe("The least that may be newly built, if anything is."),
      max: constant(notNegative)
        .optional()
        .describe("The most that may be newly built. Needed beside a fixed cost, a min or on/off behaviour."),
      existing: constant(notNegative)
        .prefault(0)
        .describe("Plant that stands already, on top of which more may be built."),
      step: constant(positive).optional().describe("What is newly built is a whole multiple of this."),
      options: z
        .array(constant(notNegative))
        .min(1, "needs a size")
        .optional()
        .describe("What is newly built is 0 or one of these. The largest is the max."),
    }),
  ])
  .prefault({})
  .describe(
    "A number is plant that stands already, with no investment. Otherwise the optimiser chooses what to build.",
  );

const segment = strictMap({
  upTo: constant(positive).describe("The largest new size that this segment prices."),
  perSize: constant().prefault(0).describe("Cost for each unit of new size."),
  fixed: constant().prefault(0).describe("Cost of building at all."),
});

const segmentCount: Range = {
  admits: (count) => wholeFrom(1).admits(count) && count <= 50,
  text: "a whole number from 1 to 50",
};

const investment = strictMap({
  perSize: constant().optional().describe("Cost for each unit of new size."),
  fixed: constant().optional().describe("Cost of building at all."),
  segments: z
    .array(segment)
    .min(1, "needs a segment")
    .optional()
    .describe(
      "In place of perSize and fixed. The one that holds the new size prices all of it, and the last upTo is a max.",
    ),
  powerLaw: strictMap({
    coefficient: constant(notNegative).describe("The price of a new size of 1."),
    exponent: constant(positive).describe("Under 1 where larger plant is cheaper for its size."),
    segments: constant(segmentCount).prefault(5).describe("How many straight pieces stand for it."),
  })
    .optional()
    .describe("Or coefficient × (new size)^exponent, fitted by segments up to size.max."),
  factor: constant(notNegative).prefault(1).describe("Multiplies the whole investment."),
  lifetime: constant(positive).optional().describe("Years to spread it over. Without it, the amount is yearly."),
  impacts: z
    .record(impactName, constant())
    .optional()
    .describe("Embodied in each unit of new size, and spread evenly over the lifetime with no interest."),
});

const maintenance = strictMap({
  shareOfAnnuity: constant(notNegative).prefault(0).describe("Yearly share of the new investment's annuity."),
  shareOfInvestment: constant(notNegative).prefault(0).describe("Yearly share of the new investment."),
  perSize: constant().prefault(0).describe("Yearly cost for each unit of the whole size."),
});

/** What is sized like this: technologies, and lines with their prices for each metre. */
export const sizingKeys = {
  size,
  investment: investment.prefault({}).describe("What newly built plant costs."),
  maintenance: maintenance.prefault({}).describe("Yearly upkeep."),
};

const common = {
  ...sizingKeys,
  runningCost: varying().prefault(0).describe("Per kWh of a source's output, a rated flow or a store's discharge."),
  exportPrice: varying().optional().describe("Its own tariff and meter, for up to its own (first) output."),
  ...labelKeys,
  sizeUnit,
};

const source = strictMap({
  kind: z.literal("source").describe("Gives a carrier and takes none, as PV does."),
  ...common,
  output: z.string().describe("The carrier that it gives."),
  yield: varying(notNegative).prefault(1).describe("kW for each unit of size."),
  curtail: z.boolean().default(true).describe("Whether it may give less than its yield."),
});

const lineOverSize = {
  perSize: varying().prefault(0).describe("kW for each unit of the whole size, while on."),
  constant: varying().prefault(0).describe("kW while on."),
};

const output = z.union([
  varying(notNegative),
  z
    .array(strictMap({ perInput: varying().prefault(0).describe("kW for each kW in."), ...lineOverSize }))
    .min(1, "needs a line"),
  strictMap({
    of: z.string().describe("Another output of this converter."),
    ratio: varying(notNegative).describe("kW for each kW of that output."),
  }),
]);

const outputs = z
  .record(z.string(), output)
  .describe("By carrier: kW for each kW in, a list of part-load lines, or a ratio to another output.");
const extraInputs = z.record(z.string(), varying(notNegative)).optional();
const minLoad = z.union([varying(share), strictMap(lineOverSize)]);
const maxLoad = z.union([
  varying(notNegative),
  strictMap({
    ...lineOverSize,
    perSize: varying(notNegative).prefault(0).describe("kW for each unit of the whole size."),
  }),
]);

const reverse = strictMap({
  input: z.string().optional().describe("The carrier that it takes in this mode."),
  extraInputs: extraInputs.describe("In this mode."),
  outputs,
  ratedOn: z.string().optional().describe("The carrier that the size refers to in this mode."),
  minLoad: minLoad.optional().describe("In this mode."),
  maxLoad: maxLoad.optional().describe("In this mode."),
  runningCost: varying().optional().describe("In this mode."),
});

const converter = strictMap({
  kind: z.literal("converter").describe("Turns one carrier into others."),
  ...common,
  input: z.string().describe("The carrier that it takes."),
  extraInputs: extraInputs.describe("By carrier: what else it takes, in kW for each kW of input."),
  outputs,
  ratedOn: z
    .string()
    .optional()
    .describe("The carrier whose flow the size, loads, ramp and running cost refer to. Without it, the input."),
  minLoad: minLoad.prefault(0).describe("The least rated flow while on: a share of size, or a line over size."),
  maxLoad: maxLoad.prefault(1).describe("The most rated flow while on: a share of size, or a line over size."),
  reverse: reverse.optional().describe("A second mode of the same plant. It runs in one mode at a time."),
  startCost: varying(notNegative).prefault(0).describe("Cost of each start."),
  stopCost: varying(notNegative).prefault(0).describe("Cost of each stop."),
  onCost: varying(notNegative).prefault(0).describe("Cost of each hour on."),
  minUpHours: constant(notNegative)
    .prefault(0)
    .describe("How long it stays on after a start, rounded up to whole steps."),
  minDownHours: constant(notNegative).prefault(0).describe("How long it stays off after a stop, rounded up likewise."),
  rampPerHour: varying(notNegative)
    .optional()
    .describe("Share of size by which the rated flow may change, starts and stops included."),
  startRampPerHour: varying(notNegative)
    .optional()
    .describe("In place of rampPerHour, for the step in which it starts."),
  stopRampPerHour: varying(notNegative).optional().describe("In place of rampPerHour, for the step in which it stops."),
  maxStarts: constant(notNegative).optional().describe("The most starts in a year."),
  initiallyOn: z
    .boolean()
    .optional()
    .describe(
      "Its state before the first step. Without it the horizon wraps round, as typical days and periods always do.",
    ),
});

const storage = strictMap({
  kind: z.literal("storage").describe("Holds a carrier. Its size is in kWh."),
  ...common,
  carrier: z.string().describe("The carrier that it holds."),
  chargeEfficiency: varying(efficiency).prefault(1).describe("Share of the charge that arrives."),
  dischargeEfficiency: varying(efficiency).prefault(1).describe("Share of what is drawn that comes out."),
  lossPerHour: varying(share).prefault(0).describe("Share of the level lost each hour."),
  standbyLoss: varying().prefault(0).describe("Share of the size lost each hour."),
  chargeRate: varying(notNegative).optional().describe("kW for each kWh of size, at the carrier's side."),
  dischargeRate: varying(notNegative).optional().describe("kW for each kWh of size, at the carrier's side."),
  maxPower: varying(notNegative).optional().describe("kW, each way."),
  minLevel: varying(share).prefault(0).describe("Share of the whole size."),
  maxLevel: varying(share).prefault(1).describe("Share of the whole size."),
});

const flexibleDemand = strictMap({
  kind: z
    .literal("flexibleDemand")
    .describe("A demand that may be moved in time, as a car's charging. It has no size."),
  ...labelKeys,
  carrier: z.string().describe("The carrier that it takes."),
  demand: varying(notNegative).describe("kW, as it would be drawn if it could not move."),
  earlierHours: constant(notNegative)
    .prefault(0)
    .describe("How long before its time it may be served, rounded down to whole steps."),
  laterHours: constant(notNegative).prefault(0).describe("How long after its time it may be served, rounded likewise."),
  maxPower: varying(notNegative).optional().describe("The most kW that it can draw. Without it there is no limit."),
});

export const technologySchema = z.discriminatedUnion("kind", [source, converter, storage, flexibleDemand]);
