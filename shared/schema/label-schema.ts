import { z } from "zod";
import { strictMap } from "./strict.ts";

const text = z.union([z.string(), z.number().transform(String)]);
const byName = z.record(z.string(), text).default({});

/** Words for the reader. They are kept out of the `System`, so that changing one solves nothing again. */
export const labelKeys = {
  label: text.optional().describe("What the report calls it. Without it, its name."),
  source: text.optional().describe("Where its figures come from, for the report's assumptions."),
};

export const sizeUnit = z
  .string()
  .optional()
  .describe("What its size is counted in, such as kWp. It converts nothing.");

export const labelsSchema = strictMap({
  impacts: byName.describe("By impact."),
  parameters: byName.describe("By parameter, or by swept path."),
  cases: byName.describe("By case."),
});
