import type { Body } from "../store/store.ts";
import type { Summary } from "../sweep/summary.ts";
import { resultsCsv } from "./csv.ts";
import { reportPage } from "./page.ts";

/** One line for each item of a list, since a large sweep's summary would not fit one string. */
export function* summaryJson(summary: Summary): Generator<string> {
  let separator = "{";
  for (const [key, value] of Object.entries(summary)) {
    yield `${separator}\n  ${JSON.stringify(key)}: `;
    separator = ",";
    if (!Array.isArray(value) || value.length === 0) yield JSON.stringify(value);
    else {
      for (const [index, item] of value.entries()) yield `${index === 0 ? "[" : ","}\n    ${JSON.stringify(item)}`;
      yield "\n  ]";
    }
  }
  yield "\n}\n";
}

/** The files that a run gives its user. The summary comes last, so that where it is, the others are too. */
export const OUTPUTS: Readonly<Record<string, (summary: Summary) => Body | Promise<Body>>> = {
  "results.csv": resultsCsv,
  "report.html": reportPage,
  "summary.json": summaryJson,
};
