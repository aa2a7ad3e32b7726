import { z } from "zod";
import { promote } from "../shared/cloud/delivery.ts";
import { type Notice, runNotice } from "../shared/report/notice.ts";
import { OUTPUTS } from "../shared/report/outputs.ts";
import { aggregate, isSuccess, storedPart, storeParts } from "../shared/sweep/analysis/aggregate.ts";
import { keys } from "../shared/sweep/records/documents.ts";
import { findSummary } from "../shared/sweep/records/history.ts";
import { putUsage } from "../shared/sweep/records/ledger.ts";
import { getRequest } from "../shared/sweep/scenarios/request.ts";
import { handlerOf } from "./runtime.ts";
import { inOwnThread } from "./threads.ts";

const eventSchema = z.object({ runId: z.string(), wave: z.number(), part: z.number() });

type Aggregated =
  | (z.infer<typeof eventSchema> & { readonly done: false })
  | { readonly done: true; readonly runId: string; readonly isGood: boolean; readonly notice?: Notice };

export const aggregateOver = handlerOf(eventSchema, async (event, { store, log, timeAt }): Promise<Aggregated> => {
  const { runId, wave } = event;
  const part = await storeParts(store, runId, event.part, timeAt(0.5));
  const goOn = async (): Promise<Aggregated> => {
    await putUsage(store, { runId, wave }, store.usage);
    return { runId, wave, part, done: false };
  };
  // Joining the parts of a large sweep needs a call of its own.
  if (part > event.part && Date.now() > timeAt(0.02)) return goOn();

  const summary = await aggregate(store, runId, { getPart: (index) => storedPart(store, runId, index) });
  const written = await store.list(keys.ofRun(runId, ""));
  const due = Object.entries(OUTPUTS).filter(([name]) => !written.includes(name));
  for (const [index, [name, render]] of due.entries()) {
    if (index > 0 && Date.now() > timeAt(0.5)) return goOn();
    await store.put(keys.ofRun(runId, name), await render(summary, store));
  }
  const isGood = isSuccess(summary);
  log.info("finished", { isGood, counts: summary.counts, usage: summary.usage });

  const { schedule, previous } = await getRequest(store, runId);
  if (isGood && !schedule) return { runId, done: true, isGood };
  if (isGood && schedule) await promote(store, runId, schedule);
  const before = isGood && previous !== undefined ? await findSummary(store, previous) : undefined;
  return { runId, done: true, isGood, notice: runNotice(schedule?.name ?? runId, summary, before) };
});

export const handler = inOwnThread(import.meta.url, aggregateOver());
