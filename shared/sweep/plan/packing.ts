import { variantsOf } from "../../system/outlook.ts";
import type { System } from "../../system/system.ts";
import { stepsPerDay } from "../../time/horizon.ts";

/** Where a sweep's batches will run. */
export interface Capacity {
  /** Batches at once. */
  readonly lanes: number;
  /** A shorter batch is not worth what it costs to start. */
  readonly shortestSeconds: number;
  /** A longer one would leave the other lanes waiting at the end of a wave. */
  readonly longestSeconds: number;
}

export const laptopCapacity = (lanes: number): Capacity => ({ lanes, shortestSeconds: 0, longestSeconds: 1 });
export const lambdaCapacity = (lanes: number): Capacity => ({ lanes, shortestSeconds: 2, longestSeconds: 30 });

const MAX_JOBS_IN_BATCH = 1000;

const SECONDS_FOR_ANY_SOLVE = 0.003;
/** For each step of each technology, from the Zurich hub's solve times. */
const SECONDS_PER_STEP = { onOff: 0.004, linear: 0.0005 };

/** The share of its search that is left to a solve which starts from related ones: less with the same operation, and more with another. */
const WARM_SHARE = 0.3;

/** Assumed: the share of designs that fail on the real year. */
const REFINED_SHARE = 0.5;

/** One core's time for one solve, good to a factor of a few. It packs batches and prices runs; no result rests on it. */
export function expectedSeconds(system: System, isWarm = false): number {
  return variantsOf(system).reduce((sum, variant) => sum + secondsOf(variant, isWarm), 0);
}

function secondsOf({ time, technologies, solver }: System, isWarm: boolean): number {
  const days = time.typicalDays;
  const steps = days && days.mode !== "hybrid" ? Math.min(time.steps, days.count * stepsPerDay(time)) : time.steps;
  const switches = solver.onOff === "exact" && technologies.some((each) => each.kind === "converter" && each.switches);
  const search =
    (isWarm ? WARM_SHARE : 1) * (steps - 1) * technologies.length * SECONDS_PER_STEP[switches ? "onOff" : "linear"];
  const check = days?.check ? time.steps * technologies.length * SECONDS_PER_STEP.linear : 0;
  const refining = days?.refine ? (REFINED_SHARE * search * time.steps) / steps : 0;
  const limited = (seconds: number): number => Math.min(seconds, solver.timeLimit ?? seconds);
  return SECONDS_FOR_ANY_SOLVE + limited(search) + check + limited(refining);
}

/** How long a batch should be for this much work: several to a lane, so that a wrong guess evens out. */
function batchSeconds(totalSeconds: number, { lanes, shortestSeconds, longestSeconds }: Capacity): number {
  return Math.min(longestSeconds, Math.max(shortestSeconds, totalSeconds / (8 * lanes)));
}

/** How many batches `pack` makes of jobs that are all alike. */
export function countBatches(jobs: number, secondsEach: number, capacity: Capacity): number {
  const fit = Math.floor(batchSeconds(jobs * secondsEach, capacity) / secondsEach);
  return jobs === 0 ? 0 : Math.ceil(jobs / Math.min(MAX_JOBS_IN_BATCH, Math.max(1, fit)));
}

/** Neighbours stay together, since they share their series. The longest batches come first, so that none ends alone. */
export function pack<Job extends { readonly seconds: number }>(jobs: readonly Job[], capacity: Capacity): Job[][] {
  const target = batchSeconds(
    jobs.reduce((sum, { seconds }) => sum + seconds, 0),
    capacity,
  );
  const batches: { jobs: Job[]; seconds: number }[] = [];
  for (const job of jobs) {
    const last = batches.at(-1);
    if (last && last.seconds + job.seconds <= target && last.jobs.length < MAX_JOBS_IN_BATCH) {
      last.jobs.push(job);
      last.seconds += job.seconds;
    } else batches.push({ jobs: [job], seconds: job.seconds });
  }
  return batches.sort((a, b) => b.seconds - a.seconds).map((batch) => batch.jobs);
}
