import pMap from "p-map";
import { Piscina } from "piscina";
import type { FolderStore } from "../shared/store/folder.ts";
import type { BatchRef } from "../shared/sweep/plan.ts";
import { runRounds } from "../shared/sweep/rounds.ts";
import type { Summary } from "../shared/sweep/summary.ts";
import { startProgress, timeLeft } from "./progress.ts";

/** Runs a submitted study's rounds over a pool of threads, with a progress bar. */
export async function runOnPool(store: FolderStore, runId: string, workers: number, total: number): Promise<Summary> {
  const pool = new Piscina<BatchRef, number>({
    filename: new URL("./worker.js", import.meta.url).href,
    minThreads: 0,
    maxThreads: workers,
    idleTimeout: 60_000,
    workerData: { root: store.root },
  });
  const bar = startProgress(total);
  const startedAt = Date.now();
  let [solved, reused] = [0, 0];
  const show = (): void =>
    bar.update(solved + reused, { left: timeLeft((Date.now() - startedAt) / 1000, solved, total - solved - reused) });
  try {
    return await runRounds(store, runId, (batches, plan) => {
      reused += plan.reused;
      show();
      const solve = async (batch: BatchRef): Promise<void> => {
        // A dead worker leaves its scenarios with no result, which the summary reports as failed.
        const count = await pool
          .run(batch)
          .catch((error: Error) => void process.stderr.write(`A worker died: ${error.message}\n`));
        solved += count ?? 0;
        show();
      };
      return pMap(batches, solve, { concurrency: workers });
    });
  } finally {
    bar.stop();
    await pool.destroy();
  }
}
