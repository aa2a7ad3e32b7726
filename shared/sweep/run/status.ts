import type { Store } from "../../store/store.ts";
import { getStanding } from "../records/ledger.ts";
import { totalPrice } from "../records/usage.ts";
import { getRequest } from "../scenarios/request.ts";

/** `interrupted`: its process is gone. `failed`: the run as a whole did, not just some of its scenarios. */
export interface RunState {
  readonly state: "running" | "finished" | "cancelled" | "interrupted" | "failed";
  readonly cause?: string;
}

/** How far a run has come, by its receipts: a batch's scenarios count once its call has ended. */
export interface Progress {
  readonly counts: {
    readonly total: number;
    /** Solves beside the scenarios' own, as far as they are planned. The counts below take them in. */
    readonly further?: number;
    readonly solved: number;
    /** Scenarios that needed no solve. */
    readonly reused: number;
    /** Failed or unsolved. */
    readonly failed: number;
    readonly left: number;
  };
  /** Absent until something has been solved. */
  readonly secondsLeft?: number;
  /** On AWS. */
  readonly spentUsd?: number;
  /** Why it ended with scenarios left. */
  readonly stopped?: string;
}

export async function getProgress(store: Store, runId: string): Promise<Progress> {
  const [request, { wave, total }] = await Promise.all([getRequest(store, runId), getStanding(store, runId)]);
  const { settled, failed, usage } = total;
  const { further, reused } = wave;
  const left = Math.max(0, request.scenarios + further - reused - settled);
  const seconds = secondsLeft((Date.now() - Date.parse(request.submittedAt)) / 1000, settled, left);
  return {
    counts: {
      total: request.scenarios,
      ...(further > 0 && { further }),
      solved: settled - failed,
      reused,
      failed,
      left,
    },
    ...(seconds !== undefined && { secondsLeft: seconds }),
    ...(usage.gbSeconds > 0 && { spentUsd: totalPrice(usage) }),
    ...(wave.stopped !== undefined && { stopped: wave.stopped }),
  };
}

/** Reused scenarios take no time, so the time left is judged by the solved ones alone. */
export function secondsLeft(secondsSpent: number, solved: number, left: number): number | undefined {
  return solved === 0 ? undefined : (secondsSpent / solved) * left;
}
