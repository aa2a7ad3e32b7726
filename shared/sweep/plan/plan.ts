import pMap from "p-map";
import type { Store } from "../../store/store.ts";
import type { System } from "../../system/system.ts";
import { chooseCandidates } from "../analysis/candidates.ts";
import { trialJobs } from "../analysis/regret.ts";
import { keys, STORE_CONCURRENCY } from "../records/documents.ts";
import { type BatchRef, getStanding, putWave, type WaveRef } from "../records/ledger.ts";
import { addUsage, dollars, totalPrice, usageOf } from "../records/usage.ts";
import { lookUpOnce } from "../results.ts";
import { layOut } from "../scenarios/layout.ts";
import { openRun, type Run } from "../scenarios/request.ts";
import type { LookUp, Solve } from "../scenarios/scenarios.ts";
import { type PlannedJob, putBatch } from "./batches.ts";
import { type Capacity, expectedSeconds, pack } from "./packing.ts";
import { Sharing, type Turn } from "./sharing.ts";

export interface Plan extends WaveRef {
  /** There is no such wave: aggregate. */
  readonly done: boolean;
  /** A JSON array of this wave's `BatchRef`s. */
  readonly itemsKey: string;
  readonly batches: number;
  /** This wave's scenarios that need no solve. */
  readonly reused: number;
  /** This wave's solves that are no scenario's own. */
  readonly further: number;
}

export interface PlanOptions {
  readonly capacity: Capacity;
  /** Epoch milliseconds after which the wave takes no more scenarios. */
  readonly deadline?: number;
  /** @default 10,000 */
  readonly waveScenarios?: number | undefined;
}

/** What one combination needs solved in a round, and how many rounds its scenarios take in all. */
type Needs = (
  index: number,
  lookUp: LookUp,
) => Promise<{ system?: System; own: readonly Needed[]; further: readonly Needed[]; rounds: number }>;

type Needed = Solve & Partial<Turn>;

interface Due {
  readonly jobs: readonly PlannedJob[];
  readonly reused: number;
  readonly further: number;
  readonly rounds: number;
  /** The first combination that the wave has no room for. */
  readonly end: number;
}

const NOTHING_DUE: Due = { jobs: [], reused: 0, further: 0, rounds: 0, end: 0 };

/**
 * Each call of a run with a budget lists its wave's receipts, so a wave of long solves is kept shorter still. No lane
 * gets over 250 batches, so that even solves of twelve hours end their wave well within an execution's year.
 */
const maxBatches = ({ lanes }: Capacity): number => Math.max(Math.min(1000, 250 * lanes), 10 * lanes);

/** Writes the batches of the next wave: scenarios that can now be solved and that the store lacks. */
export async function plan(store: Store, ref: WaveRef, options: PlanOptions): Promise<Plan> {
  const { runId, wave } = ref;
  const { study, request } = await openRun(store, runId);
  const { wave: last, total } = await getStanding(store, runId, wave - 1);
  const { round, combination } = last.next;

  const needs = await needsIn(round, last.rounds, store, runId, { study, request });
  const isOver = needs === undefined;
  const due = isOver ? NOTHING_DUE : await findDue(store, needs, combination, study.combinations, options);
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
    rounds: Math.max(last.rounds, due.rounds),
    jobs: jobs.length,
    further: last.further + due.further,
    reused: last.reused + due.reused,
    before: { ...total, usage: addUsage(total.usage, usageOf(store)) },
    ...(isStopped && { stopped: `the run reached its budget of ${dollars(budgetUsd)}` }),
  });
  const { reused, further } = due;
  return { runId, wave, done: isOver || isStopped, itemsKey, batches: batches.length, reused, further };
}

/** First the scenarios' own rounds, and then one for regret if the study asks for it. Absent after those. */
async function needsIn(
  round: number,
  ownRounds: number,
  store: Store,
  runId: string,
  { study, request }: Run,
): Promise<Needs | undefined> {
  if (round < ownRounds) {
    const sharing = await Sharing.of(store, study, request.previous);
    return async (index, lookUp) => {
      const first = sharing.firstRoundOf(index);
      if (round < first) return { own: [], further: [], rounds: first + 1 };
      const layout = await layOut(study, index, lookUp);
      const { scenarios, helpers } = sharing.turnsOf(index, layout);
      const isDue = (solve: Solve): boolean => solve.round === round;
      const rounds = [...scenarios, ...helpers].reduce((most, solve) => Math.max(most, solve.round + 1), 0);
      return { system: layout.resolved.system, own: scenarios.filter(isDue), further: helpers.filter(isDue), rounds };
    };
  }
  if (round > ownRounds || !study.regret) return undefined;
  const { designs } = await chooseCandidates(store, runId, study, study.regret.designs);
  return async (index, lookUp) => {
    const layout = await layOut(study, index, lookUp);
    const { id } = layout.scenarios[0]!;
    const further = (await trialJobs(layout, designs, lookUp)).map((job) => ({ id, round, job }));
    return { system: layout.resolved.system, own: [], further, rounds: ownRounds };
  };
}

/** Goes through a round's combinations from the one given until the wave is full. */
async function findDue(
  store: Store,
  needs: Needs,
  start: number,
  combinations: number,
  { capacity, deadline = Number.POSITIVE_INFINITY, waveScenarios = 10_000 }: PlanOptions,
): Promise<Due> {
  const jobs = new Map<string, PlannedJob>();
  let [end, solves, batches, further, rounds] = [start, 0, 0, 0, 0];

  const visit = async (index: number): Promise<(PlannedJob | undefined)[]> => {
    const lookUp = lookUpOnce(store);
    const due = await needs(index, lookUp);
    rounds = Math.max(rounds, due.rounds);
    further += due.further.length;
    return Promise.all(
      [...due.further, ...due.own].map(async ({ id, job, lacks, starts, isWarm }) => {
        if (lacks || (await lookUp(job.key))) return undefined;
        const seconds = expectedSeconds(due.system!, isWarm);
        const from = (await starts?.()) ?? [];
        return { ...job, id, seconds, ...(from.length > 0 && { starts: from }) };
      }),
    );
  };
  do {
    const count = Math.min(STORE_CONCURRENCY, combinations - end, waveScenarios - solves);
    const visits = await Promise.all(Array.from({ length: count }, (_, offset) => visit(end + offset)));
    end += count;
    for (const job of visits.flat()) {
      solves++;
      if (!job || jobs.has(job.key)) continue;
      jobs.set(job.key, job);
      batches += Math.min(1, job.seconds / capacity.longestSeconds);
    }
  } while (end < combinations && solves < waveScenarios && batches < maxBatches(capacity) && Date.now() < deadline);
  return { jobs: [...jobs.values()], reused: solves - jobs.size, further, rounds, end };
}
