import { SolverError } from "../milp/highs.ts";
import { INFINITY } from "../milp/program.ts";
import { CHECKPOINT_FORMAT_VERSION, type Checkpoint } from "./checkpoint.ts";

export interface Control {
  /** Epoch milliseconds by which to return, with a checkpoint if need be. */
  readonly deadline?: number | undefined;
  readonly checkpoint?: Checkpoint | undefined;
  /** Called as each step begins, so that a solve which is ended from outside loses only that step. */
  readonly onCheckpoint?: ((checkpoint: Checkpoint) => void) | undefined;
}

/** The invocation's deadline has come. The solve goes on from the journal's checkpoint. */
export class Paused extends Error {}
/** The scenario's own time limit has come. The strategy answers with what it has. */
export class TimedOut extends Error {}

export interface Attempt<Saved> {
  /** For every call to the solver in this step. */
  readonly deadline: number;
  /** Whether the deadline is the time limit, so that no later invocation will go on. */
  readonly isLast: boolean;
  /** How often a deadline has cut this step short before, and what it saved the last time. */
  readonly earlier: number;
  readonly saved: Saved | undefined;
  /** To call when the solver ran into the deadline. */
  giveUp(saved?: Saved): never;
}

/**
 * Makes a solve resumable. A solve is ordinary code whose costly steps go through `step`, which records what they
 * give. Run again from a checkpoint, the same code is handed those records, and so reaches the same place at once.
 */
export class Journal {
  private readonly startedAt = Date.now();
  private readonly secondsBefore: number;
  private readonly steps: Checkpoint["steps"];
  private unfinished: Checkpoint["unfinished"];
  private position = 0;
  /** In seconds of this solve. */
  private limit = INFINITY;

  constructor(private readonly control: Control = {}) {
    this.secondsBefore = control.checkpoint?.seconds ?? 0;
    this.steps = [...(control.checkpoint?.steps ?? [])];
    this.unfinished = control.checkpoint?.unfinished;
  }

  get seconds(): number {
    return this.secondsBefore + (Date.now() - this.startedAt) / 1000;
  }

  checkpoint(): Checkpoint {
    const { seconds, unfinished } = this;
    return {
      formatVersion: CHECKPOINT_FORMAT_VERSION,
      seconds,
      steps: [...this.steps],
      ...(unfinished && { unfinished }),
    };
  }

  /** `work` must change nothing that later steps rest on, other than through what it returns. Steps do not nest. */
  step<T, Saved = never>(label: string, work: (attempt: Attempt<Saved>) => T): T {
    const recorded = this.steps[this.position];
    if (recorded?.label === label) {
      this.position++;
      if (recorded.timedOut) throw new TimedOut();
      if (recorded.fault !== undefined) throw new SolverError(recorded.fault);
      return recorded.value as T;
    }
    this.steps.length = this.position;

    const { deadline: pauseAt = INFINITY } = this.control;
    const limitAt = this.startedAt + (this.limit - this.secondsBefore) * 1000;
    const before = this.unfinished?.label === label ? this.unfinished : { attempts: 0, saved: undefined };
    const isLast = limitAt <= pauseAt;
    if (Date.now() >= pauseAt && !isLast) throw new Paused();
    const record = (entry: { value: unknown } | { timedOut: true } | { fault: string }): void => {
      this.steps.push({ label, ...entry });
      this.position++;
      this.unfinished = undefined;
    };
    const giveUp = (saved?: Saved): never => {
      if (isLast) record({ timedOut: true });
      else this.unfinished = { label, attempts: before.attempts + 1, saved: saved ?? before.saved };
      throw isLast ? new TimedOut() : new Paused();
    };

    this.unfinished = { label, attempts: before.attempts + 1, saved: before.saved };
    this.control.onCheckpoint?.(this.checkpoint());
    try {
      const value = work({
        deadline: Math.min(pauseAt, limitAt),
        isLast,
        earlier: before.attempts,
        saved: before.saved as Saved,
        giveUp,
      });
      record({ value });
      return value;
    } catch (error) {
      if (error instanceof SolverError) record({ fault: error.message });
      throw error;
    }
  }

  isOutOfTime(): boolean {
    return this.limit < INFINITY && this.step("clock", () => this.seconds >= this.limit);
  }

  /** Runs `work` under a time limit of its own, from now. */
  within<T>(seconds: number | undefined, work: () => T): T {
    const outer = this.limit;
    this.limit = seconds === undefined ? INFINITY : this.step("clock", () => this.seconds + seconds);
    try {
      return work();
    } finally {
      this.limit = outer;
    }
  }

  /** Runs `work` under a share of the time that is left, so that what follows it gets the rest. */
  withinShare<T>(share: number, work: () => T): T {
    return this.within(this.limit === INFINITY ? undefined : share * (this.limit - this.seconds), work);
  }
}

/** What `work` gives, or nothing if the time limit ends it. */
export function unlessTimedOut<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof TimedOut) return undefined;
    throw error;
  }
}
