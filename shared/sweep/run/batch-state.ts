import { z } from "zod";
import type { Store } from "../../store/store.ts";
import { getBatch, type PlannedJob } from "../plan/batches.ts";
import { findDocument, keys, putDocument } from "../records/documents.ts";
import { type BatchRef, putReceipt } from "../records/ledger.ts";
import { gbSecondsOf, NO_USAGE, usageOf } from "../records/usage.ts";

const stateSchema = z.object({
  /** The jobs before this one have their results stored. */
  settled: z.number().default(0),
  failed: z.number().default(0),
  /** Whether `settled` is stored before each job, so that a crash can be laid at one job's door. */
  careful: z.boolean().default(false),
  /** Calls in which the next job ran out of time. */
  pauses: z.number().default(0),
  /** The next job has crashed, and now runs with more memory. */
  larger: z.boolean().default(false),
  /** Faults that were no one job's doing. */
  strayFaults: z.number().default(0),
  /** Times that the store failed for longer than retries wait. */
  storeFaults: z.number().default(0),
  /** A job has gone on from a checkpoint. */
  resumed: z.boolean().optional(),
  /** The most memory that the process of the last call has used, in MiB. */
  peakMiB: z.number().optional(),
  /** Set while a call is under way, so that whoever finds it set knows that the call died. */
  call: z.object({ since: z.number(), until: z.number().optional(), memoryMiB: z.number() }).optional(),
});

export type BatchState = z.infer<typeof stateSchema>;

/** What a batch needs after a call: nothing, another call, or a call with more memory. */
export type Next = "done" | "again" | "larger";

export interface OpenBatch {
  readonly jobs: readonly PlannedJob[];
  readonly state: BatchState;
  /** The call before this one died while it was at work. */
  readonly died: boolean;
}

export async function openBatch(store: Store, ref: BatchRef): Promise<OpenBatch> {
  const [jobs, stored] = await Promise.all([getBatch(store, ref), findState(store, ref)]);
  const { call, ...state } = stored ?? stateSchema.parse({});
  if (call) {
    // A call that died left no receipt. It cannot have run for longer than this.
    const seconds = (Math.min(Date.now(), call.until ?? Number.POSITIVE_INFINITY) - call.since) / 1000;
    const usage = { ...NO_USAGE, calls: 1, gbSeconds: gbSecondsOf(call.memoryMiB, Math.max(0, seconds)) };
    await putReceipt(store, ref, { ...state, usage });
  }
  return { jobs, state, died: call !== undefined };
}

export function findState(store: Store, { runId, wave, batch }: BatchRef): Promise<BatchState | undefined> {
  return findDocument(store, keys.batchState(runId, wave, batch), stateSchema);
}

export function putState(store: Store, { runId, wave, batch }: BatchRef, state: BatchState): Promise<void> {
  return putDocument(store, keys.batchState(runId, wave, batch), state);
}

/** Moves on to the next job. */
export function settle(state: BatchState, hasFailed: boolean): void {
  Object.assign(state, {
    settled: state.settled + 1,
    failed: state.failed + Number(hasFailed),
    pauses: 0,
    larger: false,
  });
}

/** Ends a call in good order. */
export async function closeBatch(store: Store, ref: BatchRef, { jobs, state }: OpenBatch): Promise<Next> {
  await putReceipt(store, ref, { ...state, usage: usageOf(store) });
  await putState(store, ref, { ...state, peakMiB: Math.round(process.resourceUsage().maxRSS / 1024) });
  if (state.settled >= jobs.length) return "done";
  return state.larger ? "larger" : "again";
}
