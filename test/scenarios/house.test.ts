import { expect, test } from "vitest";
import { seasonDays } from "../../scenarios/house/season-days.ts";
import { example } from "../support/examples.ts";

const { files, prepare, run } = example("house");

test("the season days are what their generator writes, and the study has two fronts and no warning", async () => {
  expect(files["season-days.csv"]).toBe(seasonDays());
  const { study, warnings } = await prepare("study.yaml");
  expect([study.cases, study.pareto.points, warnings]).toEqual([["connected", "islanded"], 11, []]);
});

test("on steps of six hours, islanding is worse at both ends of the front, and no boiler is built", async () => {
  const rows = files["season-days.csv"].trim().split("\n").slice(1);
  const means = (column) =>
    Array.from({ length: 16 }, (_, step) =>
      rows.slice(6 * step, 6 * step + 6).reduce((mean, row) => mean + row.split(",")[column] / 6, 0),
    );
  const series = Object.fromEntries(["sun", "power", "heat", "cooling", "price"].map((name, at) => [name, means(at)]));
  const time = { stepHours: 6, typicalPeriods: { steps: 4 } };
  const scenarios = await run("study.yaml", { series, time, sweep: { pareto: { points: 2 } } });
  const [cheapest, cleanest, cheapestIsland, cleanestIsland] = scenarios;
  expect(cheapestIsland.cost).toBeGreaterThan(1.02 * cheapest.cost);
  expect(cleanestIsland.impacts.primaryEnergy).toBeGreaterThan(1.02 * cleanest.impacts.primaryEnergy);
  expect(cleanest.sizes.pv).toBeGreaterThan(2 * cheapest.sizes.pv);
  expect(scenarios.map(({ sizes }) => sizes.boiler)).toEqual([0, 0, 0, 0]);
});
