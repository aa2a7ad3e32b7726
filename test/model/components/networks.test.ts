import { describe, expect, test } from "vitest";
import { usefulFlows } from "../../../shared/model/components/useful-flows.ts";
import { solveStudy } from "../../support/run.ts";
import { exact, expectOptimum, roughly, systemOf } from "../../support/studies.ts";

/** Power is bought at a, and used 100 m away at b. */
const supply = (network, { street = ["a", "b"], demand = 9, ...rest } = {}) => ({
  carriers: { power: { import: { price: 1 } } },
  sites: { a: { at: [0, 0], grid: ["power"] }, b: { at: [60, 80], demand: { power: demand } } },
  streets: [street],
  networks: { power: network },
  ...rest,
});

/** Each site has 10 kW for free in one step, and needs some in the other. */
const swap = (network, rest) => ({
  series: { first: [1, 0], second: [0, 1] },
  carriers: { power: { import: { price: 1 } } },
  technologies: { sun: { kind: "source", output: "power", size: 10 } },
  sites: {
    a: { grid: ["power"], demand: { power: "6 * second" }, technologies: { sun: { yield: "first" } } },
    b: { grid: ["power"], demand: { power: "4 * first" }, technologies: { sun: { yield: "second" } } },
  },
  streets: [{ between: ["a", "b"], length: 10 }],
  networks: { power: network },
  ...rest,
});

describe("a line", () => {
  test("is sized on the power sent, and priced by the metre over its lifetime", () =>
    expectOptimum(
      supply({
        lossPerMetre: 0.001,
        size: { max: 50 },
        investment: { perSize: 0.2, fixed: 3, lifetime: 10 },
        maintenance: { perSize: 0.01 },
      }),
      { sizes: { "power@a~b": 10 }, costs: { investment: (100 * (2 + 3)) / 10, maintenance: 10, operation: 10 } },
    ));

  test("takes a street's own length, and pays only for what is added to the line there", () =>
    expectOptimum(
      supply({ investment: { perSize: 1 } }, { street: { between: ["b", "a"], length: 7, existing: { power: 5 } } }),
      { cost: 9 + 4 * 7, sizes: { "power@b~a": 9 } },
    ));

  test("loses what each step's rate says", () =>
    expectOptimum(supply({ lossPerMetre: "loss" }, { series: { loss: [0.001, 0.005] } }), 10 + 18));

  test("is paid for once, and serves both directions", () =>
    expectOptimum(swap({ investment: { perSize: 0.01 } }), { cost: 0.6, sizes: { "power@a~b": 6 } }));

  test.each([
    ["no maximum", { investment: { perSize: 0.01 } }, 4.6],
    ["a fixed cost", { size: { max: 20 }, investment: { perSize: 0.01, fixed: 0.1 } }, 5.6],
    ["a given size", { size: 6 }, 4],
    ["a part that exists", { size: { existing: 5 }, investment: { perSize: 0.01 } }, 4.1],
  ])("that is one-way and has %s runs the better way", async (_, network, cost) => {
    for (const solver of [{}, { strategy: "decomposed", gap: 1e-4 }]) {
      const result = await solveStudy(exact(swap({ ...network, twoWay: false }, { solver })));
      expect(result).toMatchObject(roughly({ cost, directions: { "power@a~b": { from: "b", to: "a" } } }));
    }
  });

  test("cannot lose a surplus by sending it there and back", async () => {
    const study = supply({ lossPerMetre: 0.005, size: 1000 }, { carriers: { power: { import: { price: -1 } } } });
    await expectOptimum(study, -18);
  });

  test("may be larger than is of use, where its least size or a limit says so", async () => {
    const network = { twoWay: false, size: { max: 90 }, investment: { perSize: 0.01, fixed: 1 } };
    await expectOptimum(supply({ ...network, size: { min: 30, max: 90 } }), 9 + 30 + 100);
    await expectOptimum(supply(network, { limits: { spare: { sizes: { "power@a~b": 1 }, min: 40 } } }), 9 + 40 + 100);
  });

  test("is of use only up to what the far side can take, and not at all towards a dead end", async () => {
    const study = supply({ lossPerMetre: 0.001 });
    study.sites.c = { at: [0, 50] };
    study.streets.push(["a", "c"]);
    const flows = Object.fromEntries(usefulFlows(await systemOf(study)));
    expect(flows).toEqual(roughly({ "power@a~b": [10, 0], "power@a~c": [0, 0] }));
  });

  test("keeps its direction in the check over the real year", async () => {
    // On the mean day a sends 2 kW in one step and b 3 kW in the other, so the line runs from b.
    const series = { first: [1, 0, 1, 0, 1, 0], second: [0, 1, 0, 1, 0, 1], sunAtB: [0, 3, 0, 3, 0, 0] };
    const time = { stepHours: 12, typicalDays: { count: 1, check: true } };
    const study = swap({ size: 6, twoWay: false }, { series, time });
    study.sites.b.technologies.sun.yield = "sunAtB";
    study.sites.b.demand.power = "5 * first";
    const { directions, cost, fullYear } = await solveStudy(exact(study));
    expect(directions).toEqual({ "power@a~b": { from: "b", to: "a" } });
    expect([cost, fullYear.cost]).toEqual(roughly([12 * 15, 12 * (15 + 6)]));
  });
});

