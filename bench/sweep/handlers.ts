// The Lambda handlers on 10,000 and 100,000 tiny scenarios, called as the state machine calls them, over a folder.
// npm run bench:sweep-handlers -- [the smaller count]

import { mkdtempSync, rmSync } from "node:fs";
import { loadavg, tmpdir } from "node:os";
import { join } from "node:path";
import { FolderStore } from "../../shared/store/folder.ts";
import { findSummary } from "../../shared/sweep/records/history.ts";
import { prepare, submit } from "../../shared/sweep/scenarios/request.ts";
import { Sandbox, type State } from "./lambda.ts";
import { checkAnswers, gridOf, SMALL_STUDY } from "./small-study.ts";

async function measure(count: number): Promise<{ seconds: number; cpuSeconds: number }> {
  const store = new FolderStore(mkdtempSync(join(tmpdir(), "hubsweep-bench-")));
  const sandboxes = ["start", "plan", "aggregate", "solve", "solve"].map((step) => new Sandbox(step, store.root));
  const [start, plan, aggregate, ...solvers] = sandboxes as [Sandbox, Sandbox, Sandbox, ...Sandbox[]];
  try {
    const source = { file: "study.json", sets: [gridOf(count)] };
    const runId = await submit(store, await prepare(source, async () => Buffer.from(SMALL_STUDY)));
    await Promise.all(sandboxes.map(({ ready }) => ready));

    const startedAt = performance.now();
    let [batches, largestMapOutput] = [0, 0];
    let state = await plan.call(await start.call({ executionArn: "bench", input: { formatVersion: 1, runId } }));
    for (; !state.done; state = await plan.call(state)) {
      const items: State[] = JSON.parse(new TextDecoder().decode(await store.get(state.itemsKey!)));
      const queue = items.values();
      const work = async (solver: Sandbox): Promise<void> => {
        for (let item of queue) while (item.next !== "done") item = await solver.call(item);
      };
      await Promise.all(solvers.map(work));
      batches += items.length;
      largestMapOutput = Math.max(largestMapOutput, JSON.stringify(items.map(() => 1)).length);
    }
    do state = await aggregate.call(state);
    while (!state.done);
    const seconds = (performance.now() - startedAt) / 1000;

    checkAnswers((await findSummary(store, runId))!, count);
    const payload = Math.max(largestMapOutput, ...sandboxes.map(({ largestPayload }) => largestPayload));
    const peaks = sandboxes.map(({ step, figures }) => `${step} ${Math.round(figures.peakMiB)}`);
    console.log(
      `${count} scenarios in ${batches} batches: ${seconds.toFixed(1)} s at load ${loadavg()[0]!.toFixed(1)}`,
    );
    console.log(`  largest payload ${payload} bytes; peak MiB: ${peaks.join(", ")}`);
    return { seconds, cpuSeconds: sandboxes.reduce((sum, { figures }) => sum + figures.cpuSeconds, 0) };
  } finally {
    for (const { child } of sandboxes) child.kill();
    rmSync(store.root, { recursive: true });
  }
}

const count = Number(process.argv[2] ?? 10_000);
const [small, large] = [await measure(count), await measure(10 * count)];
const ratio = (figure: keyof typeof small): string => (large[figure] / small[figure]).toFixed(1);
console.log(
  `Ten times the scenarios take ${ratio("seconds")} times as long, and ${ratio("cpuSeconds")} times the CPU.`,
);
