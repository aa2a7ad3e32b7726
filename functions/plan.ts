import { z } from "zod";
import { lambdaCapacity } from "../shared/sweep/plan/packing.ts";
import { plan } from "../shared/sweep/plan/plan.ts";
import { handlerOf } from "./runtime.ts";

const eventSchema = z.object({ runId: z.string(), wave: z.number() });

export const planOver = handlerOf(eventSchema, async (wave, { store, environment, log, timeAt }) => {
  const capacity = lambdaCapacity(environment.HUBSWEEP_MAX_CONCURRENCY);
  const { done, itemsKey, batches, reused } = await plan(store, wave, { capacity, deadline: timeAt(0.5) });
  log.info("planned", { done, batches, reused });
  // After the last wave, `wave` and `part` are where aggregation begins.
  return { runId: wave.runId, wave: done ? wave.wave : wave.wave + 1, part: 0, done, itemsKey, batches };
});

export const handler = planOver();
