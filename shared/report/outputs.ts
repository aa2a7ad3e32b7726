import { type Body, type Store, StoreError } from "../store/store.ts";
import type { Summary } from "../sweep/records/summary.ts";
import { summaryJson } from "../sweep/records/summary-file.ts";
import { resultsCsv } from "./csv.ts";
import { html } from "./page/html.ts";
import { pageOf } from "./page/page.ts";
import { Sweep } from "./page/sweep.ts";
import { StoredRun } from "./run.ts";
import { resultsWorkbook, workbookSaying } from "./workbook/workbook.ts";

/** Arranging a large sweep takes a while, and the page and the workbook both need it. */
const arranged = new WeakMap<Summary, { store: Store; sweep: Sweep }>();

async function sweepOf(summary: Summary, store: Store): Promise<Sweep> {
  if (arranged.get(summary)?.store !== store)
    arranged.set(summary, { store, sweep: await Sweep.of(await StoredRun.open(store, summary)) });
  return arranged.get(summary)!.sweep;
}

/** These read the store again, and a fault there must not cost a run its summary. */
async function orReason<T>(
  file: string,
  again: string,
  make: () => Promise<T>,
  say: (reason: string) => T | Promise<T>,
): Promise<T> {
  try {
    return await make();
  } catch (error) {
    // The summary could not be stored now either, and the whole step is tried again.
    if (error instanceof StoreError && error.isPassing) throw error;
    const reason = `${file} could not be made: ${(error as Error).message}. hubsweep ${again} tries again.`;
    console.warn(`warning: ${reason}`);
    return say(reason);
  }
}

function pageOrReason(summary: Summary, store: Store): Promise<string> {
  return orReason(
    "report.html",
    "report",
    async () => pageOf(await sweepOf(summary, store)),
    (reason) => html`<!doctype html><meta charset="utf-8"><title>${summary.name}</title><p>${reason}</p>\n`.text,
  );
}

function workbookOrReason(summary: Summary, store: Store): Promise<Uint8Array> {
  return orReason("results.xlsx", "fetch", async () => resultsWorkbook(await sweepOf(summary, store)), workbookSaying);
}

/** The files that a run gives its user. The summary comes last, so that where it is, the others are too. */
export const OUTPUTS = {
  "results.csv": resultsCsv,
  "results.xlsx": workbookOrReason,
  "report.html": pageOrReason,
  "summary.json": summaryJson,
} satisfies Record<string, (summary: Summary, store: Store) => Body | Promise<Body>>;
