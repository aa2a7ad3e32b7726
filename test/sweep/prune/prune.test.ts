import fc from "fast-check";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { reportPage } from "../../../shared/report/page/page.ts";
import { StoredRun } from "../../../shared/report/run.ts";
import { MemoryStore } from "../../../shared/store/memory.ts";
import { aggregate } from "../../../shared/sweep/analysis/aggregate.ts";
import { laptopCapacity } from "../../../shared/sweep/plan/packing.ts";
import { plan } from "../../../shared/sweep/plan/plan.ts";
import { planPruning, prune } from "../../../shared/sweep/prune/prune.ts";
import { findSummary, isFinished, markResumed, putLatest } from "../../../shared/sweep/records/history.ts";
import { underNotice } from "../../../shared/sweep/records/prune-notice.ts";
import { summaryJson } from "../../../shared/sweep/records/summary-file.ts";
import { getLesson, putResult } from "../../../shared/sweep/results.ts";
import { solveBatch } from "../../../shared/sweep/run/batch.ts";
import { runRounds } from "../../../shared/sweep/run/rounds.ts";
import { submit } from "../../../shared/sweep/scenarios/request.ts";
import { prepareText } from "../../support/run.ts";
import { heating, roof, twoHours, village } from "../../support/sweeps.ts";

const DAY = 86_400_000;
const demands = (...demand) => heating({ grid: { demand } });

/** A store in which each run comes a day after the one before. */
class Nights {
  store = new MemoryStore();
  running = new Set();

  constructor() {
    vi.useFakeTimers({ toFake: ["Date"] });
    onTestFinished(() => vi.useRealTimers());
  }

  async stateOf(runId) {
    if (await isFinished(this.store, runId)) return { state: "finished" };
    return { state: this.running.has(runId) ? "running" : "interrupted" };
  }

  async begin(study, settings) {
    vi.setSystemTime(Date.now() + DAY);
    return submit(this.store, await prepareText(study), settings);
  }

  async run(study, settings) {
    return this.finish(await this.begin(study, settings));
  }

  async finish(runId) {
    const solveAll = async (batches) => {
      for (const batch of batches) await solveBatch(this.store, batch);
    };
    await this.store.put(`runs/${runId}/summary.json`, summaryJson(await runRounds(this.store, runId, solveAll)));
    return runId;
  }

  async prune(policy) {
    const pruning = await planPruning(this, policy);
    await prune(this.store, pruning);
    return pruning;
  }

  keys = (prefix = "") => [...this.store.objects.keys()].filter((key) => key.startsWith(prefix)).sort();
}

