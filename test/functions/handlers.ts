import { vi } from "vitest";
import { MemoryStore } from "../../shared/store/memory.ts";
import { submit } from "../../shared/sweep/scenarios/request.ts";
import { prepareText } from "../support/run.ts";

export const contextWith = (remainingMs) => ({ memoryLimitInMB: "1024", getRemainingTimeInMillis: () => remainingMs });

const limits = { HUBSWEEP_MAX_CONCURRENCY: "8", HUBSWEEP_MEMORY_MIB: "1769", HUBSWEEP_MAX_CALLS: "3" };
const environment = { HUBSWEEP_BUCKET: "unused", POWERTOOLS_LOG_LEVEL: "SILENT", ...limits };
for (const [name, value] of Object.entries(environment)) vi.stubEnv(name, value);
const steps = ["start", "plan", "solve", "aggregate"].map((name) => import(`../../functions/${name}.ts`));

/** Each step's handler, over a store that is given. */
export const over = Object.assign({}, ...(await Promise.all(steps)));

export async function submitted(study) {
  const store = new MemoryStore();
  return { store, runId: await submit(store, await prepareText(study)) };
}
