import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { solveScenario } from "../../../shared/solve/solve.ts";
import { MemoryStore } from "../../../shared/store/memory.ts";
import { aggregate } from "../../../shared/sweep/analysis/aggregate.ts";
import { estimate, measureWorkload } from "../../../shared/sweep/plan/estimate.ts";
import { countBatches, lambdaCapacity, laptopCapacity, pack } from "../../../shared/sweep/plan/packing.ts";
import { plan } from "../../../shared/sweep/plan/plan.ts";
import { getStanding } from "../../../shared/sweep/records/ledger.ts";
import { MeteredStore, totalPrice } from "../../../shared/sweep/records/usage.ts";
import { solveBatch } from "../../../shared/sweep/run/batch.ts";
import { recoverBatch } from "../../../shared/sweep/run/recover.ts";
import { runRounds } from "../../../shared/sweep/run/rounds.ts";
import { getProgress } from "../../../shared/sweep/run/status.ts";
import { submit } from "../../../shared/sweep/scenarios/request.ts";
import { prepareText, runStudy } from "../../support/run.ts";
import { answersOf, gasPrices, heating } from "../../support/sweeps.ts";

const demands = (...demand) => heating({ grid: { demand } });
const demandOf = (task) => task.system.carriers[0].demand;

/** A run whose first wave is planned, as one batch if it is small. */
async function planned(study, settings, capacity = lambdaCapacity(8)) {
  const store = new MemoryStore();
  const runId = await submit(store, await prepareText(study), settings);
  const first = await plan(store, { runId, wave: 0 }, { capacity });
  const statuses = async () => (await aggregate(store, runId)).scenarios.map(({ status }) => status);
  return { store, runId, first, batch: { runId, wave: 0, batch: 0 }, statuses };
}

describe("packing", () => {
  it("puts each job in one batch, and no two jobs in a batch that is too long", () => {
    const holds = (times, lanes) => {
      const jobs = times.map((ms, id) => ({ id, seconds: ms / 1000 }));
      const batches = pack(jobs, lambdaCapacity(lanes));
      expect(batches.flat().sort((a, b) => a.id - b.id)).toEqual(jobs);
      for (const batch of batches.filter(({ length }) => length > 1)) {
        expect(batch.reduce((sum, { seconds }) => sum + seconds, 0)).toBeLessThanOrEqual(30 + 1e-9);
      }
    };
    const times = fc.array(fc.oneof(fc.integer({ min: 1, max: 50 }), fc.integer({ min: 1000, max: 400_000 })), {
      maxLength: 200,
    });
    fc.assert(fc.property(times, fc.integer({ min: 1, max: 50 }), holds), { seed: 1 });
  });

  it.each([
    [10_000, 1 / 256, 20],
    [100, 15, 100],
    [10_000, 15, 5000],
  ])("makes of %d jobs of %d s as many batches as the estimate counts", (count, seconds, batches) => {
    expect(pack(Array(count).fill({ seconds }), lambdaCapacity(8))).toHaveLength(batches);
    expect(countBatches(count, seconds, lambdaCapacity(8))).toBe(batches);
  });

  it("gives tiny scenarios one call together, and each long one its own", async () => {
    expect((await planned(gasPrices(300))).first.batches).toBe(1);
    expect((await planned({ ...gasPrices(3), series: { hours: Array(8760).fill(1) } })).first.batches).toBe(3);
  });
});

describe("waves", () => {
  it("of any size give the same summary, and counts that add up", async () => {
    const study = heating({
      grid: { gasPrice: [0.02, 0.03, 0.08], demand: [100, 900] },
      pareto: { against: "co2", points: 4 },
    });
    const store = new MemoryStore();
    const runId = await submit(store, await prepareText(study));
    let waves = 0;
    const solve = async (batches) => {
      waves++;
      for (const batch of batches.reverse()) await solveBatch(store, batch);
    };
    const summary = await runRounds(store, runId, solve, { capacity: laptopCapacity(3), waveScenarios: 2 });
    expect(waves).toBe(6);
    expect(answersOf(summary)).toEqual(answersOf(await runStudy(study)));
    // Twelve ends, and the inner points of the two fronts that have any.
    expect((await getProgress(store, runId)).counts).toEqual({ total: 24, solved: 16, reused: 8, failed: 0, left: 0 });
  });

  it("solve once what several scenarios share", async () => {
    let calls = 0;
    await runStudy(heating({ cases: { a: {}, b: {}, c: { gasPrice: 0.03 } } }), {
      solver: (task) => {
        calls++;
        return solveScenario(task);
      },
    });
    expect(calls).toBe(1);
  });

  it("leave a batch that never ran as failed, not as missing", async () => {
    expect(await (await planned(demands(1, 2))).statuses()).toEqual(["failed", "failed"]);
  });
});

