import { Worker, type WorkerOptions } from "node:worker_threads";
import { CHECKPOINT_FORMAT_VERSION, type Checkpoint } from "../../solve/checkpoint.ts";
import type { Solved } from "../../solve/solve.ts";
import type { Task } from "../../solve/strategy.ts";
import type { SolveControl, Solver } from "./job.ts";
import type { Question, Report } from "./thread-loop.ts";

/** The thread ended with no answer. The state machine matches on the names. */
export class ThreadDied extends Error {
  constructor(cause: NodeJS.ErrnoException) {
    super(cause.message);
    this.name = cause.code === "ERR_WORKER_OUT_OF_MEMORY" ? "SolverOutOfMemory" : "SolverCrashed";
  }
}

export interface ThreadOptions extends Pick<WorkerOptions, "resourceLimits"> {
  /** The least that a step may run past `solver.timeLimit` before it is ended. @default 20 */
  readonly marginSeconds?: number;
}

type Ending = Solved | { readonly checkpoint: Checkpoint; readonly overran?: boolean };

const MAX_OVERRUNS = 3;
/** A longer delay makes `setTimeout` fire at once. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** Solves one task at a time in a thread of its own. HiGHS can overrun any limit that it is given, so the clock is here. */
export class SolverThread {
  private worker: Worker | undefined;

  /** `entry` is a script that calls `answerQuestions`. */
  constructor(
    private readonly entry: URL,
    private readonly options: ThreadOptions = {},
  ) {}

  readonly solve: Solver = async (task, control) => {
    const { timeLimit } = task.system.solver;
    const margin = Math.max(this.options.marginSeconds ?? 20, 0.1 * (timeLimit ?? 0));
    let { checkpoint } = control;
    for (let overruns = 0; overruns < MAX_OVERRUNS; overruns++) {
      const marginSeconds = timeLimit === undefined ? Number.POSITIVE_INFINITY : margin * 2 ** overruns;
      const ending = await this.attempt(task, { ...control, checkpoint }, marginSeconds);
      if (!("overran" in ending && ending.overran)) return ending;
      // Its time is now up, so from this checkpoint the solve answers with what it has.
      ({ checkpoint } = ending);
    }
    const message = `the solver ran on past solver.timeLimit (${timeLimit} s) and was ended ${MAX_OVERRUNS} times.`;
    return { outcome: { status: "unsolved", seconds: checkpoint!.seconds, message } };
  };

  /** Starts the thread ahead of its first task. */
  start(): Worker {
    if (this.worker) return this.worker;
    // A thread takes on its program's flags, and with this one it could not start from a file.
    const isEvaluated = process.execArgv.some((flag) => flag.startsWith("--input-type"));
    const { resourceLimits = {} } = this.options;
    const worker = new Worker(this.entry, { resourceLimits, ...(isEvaluated && { execArgv: [] }) });
    const forget = (): void => {
      if (this.worker === worker) this.worker = undefined;
    };
    worker.on("error", forget).on("exit", forget).unref();
    this.worker = worker;
    return worker;
  }

  async stop(): Promise<void> {
    const { worker } = this;
    this.worker = undefined;
    await worker?.terminate();
  }

  private attempt(task: Task, control: SolveControl, marginSeconds: number): Promise<Ending> {
    const { deadline, endAt = Number.POSITIVE_INFINITY, signal, onCheckpoint } = control;
    let last: Checkpoint = control.checkpoint ?? { formatVersion: CHECKPOINT_FORMAT_VERSION, seconds: 0, steps: [] };
    let lastAt = Date.now();
    if (signal?.aborted) return Promise.resolve({ checkpoint: last });
    const worker = this.start();

    return new Promise((resolve, reject) => {
      let timer: NodeJS.Timeout | undefined;
      const release = (): void => {
        clearTimeout(timer);
        signal?.removeEventListener("abort", onAbort);
        worker.off("message", onReport).off("error", onError).off("exit", onExit).unref();
      };
      const end = (overran: boolean): void => {
        release();
        const checkpoint = { ...last, seconds: last.seconds + (Date.now() - lastAt) / 1000 };
        this.stop().then(() => resolve({ checkpoint, overran }), reject);
      };
      const watch = (): void => {
        const allowed = Math.max(0, allowanceEnd(last, task) - last.seconds) + marginSeconds;
        const at = Math.min(endAt, lastAt + 1000 * allowed);
        clearTimeout(timer);
        if (at - Date.now() < LONGEST_TIMER_MS) timer = setTimeout(end, at - Date.now(), at < endAt);
      };
      const onAbort = (): void => end(false);
      const onError = (error: Error): void => {
        release();
        reject(new ThreadDied(error));
      };
      const onExit = (code: number): void => onError(new Error(`the solver's thread exited with status ${code}`));
      const onReport = (report: Report): void => {
        if ("answer" in report) {
          release();
          resolve(report.answer);
          return;
        }
        last = { ...report.news, steps: [...last.steps.slice(0, report.kept), ...report.news.steps] };
        lastAt = Date.now();
        watch();
        onCheckpoint?.(last);
      };

      signal?.addEventListener("abort", onAbort);
      worker.on("message", onReport).on("error", onError).on("exit", onExit).ref();
      worker.postMessage({ task, deadline, checkpoint: control.checkpoint } satisfies Question);
      watch();
    });
  }
}

/** The search, an explanation and the full-year check each have an allowance, whose end the journal records. */
function allowanceEnd({ steps }: Checkpoint, { system }: Task): number {
  const ends = steps.flatMap(({ label, value }) => (label === "clock" && typeof value === "number" ? [value] : []));
  return Math.max(system.solver.timeLimit ?? 0, ...ends);
}
