import { type Checkpoint, decodeCheckpoint, encodeCheckpoint } from "../../solve/checkpoint.ts";
import type { Control } from "../../solve/journal.ts";
import { type Solved, solveScenario } from "../../solve/solve.ts";
import type { Task } from "../../solve/strategy.ts";
import type { Store } from "../../store/store.ts";
import type { Study } from "../../study/study.ts";
import { sha256 } from "../hash.ts";
import type { PlannedJob } from "../plan/batches.ts";
import { keys, refuseIfNewer } from "../records/documents.ts";
import { getLesson } from "../results.ts";
import { type Job, taskOf } from "../scenarios/scenarios.ts";

export interface SolveControl extends Control {
  /** Epoch milliseconds at which a solve that has overrun its `deadline` is ended from outside. */
  readonly endAt?: number | undefined;
  /** Ends the solve at once. */
  readonly signal?: AbortSignal | undefined;
}

export type Solver = (task: Task, control: SolveControl) => Promise<Solved | { checkpoint: Checkpoint }>;

export interface JobOptions extends Pick<SolveControl, "deadline" | "endAt" | "signal"> {
  /** @default this thread, which nothing can end from outside */
  readonly solver?: Solver;
  /** The most work that a crash may lose, beside the step under way. @default 10 */
  readonly checkpointSeconds?: number;
}

/** Stops a solve that has no checkpoint yet as soon as it has finished a step, as the end of a call would. */
export function pausingOnce(solver: Solver = solveScenario): Solver {
  return (task, control) => {
    if (control.checkpoint) return solver(task, control);
    const pause = new AbortController();
    const signal = AbortSignal.any([pause.signal, ...(control.signal ? [control.signal] : [])]);
    return solver(task, { ...control, signal, onCheckpoint: ({ steps }) => steps.length > 0 && pause.abort() });
  };
}

interface JobProgress {
  /** Absent if the job is to go on from its stored checkpoint. */
  readonly solved?: Solved;
  readonly seconds: number;
  readonly hasCheckpoint: boolean;
}

/** Solves one job from its stored checkpoint, and stores new ones as it goes. */
export async function solveJob(
  store: Store,
  study: Study,
  job: Job & Pick<PlannedJob, "starts">,
  stored: Uint8Array | undefined,
  { solver = solveScenario, checkpointSeconds = 10, deadline, endAt, signal }: JobOptions,
): Promise<JobProgress> {
  const { key, combination, teachers = [], starts = [] } = job;
  const { system } = await study.resolve(combination, job.probe?.value);
  const lessons = await Promise.all([...starts, ...teachers].map((other) => getLesson(store, other)));
  // A checkpoint's steps follow from what the solve started with, and another run may start it with something else.
  const startedWith = (): string => (starts.length > 0 ? sha256(JSON.stringify(lessons)) : "");

  let hasCheckpoint = stored !== undefined;
  let savedAt = Date.now();
  let saving = Promise.resolve();
  const save = (checkpoint: Checkpoint): void => {
    const text = seal(checkpoint, startedWith());
    [hasCheckpoint, savedAt] = [true, Date.now()];
    // Only the last write matters. If the store is broken, the result's own write says so.
    saving = saving.catch(() => {}).then(() => store.put(keys.checkpoint(key), text));
    saving.catch(() => {});
  };
  const onCheckpoint = (checkpoint: Checkpoint): void => {
    if (Date.now() - savedAt >= 1000 * checkpointSeconds) save(beforeAttempt(checkpoint));
  };

  try {
    const control = { deadline, endAt, signal, onCheckpoint, checkpoint: stored && unseal(stored, key, startedWith()) };
    const answer = await solver({ ...taskOf(system, job), lessons }, control);
    if ("outcome" in answer) return { solved: answer, seconds: answer.outcome.seconds, hasCheckpoint };
    save(signal?.aborted ? beforeAttempt(answer.checkpoint) : answer.checkpoint);
    await saving;
    return { seconds: answer.checkpoint.seconds, hasCheckpoint };
  } finally {
    await saving.catch(() => {});
  }
}

/**
 * A step that a deadline cut short is tried another way the next time. One that a crash or Ctrl-C cut short must be
 * tried the same way, or the answer would depend on when that came.
 */
function beforeAttempt({ unfinished, ...checkpoint }: Checkpoint): Checkpoint {
  if (!unfinished || unfinished.attempts <= 1) return checkpoint;
  return { ...checkpoint, unfinished: { ...unfinished, attempts: unfinished.attempts - 1 } };
}

/** A checkpoint holds bounds that are taken as proven, so a damaged one must not be read. */
function seal(checkpoint: Checkpoint, startedWith: string): string {
  const text = encodeCheckpoint(checkpoint);
  return `${text}\n${sha256(text + startedWith)}`;
}

function unseal(bytes: Uint8Array, key: string, startedWith: string): Checkpoint | undefined {
  const [text = "", checksum] = new TextDecoder().decode(bytes).split("\n");
  if (sha256(text + startedWith) !== checksum) return undefined;
  refuseIfNewer(keys.checkpoint(key), JSON.parse(text));
  return decodeCheckpoint(text);
}
