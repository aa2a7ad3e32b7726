import { setTimeout as sleep } from "node:timers/promises";
import pMap from "p-map";
import type { Store } from "../../store/store.ts";
import { keys, STORE_CONCURRENCY } from "../records/documents.ts";
import { isCancelled } from "../records/history.ts";
import { type BatchRef, getStanding, type WaveRef } from "../records/ledger.ts";
import { findState } from "./batch-state.ts";

/** How often a call looks for a cancel. Over a whole call, that adds about half a percent to its price. */
const LOOK_EVERY_MS = 3000;

/** Nothing outside can stop a Lambda, so a call watches the store. `work` gets a signal that a cancel aborts. */
export async function watchingForCancel<T>(
  store: Store,
  runId: string,
  work: (signal: AbortSignal) => Promise<T>,
): Promise<T> {
  const cancelled = new AbortController();
  const look = async (): Promise<void> => {
    if (await isCancelled(store, runId)) cancelled.abort();
  };
  await look();
  // If the store is failing, the work's own requests say so.
  const timer = setInterval(() => look().catch(() => {}), LOOK_EVERY_MS);
  try {
    return await work(cancelled.signal);
  } finally {
    clearInterval(timer);
  }
}

/** The batches of a run's latest wave that a call is at work on, or of those given. */
export async function batchesAtWork(store: Store, runId: string, among?: readonly BatchRef[]): Promise<BatchRef[]> {
  const batches = among ?? (await begunBatches(store, { runId, wave: (await getStanding(store, runId)).wave.wave }));
  const isAtWork = async (batch: BatchRef): Promise<boolean> => {
    const call = (await findState(store, batch))?.call;
    return call !== undefined && (call.until ?? Number.POSITIVE_INFINITY) > Date.now();
  };
  const answers = await pMap(batches, isAtWork, { concurrency: STORE_CONCURRENCY });
  return batches.filter((_, index) => answers[index]);
}

export async function begunBatches(store: Store, { runId, wave }: WaveRef): Promise<BatchRef[]> {
  const names = await store.list(keys.waveFolder(runId, wave));
  return names.flatMap((name) => {
    const batch = Number(/\d+/.exec(name)?.[0]);
    return keys.batchState(runId, wave, batch).endsWith(`/${name}`) ? [{ runId, wave, batch }] : [];
  });
}

/** Waits for a cancelled run's calls to store their checkpoints and end. Gives how many have not. */
export async function awaitCalls(store: Store, runId: string, patienceMs = 10 * LOOK_EVERY_MS): Promise<number> {
  const giveUpAt = Date.now() + patienceMs;
  let left = await batchesAtWork(store, runId);
  while (left.length > 0 && Date.now() < giveUpAt) {
    await sleep(500);
    left = await batchesAtWork(store, runId, left);
  }
  return left.length;
}