describe("a kept run", () => {
  it("keeps the run that it starts from, for as long as it is unfinished", async () => {
    const nights = new Nights();
    const previous = await nights.run(demands(1));
    const tonight = await nights.begin(demands(2), { previous });
    vi.setSystemTime(Date.now() + DAY);
    expect((await nights.prune({ keep: 1 })).kept).toEqual([previous, tonight]);
    await nights.finish(tonight);
    expect((await nights.prune({ keep: 1 })).kept).toEqual([tonight]);
  });

  it("keeps exactly the results and inputs of the kept runs, whatever they share", async () => {
    const holds = async (studies, keep) => {
      const nights = new Nights();
      const runIds = [];
      for (const values of studies) runIds.push(await nights.run(demands(...values)));
      const { kept } = await nights.prune({ keep });
      expect(kept).toEqual(runIds.slice(-keep));
      expect(nights.keys("results/")).toHaveLength(new Set(studies.slice(-keep).flat()).size);
      expect(nights.keys("inputs/")).toHaveLength(new Set(studies.slice(-keep).map(String)).size);
      for (const runId of kept) {
        expect((await aggregate(nights.store, runId)).scenarios).toEqual(
          (await findSummary(nights.store, runId)).scenarios,
        );
      }
      expect(Object.values((await planPruning(nights, { keep })).objects).flat()).toEqual([]);
    };
    const study = fc.uniqueArray(fc.integer({ min: 1, max: 5 }), { minLength: 1, maxLength: 3 });
    const runs = fc.array(study, { minLength: 1, maxLength: 4 });
    await fc.assert(fc.asyncProperty(runs, fc.integer({ min: 1, max: 3 }), holds), { seed: 1, numRuns: 12 });
  });

  const withHiddenSolves = {
    "a shared cap, a front and regret": {
      ...twoHours({ grid: { gasPrice: [1.5, 2] }, pareto: { against: "co2", points: 3 }, regret: true }),
      objective: { caps: { co2: { share: 0.9 } } },
    },
    "an evolutionary search": village(),
    "a baseline": roof(),
  };
  it.each(Object.keys(withHiddenSolves))("keeps the solves of %s that it reused, listed or not", async (name) => {
    const nights = new Nights();
    await nights.run(withHiddenSolves[name]);
    const shared = () => ["results/", "lessons/"].flatMap(nights.keys);
    const needed = shared();
    await nights.run(demands(7));
    const last = await nights.run(withHiddenSolves[name]);
    const page = async () => reportPage(await StoredRun.open(nights.store, await findSummary(nights.store, last)));
    const before = await page();
    await nights.prune({ keep: 1 });
    expect(shared()).toEqual(needed);
    expect((await page()) === before).toBe(true);
  });

  it("that is unfinished keeps what it reused, its checkpoints and its progress", async () => {
    const nights = new Nights();
    await nights.run(demands(1, 9));
    const pausing = { solver: async () => ({ checkpoint: { formatVersion: 1, seconds: 1, steps: [] } }) };
    const runIds = [];
    for (const study of [demands(8), demands(1, 2)]) {
      const runId = await nights.begin(study);
      await plan(nights.store, { runId, wave: 0 }, { capacity: laptopCapacity(1) });
      await solveBatch(nights.store, { runId, wave: 0, batch: 0 }, pausing);
      runIds.push(runId);
    }
    const before = await aggregate(nights.store, runIds[1]);
    await nights.prune({ keep: 1 });
    expect(await aggregate(nights.store, runIds[1])).toEqual(before);
    expect(nights.keys("results/")).toEqual([`results/${before.scenarios[0].key}.json`]);
    expect(nights.keys("checkpoints/")).toEqual([`checkpoints/${before.scenarios[1].key}`]);
    expect(new Set(nights.keys("scratch/").map((key) => key.split("/")[1]))).toEqual(new Set([runIds[1]]));
  });

  it("that another version left unfinished keeps every result of its time", async () => {
    const nights = new Nights();
    await nights.run(demands(1));
    const unfinished = await nights.begin(demands(1, 2));
    const request = JSON.parse(new TextDecoder().decode(await nights.store.get(`runs/${unfinished}/request.json`)));
    await nights.store.put(`runs/${unfinished}/request.json`, JSON.stringify({ ...request, engineVersion: 1 }));
    const ofItsTime = nights.keys("results/");
    vi.setSystemTime(Date.now() + 40 * DAY);
    await nights.run(demands(3));
    const last = await nights.run(demands(4));
    expect((await nights.prune({ keep: 1, pinned: [unfinished] })).unknown).toEqual([unfinished]);
    const [{ key }] = (await findSummary(nights.store, last)).scenarios;
    expect(nights.keys("results/")).toEqual([...ofItsTime, `results/${key}.json`].sort());
  });

  it("keeps a warm start and a dispatch that belong to it, and those of a result that is being written", async () => {
    const nights = new Nights();
    const runId = await nights.run(demands(1));
    const [{ key, ...outcome }] = (await findSummary(nights.store, runId)).scenarios;
    const store = async (name, lesson) => {
      await nights.store.delete(`results/${name}.json`);
      await putResult(nights.store, "gone", name, { outcome, lesson, dispatch: new Uint8Array(2000) });
    };
    const [other, twin, late] = ["a", "b", "c"].map((digit) => digit.repeat(64));
    for (const [name, lesson] of [
      [key, "shared"],
      [twin, "shared"],
      [other, "own"],
      [late, "late"],
    ])
      await store(name, lesson);
    await nights.store.delete(`results/${late}.json`);
    await nights.store.put("results/notes.txt", "mine");

    const dispatches = () => nights.keys("results/dispatch/").map((path) => path.slice(17, 81));
    await nights.prune({});
    expect([dispatches(), nights.keys("lessons/").length]).toEqual([[key, late].sort(), 2]);
    vi.setSystemTime(Date.now() + DAY);
    await nights.prune({});
    expect([dispatches(), nights.keys("lessons/").length]).toEqual([[key], 1]);
    expect(await getLesson(nights.store, key)).toBe("shared");
    expect(nights.keys()).toContain("results/notes.txt");
  });
});

