import { execFileSync } from "node:child_process";
import { uniformFloat64 } from "pure-rand/distribution/uniformFloat64";
import { xoroshiro128plus } from "pure-rand/generator/xoroshiro128plus";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { solveScenario } from "../../shared/solve/solve.ts";
import { S3Store } from "../../shared/store/s3.ts";
import { findSummary, markCancelled } from "../../shared/sweep/records/history.ts";
import { getStanding, putWave } from "../../shared/sweep/records/ledger.ts";
import { awaitCalls, batchesAtWork } from "../../shared/sweep/run/cancel.ts";
import { lambdaFlags, lambdaNode } from "../support/lambda-node.ts";
import { runStudy, scratchFolder } from "../support/run.ts";
import { until } from "../support/spawn.ts";
import { answersOf, gasPrices, heating, roof } from "../support/sweeps.ts";
import { contextWith, over, submitted } from "./handlers.ts";
import { Machine } from "./machine.ts";

const threadOf = (solve) => ({ start() {}, solve });

/** The machine over the real handlers. `through` is how they reach the store. */
function machineOver(store, through = store, change = (_step, _event, call) => call()) {
  const solve = over.solveOver(through, threadOf(solveScenario));
  const handlers = {
    Start: over.startOver(through),
    Plan: over.planOver(through),
    Solve: solve,
    LargeSolve: solve,
    Aggregate: over.aggregateOver(through),
  };
  const steps = [];
  const invoke = (step, event) => {
    steps.push(step);
    return change(step, event, () => handlers[step](event, contextWith(900_000)));
  };
  return Object.assign(new Machine(scratchFolder(), store, invoke), { steps });
}

/** Requests that `refuses` picks go to an S3 that answers with this error, past the SDK's own retries. */
function refusing(store, refuses, name = "SlowDown", httpStatusCode = 503) {
  const send = () => Promise.reject(Object.assign(new Error("refused"), { name, $metadata: { httpStatusCode } }));
  const s3 = new S3Store("bucket", { send });
  const pass = (method) => [method, (key, body) => (refuses(method, key) ? s3.get(key) : store[method](key, body))];
  return Object.fromEntries(["get", "stream", "put", "create", "delete", "list"].map(pass));
}

it("the state machine solves baselines beside fronts, and writes the workbook", async () => {
  const study = roof({ grid: { price: [0.1, 0.2], pvCost: [1000, 5000] }, pareto: { against: "co2", points: 3 } });
  const { store, runId } = await submitted(study);
  await machineOver(store).run(runId, { formatVersion: 1, runId });
  const summary = await findSummary(store, runId);
  expect(summary.scenarios[0].economics.yearlySaving).toBeCloseTo(4380, 6);
  expect(answersOf(summary)).toEqual(answersOf(await runStudy(study)));
  expect(await store.list(`runs/${runId}/`)).toContain("results.xlsx");
});

describe("a store that fails", () => {
  const study = heating({ grid: { demand: [10, 20, 900] }, pareto: { against: "co2", points: 3 } });

  it.each([0, 15, 40, 80])("a third of its requests, from request %d on, changes no result", async (from) => {
    const { store, runId } = await submitted(study);
    const random = xoroshiro128plus(from + 1);
    let [requests, refused] = [0, 0];
    const refuses = () => ++requests > from && requests < from + 300 && uniformFloat64(random) < 1 / 3 && ++refused;
    const machine = machineOver(store, refusing(store, refuses));
    await machine.run(runId, { formatVersion: 1, runId });

    expect(refused).toBeGreaterThan(60);
    expect(machine.executions[0].last).toBe("Succeeded");
    expect(machine.steps).not.toContain("LargeSolve");
    expect(answersOf(await findSummary(store, runId))).toEqual(answersOf(await runStudy(study)));
    expect(new TextDecoder().decode(await store.get(`runs/${runId}/report.html`))).toContain("How far to trust it");
  });

  it("to give the study is not taken for a fault in the study", async () => {
    const { store, runId } = await submitted(study);
    const through = refusing(store, (_, key) => key.startsWith("inputs/"));
    await expect(over.planOver(through)({ runId, wave: 0 }, contextWith(900_000))).rejects.toMatchObject({
      name: "StoreUnavailable",
    });
  });

  it.each([
    ["SlowDown", 503, 3 * 121],
    ["AccessDenied", 403, 3 * 3],
  ])("for good, with %s, leaves a scenario unsolved and blames no solve", async (name, status, calls) => {
    const { store, runId } = await submitted(heating({}));
    let refused = 0;
    const machine = machineOver(
      store,
      refusing(store, (method, key) => method === "create" && key.startsWith("results/") && ++refused, name, status),
    );
    await machine.run(runId, { formatVersion: 1, runId });
    expect([refused, machine.steps.includes("LargeSolve")]).toEqual([calls, false]);
    expect((await findSummary(store, runId)).scenarios).toMatchObject([
      { status: "unsolved", message: `requests to the bucket kept failing (${name}: refused); resume the run.` },
    ]);
  });

  it("is waited for by the larger function too", async () => {
    const { store, runId } = await submitted(heating({}));
    let refusals = 0;
    const through = refusing(store, (method, key) => method === "create" && /^results/.test(key) && ++refusals <= 10);
    const crashing = over.solveOver(store, {
      start() {},
      solve: () => Promise.reject(Object.assign(new Error("no memory"), { name: "SolverOutOfMemory" })),
    });
    const machine = machineOver(store, through, (step, event, call) =>
      step === "Solve" ? crashing(event, contextWith(900_000)) : call(),
    );
    await machine.run(runId, { formatVersion: 1, runId });
    expect(machine.steps.filter((step) => step === "LargeSolve")).toHaveLength(11);
    expect((await findSummary(store, runId)).scenarios[0].cost).toBeCloseTo(3, 9);
  });
});

