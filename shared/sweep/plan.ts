import pMap from "p-map";
import type { Store } from "../store/store.ts";
import type { Study } from "../study/study.ts";
import { type PlannedJob, putBatch } from "./batch-state.ts";
import { keys, STORE_CONCURRENCY } from "./documents.ts";
import { type BatchRef, getStanding, putWave, type WaveRef } from "./ledger.ts";
import { type Capacity, expectedSeconds, pack } from "./packing.ts";
import { openRun } from "./request.ts";
import { lookUpOnce } from "./results.ts";
import { roundsOf, scenariosOf } from "./scenarios.ts";
import { addUsage, dollars, totalPrice, usageOf } from "./usage.ts";

export interface Plan extends WaveRef {
  /** There is no such wave: aggregate. */
  readonly done: boolean;
  /** A JSON array of this wave's `BatchRef`s. */
  readonly itemsKey: string;
  readonly batches: number;
  /** This wave's scenarios that need no solve. */
  readonly reused: number;
}

export interface PlanOptions {
  readonly capacity: Capacity;
  /** Epoch milliseconds after which the wave takes no more scenarios. */
  readonly deadline?: number;
  /** @default 10,000 */
  readonly waveScenarios?: number | undefined;
}

/** Each call of a run with a budget lists its wave's receipts, so a wave of long solves is kept shorter still. */
const maxBatches = ({ lanes }: Capacity): number => Math.max(1000, 10 * lanes);

/** Writes the batches of the next wave: scenarios that can now be solved and that the store lacks. */
export async function plan(store: Store, ref: WaveRef, options: PlanOptions): Promise<Plan> {
  const { runId, wave } = ref;
  const { study, request } = await openRun(store, runId);
  const { wave: last, total } = await getStanding(store, runId, wave - 1);
  const { round, combination } = last.next;

  const isOver = round >= roundsOf(study);
  const due = isOver ? { jobs: [], reused: 0, end: 0 } : await findDue(store, study, round, combination, options);
  const hasWorkLeft = due.jobs.length > 0 || total.settled - last.before.settled < last.jobs;
  const { budgetUsd = Number.POSITIVE_INFINITY } = request;
  const isStopped = hasWorkLeft && totalPrice(total.usage) >= budgetUsd;

  const jobs = isStopped ? [] : due.jobs;
  const batches = pack(jobs, options.capacity);
  const items = batches.map((_, batch): BatchRef => ({ runId, wave, batch }));
  const itemsKey = keys.items(runId, wave);
  await pMap(items, (item) => putBatch(store, item, batches[item.batch]!), { concurrency: STORE_CONCURRENCY });
  await store.put(itemsKey, JSON.stringify(items));
  await putWave(store, runId, {
    wave,
    next: due.end < study.combinations ? { round, combination: due.end } : { round: round + 1, combination: 0 },
    jobs: jobs.length,
    reused: last.reused + due.reused,
    before: { ...total, usage: addUsage(total.usage, usageOf(store)) },
    ...(isStopped && { stopped: `the run reached its budget of ${dollars(budgetUsd)}` }),
  });
  return { runId, wave, done: isOver || isStopped, itemsKey, batches: batches.length, reused: due.reused };
}

/** Goes through a round's combinations from `start` until the wave is full. */
async function findDue(
  store: Store,
  study: Study,
  round: number,
  start: number,
  { capacity, deadline = Number.POSITIVE_INFINITY, waveScenarios = 10_000 }: PlanOptions,
): Promise<{ jobs: PlannedJob[]; reused: number; end: number }> {
  const jobs = new Map<string, PlannedJob>();
  let [end, scenarios, batches] = [start, 0, 0];

  const visit = async (index: number): Promise<(PlannedJob | undefined)[]> => {
    const { system } = await study.resolve(index);
    const lookUp = lookUpOnce(store);
    const seconds = expectedSeconds(system);
    const ofRound = (await scenariosOf(study, index, system, lookUp, round)).filter((each) => each.round === round);
    return Promise.all(
      ofRound.map(async ({ id, job, lacks }) =>
        lacks || (await lookUp(job.key)) ? undefined : { ...job, id, seconds },
      ),
    );
  };
  do {
    const count = Math.min(STORE_CONCURRENCY, study.combinations - end, waveScenarios - scenarios);
    const visits = await Promise.all(Array.from({ length: count }, (_, offset) => visit(end + offset)));
    end += count;
    for (const job of visits.flat()) {
      scenarios++;
      if (!job || jobs.has(job.key)) continue;
      jobs.set(job.key, job);
      batches += Math.min(1, job.seconds / capacity.longestSeconds);
    }
  } while (
    end < study.combinations &&
    scenarios < waveScenarios &&
    batches < maxBatches(capacity) &&
    Date.now() < deadline
  );
  return { jobs: [...jobs.values()], reused: scenarios - jobs.size, end };
}
