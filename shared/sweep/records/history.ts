import { z } from "zod";
import type { Store } from "../../store/store.ts";
import { findDocument, formatVersion, keys, putDocument } from "./documents.ts";
import type { Summary } from "./summary.ts";
import { readSummary } from "./summary-file.ts";

const pointerSchema = z.object({ formatVersion, runId: z.string() });

/** The last good run under a name: a schedule's, or a folder's own. */
export async function getLatest(store: Store, name: string): Promise<string | undefined> {
  return (await findDocument(store, keys.latest(name), pointerSchema))?.runId;
}

export function putLatest(store: Store, name: string, runId: string): Promise<void> {
  return putDocument(store, keys.latest(name), { runId });
}

/** A run is resumed as a new run on the same inputs. This lets the old id stand for the new one. */
export function markResumed(store: Store, runId: string, by: string): Promise<void> {
  return putDocument(store, keys.ofRun(runId, "resumed.json"), { runId: by });
}

export async function resumedBy(store: Store, runId: string): Promise<string | undefined> {
  return (await findDocument(store, keys.ofRun(runId, "resumed.json"), pointerSchema))?.runId;
}

/** The run that last resumed this one, or else itself. */
export async function lastAttempt(store: Store, runId: string): Promise<string> {
  const next = await resumedBy(store, runId);
  return next === undefined ? runId : lastAttempt(store, next);
}

/** Whoever works on the run looks for this, and stops. */
export function markCancelled(store: Store, runId: string): Promise<void> {
  return putDocument(store, keys.ofRun(runId, "cancelled.json"), {});
}

export async function isCancelled(store: Store, runId: string): Promise<boolean> {
  return (await store.get(keys.ofRun(runId, "cancelled.json"))) !== undefined;
}

/** A run's summary is the last thing that it writes. */
export async function isFinished(store: Store, runId: string): Promise<boolean> {
  return (await store.list(keys.ofRun(runId, ""))).includes("summary.json");
}

export async function findSummary(store: Store, runId: string): Promise<Summary | undefined> {
  const key = keys.ofRun(runId, "summary.json");
  const chunks = await store.stream(key);
  return chunks && readSummary(key, chunks);
}
