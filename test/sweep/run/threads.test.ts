import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { buildSync } from "esbuild";
import { afterAll, describe, expect, it, onTestFinished } from "vitest";
import { runOnPool } from "../../../shared/local/pool.ts";
import { MemoryStore } from "../../../shared/store/memory.ts";
import { SolverThread } from "../../../shared/sweep/run/solver-thread.ts";
import { submit } from "../../../shared/sweep/scenarios/request.ts";
import { prepareText, runStudy } from "../../support/run.ts";
import { gasPrices, heating } from "../../support/sweeps.ts";

// Inside the project, so that the bundle finds the solver.
mkdirSync(".cache", { recursive: true });
const folder = mkdtempSync(".cache/thread-");
const outfile = `${folder}/thread.mjs`;
buildSync({
  entryPoints: ["test/support/faulty-thread.ts"],
  outfile,
  bundle: true,
  format: "esm",
  packages: "external",
});
const entry = pathToFileURL(outfile);
afterAll(() => rmSync(folder, { recursive: true }));

async function taskOf(demand, solver = {}) {
  const { study } = await prepareText(heating({ grid: { demand: [demand] } }, { solver }));
  return { system: (await study.resolve(0)).system };
}

/** Started and answering, so that no test's clock counts its start. */
async function warmThread(options) {
  const thread = new SolverThread(entry, options);
  onTestFinished(() => thread.stop());
  expect((await thread.solve(await taskOf(100), {})).outcome.cost).toBeCloseTo(3, 9);
  return thread;
}

describe("a solver's thread", () => {
  it("is ended at the deadline, and a new one goes on from its last checkpoint", async () => {
    const [thread, task] = [await warmThread(), await taskOf(15)];
    const { checkpoint } = await thread.solve(task, { endAt: Date.now() + 1500 });
    expect(checkpoint.steps).toEqual([{ label: "first", value: "kept" }]);
    expect(checkpoint.unfinished).toMatchObject({ label: "second", attempts: 1 });
    expect(checkpoint.seconds).toBeGreaterThan(0.5);

    const { outcome } = await thread.solve(task, { checkpoint });
    expect(outcome.message).toBe('["kept","finished"]');
    expect(outcome.seconds).toBeGreaterThanOrEqual(checkpoint.seconds);
  });

  it("is ended a margin past the time limit, and then answers with what it had", async () => {
    const { outcome } = await (await warmThread({ marginSeconds: 2 })).solve(await taskOf(15, { timeLimit: 0.2 }), {});
    expect(outcome.message).toBe('["kept",null]');
    expect(outcome.seconds).toBeGreaterThan(2);
  });

  it("leaves each part of a solve its own allowance", async () => {
    const thread = await warmThread({ marginSeconds: 1 });
    const first = thread.start();
    expect((await thread.solve(await taskOf(17, { timeLimit: 1.5 }), {})).outcome.message).toBe("undisturbed");
    expect(thread.start()).toBe(first);
  });

  it("gives up on a solver that overruns every time", async () => {
    const { outcome } = await (await warmThread({ marginSeconds: 0.1 })).solve(
      await taskOf(16, { timeLimit: 0.1 }),
      {},
    );
    expect(outcome).toMatchObject({ status: "unsolved", message: expect.stringContaining("past solver.timeLimit") });
  });

  it("tells running out of memory from a crash, and lives on after both", async () => {
    const thread = await warmThread({ resourceLimits: { maxOldGenerationSizeMb: 64 } });
    await expect(thread.solve(await taskOf(14), {})).rejects.toMatchObject({ name: "SolverOutOfMemory" });
    await expect(thread.solve(await taskOf(13), {})).rejects.toMatchObject({ name: "SolverCrashed" });
    expect((await thread.solve(await taskOf(50), {})).outcome.cost).toBeCloseTo(1.5, 9);
  });
});

describe("the pool", () => {
  const run = async (store, study, options) =>
    runOnPool(store, await submit(store, await prepareText(study)), { entry, workers: 1, ...options });

  it("fails the scenario that kills its worker, and none of its batch", async () => {
    const demand = Array.from({ length: 40 }, (_, index) => (index === 7 ? 13 : 100 + index));
    let progress;
    const { scenarios } = await run(new MemoryStore(), heating({ grid: { demand } }), {
      onProgress: (now) => (progress = now),
    });
    expect(scenarios.map(({ cost }) => cost)).toEqual(
      demand.map((kw) => (kw === 13 ? undefined : expect.closeTo(0.03 * kw, 9))),
    );
    expect(scenarios[7]).toMatchObject({ status: "failed", message: expect.stringContaining("exited with status 3") });
    expect(progress).toEqual({ settled: 40, reused: 0, further: 0 });
  });

  it("stops on a full disk without blaming a scenario, and the next run solves the rest", async () => {
    const store = new MemoryStore();
    let room = 10;
    store.create = (key, body) =>
      room-- > 0
        ? MemoryStore.prototype.create.call(store, key, body)
        : Promise.reject(Object.assign(new Error("no space left on device"), { code: "ENOSPC" }));
    await expect(run(store, gasPrices(30), { workers: 2 })).rejects.toMatchObject({ code: "ENOSPC" });
    expect([...store.objects.keys()].filter((key) => key.startsWith("failures/"))).toEqual([]);

    room = Number.POSITIVE_INFINITY;
    expect((await runStudy(gasPrices(30), { store })).counts).toMatchObject({ reused: 10, solved: 20, failed: 0 });
  });

  it("keeps a checkpoint when it is interrupted, in which the step under way does not count as tried", async () => {
    const store = new MemoryStore();
    const stopper = new AbortController();
    // The thread is warm from the first scenario when the second begins.
    const onProgress = ({ settled }) => settled === 1 && setTimeout(() => stopper.abort(new Error("Ctrl-C")), 1500);
    const study = heating({ grid: { demand: [100, 15] } });
    await expect(run(store, study, { signal: stopper.signal, onProgress })).rejects.toThrow("Ctrl-C");
    const [name] = await store.list("checkpoints/");
    const checkpoint = JSON.parse(new TextDecoder().decode(await store.get(`checkpoints/${name}`)).split("\n")[0]);
    expect(checkpoint.steps).toEqual([{ label: "first", value: "kept" }]);
    expect(checkpoint.unfinished).toBeUndefined();
  });
});
