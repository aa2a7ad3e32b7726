import { expect, test } from "vitest";
import { example, sum } from "../support/examples.ts";

const { prepare, system, run } = example("district");

/** The paper's Table 4: MWh and peak kW of electricity, and then of heat. */
const BUILDINGS = {
  2: [91.3, 20, 49.4, 30],
  4: [112.8, 45, 24.2, 70],
  9: [574.5, 160, 429, 350],
  12: [192.4, 75, 66.6, 125],
  14: [230.9, 90, 79.9, 150],
  15: [218.1, 85, 74.6, 140],
  18: [68.5, 15, 36.2, 22],
  22: [269.4, 105, 95.9, 180],
  28: [213.9, 50, 235.7, 110],
  30: [427.8, 100, 471.4, 220],
  31: [52.9, 12, 21, 18],
  34: [132.2, 30, 49, 42],
};

test.each(["reference.yaml", "from-scratch.yaml"])("%s holds the paper's demands", async (file) => {
  const { carriers } = await system(file);
  expect(carriers.filter(({ demand }) => demand !== 0)).toHaveLength(24);
  for (const [site, figures] of Object.entries(BUILDINGS)) {
    const ours = ["electricity", "heat"].flatMap((carrier) => {
      const { demand } = carriers.find(({ name }) => name === `${carrier}@${site}`);
      return [sum(demand) / 1000, Math.max(...demand)];
    });
    // The table has one decimal.
    for (const [index, figure] of figures.entries()) expect(Math.abs(ours[index] - figure)).toBeLessThan(0.1);
  }
});

test.each([
  ["retrofit.yaml", 36],
  ["before-retrofit.yaml", 36],
  ["six-sites.yaml", 6],
])("%s has %i sites and no warning", async (file, count) => {
  const { study, warnings } = await prepare(file);
  expect([(await study.resolve(0)).system.sites.length, warnings]).toEqual([count, []]);
});

test("the reference case emits the paper's 1,277.6 t", async () => {
  const [{ impacts, costs }] = await run("reference.yaml", { time: { stepHours: 24 }, solver: { gap: 0 } });
  expect(impacts.co2 / 1_277_600).toBeCloseTo(1, 3);
  expect(costs.operation / (2584.7 * 234 + (1632.9 / 0.9) * 98)).toBeCloseTo(1, 3);
});

test("six sites do better together than apart, with radial networks that cost little, and no battery", async () => {
  const reduced = { time: { stepHours: 4, typicalDays: { count: 4, method: "kmeans", mode: "independent" } } };
  const solver = { gap: 0.01, onOff: "relaxed", strategy: "direct" };
  const [{ cost, costs, impacts, sizes, costsBy }] = await run("six-sites.yaml", { ...reduced, solver });
  const [power, gas] = [(320 / 160) * 574_500, ((700 / 350) * 429_000) / 0.9];
  expect(cost).toBeLessThan(0.8 * (0.234 * power + 0.098 * gas));
  expect(impacts.co2).toBeLessThan(0.65 * (0.356 * power + 0.197 * gas));

  const built = Object.keys(sizes).filter((name) => sizes[name] > 0);
  const lines = built.filter((name) => name.includes("~"));
  expect(built.filter((name) => name.startsWith("battery"))).toEqual([]);
  expect(sum(lines.map((name) => costsBy.technology[name].investment))).toBeLessThan(0.1 * costs.investment);
  for (const carrier of ["electricity", "heat"]) {
    const ends = lines.filter((name) => name.startsWith(carrier)).map((name) => name.split(/[@~]/).slice(1));
    expect(ends.length).toBeLessThan(new Set(ends.flat()).size);
  }
});