describe("a cancel", () => {
  it("ends the solve under way, keeps its checkpoint, and lets no other call begin", async () => {
    const { store, runId } = await submitted(gasPrices(2));
    const batch = { runId, wave: 0, batch: 0 };
    await over.planOver(store)({ runId, wave: 0 }, contextWith(900_000));
    const checkpoint = { formatVersion: 1, seconds: 5, steps: [] };
    const endless = vi.fn(
      (_, { signal }) => new Promise((resolve) => signal.addEventListener("abort", () => resolve({ checkpoint }))),
    );
    const solve = () => over.solveOver(store, threadOf(endless))(batch, contextWith(900_000));
    const call = solve();
    await until(() => endless.mock.calls.length > 0);
    expect(await batchesAtWork(store, runId)).toEqual([batch]);

    await markCancelled(store, runId);
    expect(await awaitCalls(store, runId)).toBe(0);
    expect([(await call).next, (await solve()).next, endless.mock.calls.length]).toEqual(["done", "done", 1]);
    expect(await store.list("checkpoints/")).toHaveLength(1);
    expect(await store.list(`failures/${runId}/`)).toEqual([]);
  });

  it("ends an execution that it could not stop, with no summary", async () => {
    const { store, runId } = await submitted(gasPrices(2));
    await markCancelled(store, runId);
    const machine = machineOver(store);
    await machine.run(runId, { formatVersion: 1, runId });
    expect([machine.steps, machine.executions[0].last]).toEqual([["Start", "Plan"], "Cancelled"]);
  });
});

describe("a long run", () => {
  /** A run of one scenario that takes many rounds, as a long search does. */
  async function inRounds(rounds, afterPlan = () => {}) {
    const { store, runId } = await submitted(heating({}));
    const machine = machineOver(store, store, async (step, event, call) => {
      const output = await call();
      if (step === "Plan" && event.wave === 0)
        await putWave(store, runId, { ...(await getStanding(store, runId)).wave, rounds });
      if (step === "Plan") afterPlan();
      return output;
    });
    await machine.run(runId, { formatVersion: 1, runId });
    expect((await findSummary(store, runId)).counts).toMatchObject({ total: 1, solved: 1 });
    return { machine, runId };
  }

  it("goes on in a new execution before its history is full", async () => {
    const { machine, runId } = await inRounds(505);
    expect(machine.executions).toMatchObject([
      { name: runId, last: "Hand over" },
      { name: `${runId}-wave-500`, last: "Succeeded" },
    ]);
    // A wave with batches has six events more than these, most of which had none.
    expect(machine.executions[0].events + 6 * 500).toBeLessThan(25_000 / 3);
    expect(machine.steps.filter((step) => step === "Start")).toHaveLength(1);
    const [{ RoleArn }] = machine.resources.ofType("StepFunctions::StateMachine");
    expect(machine.resources.allows(RoleArn, "states:StartExecution", machine.arn)).toBe(true);
  });

  it("does so before a year is out, and its scratch outlasts any one execution", async () => {
    vi.useFakeTimers({ toFake: ["Date"] });
    onTestFinished(() => vi.useRealTimers());
    const { machine } = await inRounds(4, () => vi.setSystemTime(Date.now() + 20 * 86_400_000));
    expect(machine.executions.map(({ input }) => input.wave)).toEqual([undefined, 2, 4]);
    const { Rules } = machine.resources.ofType("S3::Bucket")[0].LifecycleConfiguration;
    expect(Rules.find(({ Prefix }) => Prefix === "scratch/").ExpirationInDays).toBeGreaterThan(366);
  });
});

it("the solver's thread gets little room for new objects, whatever Lambda's flags say", () => {
  const inThread = "console.log(require('node:v8').getHeapStatistics().heap_size_limit / 2 ** 20)";
  const script = `import("./dist/functions/solve/index.mjs").then(() =>
    new (require("node:worker_threads").Worker)(${JSON.stringify(inThread)}, { eval: true }))`;
  const limitMiB = Number(execFileSync(lambdaNode, [...lambdaFlags(1769), "--eval", script]));
  // 1,593 MiB for old objects, and three spaces for new ones.
  expect(limitMiB).toBe(1593 + 3 * 8);
});
