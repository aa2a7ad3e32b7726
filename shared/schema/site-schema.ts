import { z } from "zod";
import { constant, notNegative, share, varying } from "./formula.ts";
import { labelKeys } from "./label-schema.ts";
import { strictMap } from "./strict.ts";
import { sizingKeys } from "./technology-schema.ts";

/** Sites are often numbered. */
const siteName = z.union([z.string(), z.number().transform(String)]);
const ends = z.array(siteName).length(2, "must be two sites");

export const siteSchema = strictMap({
  at: z
    .array(constant())
    .length(2, "must be [x, y], in metres")
    .optional()
    .describe("[x, y] in metres, for street lengths and the map."),
  grid: z
    .array(z.string())
    .default([])
    .describe("The carriers that it may import and export. Each site has its own meter and its own max."),
  demand: z.record(z.string(), varying()).default({}).describe("kW of each carrier."),
  technologies: z
    .union([z.array(z.string()), z.record(z.string(), z.record(z.string(), z.unknown()).nullable())])
    .default([])
    .describe(
      "What may stand here: names from technologies, or a map from each to the keys that differ here. null removes a key.",
    ),
  label: labelKeys.label,
});

export const streetSchema = z.union([
  ends,
  strictMap({
    between: ends.describe("Its two sites."),
    length: constant(notNegative).optional().describe("In metres. Without it, the straight line."),
    existing: z
      .record(z.string(), constant(notNegative))
      .default({})
      .describe("By carrier: kW of a line that lies here already. Without it, the network's own."),
  }),
]);

export const networkSchema = strictMap({
  ...sizingKeys,
  lossPerMetre: varying(share).prefault(0).describe("Share of the power sent that each metre loses."),
  twoWay: z
    .boolean()
    .default(true)
    .describe("Whether a line may change direction from step to step. If not, the optimiser picks one for good."),
});
