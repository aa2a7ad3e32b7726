import { describe, test } from "vitest";
import { expectOptimum } from "../../support/studies.ts";

const power = (carrier, rest = {}) => ({ carriers: { power: carrier }, ...rest });
const river = (size, rest = {}) => ({ technologies: { river: { kind: "source", output: "power", size, ...rest } } });

describe("carriers", () => {
  test("imports are priced and counted step by step", () =>
    expectOptimum(
      power(
        { demand: "load", import: { price: "price", impacts: { co2: "price / 10", water: 2 } } },
        { series: { load: [1, 3], price: [2, 5] } },
      ),
      { cost: 1 * 2 + 3 * 5, impacts: { co2: 1.7, water: 8 }, costs: { investment: 0, maintenance: 0, operation: 17 } },
    ));

  test("import.max holds in each step", () =>
    expectOptimum(
      power(
        { demand: 5, import: { price: 1, max: "cap" } },
        { series: { cap: [2, 9] }, ...river(9, { runningCost: 4 }) },
      ),
      2 * 1 + 3 * 4 + 5 * 1,
    ));

  test("an export earns its price and credits its impacts, up to its max", () =>
    expectOptimum(power({ demand: 1, export: { price: 2, max: 4, impacts: { co2: 0.5 } } }, river(10)), {
      cost: -8,
      impacts: { co2: -2 },
    }));

  test("one meter does not buy and sell in the same step", () =>
    expectOptimum(power({ demand: 1, import: { price: 0.05, max: 100 }, export: { price: 0.1, max: 100 } }), 0.05));

  test("nor where neither way has a maximum", () =>
    expectOptimum(power({ demand: 1, import: { price: 1 }, export: { price: 3 } }, river(4)), -3 * 3));

  test("nor to collect a credit", () =>
    expectOptimum(
      power(
        { demand: 1, import: { price: 1, impacts: { co2: 1 } }, export: { price: 0, impacts: { co2: 2 } } },
        { objective: { minimize: "co2" } },
      ),
      { impacts: { co2: 1 } },
    ));

  test("a surplus is paid for, unless it may be dumped", async () => {
    const plant = river(10, { curtail: false });
    await expectOptimum(power({ demand: 4, export: { price: -1 } }, plant), 6);
    await expectOptimum(power({ demand: 4, export: { price: -1 }, dump: true }, plant), 0);
  });

  test("a negative demand is a supply", () => expectOptimum(power({ demand: -3, export: { price: 2 } }), -6));
});

describe("sources", () => {
  const sun = { series: { sun: [0.5, 0.2] } };
  const panel = (rest) => river({}, { yield: "sun", investment: { perSize: 1 }, ...rest });

  test("the dullest step sets the size, and only what is used has a running cost", () =>
    expectOptimum(power({ demand: 2 }, { ...sun, ...panel({ runningCost: 3 }) }), {
      cost: 10 + 3 * 4,
      sizes: { river: 10 },
    }));

  test("without curtailing, the brightest step sets it", () =>
    expectOptimum(power({ demand: 2, import: { price: 9 } }, { ...sun, ...panel({ curtail: false }) }), {
      cost: 4 + 9 * (2 - 0.8),
      sizes: { river: 4 },
    }));

  test("with its own tariff it sells everything while the house buys", () =>
    expectOptimum(power({ demand: 4, import: { price: 0.05 } }, river(10, { exportPrice: 0.15 })), 0.2 - 1.5));

  test("and keeps what is worth more at home", () =>
    expectOptimum(power({ demand: 4, import: { price: 0.3 } }, river(10, { exportPrice: 0.15 })), -6 * 0.15));
});
