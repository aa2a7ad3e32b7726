import { availableParallelism } from "node:os";
import { OUTPUTS } from "../report/outputs.ts";
import type { Store } from "../store/store.ts";
import { isSuccess } from "../sweep/analysis/aggregate.ts";
import { absentIfDamaged, keys } from "../sweep/records/documents.ts";
import { getLatest, isFinished, markResumed, putLatest } from "../sweep/records/history.ts";
import type { Summary } from "../sweep/records/summary.ts";
import { summaryJson } from "../sweep/records/summary-file.ts";
import { secondsLeft } from "../sweep/run/status.ts";
import { findRequest, type Prepared, submit } from "../sweep/scenarios/request.ts";
import { countScenarios } from "../sweep/scenarios/scenarios.ts";
import type { ResultsFolder } from "./folder.ts";
import { runOnPool } from "./pool.ts";

interface LocalRun {
  readonly workers?: number | undefined;
  readonly signal?: AbortSignal | undefined;
  /** `further` counts the solves that are no scenario's own, and `done` takes them in. */
  readonly onProgress?: (done: number, further: number, secondsLeft: number | undefined) => void;
  /** The run that this one goes on from. */
  readonly resumes?: string | undefined;
}

/** The name under which a folder keeps its last good run. */
const LATEST = "local";

/** Why a run ended early, with the way to go on. */
export function stoppedBy(how: "Cancelled" | "Interrupted", folder: ResultsFolder): Error {
  return new Error(`${how}. What is solved is kept. To go on: hubsweep resume ${folder.path}`);
}

/** Solves a study on this machine's cores, and writes its outputs to the folder. */
export async function runInFolder(prepared: Prepared, folder: ResultsFolder, options: LocalRun): Promise<Summary> {
  const { workers = availableParallelism(), signal, onProgress, resumes } = options;
  signal?.throwIfAborted();
  const { store } = folder;
  // An unfinished run that is resumed starts from the same run as it did at first, whatever has finished since.
  const resumed = resumes !== undefined && !(await isFinished(store, resumes)) && (await findRequest(store, resumes));
  const previous = resumed ? resumed.previous : await getLatest(store, LATEST).catch(absentIfDamaged);
  const earlier = await folder.getPointer().catch(absentIfDamaged);
  const runId = await submit(store, prepared, { previous });
  const total = countScenarios(prepared.study);

  const cancelled = new AbortController();
  const solve = async (): Promise<Summary> => {
    await folder.putPointer({ runId });
    if (resumes !== undefined) await markResumed(store, resumes, runId);
    const startedAt = Date.now();
    const solved = await runOnPool(store, runId, {
      // The build puts every part of the command and the library beside the thread's script.
      entry: new URL("./thread.js", import.meta.url),
      workers,
      signal: AbortSignal.any([cancelled.signal, ...(signal ? [signal] : [])]),
      onProgress({ settled, reused, further }) {
        const left = total + further - settled - reused;
        onProgress?.(settled + reused, further, secondsLeft((Date.now() - startedAt) / 1000, settled, left));
      },
    });
    await writeOutputs(folder, solved);
    await store.put(keys.ofRun(runId, "summary.json"), summaryJson(solved));
    return solved;
  };
  const summary = await folder.whileRunning(runId, () => cancelled.abort(stoppedBy("Cancelled", folder)), solve);

  if (isSuccess(summary)) await putLatest(store, LATEST, runId);
  await folder.removeScratch(runId);
  if (earlier && (await folder.stateOf(earlier.runId)).state !== "running") await folder.removeScratch(earlier.runId);
  return summary;
}

/** `store` is where the run was solved. */
export async function writeOutputs(
  folder: ResultsFolder,
  summary: Summary,
  store: Store = folder.store,
): Promise<void> {
  for (const [name, render] of Object.entries(OUTPUTS)) await folder.files.put(name, await render(summary, store));
}
