import { randomBytes } from "node:crypto";
import type { ReadFile } from "../series/types.ts";
import type { Store } from "../store/store.ts";
import { checkStudy } from "../study/check.ts";
import type { Problem } from "../study/problems.ts";
import { loadStudy, type Study, type StudySource } from "../study/study.ts";
import { getDocument, keys, putDocument, type Request, requestSchema } from "./documents.ts";
import { sha256 } from "./hash.ts";
import { modelSizeFaults } from "./model-size.ts";

/** A study that has been checked whole, with the one copy of each file that it read. */
export interface Prepared {
  readonly source: StudySource;
  readonly study: Study;
  readonly warnings: readonly Problem[];
  readonly files: ReadonlyMap<string, Uint8Array>;
}

export async function prepare(source: StudySource, readFile: ReadFile): Promise<Prepared> {
  const files = new Map<string, Uint8Array>();
  const study = await loadStudy(source, async (file) => {
    files.set(file, files.get(file) ?? (await readFile(file)));
    return files.get(file)!;
  });
  return { source, study, warnings: await checkStudy(study, modelSizeFaults), files };
}

/** Stores a study and its files as a new run, and gives the run's id. */
export async function submit(store: Store, { source, files }: Prepared): Promise<string> {
  const runId = `${new Date().toISOString().replace(/[-:]|\.\d+/g, "")}-${randomBytes(3).toString("hex")}`;
  const inputs: Record<string, string> = {};
  for (const [file, bytes] of files) {
    inputs[file] = sha256(bytes);
    await store.put(keys.input(inputs[file]), bytes);
  }
  await putDocument(store, keys.request(runId), { ...source, inputs });
  return runId;
}

export interface Run {
  readonly request: Request;
  readonly study: Study;
}

/** A worker takes many batches of one run, and reads its study once. */
let lastOpened: { runId: string; run: Run } | undefined;

export async function openRun(store: Store, runId: string): Promise<Run> {
  if (lastOpened?.runId === runId) return lastOpened.run;
  const request = await getDocument(store, keys.request(runId), requestSchema);
  const study = await loadStudy(request, async (file) => {
    const bytes = await store.get(keys.input(request.inputs[file] ?? "none"));
    if (!bytes) throw new Error("it was not stored with the run");
    return bytes;
  });
  lastOpened = { runId, run: { request, study } };
  return lastOpened.run;
}
