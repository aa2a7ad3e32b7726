// The aggregate function and hubsweep fetch on 100,000 and 1,000,000 made-up results of the Zurich hub's size.
// npm run bench:sweep-summary -- [the smaller count]. The larger needs about 15 GB of disk.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createReadStream, mkdtempSync, rmSync, statSync } from "node:fs";
import { loadavg, tmpdir } from "node:os";
import { join } from "node:path";
import type { Readable } from "node:stream";
import { text } from "node:stream/consumers";
import { ResultsFolder } from "../../shared/local/folder.ts";
import { readInput } from "../../shared/local/read-file.ts";
import type { Outcome } from "../../shared/solve/outcome.ts";
import { MemoryStore } from "../../shared/store/memory.ts";
import { loadStudy } from "../../shared/study/study.ts";
import { getResult } from "../../shared/sweep/results.ts";
import { solveBatch } from "../../shared/sweep/run/batch.ts";
import { runRounds } from "../../shared/sweep/run/rounds.ts";
import { prepare, submit } from "../../shared/sweep/scenarios/request.ts";
import { Sandbox, type State } from "./lambda.ts";
import { makeUp } from "./made-up.ts";
import { TELL_USAGE } from "./tell-usage.ts";

const [POINTS, PRICES] = [10, 100];
const file = "scenarios/zurich/base.yaml";
const sets = ["solver.onOff=relaxed", "time.typicalDays.count=4", `sweep.pareto={against: co2, points: ${POINTS}}`];
const prepared = await prepare({ file, sets }, readInput);

interface Figures {
  readonly seconds: number;
  readonly cpuSeconds: number;
  readonly peakMiB: number;
}

async function solveOneFront(): Promise<Outcome[]> {
  const store = new MemoryStore();
  const { scenarios } = await runRounds(store, await submit(store, prepared), async (batches) => {
    for (const batch of batches) await solveBatch(store, batch);
  });
  return Promise.all(scenarios.map(async ({ key }) => (await getResult(store, key))!.outcome));
}

async function measureAggregate(root: string, runId: string): Promise<Figures> {
  const sandbox = new Sandbox("aggregate", root, "made-up");
  await sandbox.ready;
  const startedAt = performance.now();
  let state: State = { runId, wave: 0, part: 0 } as State;
  const calls: string[] = [];
  do {
    const calledAt = performance.now();
    state = await sandbox.call(state);
    calls.push(((performance.now() - calledAt) / 1000).toFixed(0));
  } while (!state.done);
  sandbox.child.kill();
  console.log(`  aggregate's calls took ${calls.join(", ")} s`);
  return { ...sandbox.figures, seconds: (performance.now() - startedAt) / 1000 };
}

async function measureFetch(folder: string, out: string): Promise<Figures> {
  const startedAt = performance.now();
  const args = ["--import", TELL_USAGE, "dist/hubsweep.js", "fetch", folder, "--out", out];
  const child = spawn(process.execPath, args, { stdio: ["ignore", "ignore", "ignore", "pipe"] });
  const [[status], told] = await Promise.all([once(child, "close"), text(child.stdio[3] as Readable)]);
  if (status !== 0) throw new Error(`fetch ended with status ${status}`);
  return { ...JSON.parse(told), seconds: (performance.now() - startedAt) / 1000 };
}

async function countLines(path: string): Promise<number> {
  let lines = 0;
  for await (const chunk of createReadStream(path)) {
    for (let at = chunk.indexOf(10); at >= 0; at = chunk.indexOf(10, at + 1)) lines++;
  }
  return lines;
}

async function measure(count: number, front: readonly Outcome[]): Promise<Record<"aggregate" | "fetch", Figures>> {
  const folder = new ResultsFolder(mkdtempSync(join(tmpdir(), "hubsweep-bench-")));
  try {
    const axis = (from: number, to: number, points: number): string => JSON.stringify({ from, to, points });
    const grid = `{ptgCost: ${axis(0.2, 1, count / POINTS / PRICES)}, batteryCost: ${axis(0.2, 1, PRICES)}}`;
    // Nothing is solved, so steps of a day serve, and each combination is then resolved in a fifth of the time.
    const source = { file, sets: [...sets, "time={stepHours: 24, typicalDays: null}", `sweep.grid=${grid}`] };
    const study = await loadStudy(source, readInput);
    const runId = await submit(folder.store, { ...prepared, source, study });
    await folder.putPointer({ runId });
    await makeUp(folder.store.root, study, front);

    console.log(`${count} made-up results, at load ${loadavg()[0]!.toFixed(1)}:`);
    const aggregate = await measureAggregate(folder.store.root, runId);
    await folder.removeScratch(runId);
    const out = join(folder.path, "fetched");
    const figures = { aggregate, fetch: await measureFetch(folder.path, out) };
    for (const [name, { seconds, cpuSeconds, peakMiB }] of Object.entries(figures)) {
      console.log(`  ${name}: ${seconds.toFixed(0)} s, ${cpuSeconds.toFixed(0)} CPU s, peak ${peakMiB.toFixed(0)} MiB`);
    }
    const megabytes = (name: string): string => `${name} ${(statSync(join(out, name)).size / 1e6).toFixed(1)} MB`;
    console.log(`  ${["summary.json", "results.csv", "report.html"].map(megabytes).join(", ")}`);
    if ((await countLines(join(out, "results.csv"))) !== count + 1) throw new Error("results.csv is not whole");
    return figures;
  } finally {
    rmSync(folder.path, { recursive: true });
  }
}

const count = Number(process.argv[2] ?? 100_000);
const front = await solveOneFront();
const [small, large] = [await measure(count, front), await measure(10 * count, front)];
for (const step of ["aggregate", "fetch"] as const) {
  const ratio = (figure: keyof Figures): string => (large[step][figure] / small[step][figure]).toFixed(1);
  console.log(
    `Ten times the results take ${step} ${ratio("seconds")} times as long, and ${ratio("cpuSeconds")} times the CPU.`,
  );
}
