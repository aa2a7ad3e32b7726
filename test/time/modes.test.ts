import { describe, expect, test } from "vitest";
import { solveStudy } from "../support/run.ts";
import { exact, expectOptimum } from "../support/studies.ts";

const buying = (load, time) => ({
  series: load && { load },
  time,
  carriers: { power: { demand: load ? "load" : 1, import: { price: 1 } } },
});

test.each([
  ["no series is one step that lasts the year", undefined, {}, 8760],
  ["a short horizon repeats to fill the year", [1, 3], {}, 2 * 8760],
  ["so do longer steps", [1, 3], { stepHours: 6 }, 2 * 8760],
  ["a leap year counts once", new Array(366).fill(1), { stepHours: 24 }, 8784],
  ["a weight is how often the horizon occurs", [1, 3], { stepHours: 0.5, weight: 10 }, 20],
  ["each period has its weight", [1, 2, 3, 4], { typicalPeriods: { steps: 2, weights: [10, 100] } }, 30 + 700],
  ["an order fills the year", [1, 4], { typicalPeriods: { steps: 1, order: [0, 0, 1] } }, 2 * 8760],
  ["or takes a weight", [1, 4], { weight: 5, typicalPeriods: { steps: 1, order: [0, 0, 1] } }, 5 * 6],
])("%s", async (_, load, time, kWh) => {
  expect((await solveStudy(buying(load, time))).cost).toBeCloseTo(kWh, 6);
});

describe("the user's own periods", () => {
  const seasons = (typicalPeriods, store = {}) => ({
    series: { sun: [5, 0], load: [0, 1] },
    time: { typicalPeriods },
    carriers: { power: { demand: "load", import: { price: 10 } } },
    technologies: {
      pv: { kind: "source", output: "power", yield: "sun", size: 1 },
      store: { kind: "storage", carrier: "power", investment: { perSize: 1 }, ...store },
    },
  });

  test("independent ones pass nothing on", () => expectOptimum(seasons({ steps: 1, weights: [2, 2] }), 20));
  test.each([
    [[0, 1, 0, 1], 1],
    [[0, 0, 1, 1], 2],
    [[1, 0, 0, 1], 2],
    [[0, 1, 1, 1], 3],
  ])("linked in the order %j, the store holds %d", (order, size) => expectOptimum(seasons({ steps: 1, order }), size));

  test("the loss compounds over the order", () =>
    expectOptimum(seasons({ steps: 1, order: [0, 1, 1] }, { lossPerHour: 0.2 }), 1 / 0.8 + 1 / 0.8 ** 2));

  test("so does one that leaves nothing after a year", () => {
    const order = new Array(150).fill([0, 1, 0, 1, 1]).flat();
    return expectOptimum(seasons({ steps: 1, order }, { lossPerHour: 0.4 }), 1 / 0.6 + 1 / 0.6 ** 2);
  });

  test("a period of weight 0 costs nothing to run but must be served", () =>
    expectOptimum(
      {
        series: { load: [1, 9] },
        time: { typicalPeriods: { steps: 1, weights: [3, 0] } },
        carriers: { power: { demand: "load" } },
        technologies: { plant: { kind: "source", output: "power", runningCost: 1, investment: { perSize: 1 } } },
      },
      9 + 3,
    ));
});

describe("typical days", () => {
  /** Steps of 8 hours. */
  const system = (days, typicalDays) => ({
    series: { sun: days.flatMap(({ sun }) => [0, sun, 0]), load: days.flatMap(({ load }) => load) },
    time: { stepHours: 8, typicalDays },
    carriers: { power: { demand: "load", import: { price: 5 } }, gas: { import: { price: 1 } } },
    technologies: {
      pv: { kind: "source", output: "power", yield: "sun", investment: { perSize: 2 } },
      engine: {
        kind: "converter",
        input: "gas",
        outputs: { power: 0.4 },
        minLoad: 0.6,
        size: { max: 9 },
        investment: { perSize: 1 },
      },
      store: {
        kind: "storage",
        carrier: "power",
        chargeEfficiency: 0.9,
        lossPerHour: 0.002,
        investment: { perSize: 1.2 },
      },
    },
  });
  const solve = (days, typicalDays) => solveStudy(exact(system(days, typicalDays)));
  const year = [
    { sun: 1, load: [1, 1, 1] },
    { sun: 0.9, load: [1, 2, 1] },
    { sun: 0.7, load: [0.5, 1, 1] },
    { sun: 0, load: [2, 3, 2] },
    { sun: 0, load: [3, 4, 1] },
  ];

  test.each(["linked", "hybrid"])("%s, with every day its own, equals the full horizon", async (mode) => {
    const [full, typical] = [await solve(year), await solve(year, { count: 5, mode })];
    expect(typical.cost).toBeCloseTo(full.cost, 6);
    expect(typical.sizes.store).toBeCloseTo(full.sizes.store, 5);
  });

  test("independent undersizes a seasonal store", async () => {
    const [full, apart] = [await solve(year), await solve(year, { count: 5, mode: "independent" })];
    expect(apart.sizes.store).toBeLessThan(full.sizes.store / 2);
    expect(apart.cost).toBeGreaterThan(full.cost);
  });

  test("days that repeat are linked in their real order", async () => {
    const days = [0, 0, 3, 3, 0, 3, 4].map((day) => year[day]);
    const periods = system([year[0], year[3], year[4]]);
    periods.time.typicalPeriods = { steps: 3, order: [0, 0, 1, 1, 0, 1, 2] };
    expect((await solve(days, { count: 3 })).cost).toBeCloseTo((await solveStudy(exact(periods))).cost, 6);
  });

  const daily = (mode, unit = {}) => ({
    series: { load: [2, 4, 9], price: [1, 3, 1] },
    time: { stepHours: 24, typicalDays: { count: 2, mode } },
    carriers: { heat: { demand: "load", dump: true }, gas: { import: { price: "price" } } },
    technologies: {
      boiler: { kind: "converter", input: "gas", outputs: { heat: 1 }, investment: { perSize: 1 }, ...unit },
    },
  });

  test("the peak day is kept, and the others are averaged", () =>
    expectOptimum(daily("linked"), { cost: 9 + 24 * (2 * 3 * 2 + 9), sizes: { boiler: 9 } }));

  test("hybrid runs plain units on the real days", () => expectOptimum(daily("hybrid"), 9 + 24 * (2 + 12 + 9)));

  test("and an on/off unit alike on all days of a group", () =>
    expectOptimum(daily("hybrid", { minLoad: 0.1, size: { max: 20 } }), 9 + 24 * (4 * (1 + 3) + 9)));
});
