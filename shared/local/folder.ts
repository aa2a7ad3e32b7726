import { rm, rmdir } from "node:fs/promises";
import { hostname } from "node:os";
import { join, posix } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { z } from "zod";
import { FolderStore } from "../store/folder.ts";
import { findDocument, formatVersion, keys, putDocument } from "../sweep/records/documents.ts";
import { isCancelled, isFinished, markCancelled } from "../sweep/records/history.ts";
import { readSummary } from "../sweep/records/summary-file.ts";
import type { RunState } from "../sweep/run/status.ts";

/** The run that was last started into a folder, with its state machine if it is on AWS. */
const pointerSchema = z.object({ formatVersion, runId: z.string(), deployment: z.string().optional() });
const heartbeatSchema = z.object({ formatVersion, host: z.string(), pid: z.number(), at: z.number() });

export type RunPointer = Omit<z.infer<typeof pointerSchema>, "formatVersion">;

const BEAT_MS = 1000;
/** A process id may have been taken again, or be another machine's, so a run must also have been heard from. */
const SILENT_MS = 120_000;

/** A results folder: the outputs, and under `store/` all that runs on this machine keep. */
export class ResultsFolder {
  readonly files: FolderStore;
  readonly store: FolderStore;

  constructor(readonly path: string) {
    this.files = new FolderStore(path);
    this.store = new FolderStore(join(path, "store"));
  }

  getPointer(): Promise<RunPointer | undefined> {
    return findDocument(this.files, "run.json", pointerSchema);
  }

  putPointer(pointer: RunPointer): Promise<void> {
    return putDocument(this.files, "run.json", pointer);
  }

  /** Shows other processes that the run is alive for as long as `work` takes, and listens for `cancel`. */
  async whileRunning<T>(runId: string, onCancel: () => void, work: () => Promise<T>): Promise<T> {
    const key = keys.ofRun(runId, "process.json");
    const beat = async (): Promise<void> => {
      await putDocument(this.store, key, { host: hostname(), pid: process.pid, at: Date.now() });
      if (await isCancelled(this.store, runId)) onCancel();
    };
    await beat();
    // If the disk is full, the run's own writes say so.
    const timer = setInterval(() => beat().catch(() => {}), BEAT_MS);
    try {
      return await work();
    } finally {
      clearInterval(timer);
      await this.store.delete(key);
    }
  }

  async stateOf(runId: string): Promise<RunState> {
    const beat = await findDocument(this.store, keys.ofRun(runId, "process.json"), heartbeatSchema).catch(() => {});
    const isAlive = beat && Date.now() - beat.at < SILENT_MS && (beat.host !== hostname() || exists(beat.pid));
    if (await isFinished(this.store, runId)) return { state: "finished" };
    if (isAlive) return { state: "running" };
    return { state: (await isCancelled(this.store, runId)) ? "cancelled" : "interrupted" };
  }

  /** Returns once the run has stopped. */
  async cancel(runId: string): Promise<undefined> {
    await markCancelled(this.store, runId);
    while ((await this.stateOf(runId)).state === "running") await sleep(100);
  }

  /** The runs that the folder itself stands for: the last that started, and the one whose outputs lie in it. */
  async shownRuns(): Promise<string[]> {
    const chunks = await this.files.stream("summary.json");
    const summary = chunks && (await readSummary(join(this.path, "summary.json"), chunks));
    return [(await this.getPointer())?.runId, summary?.runId].filter((runId) => runId !== undefined);
  }

  /** A run is looked up by its folder, so one that was pruned must leave none. */
  async removeEmptyFolders(deleted: Iterable<string>): Promise<void> {
    const folders = new Set<string>();
    for (const key of deleted) {
      for (let folder = posix.dirname(key); folder.includes("/"); folder = posix.dirname(folder)) folders.add(folder);
    }
    for (const folder of [...folders].sort().reverse()) {
      // This fails for a folder with anything in it.
      await rmdir(join(this.store.root, folder)).catch(() => {});
    }
  }

  removeScratch(runId: string): Promise<void> {
    return rm(join(this.store.root, keys.scratch(runId)), { recursive: true, force: true });
  }
}

function exists(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}
