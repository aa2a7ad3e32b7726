import { randomBytes } from "node:crypto";
import pMap from "p-map";
import { z } from "zod";
import type { Problem } from "../../schema/problems.ts";
import type { ReadFile } from "../../series/types.ts";
import { ENGINE_VERSION } from "../../solve/version.ts";
import { type Store, StoreError } from "../../store/store.ts";
import { checkStudy } from "../../study/check.ts";
import { loadStudy, type Study, type StudySource } from "../../study/study.ts";
import { sha256 } from "../hash.ts";
import {
  findDocument,
  formatVersion,
  getDocument,
  keys,
  putDocument,
  STORE_CONCURRENCY,
} from "../records/documents.ts";
import { awaitPrunes } from "../records/prune-notice.ts";
import { modelSizeFaults } from "./model-size.ts";
import { countScenarios, type KeyedStudy } from "./scenarios.ts";

const settingsSchema = z.object({
  budgetUsd: z.number().optional(),
  /** The schedule that started it, and the time for which it did. */
  schedule: z.object({ name: z.string(), time: z.iso.datetime() }).optional(),
  /** The last good run before it, to compare it with and to start from. */
  previous: z.string().optional(),
  /** For `hubsweep check`: each solve is paused after its first step, so that it must go on from a checkpoint. */
  pausesOnce: z.literal(true).optional(),
});

/** A run's study, with the SHA-256 under which each file that it reads is stored. */
const requestSchema = z.object({
  formatVersion,
  engineVersion: z.number(),
  submittedAt: z.iso.datetime(),
  file: z.string(),
  sets: z.array(z.string()),
  inputs: z.record(z.string(), z.string()),
  scenarios: z.number(),
  ...settingsSchema.shape,
});

export type RunSettings = z.infer<typeof settingsSchema>;
export type Request = z.infer<typeof requestSchema>;

/** A study that has been checked whole, with the one copy of each file that it read. */
export interface Prepared {
  readonly source: StudySource;
  readonly study: Study;
  readonly warnings: readonly Problem[];
  readonly files: ReadonlyMap<string, Uint8Array>;
}

export async function prepare(source: StudySource, readFile: ReadFile): Promise<Prepared> {
  const reads = new Map<string, Promise<Uint8Array>>();
  const study = await loadStudy(source, (file) => {
    if (!reads.has(file)) reads.set(file, readFile(file));
    return reads.get(file)!;
  });
  const warnings = await checkStudy(study, modelSizeFaults);
  const files = new Map<string, Uint8Array>();
  for (const [file, read] of reads) files.set(file, await read);
  return { source, study, warnings, files };
}

/** Ids sort by time, and are valid names for an execution and for a folder. */
export function runIdAt(time: Date, suffix: string = randomBytes(3).toString("hex")): string {
  return `${time.toISOString().replace(/[-:]|\.\d+/g, "")}-${suffix}`;
}

/** Stores a study and its files as a new run, and gives the run's id. */
export async function submit(
  store: Store,
  { source, study, files }: Prepared,
  settings: RunSettings = {},
  runId: string = runIdAt(new Date()),
): Promise<string> {
  const inputs: Record<string, string> = {};
  for (const [file, bytes] of files) {
    inputs[file] = sha256(bytes);
    await store.put(keys.input(inputs[file]), bytes);
  }
  const request: Omit<Request, "formatVersion"> = {
    engineVersion: ENGINE_VERSION,
    submittedAt: new Date().toISOString(),
    file: source.file,
    sets: [...source.sets],
    inputs,
    scenarios: countScenarios(study),
    ...settings,
  };
  await putDocument(store, keys.ofRun(runId, "request.json"), request);

  // From here on no prune takes what the run needs, but one may have taken an input before it could know of the run.
  await awaitPrunes(store);
  const stored = new Set(await store.list(keys.input("")));
  for (const [file, bytes] of files) if (!stored.has(inputs[file]!)) await store.put(keys.input(inputs[file]!), bytes);
  return runId;
}

export function findRequest(store: Store, runId: string): Promise<Request | undefined> {
  return findDocument(store, keys.ofRun(runId, "request.json"), requestSchema);
}

export function getRequest(store: Store, runId: string): Promise<Request> {
  return getDocument(store, keys.ofRun(runId, "request.json"), requestSchema);
}

/**
 * The copies that a run stored, whatever has become of the files since. They are fetched here and now, since a study
 * takes any error in reading a file for a fault of its own, and remembers it.
 */
export async function storedFiles(store: Store, { inputs }: Request): Promise<ReadFile> {
  const fetch = async (hash: string) => [hash, await store.get(keys.input(hash))] as const;
  const copies = new Map(await pMap(new Set(Object.values(inputs)), fetch, { concurrency: STORE_CONCURRENCY }));
  return async (file) => {
    const hash = inputs[file];
    const bytes = hash === undefined ? undefined : copies.get(hash);
    if (!bytes || sha256(bytes) !== hash) throw new Error("its stored copy is missing or damaged; run the study again");
    return bytes;
  };
}

export interface Run {
  readonly request: Request;
  readonly study: KeyedStudy;
}

/** A process takes many batches of one run, and reads its study once. */
let lastOpened: { runId: string; run: Run } | undefined;

/** To read its results. An earlier version may have started it, and its jobs then have that version's keys. */
export async function readRun(store: Store, runId: string): Promise<Run> {
  if (lastOpened?.runId === runId) return lastOpened.run;
  const request = await getRequest(store, runId);
  const study = await loadStudy(request, await storedFiles(store, request));
  lastOpened = { runId, run: { request, study: { ...study, engineVersion: request.engineVersion } } };
  return lastOpened.run;
}

let lastPrevious: { runId: string; study: Study } | undefined;

/** The study of the run before, to start from its results. Absent if it is pruned, damaged or another version's. */
export async function readPrevious(store: Store, runId: string): Promise<Study | undefined> {
  if (lastPrevious?.runId === runId) return lastPrevious.study;
  try {
    const request = await findRequest(store, runId);
    if (request?.engineVersion !== ENGINE_VERSION) return undefined;
    lastPrevious = { runId, study: await loadStudy(request, await storedFiles(store, request)) };
    return lastPrevious.study;
  } catch (error) {
    // To go on after a fault of the store would make the results depend on it.
    if (error instanceof StoreError) throw error;
    return undefined;
  }
}

/** To solve more of it. */
export async function openRun(store: Store, runId: string): Promise<Run> {
  const run = await readRun(store, runId);
  if (run.request.engineVersion === ENGINE_VERSION) return run;
  throw new Error(`run ${runId} was started by another version of hubsweep; resume it to go on with this one`);
}