it("keeps the newest of each schedule, the young, the latest good run, a resumed run's successor and a summary to compare", async () => {
  const nights = new Nights();
  const night = (name, previous) =>
    nights.run(demands(1), { previous, schedule: { name, time: new Date().toISOString() } });
  const [good, other, resumed, successor, before] = [
    await night("a"),
    await night("b"),
    await night("a"),
    await night("a"),
    await night("a"),
  ];
  const last = await night("a", before);
  await putLatest(nights.store, "a", good);
  await markResumed(nights.store, resumed, successor);
  const kept = async (policy) => (await planPruning(nights, policy)).kept;

  expect(await kept({})).toHaveLength(6);
  expect(await kept({ keep: 1 })).toEqual([good, other, last]);
  expect(await kept({ olderThanMs: 1.5 * DAY })).toEqual([good, before, last]);
  expect(await kept({ keep: 1, olderThanMs: 1.5 * DAY })).toEqual([good, other, before, last]);
  expect(await kept({ keep: 1, pinned: [resumed] })).toEqual([good, other, resumed, successor, last]);

  await nights.prune({ keep: 1 });
  expect(nights.keys(`runs/${before}/`)).toEqual([`runs/${before}/summary.json`]);
  await night("a", last);
  await nights.prune({ keep: 1 });
  expect(nights.keys(`runs/${before}/`)).toEqual([]);
});

describe("a run under way", () => {
  it.each(["running", "only just submitted"])("that is %s loses nothing that it may come to reuse", async (state) => {
    const nights = new Nights();
    const old = await nights.run(demands(1, 2));
    await nights.run(demands(3));
    const runId = await nights.begin(demands(1, 4));
    if (state === "running") {
      nights.running.add(runId);
      await plan(nights.store, { runId, wave: 0 }, { capacity: laptopCapacity(1) });
      await nights.run(demands(5));
    }
    const shared = () => ["results/", "inputs/", `runs/${runId}/`, `scratch/${runId}/`].flatMap(nights.keys);
    const before = shared();
    expect(await nights.prune({ keep: 1 })).toMatchObject({
      underWay: [runId],
      removed: expect.arrayContaining([old]),
    });
    expect(shared()).toEqual(before);
  });

  it("that starts after the plan was made stops the prune", async () => {
    const nights = new Nights();
    await nights.run(demands(1));
    await nights.run(demands(2));
    const pruning = await planPruning(nights, { keep: 1 });
    const runId = await nights.begin(demands(1));
    const before = nights.keys();
    await expect(prune(nights.store, pruning)).rejects.toThrow(`run ${runId} has started`);
    expect(nights.keys()).toEqual(before);
  });

  it("cannot slip past a prune that was held up for longer than its notice lasts", async () => {
    const nights = new Nights();
    for (const demand of [1, 2]) await nights.run(demands(demand));
    const { store } = nights;
    const pruning = await planPruning(nights, { keep: 1 });
    const deleting = vi
      .spyOn(store, "delete")
      .mockImplementationOnce(async () => void vi.setSystemTime(Date.now() + DAY));
    await expect(prune(store, pruning)).rejects.toThrow("held up");
    expect(deleting.mock.calls.map(([key]) => key.split("/")[0])).toEqual(["runs", "prunes"]);
  });

  it("that starts amid the deleting waits for it, and stores its inputs again", async () => {
    const nights = new Nights();
    let starting;
    await underNotice(nights.store, async (renew) => {
      await renew();
      starting = submit(nights.store, await prepareText(demands(1)));
      while (nights.keys("runs/").length === 0) await new Promise(setImmediate);
      await nights.store.delete(nights.keys("inputs/")[0]);
    });
    const { counts } = await findSummary(nights.store, await nights.finish(await starting));
    expect([counts.solved, nights.keys("inputs/").length]).toEqual([1, 1]);
  });
});

it.each([
  ["summary.json", "{", "cannot be read"],
  ["request.json", '{"formatVersion":2}', "newer hubsweep"],
])("plans nothing if a kept run's %s cannot be read", async (file, text, message) => {
  const nights = new Nights();
  await nights.store.put(`runs/${await nights.run(demands(1))}/${file}`, text);
  await expect(planPruning(nights, { keep: 1 })).rejects.toThrow(message);
});
