import { z } from "zod";
import type { Store } from "../../store/store.ts";
import { formatVersion, getDocument, keys, putDocument } from "../records/documents.ts";
import type { BatchRef } from "../records/ledger.ts";
import { jobSchema } from "../scenarios/scenarios.ts";

const plannedJobSchema = jobSchema.extend({
  /** The first scenario that needs it. */
  id: z.string(),
  /** How long it is expected to take. */
  seconds: z.number(),
  /** The keys of results to start from, the likeliest first. Unlike its teachers, they are no part of its own key. */
  starts: z.array(z.string()).optional(),
});
const batchSchema = z.object({ formatVersion, jobs: z.array(plannedJobSchema) });

export type PlannedJob = z.infer<typeof plannedJobSchema>;

export function putBatch(store: Store, { runId, wave, batch }: BatchRef, jobs: readonly PlannedJob[]): Promise<void> {
  return putDocument(store, keys.batch(runId, wave, batch), { jobs });
}

export async function getBatch(store: Store, { runId, wave, batch }: BatchRef): Promise<PlannedJob[]> {
  return (await getDocument(store, keys.batch(runId, wave, batch), batchSchema)).jobs;
}