describe("a batch", () => {
  const pausing =
    (seen) =>
    async (task, { checkpoint }) => {
      if (demandOf(task) !== 2) return solveScenario(task);
      seen.push(checkpoint?.seconds);
      return { checkpoint: { formatVersion: 1, seconds: (checkpoint?.seconds ?? 0) + 10, steps: [] } };
    };

  it("goes on from its checkpoint until the bound on calls stops it, and keeps that checkpoint", async () => {
    const { store, batch, runId, statuses } = await planned(demands(1, 2, 3));
    const seen = [];
    const call = () => solveBatch(store, batch, { solver: pausing(seen), maxCalls: 3 });
    expect([await call(), await call(), await call()]).toEqual(["again", "again", "done"]);
    expect(seen).toEqual([undefined, 10, 20]);
    expect(await statuses()).toEqual(["optimal", "failed", "optimal"]);
    expect((await aggregate(store, runId)).scenarios[1]).toMatchObject({
      seconds: 30,
      message: expect.stringContaining("3 calls"),
    });
    expect(await store.list("checkpoints/")).toHaveLength(1);
  });

  it("starts afresh from a damaged checkpoint", async () => {
    const { store, batch } = await planned(demands(2));
    const seen = [];
    await solveBatch(store, batch, { solver: pausing(seen) });
    const key = `checkpoints/${(await store.list("checkpoints/"))[0]}`;
    await store.put(key, new TextDecoder().decode(await store.get(key)).replace('"seconds":10', '"seconds":19'));
    await solveBatch(store, batch, { solver: pausing(seen) });
    expect(seen).toEqual([undefined, undefined]);
  });

  it("stores checkpoints as it goes, so that a crash repeats no finished step and changes no answer", async () => {
    const { store, batch, runId } = await planned(heating({ pareto: { against: "co2", points: 2 } }));
    let atCrash;
    const crashing = async (task, control) => {
      const onCheckpoint = (checkpoint) => {
        if (!atCrash) control.onCheckpoint(checkpoint);
        if (checkpoint.steps.length === 1) atCrash ??= checkpoint;
      };
      await solveScenario(task, { ...control, onCheckpoint });
      throw new Error("killed");
    };
    await expect(solveBatch(store, batch, { solver: crashing, checkpointSeconds: 0 })).rejects.toThrow("killed");
    const given = [];
    await solveBatch(store, batch, {
      solver: (task, control) => {
        given.push(control.checkpoint);
        return solveScenario(task, control);
      },
    });
    expect(given[0].steps.map(({ label }) => label)).toEqual([atCrash.steps[0].label]);
    expect(answersOf(await aggregate(store, runId))).toEqual(
      answersOf(await runStudy(heating({ pareto: { against: "co2", points: 2 } }))),
    );
    expect(await store.list("checkpoints/")).toEqual([]);
  });

  it("begins no second job late in a call", async () => {
    const { store, batch, statuses } = await planned(demands(1, 2));
    expect(await solveBatch(store, batch, { endAt: Date.now() - 1 })).toBe("again");
    expect(await statuses()).toEqual(["optimal", "failed"]);
  });

  it("fails exactly the jobs that always crash, wherever they are", async () => {
    const holds = async (crashes) => {
      const { store, batch, runId, statuses } = await planned(demands(...crashes.keys()));
      const solver = async (task) =>
        crashes[demandOf(task)] ? Promise.reject(new Error("boom")) : solveScenario(task);
      for (let next = "again", calls = 0; next !== "done"; calls++) {
        expect(calls).toBeLessThanOrEqual(2 * crashes.length + 1);
        next = await solveBatch(store, batch, { solver }).catch(({ message }) => recoverBatch(store, batch, message));
      }
      expect(await statuses()).toEqual(crashes.map((crash) => (crash ? "failed" : "optimal")));
      expect((await getProgress(store, runId)).counts).toMatchObject({
        failed: crashes.filter(Boolean).length,
        left: 0,
      });
    };
    await fc.assert(fc.asyncProperty(fc.array(fc.boolean(), { minLength: 1, maxLength: 6 }), holds), {
      seed: 1,
      numRuns: 25,
    });
  });

  it("whose function never starts ends after three faults, with their cause", async () => {
    const { store, batch, runId } = await planned(demands(1, 2));
    const recover = () => recoverBatch(store, batch, "Runtime.ImportModuleError");
    expect([await recover(), await recover(), await recover()]).toEqual(["again", "again", "done"]);
    const { scenarios } = await aggregate(store, runId);
    expect(scenarios.map(({ message }) => message)).toEqual(
      Array(2).fill(expect.stringContaining("ImportModuleError")),
    );
  });
});

