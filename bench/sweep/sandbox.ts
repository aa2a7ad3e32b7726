// One Lambda handler in a process of its own, over a folder, so that its memory can be measured alone.
import { setFlagsFromString } from "node:v8";
import { isMainThread } from "node:worker_threads";
import type { Context } from "aws-lambda";
import type { Handler } from "../../functions/runtime.ts";
import { inOwnThread } from "../../functions/threads.ts";
import { FolderStore } from "../../shared/store/folder.ts";
import { SolverThread } from "../../shared/sweep/run/solver-thread.ts";
import { MadeUpStore } from "./made-up.ts";

// "made-up" makes up the results, and "large-threads" leaves the solver's thread with Lambda's own flags.
const [step, root, ...variants]: string[] = JSON.parse(process.env.SANDBOX!);
const store = variants.includes("made-up") ? new MadeUpStore(root!) : new FolderStore(root!);
const handlers: Record<string, () => Promise<Handler<unknown>>> = {
  start: async () => (await import("../../functions/start.ts")).startOver(store),
  plan: async () => (await import("../../functions/plan.ts")).planOver(store),
  aggregate: async () =>
    inOwnThread(import.meta.url, (await import("../../functions/aggregate.ts")).aggregateOver(store)),
  solve: async () =>
    (await import("../../functions/solve.ts")).solveOver(
      store,
      new SolverThread(new URL("../../dist/thread.js", import.meta.url)),
    ),
};
const handler = await handlers[step!]!();
if (variants.includes("large-threads")) setFlagsFromString(process.execArgv.find((flag) => /semi-space/.test(flag))!);

if (isMainThread) {
  process.on("message", async ({ event, seconds }) => {
    const endsAt = Date.now() + 1000 * seconds;
    const context = { memoryLimitInMB: "1769", getRemainingTimeInMillis: () => endsAt - Date.now() } as Context;
    const output = await handler(event, context);
    const { maxRSS, userCPUTime, systemCPUTime } = process.resourceUsage();
    process.send!({ output, peakMiB: maxRSS / 1024, cpuSeconds: (userCPUTime + systemCPUTime) / 1e6 });
  });
  process.send!("ready");
}
