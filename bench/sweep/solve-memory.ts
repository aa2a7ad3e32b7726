// The solve function's peak memory over the first seconds of the Zurich hub's whole year, under Lambda's Node flags.
// npm run bench:sweep-memory -- [seconds]
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { readInput } from "../../shared/local/read-file.ts";
import { FolderStore } from "../../shared/store/folder.ts";
import { lambdaCapacity } from "../../shared/sweep/plan/packing.ts";
import { plan } from "../../shared/sweep/plan/plan.ts";
import { prepare, submit } from "../../shared/sweep/scenarios/request.ts";
import { Sandbox } from "./lambda.ts";

const seconds = Number(process.argv[2] ?? 60);
const prepared = await prepare({ file: "scenarios/zurich/base.yaml", sets: ["time.typicalDays=null"] }, readInput);

for (const [name, ...variants] of [["as it is"], ["with Lambda's flags left as they are", "large-threads"]]) {
  const store = new FolderStore(mkdtempSync(join(tmpdir(), "hubsweep-bench-")));
  const runId = await submit(store, prepared);
  await plan(store, { runId, wave: 0 }, { capacity: lambdaCapacity(1) });
  const sandbox = new Sandbox("solve", store.root, ...variants);
  await sandbox.ready;
  await sandbox.call({ runId, wave: 0, batch: 0 }, seconds);
  sandbox.child.kill();
  rmSync(store.root, { recursive: true });
  const { peakMiB, cpuSeconds } = sandbox.figures;
  console.log(`The solve function ${name}: peak ${peakMiB.toFixed(0)} MiB, in ${cpuSeconds.toFixed(0)} CPU s`);
}
