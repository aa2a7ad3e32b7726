import type { Store } from "../store/store.ts";
import { aggregate } from "./aggregate.ts";
import { type BatchRef, type Plan, plan } from "./plan.ts";
import type { Summary } from "./summary.ts";

/** What the state machine does, in one process: plan and solve round after round, then aggregate. */
export async function runRounds(
  store: Store,
  runId: string,
  solveBatches: (batches: BatchRef[], plan: Plan) => Promise<unknown>,
): Promise<Summary> {
  for (let round = 0; ; round++) {
    const planned = await plan(store, { runId, round });
    if (planned.done) return aggregate(store, runId);
    await solveBatches(
      Array.from({ length: planned.batches }, (_, batch) => ({ runId, round, batch })),
      planned,
    );
  }
}
