import pMap from "p-map";
import { isDecided } from "../solve/outcome.ts";
import type { Store } from "../store/store.ts";
import type { System } from "../study/system.ts";
import { getResult, type Job, keys, putDocument } from "./documents.ts";
import { openRun } from "./request.ts";
import { roundsOf, scenariosOf } from "./scenarios.ts";

export interface RoundRef {
  readonly runId: string;
  readonly round: number;
}

export interface BatchRef extends RoundRef {
  readonly batch: number;
}

export interface Plan extends RoundRef {
  /** There is no such round: aggregate. */
  readonly done: boolean;
  /** A JSON array of this round's `BatchRef`s. */
  readonly itemsKey: string;
  readonly batches: number;
  /** This round's scenarios that need no solve. */
  readonly reused: number;
}

/** Jobs are packed until a batch holds this many steps × technologies, which is about a second's work. */
const BATCH_WORK = 500;

function workOf({ time, technologies }: System): number {
  return 10 + time.steps * technologies.length;
}

/** Writes the batches of one round: the scenarios that can now be solved and that the store lacks. */
export async function plan(store: Store, { runId, round }: RoundRef): Promise<Plan> {
  const { study } = await openRun(store, runId);
  const itemsKey = keys.items(runId, round);
  if (round >= roundsOf(study)) return { runId, round, done: true, itemsKey, batches: 0, reused: 0 };

  const lookUp = (key: string) => getResult(store, key);
  const due = await pMap(
    Array(study.combinations).keys(),
    async (index) => {
      const { system } = await study.resolve(index);
      const scenarios = await scenariosOf(study, index, system, lookUp, round);
      const jobs = scenarios.filter((scenario) => scenario.round === round).map(({ job }) => job);
      const stored = await Promise.all(jobs.map(({ key }) => lookUp(key)));
      return jobs.map((job, at) => ({
        job,
        work: workOf(system),
        isKnown: !!stored[at] && isDecided(stored[at].outcome),
      }));
    },
    { concurrency: 16 },
  );

  const batches: Job[][] = [];
  const planned = new Set<string>();
  let room = 0;
  for (const { job, work, isKnown } of due.flat()) {
    if (isKnown || planned.has(job.key)) continue;
    planned.add(job.key);
    if (work > room) {
      batches.push([]);
      room = BATCH_WORK;
    }
    batches.at(-1)!.push(job);
    room -= work;
  }
  await pMap(batches, (jobs, batch) => putDocument(store, keys.batch(runId, round, batch), { jobs }), {
    concurrency: 16,
  });
  await store.put(itemsKey, JSON.stringify(batches.map((_, batch): BatchRef => ({ runId, round, batch }))));
  return { runId, round, done: false, itemsKey, batches: batches.length, reused: due.flat().length - planned.size };
}
