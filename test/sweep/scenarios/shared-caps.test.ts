import { describe, expect, it } from "vitest";
import { solveScenario } from "../../../shared/solve/solve.ts";
import { MemoryStore } from "../../../shared/store/memory.ts";
import { measureWorkload } from "../../../shared/sweep/plan/estimate.ts";
import { getProgress } from "../../../shared/sweep/run/status.ts";
import { prepareText, runStudy } from "../../support/run.ts";
import { refusal, roughly } from "../../support/studies.ts";
import { heating } from "../../support/sweeps.ts";

// All gas costs 3 and emits 20 kg. Each kWh moved to the heat pump costs 0.02 more and saves 0.15 kg.
const costAt = (co2) => 3 + ((20 - co2) * 0.02) / 0.15;
const share = (name, value, of) => ({ [`objective.caps.${name}`]: { share: value, of } });
const totals = ({ scenarios }) => scenarios.map(({ cost, impacts }) => [cost, impacts.co2]);

describe("a cap that is a share", () => {
  it("of a case takes that case's result at the same grid point, along a chain in any order", async () => {
    const cases = {
      cheapAgain: share("co2", 2, "clean"),
      clean: { "objective.minimize": "co2", ...share("cost", 1.5, "base") },
      base: {},
    };
    const summary = await runStudy(heating({ cases, grid: { demand: [100, 200] } }));
    // Half as much again, 4.5, moves 75 kWh and leaves 8.75 kg.
    const atHundred = [
      [costAt(17.5), 17.5],
      [4.5, 8.75],
      [3, 20],
    ];
    expect(totals(summary)).toEqual(roughly(atHundred.flatMap((pair) => [pair, pair.map((total) => 2 * total)])));
    expect(summary.scenarios[3]).toMatchObject(
      roughly({ caps: { cost: 9 }, sharedCaps: { cost: { share: 1.5, of: "base", reference: 6 } } }),
    );
  });

  it("of no case takes the least-cost result under the other caps, solved once for all shares", async () => {
    const store = new MemoryStore();
    const study = heating(
      { grid: { slack: [1, 1.1] } },
      {
        parameters: { gasPrice: 0.03, demand: 100, slack: 1 },
        objective: { minimize: "co2", caps: { co2: 12.5, cost: { share: "slack" } } },
      },
    );
    expect(await measureWorkload(store, (await prepareText(study)).study)).toMatchObject({ rounds: 2 });
    const summary = await runStudy(study, { store });
    expect(totals(summary)).toEqual(
      roughly([
        [4, 12.5],
        [4.4, 9.5],
      ]),
    );
    expect(summary.counts).toMatchObject({ total: 2, solved: 2 });
    expect(await store.list("results/")).toHaveLength(3);
    const { counts } = await getProgress(store, summary.runId);
    expect(counts).toEqual({ total: 2, further: 2, solved: 3, reused: 1, failed: 0, left: 0 });
    expect((await runStudy(study, { store })).counts).toMatchObject({ solved: 0, reused: 2 });
  });

  it.each([["base"], [undefined]])("holds along a front, as a share of the cheapest point (of %s)", async (of) => {
    const cases = { base: {}, thrifty: share("cost", 4 / 3, of) };
    const summary = await runStudy(heating({ cases, pareto: { against: "co2", points: 3 } }));
    expect(totals(summary)).toEqual(roughly([20, 12.5, 5, 20, 16.25, 12.5].map((co2) => [costAt(co2), co2])));
  });

  it("says which result it lacks, and is infeasible only where that is proven", async () => {
    const cases = {
      base: { demand: 900 },
      next: share("co2", 0.5, "base"),
      last: share("co2", 0.5, "next"),
      own: { demand: 900, ...share("co2", 0.5) },
    };
    const { scenarios } = await runStudy(heating({ cases }));
    expect(scenarios.map(({ status }) => status)).toEqual(["infeasible", "unsolved", "unsolved", "infeasible"]);
    const why = `is infeasible: ${scenarios[0].message}`;
    expect(scenarios.slice(1).map(({ message }) => message)).toEqual([
      `its cap on co2 is a share of case base, which ${why}`,
      `its cap on co2 is a share of case next, which is unsolved: its cap on co2 is a share of case base, which ${why}`,
      `its cap on co2 is a share of its result without that cap, which ${why}`,
    ]);
  });

  it("is never solved without its cap after its reference failed, and is solved by the next run", async () => {
    const store = new MemoryStore();
    const study = heating({ pareto: { against: "co2", points: 3 } }, { objective: { caps: { co2: { share: 0.5 } } } });
    let calls = 0;
    const solver = async () => ({ outcome: { status: "failed", seconds: ++calls, message: "it broke" } });
    const { scenarios } = await runStudy(study, { store, solver });
    expect(scenarios.map(({ status, caps }) => [status, caps])).toEqual(Array(3).fill(["unsolved", undefined]));
    expect(calls).toBe(1);
    const mended = await runStudy(study, { store, solver: solveScenario });
    expect(totals(mended)).toEqual(roughly([10, 7.5, 5].map((co2) => [costAt(co2), co2])));
  });

  it.each([
    [{ base: {}, a: share("co2", 1, "bsae") }, /caps\.co2\.of: there is no case "bsae"; did you mean "base"\?/],
    [{ a: share("co2", 1, "a") }, /case a would be capped by its own result/],
    [{ c: share("co2", 1, "a"), a: share("co2", 1, "b"), b: share("cost", 1, "a") }, /results: a → b → a/],
    [{ a: share("c02", 1) }, /there is no impact "c02"/],
    [{ a: share("co2", -1) }, /share: must be 0 or more/],
    [{ a: { "objective.caps.co2": { of: "b" } }, b: {} }, /share: is missing/],
    [{ a: {}, b: { "carriers.gas.import.impacts.nox": 1, ...share("nox", 1, "a") } }, /case a has no impact "nox"/],
  ])("is refused at its place: %j", async (cases, cause) => {
    const [line] = await refusal(heating({ cases }));
    expect(line).toMatch(/^study\.yaml:1:\d{3}: objective\.caps\./);
    expect(line).toMatch(cause);
  });
});
