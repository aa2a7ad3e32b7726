import type { Summary } from "../sweep/summary.ts";
import { resultsCsv } from "./csv.ts";
import { reportPage } from "./page.ts";

/** The files that a run gives its user. The summary comes last, so that where it is, the others are too. */
export const OUTPUTS: Readonly<Record<string, (summary: Summary) => string>> = {
  "results.csv": resultsCsv,
  "report.html": reportPage,
  "summary.json": (summary) => `${JSON.stringify(summary, null, 2)}\n`,
};
