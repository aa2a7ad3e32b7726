import type { Store } from "../../store/store.ts";
import { aggregate } from "../analysis/aggregate.ts";
import { laptopCapacity } from "../plan/packing.ts";
import { type Plan, type PlanOptions, plan } from "../plan/plan.ts";
import type { BatchRef } from "../records/ledger.ts";
import type { Summary } from "../records/summary.ts";

/** What the state machine does, in one process: plan and solve wave after wave, then aggregate. */
export async function runRounds(
  store: Store,
  runId: string,
  solveBatches: (batches: BatchRef[], plan: Plan) => Promise<unknown>,
  options: PlanOptions = { capacity: laptopCapacity(1) },
): Promise<Summary> {
  for (let wave = 0; ; wave++) {
    const planned = await plan(store, { runId, wave }, options);
    if (planned.done) return aggregate(store, runId);
    await solveBatches(
      Array.from({ length: planned.batches }, (_, batch) => ({ runId, wave, batch })),
      planned,
    );
  }
}
