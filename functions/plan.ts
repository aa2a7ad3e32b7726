import { z } from "zod";
import { handOverIfDue, tookOverSchema } from "../shared/cloud/hand-over.ts";
import { lambdaCapacity } from "../shared/sweep/plan/packing.ts";
import { plan } from "../shared/sweep/plan/plan.ts";
import { isCancelled } from "../shared/sweep/records/history.ts";
import { handlerOf } from "./runtime.ts";

const eventSchema = z.object({ runId: z.string(), wave: z.number(), tookOver: tookOverSchema.optional() });

export const planOver = handlerOf(eventSchema, async (event, { store, environment, log, timeAt }) => {
  const { runId, wave, tookOver = { wave, at: Date.now() } } = event;
  // A cancel can miss an execution that is only just starting.
  if (await isCancelled(store, runId)) return { runId, cancelled: true };
  const successor = await handOverIfDue(store, { runId, wave }, tookOver);
  if (successor) return { runId, successor };

  const capacity = lambdaCapacity(environment.HUBSWEEP_MAX_CONCURRENCY);
  const { done, itemsKey, batches, reused } = await plan(store, { runId, wave }, { capacity, deadline: timeAt(0.5) });
  log.info("planned", { done, batches, reused });
  // After the last wave, `wave` and `part` are where aggregation begins.
  return { runId, wave: done ? wave : wave + 1, part: 0, done, itemsKey, batches, tookOver };
});

export const handler = planOver();
