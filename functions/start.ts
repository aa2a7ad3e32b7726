import { z } from "zod";
import { CLAIM_FILE, claimSchema, executionInputSchema } from "../shared/cloud/contract.ts";
import { submitDelivery } from "../shared/cloud/delivery.ts";
import { type Notice, notice } from "../shared/report/notice.ts";
import { encodeDocument, getDocument, keys } from "../shared/sweep/records/documents.ts";
import { BEFORE_FIRST_WAVE, putUsage } from "../shared/sweep/records/ledger.ts";
import { runIdAt } from "../shared/sweep/scenarios/request.ts";
import { handlerOf } from "./runtime.ts";

type Started =
  | { readonly next: "plan"; readonly runId: string; readonly wave: 0 }
  | { readonly next: "repeat"; readonly runId: string }
  | { readonly next: "refused"; readonly isGood: false; readonly notice: Notice };

const eventSchema = z.object({ executionArn: z.string(), input: executionInputSchema });

/** Claims the run for this execution, and for a scheduled one reads and stores its inputs. */
export const startOver = handlerOf(eventSchema, async ({ executionArn, input }, call): Promise<Started> => {
  const { store, environment, log } = call;
  const runId = "runId" in input ? input.runId : runIdAt(new Date(input.scheduledTime), input.schedule);
  log.appendKeys({ runId });

  const claim = keys.ofRun(runId, CLAIM_FILE);
  const isFirst = await store.create(claim, encodeDocument({ executionArn }));
  if (!isFirst && (await getDocument(store, claim, claimSchema)).executionArn !== executionArn) {
    log.info("a repeated delivery starts nothing");
    return { next: "repeat", runId };
  }
  if ("schedule" in input) {
    const lambdas = {
      maxConcurrency: environment.HUBSWEEP_MAX_CONCURRENCY,
      memoryMiB: environment.HUBSWEEP_MEMORY_MIB,
    };
    const refusal = await submitDelivery(store, runId, input, lambdas);
    if (refusal !== undefined) {
      log.error("the study is refused", { refusal });
      const opening = `Run ${runId} did not start. The last good results stay the latest.`;
      return { next: "refused", isGood: false, notice: notice(input.schedule, "failed", [opening, refusal]) };
    }
  }
  await putUsage(store, { runId, wave: BEFORE_FIRST_WAVE }, store.usage);
  log.info("started");
  return { next: "plan", runId, wave: 0 };
});

export const handler = startOver();
