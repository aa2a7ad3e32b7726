import { type Exact, type ExactOptions, solveExactly } from "../../milp/exact.ts";
import { INFINITY, objectiveValue, type Program } from "../../milp/program.ts";
import type { Solution } from "../../milp/settle.ts";
import type { Journal } from "../journal.ts";

/** HiGHS's tree cannot be saved, so a search ends after this many invocations in a row that bring no better design. */
const STALL_INVOCATIONS = 3;

interface Progress {
  readonly best: Solution | undefined;
  readonly bound: number;
  readonly idleInvocations: number;
}

/** One exact search as a step of the journal, which keeps its best design and bound across invocations. */
export function search(journal: Journal, program: Program, options: ExactOptions, from?: Float64Array): Exact {
  return journal.step<Exact, Progress>("search", ({ deadline, isLast, earlier, saved, giveUp }) => {
    const known = saved?.best ?? (from && { values: from, value: objectiveValue(program, from) });
    const tuning = { ...options.tuning, ...(earlier > 0 && { random_seed: earlier }) };
    const found = solveExactly(program, { ...options, tuning, deadline, known });
    const bound = Math.max(found.bound, saved?.bound ?? -INFINITY);
    const idleInvocations = saved && found.best?.value === saved.best?.value ? saved.idleInvocations + 1 : 0;
    if (!found.late || isLast || (found.best && idleInvocations >= STALL_INVOCATIONS)) return { ...found, bound };
    return giveUp({ best: found.best, bound, idleInvocations });
  });
}
