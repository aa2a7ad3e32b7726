import { isDecided } from "../solve/outcome.ts";
import { solveScenario } from "../solve/solve.ts";
import type { Store } from "../store/store.ts";
import { batchSchema, getDocument, getResult, keys, putDocument } from "./documents.ts";
import type { BatchRef } from "./plan.ts";
import { openRun } from "./request.ts";

/** Solves whatever the store lacks of one batch, and gives the number of its jobs. */
export async function solveBatch(store: Store, { runId, round, batch }: BatchRef): Promise<number> {
  const { study } = await openRun(store, runId);
  const { jobs } = await getDocument(store, keys.batch(runId, round, batch), batchSchema);
  for (const { key, combination, objective, tieBreak, teachers = [] } of jobs) {
    const stored = await getResult(store, key);
    if (stored && isDecided(stored.outcome)) continue;
    const { system } = await study.resolve(combination);
    const lessons = await Promise.all(teachers.map(async (teacher) => (await getResult(store, teacher))?.lesson));
    const solved = await solveScenario({ system: { ...system, objective }, tieBreak, lessons });
    if ("outcome" in solved) await putDocument(store, keys.result(key), { key, runId, ...solved });
  }
  return jobs.length;
}
