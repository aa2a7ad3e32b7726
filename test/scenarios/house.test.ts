import { expect, test } from "vitest";
import { example } from "../support/examples.ts";

const { files, prepare, run } = example("house");

test("the study has two fronts and no warning", async () => {
  const { study, warnings } = await prepare("study.yaml");
  expect([study.cases, study.pareto.points, warnings]).toEqual([["connected", "islanded"], 11, []]);
});

test("on steps of six hours, islanding costs more with or without a cap on primary energy, and no boiler is built", async () => {
  const rows = files["season-days.csv"].trim().split("\n").slice(1);
  const means = (column) =>
    Array.from({ length: 16 }, (_, step) =>
      rows.slice(6 * step, 6 * step + 6).reduce((mean, row) => mean + row.split(",")[column] / 6, 0),
    );
  const series = Object.fromEntries(["sun", "power", "heat", "cooling", "price"].map((name, at) => [name, means(at)]));
  const time = { stepHours: 6, typicalPeriods: { steps: 4 } };
  const sweep = { pareto: null, grid: { "objective.caps.primaryEnergy": [50_000, 24_000] } };
  const scenarios = await run("study.yaml", { series, time, sweep, solver: { gap: 0.02 } });
  const [cheapest, capped, cheapestIsland, cappedIsland] = scenarios;
  expect(cheapestIsland.bound).toBeGreaterThan(cheapest.cost);
  expect(cappedIsland.bound).toBeGreaterThan(capped.cost);
  expect(cheapestIsland.impacts.primaryEnergy).toBeGreaterThan(cheapest.impacts.primaryEnergy);
  expect(scenarios.map(({ sizes }) => sizes.boiler)).toEqual([0, 0, 0, 0]);
});
