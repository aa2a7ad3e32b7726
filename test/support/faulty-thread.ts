// A solver's thread that misbehaves for certain heat demands, and is the real one otherwise.
import { Journal, unlessTimedOut } from "../../shared/solve/journal.ts";
import { solveScenario } from "../../shared/solve/solve.ts";
import { answerQuestions } from "../../shared/sweep/run/thread-loop.ts";

const block = (seconds = Number.POSITIVE_INFINITY) => {
  for (const end = Date.now() + 1000 * seconds; Date.now() < end; );
};
const answer = (journal, message) => ({ outcome: { status: "unsolved", seconds: journal.seconds, message } });

const FAULTS = {
  13: () => process.exit(3),
  14: () => {
    for (const hoard = []; ; ) hoard.push(Array(1e5).fill(hoard.length));
  },
  /** Its second step ignores every deadline, the first time. */
  15: (journal, { timeLimit }) => {
    const steps = journal.within(timeLimit, () => [
      journal.step("first", () => "kept"),
      unlessTimedOut(() =>
        journal.step("second", ({ earlier, deadline, giveUp }) => {
          if (earlier === 0) block();
          return deadline < Date.now() ? giveUp() : "finished";
        }),
      ),
    ]);
    return answer(journal, JSON.stringify(steps));
  },
  16: (journal) => journal.step("endless", () => block()),
  /** Three allowances, each used almost whole. */
  17: (journal, { timeLimit }) => {
    for (const part of ["search", "explanation", "check"]) {
      journal.within(timeLimit, () => journal.step(part, () => block(0.9 * timeLimit)));
    }
    return answer(journal, "undisturbed");
  },
};

answerQuestions(async (task, control) => {
  const fault = FAULTS[task.system.carriers[0].demand];
  return fault ? fault(new Journal(control), task.system.solver) : solveScenario(task, control);
});
