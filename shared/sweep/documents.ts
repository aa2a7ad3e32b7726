import { z } from "zod";
import { outcomeSchema } from "../solve/outcome.ts";
import type { Store } from "../store/store.ts";

export const FORMAT_VERSION = 1;
const formatVersion = z.literal(FORMAT_VERSION);

/** Where each document lives in the store. */
export const keys = {
  input: (hash: string): string => `inputs/${hash}`,
  result: (scenarioKey: string): string => `results/${scenarioKey}.json`,
  request: (runId: string): string => `runs/${runId}/request.json`,
  output: (runId: string, file: string): string => `runs/${runId}/${file}`,
  items: (runId: string, round: number): string => `scratch/${runId}/round-${round}/items.json`,
  batch: (runId: string, round: number, batch: number): string => `scratch/${runId}/round-${round}/batch-${batch}.json`,
};

/** A run's study, with the SHA-256 under which each file that it reads is stored. */
export const requestSchema = z.object({
  formatVersion,
  file: z.string(),
  sets: z.array(z.string()),
  inputs: z.record(z.string(), z.string()),
});

/** One MILP to solve. */
export const jobSchema = z.object({
  key: z.string(),
  combination: z.number(),
  objective: z.object({ minimize: z.string(), caps: z.record(z.string(), z.number()) }),
  tieBreak: z.string().optional(),
  /** Keys of earlier rounds' results to learn from. */
  teachers: z.array(z.string()).optional(),
});

export const batchSchema = z.object({ formatVersion, jobs: z.array(jobSchema) });

export const resultSchema = z.object({
  formatVersion,
  key: z.string(),
  /** The run that solved it. */
  runId: z.string(),
  outcome: outcomeSchema,
  lesson: z.unknown().optional(),
});

export type Request = z.infer<typeof requestSchema>;
export type Job = z.infer<typeof jobSchema>;
export type Result = z.infer<typeof resultSchema>;

export async function putDocument(store: Store, key: string, document: object): Promise<void> {
  await store.put(key, JSON.stringify({ formatVersion: FORMAT_VERSION, ...document }));
}

export async function getDocument<T>(store: Store, key: string, schema: z.ZodType<T>): Promise<T> {
  const bytes = await store.get(key);
  if (!bytes) throw new Error(`${key} is not in the store`);
  return schema.parse(JSON.parse(new TextDecoder().decode(bytes)));
}

/** Absent if it is missing or damaged, so that it is solved again. */
export async function getResult(store: Store, scenarioKey: string): Promise<Result | undefined> {
  const bytes = await store.get(keys.result(scenarioKey));
  try {
    const result = bytes && resultSchema.parse(JSON.parse(new TextDecoder().decode(bytes)));
    return result?.key === scenarioKey ? result : undefined;
  } catch {
    return undefined;
  }
}
