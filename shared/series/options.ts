import { z } from "zod";

/** The keys of a file series that say how to read the file. Each is needed only where the file itself leaves it open. */
export const readingOptions = {
  sheet: z.string().min(1).optional().describe("The workbook's sheet. Needed when several sheets hold the column."),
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
