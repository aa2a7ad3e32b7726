// One Lambda handler in a process of its own, over a folder, so that its memory can be measured alone.
import type { Context } from "aws-lambda";
import type { Handler } from "../functions/runtime.ts";
import { FolderStore } from "../shared/store/folder.ts";
import { SolverThread } from "../shared/sweep/run/solver-thread.ts";

const [step, root] = process.argv.slice(2);
const store = new FolderStore(root!);
const handlers: Record<string, () => Promise<Handler<unknown>>> = {
  start: async () => (await import("../functions/start.ts")).startOver(store),
  plan: async () => (await import("../functions/plan.ts")).planOver(store),
  aggregate: async () => (await import("../functions/aggregate.ts")).aggregateOver(store),
  solve: async () =>
    (await import("../functions/solve.ts")).solveOver(
      store,
      new SolverThread(new URL("../dist/thread.js", import.meta.url)),
    ),
};
const handler = await handlers[step!]!();

process.on("message", async (event) => {
  const endsAt = Date.now() + 900_000;
  const context = { memoryLimitInMB: "1769", getRemainingTimeInMillis: () => endsAt - Date.now() } as Context;
  const output = await handler(event, context);
  const { maxRSS, userCPUTime, systemCPUTime } = process.resourceUsage();
  process.send!({ output, peakMiB: maxRSS / 1024, cpuSeconds: (userCPUTime + systemCPUTime) / 1e6 });
});
process.send!("ready");
