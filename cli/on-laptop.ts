import { availableParallelism } from "node:os";
import { summaryJson } from "../shared/report/outputs.ts";
import { isSuccess } from "../shared/sweep/aggregate.ts";
import { keys } from "../shared/sweep/documents.ts";
import { getLatest, markResumed, putLatest } from "../shared/sweep/history.ts";
import { runOnPool } from "../shared/sweep/pool.ts";
import { type Prepared, submit } from "../shared/sweep/request.ts";
import { countScenarios } from "../shared/sweep/scenarios.ts";
import { secondsLeft } from "../shared/sweep/status.ts";
import type { Summary } from "../shared/sweep/summary.ts";
import { UsageError } from "./exit.ts";
import type { ResultsFolder } from "./folder.ts";
import type { AwsOptions } from "./on-aws.ts";
import { type PrintOptions, present, writeOutputs } from "./present.ts";
import { startProgress } from "./progress.ts";

export interface LaptopOptions extends PrintOptions {
  readonly workers?: number;
}

/** The name under which a folder keeps its last good run. */
const LATEST = "local";

export function refuseAwsOptions({ budget, detach }: AwsOptions): void {
  if (budget !== undefined || detach) {
    throw new UsageError(`${detach ? "--detach" : "--budget"} is only for a run on AWS, which --cloud starts`);
  }
}

export async function runOnLaptop(
  prepared: Prepared,
  folder: ResultsFolder,
  options: LaptopOptions,
  resumes?: string,
): Promise<number> {
  const { store } = folder;
  // Neither of these may keep a damaged folder from being run into again.
  const previous = await getLatest(store, LATEST).catch(() => undefined);
  const earlier = await folder.getPointer().catch(() => undefined);
  const runId = await submit(store, prepared, { previous });

  const stopper = new AbortController();
  const stop = (how: string): void =>
    stopper.abort(new Error(`${how}. What is solved is kept. To go on: hubsweep resume ${folder.path}`));
  const summary = await folder.whileRunning(
    runId,
    () => stop("Cancelled"),
    async () => {
      // A second Ctrl-C ends the process at once.
      for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => stop("Interrupted"));
      await folder.putPointer({ runId });
      if (resumes !== undefined) await markResumed(store, resumes, runId);
      const solved = await solveWithBar(folder, runId, countScenarios(prepared.study), options, stopper.signal);
      await writeOutputs(folder, solved);
      await store.put(keys.ofRun(runId, "summary.json"), summaryJson(solved));
      return solved;
    },
  );

  if (isSuccess(summary)) await putLatest(store, LATEST, runId);
  await folder.removeScratch(runId);
  if (earlier && (await folder.stateOf(earlier.runId)).state !== "running") await folder.removeScratch(earlier.runId);
  return present(summary, folder, options);
}

async function solveWithBar(
  { store }: ResultsFolder,
  runId: string,
  total: number,
  { workers = availableParallelism() }: LaptopOptions,
  signal: AbortSignal,
): Promise<Summary> {
  const bar = startProgress(total);
  const startedAt = Date.now();
  try {
    return await runOnPool(store, runId, {
      entry: new URL("./thread.js", import.meta.url),
      workers,
      signal,
      onProgress({ settled, reused, further }) {
        const left = total + further - settled - reused;
        bar.show(settled + reused, further, secondsLeft((Date.now() - startedAt) / 1000, settled, left));
      },
    });
  } finally {
    bar.stop();
  }
}