describe("money", () => {
  /** A call that began some seconds ago. */
  const callOf = (store, memoryMiB, seconds) =>
    Object.assign(new MeteredStore(store, memoryMiB), { startedAt: Date.now() - 1000 * seconds });

  it("is the list price of each part", () => {
    const usage = { gbSeconds: 1e6, calls: 1e6, reads: 1e6, writes: 1e6 };
    expect(totalPrice(usage)).toBeCloseTo(13.3334 + 0.2 + 4 * 25 + 0.4 + 5, 9);
  });

  it("counts a call that died, up to its time limit", async () => {
    const { store, batch, runId } = await planned(demands(1));
    const dying = callOf(store, 2048, 1000);
    const solver = () => Promise.reject(new Error("killed"));
    await expect(solveBatch(dying, batch, { solver, endAt: dying.startedAt + 900_000 })).rejects.toThrow();
    await recoverBatch(store, batch, "Sandbox.Timedout");
    expect((await getStanding(store, runId)).total.usage).toMatchObject({ gbSeconds: 1800, calls: 1 });
  });

  it("stops the batches that follow once the budget is reached, within a wave", async () => {
    const { store, runId, first } = await planned(demands(1, 2, 3, 4), { budgetUsd: 2 }, laptopCapacity(8));
    expect(first.batches).toBe(4);
    // Each call costs 100,000 GB-seconds, or $1.33.
    for (const batch of [0, 1, 2, 3]) await solveBatch(callOf(store, 1024, 1e5), { runId, wave: 0, batch });
    expect((await plan(store, { runId, wave: 1 }, { capacity: laptopCapacity(8) })).done).toBe(true);
    const summary = await aggregate(store, runId);
    expect(summary).toMatchObject({
      stopped: "the run reached its budget of $2.00",
      counts: { solved: 2, unsolved: 2 },
    });
  });

  it("does not call a run stopped that reached its budget with its last solve", async () => {
    const { store, runId, batch } = await planned(demands(1), { budgetUsd: 1 });
    await solveBatch(callOf(store, 1024, 1e5), batch);
    await plan(store, { runId, wave: 1 }, { capacity: laptopCapacity(1) });
    const { stopped, usage } = await aggregate(store, runId);
    expect(stopped).toBeUndefined();
    expect(usage.computeUsd).toBeCloseTo(1.3333, 2);
  });

  it("is estimated for what the store lacks, at the pace of what it has", async () => {
    const store = new MemoryStore();
    const solver = async (task) => ({ outcome: { ...(await solveScenario(task)).outcome, seconds: 60 } });
    await runStudy(demands(1, 2), { store, solver });
    const workload = await measureWorkload(store, (await prepareText(demands(1, 2, 3, 4, 5))).study);
    expect(workload).toEqual({ scenarios: 5, toSolve: 3, secondsEach: expect.closeTo(60, 6), rounds: 1 });

    const { seconds, priceUsd } = estimate(
      { scenarios: 800, toSolve: 800, secondsEach: 600, rounds: 1 },
      { maxConcurrency: 8, memoryMiB: 2048 },
    );
    expect(seconds / (100 * 600)).toBeCloseTo(1, 2);
    expect(priceUsd / (800 * 600 * 2 * 0.0000133334)).toBeCloseTo(1, 1);
  });
});
