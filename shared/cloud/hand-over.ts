import { z } from "zod";
import type { Store } from "../store/store.ts";
import { findDocument, formatVersion, keys, putDocument } from "../sweep/records/documents.ts";

// An execution may have 25,000 events and last a year, and a run may need more of both: a search takes a round for each
// generation. So an execution that has done its share starts another, which goes on from the next wave.

/** A wave takes about 15 events, which leaves 35 for each one's retries. */
const MOST_WAVES = 500;
const MOST_MS = 30 * 86_400_000;

/** Where the execution at work took the run over. It travels in the state. */
export const tookOverSchema = z.object({ wave: z.number(), at: z.number() });

export interface Successor {
  /** The same if it is asked for twice, so that a retry starts no second one. */
  readonly name: string;
  readonly input: { readonly runId: string; readonly wave: number };
}

/** Names the execution that now has the run, for whoever wants to follow or cancel it. */
const HAND_OVER_FILE = "hand-over.json";
const handOverSchema = z.object({ formatVersion, name: z.string(), at: z.number() });

/** The execution to start for this wave. Absent while the present one can go on. */
export async function handOverIfDue(
  store: Store,
  { runId, wave }: Successor["input"],
  since: z.infer<typeof tookOverSchema>,
): Promise<Successor | undefined> {
  if (wave - since.wave < MOST_WAVES && Date.now() - since.at < MOST_MS) return undefined;
  const name = `${runId}-wave-${wave}`;
  await putDocument(store, keys.ofRun(runId, HAND_OVER_FILE), { name, at: Date.now() });
  return { name, input: { runId, wave } };
}

export function findHandOver(store: Store, runId: string): Promise<z.infer<typeof handOverSchema> | undefined> {
  return findDocument(store, keys.ofRun(runId, HAND_OVER_FILE), handOverSchema);
}
