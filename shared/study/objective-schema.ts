import { z } from "zod";
import { constant } from "./formula.ts";
import { strictMap } from "./strict.ts";

export const objectiveSchema = strictMap({
  minimize: z.string().default("cost").describe("cost, or an impact."),
  caps: z.record(z.string(), constant()).default({}).describe("The most that cost or an impact may be in a year."),
});
