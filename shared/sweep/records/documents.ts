import { z } from "zod";
import type { Store } from "../../store/store.ts";

export const FORMAT_VERSION = 1;
export const formatVersion = z.literal(FORMAT_VERSION);

/** Enough requests at once to hide a bucket's latency. */
export const STORE_CONCURRENCY = 48;

const waveFolder = (runId: string, wave: number): string => `scratch/${runId}/wave-${wave}/`;

/** Where each document lives in the store. Those under `scratch/` and `checkpoints/` may be thrown away. */
export const keys = {
  input: (hash: string): string => `inputs/${hash}`,
  result: (scenarioKey: string): string => `results/${scenarioKey}.json`,
  lesson: (hash: string): string => `lessons/${hash}.json`,
  checkpoint: (scenarioKey: string): string => `checkpoints/${scenarioKey}`,
  latest: (name: string): string => `latest/${name}.json`,
  pruneNotices: "prunes/",

  ofRun: (runId: string, file: string): string => `runs/${runId}/${file}`,
  failure: (runId: string, scenarioKey: string): string => `failures/${runId}/${scenarioKey}.json`,

  scratch: (runId: string): string => `scratch/${runId}/`,
  waveFolder,
  wave: (runId: string, wave: number): string => `${waveFolder(runId, wave)}wave.json`,
  items: (runId: string, wave: number): string => `${waveFolder(runId, wave)}items.json`,
  batch: (runId: string, wave: number, batch: number): string => `${waveFolder(runId, wave)}batch-${batch}.json`,
  batchState: (runId: string, wave: number, batch: number): string => `${waveFolder(runId, wave)}state-${batch}.json`,
  receipts: (runId: string, wave: number): string => `${waveFolder(runId, wave)}receipts/`,
  part: (runId: string, part: number): string => `scratch/${runId}/part-${part}.json`,
};

export class NewerFormatError extends Error {
  override readonly name = "NewerFormatError";
}

export function refuseIfNewer(name: string, document: { formatVersion?: unknown } | null): void {
  const version = document?.formatVersion;
  if (typeof version === "number" && version > FORMAT_VERSION) {
    throw new NewerFormatError(`${name} is from a newer hubsweep (formatVersion ${version}); upgrade this one`);
  }
}

/** For `catch`: a damaged document may be done without and written again, but a newer release's must stay as it is. */
export function absentIfDamaged(error: unknown): undefined {
  if (error instanceof NewerFormatError) throw error;
}

export function encodeDocument(document: object): string {
  return JSON.stringify({ formatVersion: FORMAT_VERSION, ...document });
}

export function decodeDocument<T>(name: string, bytes: Uint8Array, schema: z.ZodType<T>): T {
  return checkDocument(name, parseJson(name, new TextDecoder().decode(bytes)), schema);
}

type Json = { formatVersion?: unknown } | null;

export function parseJson(name: string, text: string): Json {
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new Error(`${name} cannot be read: ${(error as Error).message}`);
  }
}

/** `within` is the path to `data`, where that is only a part of the document. */
export function checkDocument<T>(name: string, data: Json, schema: z.ZodType<T>, within: PropertyKey[] = []): T {
  refuseIfNewer(name, data);
  const parsed = schema.safeParse(data);
  if (parsed.success) return parsed.data;
  const { path, message } = parsed.error.issues[0]!;
  throw new Error(`${name} cannot be read: ${[...within, ...path].join(".")}: ${message}`);
}

export function putDocument(store: Store, key: string, document: object): Promise<void> {
  return store.put(key, encodeDocument(document));
}

export async function findDocument<T>(store: Store, key: string, schema: z.ZodType<T>): Promise<T | undefined> {
  const bytes = await store.get(key);
  return bytes && decodeDocument(key, bytes, schema);
}

export async function getDocument<T>(store: Store, key: string, schema: z.ZodType<T>): Promise<T> {
  const document = await findDocument(store, key, schema);
  if (document === undefined) throw new Error(`${key} is not in the store`);
  return document;
}
