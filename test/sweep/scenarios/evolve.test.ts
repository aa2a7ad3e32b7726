import { describe, expect, it } from "vitest";
import { RELAXATION } from "../../../shared/solve/evolutionary/evolution.ts";
import { solveScenario } from "../../../shared/solve/solve.ts";
import { MemoryStore } from "../../../shared/store/memory.ts";
import { measureWorkload } from "../../../shared/sweep/plan/estimate.ts";
import { getProgress } from "../../../shared/sweep/run/status.ts";
import { prepareText, runStudy } from "../../support/run.ts";
import { roughly } from "../../support/studies.ts";
import { answersOf, village } from "../../support/sweeps.ts";

/** Solves as usual, keeps each task, and lets `change` alter the outcome. */
function watching(tasks, change = () => ({})) {
  return async (task) => {
    tasks.push(task);
    const solved = await solveScenario(task);
    return { ...solved, outcome: { ...solved.outcome, ...change(task, solved.outcome) } };
  };
}

describe("an evolutionary search", () => {
  it("finds a small network's optimum, solves no topology twice, and is replayed from the store", async () => {
    const [store, tasks] = [new MemoryStore(), []];
    const solver = watching(tasks, () => ({ seconds: 1 }));
    expect((await measureWorkload(store, (await prepareText(village())).study)).toSolve).toBeGreaterThanOrEqual(4 * 3);
    const summary = await runStudy(village(), { store, solver });
    const [scenario] = summary.scenarios;
    expect(scenario).toMatchObject(roughly({ cost: 670, strategy: "evolutionary", seconds: tasks.length }));
    expect(scenario.search.topologies).toBe(tasks.length);
    expect(new Set(tasks.map(({ topology }) => topology)).size).toBe(tasks.length);
    const { counts } = await getProgress(store, summary.runId);
    expect(counts).toEqual({ total: 1, further: tasks.length, solved: tasks.length, reused: 1, failed: 0, left: 0 });

    const again = [];
    expect((await runStudy(village(), { store, solver: watching(again) })).scenarios).toEqual([scenario]);
    expect(again).toEqual([]);
  });

  it.each([
    [600, { status: "feasible", bound: 600, gap: 70 / 670 }],
    [668, { status: "optimal", bound: 668, gap: 2 / 670 }],
    [undefined, { status: "feasible" }],
  ])("proves only what the relaxation's bound of %s does", async (bound, proven) => {
    const solver = watching([], ({ topology }) => (topology === RELAXATION ? { bound } : { bound: 670, gap: 0 }));
    const [{ status, bound: given, gap }] = (await runStudy(village(), { solver })).scenarios;
    expect({ status, bound: given, gap }).toEqual(roughly(proven));
  });

  // A heat pump in place of a boiler costs 110 more, and saves 10 kg.
  it.each([
    [{ pareto: { against: "co2", points: 3 } }, [670, 780, 890]],
    [{ cases: { base: {}, capped: { "objective.caps.co2": { share: 0.75, of: "base" } } } }, [670, 780]],
  ])("is run for each scenario of %j, after those that it rests on", async (sweep, costs) => {
    const { scenarios } = await runStudy(village(sweep, { population: 6, generations: 6 }));
    expect(scenarios).toMatchObject(roughly(costs.map((cost) => ({ cost, strategy: "evolutionary" }))));
  });

  it("waits for a topology that failed, and ends as a clean one does once that is solved", async () => {
    const [store, tasks] = [new MemoryStore(), []];
    const failure = { status: "failed", cost: undefined, message: "it broke" };
    const solver = watching(tasks, () => (tasks.length === 2 ? failure : {}));
    expect((await runStudy(village(), { store, solver })).scenarios[0]).toMatchObject({
      status: "unsolved",
      message: "its search waits for a topology that is failed: it broke",
    });
    expect(answersOf(await runStudy(village(), { store }))).toEqual(answersOf(await runStudy(village())));
  });

  it("begins no generation once its solves have used up solver.timeLimit", async () => {
    const solver = watching([], () => ({ seconds: 60 }));
    const [scenario] = (await runStudy(village({}, { timeLimit: 100 }), { solver })).scenarios;
    expect(scenario).toMatchObject({ search: { generations: 1 }, cost: expect.any(Number) });
  });

  it("leaves it to the whole system to say why no topology has a design", async () => {
    const [scenario] = (await runStudy(village({ grid: { "sites.near.demand.heat": [900] } }))).scenarios;
    expect(scenario).toMatchObject({ status: "infeasible", message: expect.stringContaining("heat") });
  });

  it("runs the full-year check on its best design alone", async () => {
    const tasks = [];
    const study = {
      ...village(),
      series: { hours: Array(48).fill(1) },
      time: { typicalDays: { count: 2, check: true } },
    };
    const [scenario] = (await runStudy(study, { solver: watching(tasks) })).scenarios;
    expect(tasks.map(({ isTrial }) => isTrial)).toEqual([...Array(tasks.length - 1).fill(true), undefined]);
    expect(scenario.fullYear.cost).toBeCloseTo(scenario.cost, 3);
  });
});
