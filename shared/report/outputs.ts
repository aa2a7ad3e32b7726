import type { Body, Store } from "../store/store.ts";
import type { Summary } from "../sweep/records/summary.ts";
import { resultsCsv } from "./csv.ts";
import { html } from "./page/html.ts";
import { reportPage } from "./page/page.ts";
import { StoredRun } from "./run.ts";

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

/** The page reads the store again, and a fault there must not cost a run its summary. */
async function pageOrReason(summary: Summary, store: Store): Promise<string> {
  try {
    return await reportPage(await StoredRun.open(store, summary));
  } catch (error) {
    const reason = `report.html could not be made: ${(error as Error).message}. hubsweep report tries again.`;
    console.warn(`warning: ${reason}`);
    return html`<!doctype html><meta charset="utf-8"><title>${summary.name}</title><p>${reason}</p>\n`.text;
  }
}

/** The files that a run gives its user. The summary comes last, so that where it is, the others are too. */
export const OUTPUTS = {
  "results.csv": resultsCsv,
  "report.html": pageOrReason,
  "summary.json": summaryJson,
} satisfies Record<string, (summary: Summary, store: Store) => Body | Promise<Body>>;
