import pMap from "p-map";
import type { Store } from "../../store/store.ts";
import type { PlannedJob } from "../plan/batches.ts";
import { keys, STORE_CONCURRENCY } from "../records/documents.ts";
import type { BatchRef } from "../records/ledger.ts";
import { putResult } from "../results.ts";
import { closeBatch, type Next, openBatch, settle } from "./batch-state.ts";

const MAX_STRAY_FAULTS = 3;
const MAX_STORE_FAULTS = 3;
const MAX_CAUSE_LENGTH = 500;

/**
 * Decides how a batch goes on after a fault that retries did not mend. The job that was under way gets one try with
 * more memory, and is then failed alone. Every path through here either settles a job or counts towards a bound.
 * It does not open the study, which may be what crashes.
 */
export async function recoverBatch(
  store: Store,
  ref: BatchRef,
  fullCause: string,
  onFailed?: (job: PlannedJob, message: string) => void,
): Promise<Next> {
  const batch = await openBatch(store, ref);
  const { jobs, state, died } = batch;
  const cause = fullCause.slice(0, MAX_CAUSE_LENGTH);
  const fail = async (job: PlannedJob, message: string): Promise<void> => {
    await putResult(store, ref.runId, job.key, { outcome: { status: "failed", seconds: 0, message } });
    settle(state, true);
    onFailed?.(job, message);
  };

  const suspect = died && state.careful ? jobs[state.settled] : undefined;
  if (suspect && !state.larger) state.larger = true;
  else if (suspect) {
    await fail(suspect, `its solve crashed, and again with more memory: ${cause}`);
    await store.delete(keys.checkpoint(suspect.key));
  } else if (++state.strayFaults >= MAX_STRAY_FAULTS) {
    await pMap(jobs.slice(state.settled), (job) => fail(job, `its solve could not be started: ${cause}`), {
      concurrency: STORE_CONCURRENCY,
    });
  }
  state.careful = true;
  return closeBatch(store, ref, batch);
}

/**
 * Decides how a batch goes on after the store has failed for longer than retries wait. No job is to blame, so each
 * keeps its tries and its checkpoint. If it goes on failing, the jobs that are left stay unsolved.
 */
export async function recoverFromStore(store: Store, ref: BatchRef, cause: string): Promise<Next> {
  const batch = await openBatch(store, ref);
  const { jobs, state } = batch;
  if (++state.storeFaults >= MAX_STORE_FAULTS) {
    const message = `requests to the bucket kept failing (${cause.slice(0, MAX_CAUSE_LENGTH)}); resume the run.`;
    const leave = async ({ key }: PlannedJob): Promise<void> => {
      await putResult(store, ref.runId, key, { outcome: { status: "unsolved", seconds: 0, message } });
      settle(state, true);
    };
    await pMap(jobs.slice(state.settled), leave, { concurrency: STORE_CONCURRENCY });
  }
  return closeBatch(store, ref, batch);
}
