import { z } from "zod";

const cellText = z.union([
  z.string().min(1, "needs a text"),
  z.number().transform(String),
  z.boolean().transform(String),
]);

/** The keys of a file series that say how to read the file. Each is needed only where the file itself leaves it open. */
export const readingOptions = {
  sheet: z.string().min(1).optional().describe("The workbook's sheet. Needed when several sheets hold the column."),
  where: z
    .record(z.string(), z.union([cellText, z.array(cellText).min(1, "needs a text")]))
    .optional()
    .describe(
      "By column: only the rows whose cell begins with this text, in any letter case. A list takes any of its texts.",
    ),
  cumulative: z
    .boolean()
    .optional()
    .describe(
      "Whether the column is a running total, so that a step's value is its rise. Without it, one that plainly is gets a warning.",
    ),
  unit: z
    .string()
    .min(1)
    .optional()
    .describe("The column's unit, such as MW, kWh, ct/kWh or W/m2. It must agree with a unit in the header."),
  timezone: z
    .string()
    .min(1)
    .optional()
    .describe("The clock of stamps that carry no offset: a zone such as Europe/Zurich, or UTC, or UTC+1."),
  dateOrder: z
    .enum(["dayFirst", "monthFirst"])
    .optional()
    .describe("Whether 01/02/2024 is 1 February or 2 January, where the file's dates do not tell."),
  decimal: z
    .enum(["point", "comma"])
    .optional()
    .describe("The decimal mark, where the file's numbers do not tell whether 1,234 is about one or a thousand."),
  stamps: z
    .enum(["start", "end"])
    .optional()
    .describe("Whether a stamp marks the start or the end of its row's interval, where the file does not say."),
  typicalYear: z
    .boolean()
    .optional()
    .describe(
      "Line the file up with the other series by calendar day, whatever its year. Weather years do so by default.",
    ),
};