describe("sites", () => {
  const roofs = (rest) => ({
    carriers: { power: { import: { price: 1, max: 8 } } },
    technologies: { pv: { kind: "source", output: "power", size: { max: 6 }, investment: { perSize: 0.1 } } },
    sites: {
      1: { grid: ["power"], demand: { power: 10 }, technologies: ["pv"] },
      2: { grid: ["power"], demand: { power: 10 }, technologies: { pv: { size: { max: 3 } } } },
    },
    ...rest,
  });

  test("each have their own plant and grid connection, and may change the catalogue's keys", () =>
    expectOptimum(roofs(), { cost: 0.9 + 11, sizes: { "pv@1": 6, "pv@2": 3 } }));

  test("may remove a key of the catalogue's", () => {
    const study = roofs();
    study.sites[2].technologies.pv = { size: { max: null } };
    return expectOptimum(study, { sizes: { "pv@1": 6, "pv@2": 10 } });
  });

  test("are all counted by a limit, unless it names one", async () => {
    await expectOptimum(roofs({ limits: { all: { sizes: { pv: 1 }, max: 5 } } }), 0.5 + 15);
    await expectOptimum(roofs({ limits: { one: { sizes: { "pv@1": 1 }, max: 5 } } }), 0.8 + 12);
  });

  test("keep one peak day for each carrier, that of their sum", async () => {
    const series = { one: [9, 6, 0, 0], two: [0, 6, 9, 0] };
    const sites = { a: { grid: ["power"], demand: { power: "one" } }, b: { demand: { power: "two" } } };
    const time = { stepHours: 24, typicalDays: { count: 2 } };
    const streets = [{ between: ["a", "b"], length: 1 }];
    await expectOptimum(supply({ investment: { perSize: 1 } }, { series, sites, streets, time }), 24 * 30 + 6);
  });
});

describe("a shortfall", () => {
  test.each([
    ["a full line", supply({ size: { max: 5 } }), "power@b is short by 4 kW", "power@a~b is at its size.max of 5"],
    [
      "what lies behind a line",
      supply({}, { carriers: { power: { import: { max: 2 } } } }),
      "power@b is short by 7 kW",
      "power@a's import.max is 2 kW",
    ],
    ["a network with no supply", supply({}, { carriers: { power: {} } }), "nothing makes or imports power@b", "lines"],
    [
      "a line that runs the other way",
      swap({ size: 6, twoWay: false }, { carriers: { power: {} } }),
      "power@b is short by 4 kW",
      "power@a~b is one-way, and runs from b",
    ],
  ])("names %s", async (_, study, ...phrases) => {
    const { status, message } = await solveStudy(exact(study));
    expect(status).toBe("infeasible");
    for (const phrase of phrases) expect(message).toContain(phrase);
  });
});
