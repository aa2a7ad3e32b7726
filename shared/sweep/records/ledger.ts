import { randomBytes } from "node:crypto";
import { z } from "zod";
import type { Store } from "../../store/store.ts";
import { encodeDocument, findDocument, formatVersion, keys, putDocument } from "./documents.ts";
import { addUsage, NO_USAGE, type Usage, usageSchema } from "./usage.ts";

/** The wave that holds what a run used before its first plan. */
export const BEFORE_FIRST_WAVE = -1;

const tallySchema = z.object({
  /** Jobs that have ended, one way or another. */
  settled: z.number(),
  /** Those among them that are not decided. */
  failed: z.number(),
  usage: usageSchema,
});

/** A wave is as much of one round as is planned at once. Its size is bounded, however large the sweep is. */
const waveSchema = z.object({
  formatVersion,
  wave: z.number(),
  /** Where the next wave begins. */
  next: z.object({ round: z.number(), combination: z.number() }),
  /** How many rounds the scenarios that were planned so far take. */
  rounds: z.number().default(1),
  jobs: z.number(),
  /** Solves beside the scenarios' own, up to the end of this wave. */
  further: z.number().default(0),
  /** Scenarios that needed no solve, up to the end of this wave. */
  reused: z.number(),
  /** Up to the moment that this wave was planned. */
  before: tallySchema,
  /** Why the run ends here with scenarios left. */
  stopped: z.string().optional(),
});

export type Tally = z.infer<typeof tallySchema>;
export type Wave = Omit<z.infer<typeof waveSchema>, "formatVersion">;

export interface WaveRef {
  readonly runId: string;
  readonly wave: number;
}

export interface BatchRef extends WaveRef {
  readonly batch: number;
}

export async function putWave(store: Store, runId: string, wave: Wave): Promise<void> {
  await putDocument(store, keys.wave(runId, wave.wave), wave);
  await putDocument(store, keys.ofRun(runId, "progress.json"), wave);
}

const OPENING: Wave = {
  wave: BEFORE_FIRST_WAVE,
  next: { round: 0, combination: 0 },
  rounds: 1,
  jobs: 0,
  further: 0,
  reused: 0,
  before: { settled: 0, failed: 0, usage: NO_USAGE },
};

/** A wave, and the run's totals with all that has been done in it so far. */
export interface Standing {
  readonly wave: Wave;
  readonly total: Tally;
}

/** Where a run stands in one wave, or in its latest. */
export async function getStanding(store: Store, runId: string, number?: number): Promise<Standing> {
  const key = number === undefined ? keys.ofRun(runId, "progress.json") : keys.wave(runId, number);
  const wave = (await findDocument(store, key, waveSchema)) ?? OPENING;
  if (number !== undefined && wave.wave !== number) throw new Error(`${key} is not in the store`);

  let { usage } = wave.before;
  const batches = new Map<number, { settled: number; failed: number }>();
  for (const name of await store.list(keys.receipts(runId, wave.wave))) {
    const [batch = 0, settled = 0, failed = 0, gbSeconds = 0, calls = 0, reads = 0, writes = 0] = name
      .split("_")
      .map(Number);
    usage = addUsage(usage, { gbSeconds, calls, reads, writes });
    if (settled > (batches.get(batch)?.settled ?? 0)) batches.set(batch, { settled, failed });
  }
  const sum = (part: "settled" | "failed"): number =>
    [...batches.values()].reduce((count, batch) => count + batch[part], wave.before[part]);
  return { wave, total: { settled: sum("settled"), failed: sum("failed"), usage } };
}

/**
 * Records how far a batch has come, and what one call used. The figures are the object's name, so that one listing
 * reads a thousand receipts and no two writers share a counter.
 */
export function putReceipt(store: Store, { runId, wave, batch }: BatchRef, tally: Tally): Promise<void> {
  const { gbSeconds, calls, reads, writes } = tally.usage;
  const figures = [batch, tally.settled, tally.failed, gbSeconds.toFixed(6), calls, reads, writes];
  return store.put(
    `${keys.receipts(runId, wave)}${figures.join("_")}_${randomBytes(4).toString("hex")}`,
    encodeDocument({}),
  );
}

/** Records a call that solved nothing. */
export function putUsage(store: Store, wave: WaveRef, usage: Usage): Promise<void> {
  return putReceipt(store, { ...wave, batch: 0 }, { settled: 0, failed: 0, usage });
}
