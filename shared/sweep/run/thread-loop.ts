import { parentPort } from "node:worker_threads";
import type { Checkpoint } from "../../solve/checkpoint.ts";
import type { Solved } from "../../solve/solve.ts";
import type { Task } from "../../solve/strategy.ts";
import type { Solver } from "./job.ts";

export interface Question {
  readonly task: Task;
  readonly deadline: number | undefined;
  readonly checkpoint: Checkpoint | undefined;
}

export type Report =
  | { readonly answer: Solved | { checkpoint: Checkpoint } }
  /** A checkpoint less its first `kept` steps, which the other side has. Whole ones would take quadratic time. */
  | { readonly news: Checkpoint; readonly kept: number };

/** The inside of a `SolverThread`. */
export function answerQuestions(solver: Solver): void {
  const report = (message: Report): void => parentPort!.postMessage(message);
  parentPort!.on("message", async ({ task, deadline, checkpoint }: Question) => {
    let sent = checkpoint?.steps ?? [];
    const onCheckpoint = (next: Checkpoint): void => {
      let kept = 0;
      while (kept < sent.length && sent[kept] === next.steps[kept]) kept++;
      report({ kept, news: { ...next, steps: next.steps.slice(kept) } });
      sent = next.steps;
    };
    report({ answer: await solver(task, { deadline, checkpoint, onCheckpoint }) });
  });
}
