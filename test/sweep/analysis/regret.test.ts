import { describe, expect, it } from "vitest";
import { solveScenario } from "../../../shared/solve/solve.ts";
import { MemoryStore } from "../../../shared/store/memory.ts";
import { isSuccess } from "../../../shared/sweep/analysis/aggregate.ts";
import { measureWorkload } from "../../../shared/sweep/plan/estimate.ts";
import { getProgress } from "../../../shared/sweep/run/status.ts";
import { prepareText, runStudy } from "../../support/run.ts";
import { refusal, roughly } from "../../support/studies.ts";
import { twoHours } from "../../support/sweeps.ts";

const PRICES = { grid: { gasPrice: [1, 3, 8] } };
const rows = ({ regret }) => regret.designs.map(({ sizes, costs }) => [sizes.heatPump, costs]);

describe("regret", () => {
  it("matches three scenarios worked out by hand", async () => {
    const store = new MemoryStore();
    const study = twoHours({ ...PRICES, regret: true });
    expect(await measureWorkload(store, (await prepareText(study)).study)).toMatchObject({ toSolve: 12, rounds: 2 });
    const summary = await runStudy(study, { store });
    const [cheap, middle, dear] = summary.scenarios.map(({ id }) => id);
    // With gas at g, no pump costs 30g, one of 10 kW 30 + 20 + 10g, and one of 20 kW 60 + 30. The best are 30, 80 and 90.
    expect(summary.regret).toEqual(
      roughly({
        scenarios: [cheap, middle, dear],
        distinct: 3,
        best: middle,
        designs: [
          { id: middle, pump: 10, costs: [60, 80, 130], meanCost: 90, worstRegret: 40, worstIn: dear },
          { id: dear, pump: 20, costs: [90, 90, 90], meanCost: 90, worstRegret: 60, worstIn: cheap },
          { id: cheap, pump: 0, costs: [30, 90, 240], meanCost: 120, worstRegret: 150, worstIn: dear },
        ].map(({ pump, ...row }) => ({
          ...row,
          sizes: { boiler: 20, heatPump: pump },
          chosenBy: 1,
          served: 3,
          unmet: {},
        })),
      }),
    );
    expect((await getProgress(store, summary.runId)).counts).toMatchObject({
      total: 3,
      further: 9,
      solved: 12,
      left: 0,
    });
    const solver = () => Promise.reject(new Error("nothing is left to solve"));
    expect((await runStudy(study, { store, solver })).regret).toEqual(summary.regret);
  });

  it("prices a design's investment as each scenario does", async () => {
    const summary = await runStudy(twoHours({ grid: { pumpCost: [1, 9] }, regret: true }));
    expect(rows(summary)).toEqual(
      roughly([
        [0, [90, 90]],
        [20, [20 + 30, 180 + 30]],
      ]),
    );
  });

  it("never lets a design win by leaving demand unmet, and leaves out a scenario that none can serve", async () => {
    const summary = await runStudy(
      twoHours({
        cases: { mild: { gasPrice: 1 }, cold: { gasPrice: 1, peak: 27 }, arctic: { peak: 99 } },
        regret: true,
      }),
    );
    expect(summary.regret).toMatchObject(
      roughly({
        message: "1 of the scenarios can have no design, and are left out.",
        designs: [
          { sizes: { heatPump: 7 }, served: 2, costs: [21 + 30, 21 + 37], worstRegret: 21 },
          { sizes: { heatPump: 0 }, served: 1, costs: [30, null], worstRegret: 0, unmet: { heat: 7 } },
        ],
      }),
    );
  });

  it("holds a design to each scenario's caps and limits, and says so if none serves all", async () => {
    const cases = {
      clean: { "objective.caps.co2": 5 },
      cramped: { gasPrice: 1, "limits.room": { sizes: { heatPump: 1 }, max: 12 } },
      dear: { gasPrice: 8, "technologies.heatPump.size.max": 14 },
    };
    const summary = await runStudy(twoHours({ cases, regret: true }));
    expect(rows(summary).sort(([a], [b]) => a - b)).toEqual(
      roughly([
        [0, [null, 30, 240]],
        [14, [null, null, 42 + 24 + 48]],
        [15, [45 + 25 + 15, null, null]],
      ]),
    );
    expect(summary.regret.message).toBe("no design serves all 3 scenarios; the best serves 2.");
  });

  it("tries the designs of whole fronts, each once, under each front's cheapest point", async () => {
    const summary = await runStudy(twoHours({ ...PRICES, pareto: { against: "co2", points: 2 }, regret: true }));
    expect(summary.regret.scenarios).toEqual(summary.scenarios.filter(({ point }) => point === 0).map(({ id }) => id));
    expect(summary.regret.designs).toMatchObject(
      roughly([
        { sizes: { heatPump: 10 }, chosenBy: 1, worstRegret: 40 },
        { sizes: { heatPump: 20 }, chosenBy: 4, worstRegret: 60 },
        { sizes: { heatPump: 0 }, chosenBy: 1, worstRegret: 150 },
      ]),
    );
  });

  it("tries the typical design and the extremes where there are too many, and says so", async () => {
    const grid = { gasPrice: [8], peak: [10, 11, 14, 15, 19, 20] };
    const { regret } = await runStudy(twoHours({ grid, regret: { designs: 3 } }));
    expect(regret.designs.map(({ sizes }) => Math.round(sizes.heatPump)).sort()).toEqual([10, 15, 20]);
    expect(regret.message).toMatch(/^3 of 6 distinct designs were tried/);
  });

  it("knows that a design serves the scenario that chose it, even where its rerun finds a worse way", async () => {
    const solver = async (task) => {
      const { outcome } = await solveScenario(task);
      return { outcome: task.fixedSizes ? { ...outcome, unmet: { heat: 1 } } : outcome };
    };
    const { regret } = await runStudy(twoHours({ regret: true }), { solver });
    expect(regret.designs).toMatchObject(roughly([{ served: 1, meanCost: 80, worstRegret: 0 }]));
  });

  it("names no design while one of its solves has failed, and the next run solves that one alone", async () => {
    const store = new MemoryStore();
    const study = twoHours({ ...PRICES, regret: true });
    let calls = 0;
    const solver = async (task) =>
      ++calls === 6 ? { outcome: { status: "failed", seconds: 0 } } : solveScenario(task);
    const broken = await runStudy(study, { store, solver });
    expect([broken.regret.best, isSuccess(broken)]).toEqual([undefined, false]);
    expect(broken.regret.message).toMatch(/^1 of the solves that it needs failed/);
    expect(isSuccess(await runStudy(study, { store, solver }))).toBe(true);
    expect(calls).toBe(13);
  });

  it.each([
    [
      { cases: { a: { "objective.minimize": "co2" } }, regret: true },
      /objective\.minimize: sweep\.regret compares costs/,
    ],
    [{ grid: { peak: { from: 1, to: 2, points: 30_000 } }, regret: true }, /past the limit of 20000/],
    [{ grid: { peak: { from: 1, to: 2, points: 2000 } }, regret: { designs: 5000 } }, /4000000 further solves/],
    [{ regret: { designs: 0 } }, /whole number from 1/],
  ])("is refused: %j", async (sweep, cause) => {
    expect(await refusal(twoHours(sweep))).toEqual([expect.stringMatching(cause)]);
  });
});
