import { z } from "zod";
import { isDecided, outcomeSchema } from "../solve/outcome.ts";
import type { Dispatch, Which } from "../solve/readout/dispatch.ts";
import { decodeDispatch } from "../solve/readout/readout.ts";
import type { Solved } from "../solve/solve.ts";
import type { Store } from "../store/store.ts";
import { sha256 } from "./hash.ts";
import { absentIfDamaged, decodeDocument, encodeDocument, formatVersion, keys } from "./records/documents.ts";

const resultSchema = z.object({
  key: z.string(),
  /** The run that solved it. */
  runId: z.string(),
  outcome: outcomeSchema,
  /** The SHA-256 under which its lesson is stored. Lessons are large, and only the solver reads them. */
  lesson: z.string().optional(),
  /** Its compressed dispatch, or the SHA-256 of the object beside it that holds that. */
  dispatch: z.union([z.object({ base64: z.string() }), z.object({ sha256: z.string() })]).optional(),
});

/** Without the checksum, a changed digit would pass for an answer. */
const sealedSchema = z.object({ formatVersion, checksum: z.string(), result: z.unknown() });

export type Result = z.infer<typeof resultSchema>;

/** A dispatch this small goes inside its result, since a second write would cost a short solve more than its solver. */
const INLINE_BYTES = 1024;

/** Two solves of one key may end on different designs, and each result must keep its own dispatch. */
const dispatchKey = (key: string, hash: string): string => `results/dispatch/${key}-${hash.slice(0, 16)}.json.gz`;

/**
 * A decided result is kept under its content key for every later run. Any other belongs to its own run alone, so that
 * it is never reused and never replaces an answer.
 */
export async function putResult(store: Store, runId: string, key: string, solved: Solved): Promise<void> {
  const result: Result = { key, runId, outcome: solved.outcome };
  if (solved.lesson !== undefined) {
    const text = encodeDocument({ lesson: solved.lesson });
    result.lesson = sha256(text);
    await store.put(keys.lesson(result.lesson), text);
  }
  const { dispatch } = solved;
  if (dispatch && dispatch.length <= INLINE_BYTES)
    result.dispatch = { base64: Buffer.from(dispatch).toString("base64") };
  else if (dispatch) {
    result.dispatch = { sha256: sha256(dispatch) };
    await store.put(dispatchKey(key, result.dispatch.sha256), dispatch);
  }
  const sealed = encodeDocument({ checksum: sha256(JSON.stringify(result)), result });
  if (!isDecided(result.outcome)) return store.put(keys.failure(runId, key), sealed);
  // The first answer stands, since a front's caps may rest on it already.
  if (await store.create(keys.result(key), sealed)) return;
  if (!(await getResult(store, key))) await store.put(keys.result(key), sealed);
}

/** The decided result. Absent if it is missing or damaged, so that it is solved again. */
export async function getResult(store: Store, key: string): Promise<Result | undefined> {
  return unseal(await store.get(keys.result(key)), key);
}

/**
 * Looks each key up once, so that all points of a front see the same ends. Given a run, a key with no decided result
 * gives how that run's attempt at it ended.
 */
export function lookUpOnce(store: Store, runId?: string): (key: string) => Promise<Result | undefined> {
  const found = new Map<string, Promise<Result | undefined>>();
  const lookUp = async (key: string): Promise<Result | undefined> =>
    (await getResult(store, key)) ?? (runId ? unseal(await store.get(keys.failure(runId, key)), key) : undefined);
  return (key) => {
    if (!found.has(key)) found.set(key, lookUp(key));
    return found.get(key)!;
  };
}

/** A lesson only saves time, so a solve does without one that is damaged. */
export async function getLesson(store: Store, key: string): Promise<unknown> {
  const hash = (await getResult(store, key))?.lesson;
  const bytes = hash === undefined ? undefined : await store.get(keys.lesson(hash));
  return bytes && sha256(bytes) === hash ? JSON.parse(new TextDecoder().decode(bytes)).lesson : undefined;
}

/** Absent if it is missing or damaged. */
export async function getDispatch(store: Store, key: string, which?: Which): Promise<Dispatch | undefined> {
  const stored = (await getResult(store, key))?.dispatch;
  if (!stored) return undefined;
  if ("base64" in stored) return decodeDispatch(Buffer.from(stored.base64, "base64"), which);
  const bytes = await store.get(dispatchKey(key, stored.sha256));
  return bytes && sha256(bytes) === stored.sha256 ? decodeDispatch(bytes, which) : undefined;
}

function unseal(bytes: Uint8Array | undefined, key: string): Result | undefined {
  if (!bytes) return undefined;
  try {
    const sealed = decodeDocument(keys.result(key), bytes, sealedSchema);
    const result = resultSchema.parse(sealed.result);
    return result.key === key && sha256(JSON.stringify(sealed.result)) === sealed.checksum ? result : undefined;
  } catch (error) {
    return absentIfDamaged(error);
  }
}
