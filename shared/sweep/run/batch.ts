import { pMapIterable } from "p-map";
import { isDecided, type Outcome } from "../../solve/outcome.ts";
import type { Solved } from "../../solve/solve.ts";
import { type Store, StoreError } from "../../store/store.ts";
import type { PlannedJob } from "../plan/batches.ts";
import { keys } from "../records/documents.ts";
import { type BatchRef, getStanding } from "../records/ledger.ts";
import { MeteredStore, totalPrice } from "../records/usage.ts";
import { getResult, putResult } from "../results.ts";
import { openRun } from "../scenarios/request.ts";
import { closeBatch, type Next, openBatch, putState, settle } from "./batch-state.ts";
import { type JobOptions, pausingOnce, solveJob } from "./job.ts";

export interface BatchOptions extends JobOptions {
  /** The most calls that one job may take. */
  readonly maxCalls?: number;
  /** With no outcome, the store had the job's result already. */
  readonly onSettled?: (job: PlannedJob, outcome?: Outcome) => void;
  readonly onStart?: (job: PlannedJob) => void;
}

/** Reads run this far ahead of the solver and writes this far behind it, so that a short solve never waits for S3. */
const OVERLAP = 16;

/** Beside a job this long, a write costs nothing. */
const LONG_JOB_SECONDS = 1;

/** Solves whatever the store lacks of one batch, as far as time allows. It throws if the solver's thread dies. */
export async function solveBatch(store: Store, ref: BatchRef, options: BatchOptions = {}): Promise<Next> {
  const { runId } = ref;
  const { endAt, signal, maxCalls = Number.POSITIVE_INFINITY } = options;
  const meter = store instanceof MeteredStore ? store : undefined;
  const since = meter?.startedAt ?? Date.now();
  const { study, request } = await openRun(store, runId);
  const batch = await openBatch(store, ref);
  const { jobs, state } = batch;

  const { budgetUsd } = request;
  if (budgetUsd !== undefined && totalPrice((await getStanding(store, runId, ref.wave)).total.usage) >= budgetUsd) {
    await closeBatch(store, ref, batch);
    return "done";
  }

  state.careful ||= batch.died || jobs.length === 1 || jobs.some(({ seconds }) => seconds >= LONG_JOB_SECONDS);
  let marked = state;
  const markCall = (): Promise<void> => {
    marked = { ...state };
    return putState(store, ref, { ...marked, call: { since, until: endAt, memoryMiB: meter?.memoryMiB ?? 0 } });
  };
  await markCall();

  const writes: Promise<unknown>[] = [];
  const keep = (job: PlannedJob, solved: Solved, dropsCheckpoint: boolean): void => {
    const write = putResult(store, runId, job.key, solved).then(() =>
      dropsCheckpoint ? store.delete(keys.checkpoint(job.key)) : undefined,
    );
    // Its failure is met where it is awaited.
    write.catch(() => {});
    writes.push(write);
    settle(state, !isDecided(solved.outcome));
    options.onSettled?.(job, solved.outcome);
  };
  const lookAhead = async (job: PlannedJob) => {
    const [result, checkpoint] = await Promise.all([getResult(store, job.key), store.get(keys.checkpoint(job.key))]);
    return { job, isKnown: result !== undefined, checkpoint };
  };

  const jobOptions = request.pausesOnce ? { ...options, solver: pausingOnce(options.solver) } : options;
  // The larger function costs more, so it takes only the job that needs it.
  const due = jobs.slice(state.settled, state.larger ? state.settled + 1 : undefined);
  let hasSolved = false;
  try {
    for await (const { job, isKnown, checkpoint } of pMapIterable(due, lookAhead, { concurrency: OVERLAP })) {
      // A job that began late could be cut short where a call of its own would have finished it.
      const isLate = hasSolved && endAt !== undefined && Date.now() - since > (endAt - since) / 4;
      if (isLate || signal?.aborted) break;
      if (isKnown) {
        settle(state, false);
        options.onSettled?.(job);
        continue;
      }
      await Promise.all(writes.splice(0, writes.length - (state.careful ? 0 : OVERLAP)));
      if (state.careful && job !== due[0]) await markCall();

      options.onStart?.(job);
      const { solved, seconds, hasCheckpoint } = await solveJob(store, study, job, checkpoint, jobOptions);
      hasSolved = true;
      if (checkpoint) state.resumed = true;
      if (solved) keep(job, solved, hasCheckpoint);
      else if (signal?.aborted) break;
      else if (++state.pauses >= maxCalls) {
        const message = `it was not finished after ${maxCalls} calls; resume the run to go on from its checkpoint, or set solver.timeLimit.`;
        keep(job, { outcome: { status: "failed", seconds, message } }, false);
      } else {
        state.careful = true;
        break;
      }
    }
    await Promise.all(writes);
  } catch (error) {
    await Promise.allSettled(writes);
    // A call that is left marked is taken to have died at its job. Only up to the mark is each result surely stored.
    if (error instanceof StoreError) await closeBatch(store, ref, { ...batch, state: marked }).catch(() => {});
    else await Promise.all(writes);
    throw error;
  }
  return closeBatch(store, ref, batch);
}
