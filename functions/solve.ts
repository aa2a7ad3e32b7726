import { z } from "zod";
import { STORE_ERRORS, type Store } from "../shared/store/store.ts";
import type { BatchRef } from "../shared/sweep/records/ledger.ts";
import { solveBatch } from "../shared/sweep/run/batch.ts";
import type { Next } from "../shared/sweep/run/batch-state.ts";
import { watchingForCancel } from "../shared/sweep/run/cancel.ts";
import { recoverBatch, recoverFromStore } from "../shared/sweep/run/recover.ts";
import { SolverThread } from "../shared/sweep/run/solver-thread.ts";
import { type Call, type Handler, handlerOf } from "./runtime.ts";
import { keepNewThreadsSmall } from "./threads.ts";

const faultSchema = z.object({ Error: z.string().nullish(), Cause: z.string().nullish() });
const eventSchema = z.object({ runId: z.string(), wave: z.number(), batch: z.number(), fault: faultSchema.optional() });

/** The solver is asked to pause this long before the call's end, and is ended at half of that. */
const RESERVE = { share: 0.4, mostMs: 40_000 };

export function solveOver(store: Store | undefined, thread: SolverThread): Handler<BatchRef & { next: Next }> {
  return handlerOf(eventSchema, async ({ fault, ...batch }, call) => {
    const next = await watchingForCancel(call.store, batch.runId, async (cancel) => {
      if (cancel.aborted) return "done";
      const needs = await (fault ? recover(batch, fault, call) : solve(batch, thread, call, cancel));
      return cancel.aborted ? "done" : needs;
    });
    return { ...batch, next };
  })(store);
}

function solve(batch: BatchRef, thread: SolverThread, call: Call, signal: AbortSignal): Promise<Next> {
  const { store, environment, log, timeAt } = call;
  // The solver loads while the study is being read.
  thread.start();
  const reserveMs = Math.min(RESERVE.mostMs, timeAt(1) - timeAt(1 - RESERVE.share));
  return solveBatch(store, batch, {
    solver: thread.solve,
    signal,
    deadline: timeAt(1) - reserveMs,
    endAt: timeAt(1) - reserveMs / 2,
    maxCalls: environment.HUBSWEEP_MAX_CALLS,
    onStart: ({ id }) => log.appendKeys({ scenario: id }),
    onSettled: ({ id, key }, outcome) => {
      if (!outcome) return;
      const { status, seconds, message } = outcome;
      log[status === "failed" ? "error" : "info"]("settled", { scenario: id, key, status, seconds, cause: message });
    },
  });
}

function recover(batch: BatchRef, fault: z.infer<typeof faultSchema>, { store, log }: Call): Promise<Next> {
  log.warn("recovering");
  const message = messageIn(fault.Cause ?? "");
  if (Object.values(STORE_ERRORS).some((name) => name === fault.Error)) return recoverFromStore(store, batch, message);
  return recoverBatch(store, batch, `${fault.Error}: ${message}`, ({ id, key }, cause) =>
    log.error("settled", { scenario: id, key, status: "failed", cause }),
  );
}

/** A function's own error comes as JSON with a stack, and the service's as plain text. */
function messageIn(cause: string): string {
  try {
    return z.object({ errorMessage: z.string() }).parse(JSON.parse(cause)).errorMessage;
  } catch {
    return cause;
  }
}

keepNewThreadsSmall();

export const handler = solveOver(undefined, new SolverThread(new URL("./thread.mjs", import.meta.url)));
