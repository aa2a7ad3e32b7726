import { describe, test } from "vitest";
import { expectOptimum } from "../../support/studies.ts";

const supplying = (demand, plants, { price, ...rest } = {}) => ({
  carriers: { power: { demand, import: price && { price } } },
  technologies: Object.fromEntries(
    Object.entries(plants).map(([name, plant]) => [name, { kind: "source", output: "power", ...plant }]),
  ),
  ...rest,
});
const one = (demand, plant, rest) => supplying(demand, { plant }, rest);

describe("size", () => {
  test("a number stands already, and costs only its upkeep", () =>
    expectOptimum(
      one(1, { size: 10, investment: { perSize: 99, fixed: 9 }, maintenance: { perSize: 2, shareOfInvestment: 1 } }),
      {
        costs: { investment: 0, maintenance: 20 },
        sizes: { plant: 10 },
      },
    ));

  test("min and max bound what is built on top of existing plant", async () => {
    const plant = { size: { existing: 6, min: 3, max: 4 }, investment: { perSize: 1 } };
    await expectOptimum(one(7, plant, { price: 9 }), { cost: 3, sizes: { plant: 9 } });
    await expectOptimum(one(12, plant, { price: 9 }), { cost: 4 + 2 * 9, sizes: { plant: 10 } });
    await expectOptimum(one(7, plant, { price: 2 }), { cost: 2, sizes: { plant: 6 } });
  });
});

describe("investment", () => {
  test("a fixed cost is paid only if something is built", async () => {
    const plant = { size: { max: 50 }, investment: { perSize: 1, fixed: 20 } };
    await expectOptimum(one(4, plant, { price: 5 }), { cost: 20, sizes: { plant: 0 } });
    await expectOptimum(one(6, plant, { price: 5 }), { cost: 26, sizes: { plant: 6 } });
  });

  const segments = [
    { upTo: 10, perSize: 10 },
    { upTo: 20, perSize: 4, fixed: 30 },
  ];
  test.each([
    [5, 5, 50],
    [8, 10, 70],
    [15, 15, 90],
    [21, 20, 110 + 100],
  ])("for %d kW, the segment that holds %d prices all of it", (demand, size, cost) =>
    expectOptimum(one(demand, { investment: { segments } }, { price: 100 }), { cost, sizes: { plant: size } }),
  );

  test("segments price the new size, not the whole", () =>
    expectOptimum(one(15, { size: { existing: 12 }, investment: { segments } }), 30));

  test("two cheap segments cannot be added together", () =>
    expectOptimum(
      one(15, {
        investment: {
          segments: [
            { upTo: 10, perSize: 1 },
            { upTo: 20, perSize: 5 },
          ],
        },
      }),
      75,
    ));

  test("the annuity and each kind of maintenance, with a factor and a fixed part", () => {
    const invested = 0.5 * (100 * 6 + 400);
    const annuity = invested / (1 / 1.1 + 1 / 1.1 ** 2);
    const plant = {
      size: { existing: 4, max: 50 },
      investment: { perSize: 100, fixed: 400, factor: 0.5, lifetime: 2 },
      maintenance: { shareOfAnnuity: 0.1, shareOfInvestment: 0.02, perSize: 3 },
    };
    const maintenance = 0.1 * annuity + 0.02 * invested + 3 * 10;
    return expectOptimum(one(10, plant, { interestRate: 0.1 }), {
      cost: annuity + maintenance,
      costs: { investment: annuity, maintenance, operation: 0 },
    });
  });

  test("with no lifetime it is yearly, whatever the interest and the weight", () =>
    expectOptimum(one(2, { investment: { perSize: 7 } }, { interestRate: 0.1, time: { weight: 50 } }), 14));
});

describe("limits", () => {
  const plants = {
    cheap: { size: { existing: 1, max: 7 }, investment: { perSize: 1 } },
    dear: { size: { max: 20 }, investment: { perSize: 3 } },
  };
  const limited = (limit) => supplying(10, plants, { limits: { limit } });

  test("a max holds whole sizes times their coefficients", () =>
    expectOptimum(limited({ sizes: { cheap: 2, dear: 1 }, max: 15 }), { sizes: { cheap: 5, dear: 5 } }));
  test("a min forces a build", () => expectOptimum(limited({ sizes: { dear: 1 }, min: 12 }), 36));
  test("a negative coefficient ties two sizes", () =>
    expectOptimum(limited({ sizes: { cheap: 1, dear: -1.5 }, min: 0, max: 0 }), { sizes: { cheap: 6, dear: 4 } }));
  test("built counts the technologies with new plant", () =>
    expectOptimum(limited({ built: { cheap: 1, dear: 1 }, max: 1 }), { cost: 27, sizes: { cheap: 1, dear: 9 } }));
});

describe("the objective", () => {
  const fuels = { coal: [1, 4], gas: [2, 2], wood: [6, 0], peat: [1, 8], straw: [9, 0] };
  const burning = (objective) => ({
    carriers: {
      heat: { demand: 1 },
      ...Object.fromEntries(
        Object.entries(fuels).map(([name, [price, co2]]) => [name, { import: { price, impacts: { co2 } } }]),
      ),
    },
    technologies: Object.fromEntries(
      Object.keys(fuels).map((input) => [`${input}Burner`, { kind: "converter", input, outputs: { heat: 1 } }]),
    ),
    objective,
  });

  test("a cap on an impact", () => expectOptimum(burning({ caps: { co2: 3 } }), { cost: 1.5, impacts: { co2: 3 } }));
  test("among the cleanest designs the cheapest wins, and the bound is on the impact", () =>
    expectOptimum(burning({ minimize: "co2" }), { cost: 6, impacts: { co2: 0 }, bound: 0 }));
  test("a cap on cost", () =>
    expectOptimum(burning({ minimize: "co2", caps: { cost: 4 } }), { cost: 4, impacts: { co2: 1 } }));
});
