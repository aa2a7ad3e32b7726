import { type Body, type Store, StoreError } from "../store/store.ts";
import type { Summary } from "../sweep/records/summary.ts";
import { summaryJson } from "../sweep/records/summary-file.ts";
import { resultsCsv } from "./csv.ts";
import { html } from "./page/html.ts";
import { reportPage } from "./page/page.ts";
import { StoredRun } from "./run.ts";

/** The page reads the store again, and a fault there must not cost a run its summary. */
async function pageOrReason(summary: Summary, store: Store): Promise<string> {
  try {
    return await reportPage(await StoredRun.open(store, summary));
  } catch (error) {
    // The summary could not be stored now either, and the whole step is tried again.
    if (error instanceof StoreError && error.isPassing) throw error;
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
