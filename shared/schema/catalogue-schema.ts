import { z } from "zod";
import { constant, numberOrExpression, positive, type Range } from "./formula.ts";
import { strictMap } from "./strict.ts";

export const catalogueYear: Range = { admits: (year) => year >= 2025 && year <= 2050, text: "from 2025 to 2050" };

export const catalogueSchema = strictMap({
  year: constant(catalogueYear)
    .prefault(2025)
    .describe("The year in which the plant is bought, for its costs and efficiencies."),
  priceFactor: constant(positive)
    .prefault(1)
    .describe("Multiplies all its prices, which are in euros: for another currency, or a dearer market."),
});

/** A technology that starts from the catalogue. Its other keys are checked once they lie on top of the entry's. */
export const useSchema = z.looseObject({
  use: z
    .string()
    .describe("The entry to start from. hubsweep catalogue lists them. Any key of its kind may stand beside it."),
  with: z
    .record(z.string(), numberOrExpression)
    .default({})
    .describe("The entry's settings, such as tilt, and your names for the series that it needs."),
  carriers: z.record(z.string(), z.string()).default({}).describe("By the entry's name for a carrier: yours."),
});
