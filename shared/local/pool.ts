import { setMaxListeners } from "node:events";
import { setImmediate } from "node:timers/promises";
import { getHeapStatistics } from "node:v8";
import type { Store } from "../store/store.ts";
import { laptopCapacity } from "../sweep/plan/packing.ts";
import type { BatchRef } from "../sweep/records/ledger.ts";
import type { Summary } from "../sweep/records/summary.ts";
import { type BatchOptions, solveBatch } from "../sweep/run/batch.ts";
import type { Next } from "../sweep/run/batch-state.ts";
import { recoverBatch } from "../sweep/run/recover.ts";
import { runRounds } from "../sweep/run/rounds.ts";
import { SolverThread, ThreadDied } from "../sweep/run/solver-thread.ts";

export interface PoolOptions {
  /** The script that each thread runs. */
  readonly entry: URL;
  readonly workers: number;
  /** Ends the run with its reason. What is solved is kept, and so is a checkpoint of what is under way. */
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Readonly<Record<"settled" | "reused" | "further", number>>) => void;
}

/** Runs a submitted study over this machine's cores. A thread that dies is treated as a Lambda that does. */
export async function runOnPool(store: Store, runId: string, options: PoolOptions): Promise<Summary> {
  const { entry, workers, onProgress } = options;
  const stopper = new AbortController();
  const { signal } = stopper;
  setMaxListeners(0, signal);
  const stop = (): void => stopper.abort(options.signal?.reason);
  options.signal?.addEventListener("abort", stop);
  if (options.signal?.aborted) stop();

  const threads = Array.from({ length: workers }, () => new SolverThread(entry));
  // A batch that is taken up again goes over some of its jobs twice.
  let settledInWave = new Set<string>();
  let [settledBefore, reused, further] = [0, 0, 0];
  const report = (): void => onProgress?.({ settled: settledBefore + settledInWave.size, reused, further });
  const onSettled = ({ key }: { key: string }): void => {
    settledInWave.add(key);
    report();
  };

  const solveBatches = async (batches: BatchRef[]): Promise<void> => {
    const queue = batches.values();
    const work = async (thread: SolverThread): Promise<void> => {
      for (const batch of queue) await finishBatch(store, batch, thread, entry, { signal, onSettled });
    };
    // A broken store, such as a full disk, ends every lane.
    await Promise.all(threads.map((thread) => work(thread).catch((error) => stopper.abort(error))));
    signal.throwIfAborted();
  };
  try {
    return await runRounds(
      store,
      runId,
      async (batches, plan) => {
        settledBefore += settledInWave.size;
        settledInWave = new Set();
        reused += plan.reused;
        further += plan.further;
        report();
        // Planning from a folder never waits, so signals and timers are given their turn here.
        await setImmediate();
        await solveBatches(batches);
      },
      { capacity: laptopCapacity(workers) },
    );
  } finally {
    options.signal?.removeEventListener("abort", stop);
    await Promise.all(threads.map((thread) => thread.stop()));
  }
}

async function finishBatch(
  store: Store,
  batch: BatchRef,
  usual: SolverThread,
  entry: URL,
  options: BatchOptions,
): Promise<void> {
  for (let next: Next = "again"; next !== "done"; ) {
    options.signal?.throwIfAborted();
    const thread: SolverThread = next === "larger" ? largerThread(entry) : usual;
    try {
      next = await solveBatch(store, batch, { ...options, solver: thread.solve });
    } catch (error) {
      if (!(error instanceof ThreadDied)) throw error;
      next = await recoverBatch(store, batch, `${error.name}: ${error.message}`, (job) => options.onSettled?.(job));
    } finally {
      if (thread !== usual) await thread.stop();
    }
  }
}

function largerThread(entry: URL): SolverThread {
  const maxOldGenerationSizeMb = (2 * getHeapStatistics().heap_size_limit) / 2 ** 20;
  return new SolverThread(entry, { resourceLimits: { maxOldGenerationSizeMb } });
}
