import { describe, expect, test } from "vitest";
import { inOtherUnits } from "../support/other-units.ts";
import { randomNetwork } from "../support/random-network.ts";
import { randomProject } from "../support/random-project.ts";
import { Dice, randomStudy, randomStudyWithPeaksAndModes } from "../support/random-study.ts";
import { runStudy, solveStudy } from "../support/run.ts";
import { exact, expectByEitherStrategy, refusal, runWithWarnings } from "../support/studies.ts";

/** For a longer hunt: RANDOM_STUDIES=1000 npx vitest run test/solve/units.test.ts */
const count = Number(process.env.RANDOM_STUDIES ?? 45);
const draws = [randomStudy, randomStudyWithPeaksAndModes, randomNetwork];
/** Seeds from this on have tariffs and rules too. */
const PROJECTS = 100_001;

const expectSame = (actual, wanted) => expect((actual - wanted) / Math.max(1, Math.abs(wanted))).toBeCloseTo(0, 5);

// 293 leaves a one-way line with no maximum unbuilt.
test.each([
  ...new Set([...Array(count).keys(), 293, ...Array.from({ length: count / 5 }, (_, index) => PROJECTS + index)]),
])("random study %i has the same answer in other units", async (seed) => {
  // A maximum of 1e9 would become 1e15, which is no limit.
  const study = JSON.parse(
    JSON.stringify((seed < PROJECTS ? draws[seed % 3] : randomProject)(70_000 + seed)).replaceAll(
      "1000000000",
      "100000000",
    ),
  );
  const dice = new Dice(seed);
  const power = (from, to) => Number(`1e${Math.round(dice.number(from - 0.49, to + 0.49))}`);
  const units = { power: power(-3, 6), money: power(-3, 6), impact: power(-12, 6) };
  for (const solver of [study.solver, { strategy: "decomposed", gap: 0.01 }]) {
    const [usual, other] = [
      await solveStudy({ ...study, solver }),
      await solveStudy({ ...inOtherUnits(study, units), solver }),
    ];
    expect(other.status).toBe(usual.status);
    expect(["optimal", "infeasible", "unbounded"]).toContain(usual.status);
    if (usual.status !== "optimal") continue;
    expectSame(other.cost / units.money, usual.cost);
    expectSame(other.impacts.co2 / units.impact, usual.impacts.co2);
    for (const [name, size] of Object.entries(usual.sizes)) expectSame(other.sizes[name] / units.power, size);
  }
});

const heating = (gas, more) => ({
  carriers: { heat: { demand: 1000, import: { price: 0.3 } }, gas: { import: { price: 0.1, ...gas } } },
  technologies: { boiler: { kind: "converter", input: "gas", outputs: { heat: 1 }, size: 1000 } },
  ...more,
});

test("a limit and a source may be in any unit", () =>
  // Each unit of PV gives 1e-10 kW for 1e-11, and the roof holds 400 kW: 40 + 600 × 0.3.
  expectByEitherStrategy(
    {
      carriers: { power: { demand: 1000, import: { price: 0.3 } } },
      technologies: { pv: { kind: "source", output: "power", yield: 1e-10, investment: { perSize: 1e-11 } } },
      limits: { roof: { sizes: { pv: 1e-22 }, max: 4e-10 } },
    },
    220,
  ));

test("a tiny rate counts beside a large one", () => {
  const study = heating({ impacts: { ozone: 1e-10 } }, { objective: { caps: { ozone: 5e-8 } } });
  study.carriers.coal = { import: { price: 0.01, impacts: { ozone: 0.01 } } };
  study.technologies.stove = { ...study.technologies.boiler, input: "coal" };
  return expectByEitherStrategy(study, 500 * 0.1 + 500 * 0.3);
});

test("a tiny impact is minimised, priced and explained in its own unit", async () => {
  const dirty = (objective) => {
    const study = exact(heating({ impacts: { ozone: 2e-12 } }, { objective }));
    study.carriers.heat.import.impacts = { ozone: 1e-12 };
    return solveStudy(study);
  };
  expect((await dirty({ minimize: "ozone" })).impacts.ozone).toBe(1e-9);
  expect((await dirty({ caps: { ozone: 1.5e-9 } })).marginalPrices.caps.ozone / (-0.2 / 1e-12)).toBeCloseTo(1, 6);
  expect((await dirty({ caps: { ozone: 5e-10 } })).message).toContain("is 1e-9, above its cap of 5e-10");
});

describe.each([1e15, 1e30])("a maximum of %d", (max) => {
  test.each([
    ["an on/off unit", { size: { max }, minLoad: 0.5, investment: { perSize: 0.05, fixed: 10 } }, 160],
    [
      "a cost segment",
      { size: {}, investment: { segments: [{ upTo: 10 }, { upTo: max, perSize: 0.05, fixed: 10 }] } },
      160,
    ],
    ["plant that costs nothing for its size", { size: { max }, investment: { fixed: 10 } }, 110],
    ["a ramp", { rampPerHour: max, initiallyOn: false, size: {}, investment: { perSize: 0.05 } }, 150],
  ])("is no limit on %s", (_, boiler, cost) => {
    const study = heating({ max }, { objective: { caps: { cost: max } } });
    Object.assign(study.technologies.boiler, boiler);
    return expectByEitherStrategy(study, { cost, sizes: { boiler: 1000 } });
  });

  test.each(["direct", "decomposed"])("leaves plant that earns unbounded, under %s", async (strategy) => {
    const pv = { kind: "source", output: "power", size: { max }, investment: { perSize: 1, fixed: 1 } };
    const carriers = { power: { demand: 5, export: { price: 2, max } } };
    const found = await solveStudy(exact({ carriers, technologies: { pv }, solver: { strategy, gap: 0.01 } }));
    expect(found).toMatchObject({ status: "unbounded", message: expect.stringMatching(/pv.*size.max/) });
  });

  test("is refused where a real one is needed", async () => {
    const study = heating({});
    Object.assign(study.technologies.boiler, {
      size: { max },
      investment: { powerLaw: { coefficient: 1, exponent: 0.5 } },
    });
    expect(await refusal(study)).toEqual([expect.stringContaining("boiler.size: needs a realistic max")]);
  });
});

test("plant with no limit may dwarf the demand, where something else holds it", () => {
  const pv = { kind: "source", output: "power", size: { max: 1e15 }, investment: { perSize: 1, fixed: 7 } };
  const carriers = { power: { demand: 0.001, export: { price: 2, max: 50_000 } } };
  return expectByEitherStrategy({ carriers, technologies: { pv } }, 7 + 50_000.001 - 100_000);
});

test("a large maximum that is meant still holds", async () => {
  const pv = { kind: "source", output: "power", size: { max: 1e9 }, investment: { perSize: 1 } };
  const { scenarios } = await runStudy(
    exact({ carriers: { power: { demand: 1, export: { price: 2 } } }, technologies: { pv } }),
  );
  expect(scenarios[0]).toMatchObject({ status: "optimal", sizes: { pv: 1e9 }, cost: 1e9 - 2 * (1e9 - 1) });
});

test("plant that is built far below its power law's range is said to be mispriced", async () => {
  const study = heating({});
  const investment = { powerLaw: { coefficient: 0.001, exponent: 0.5 } };
  Object.assign(study.technologies.boiler, { size: { max: 1e9 }, investment });
  expect((await runWithWarnings(exact(study))).warnings).toEqual([expect.stringContaining("off its powerLaw")]);
});

test("a design that breaks a tiny cap does not serve that scenario in the table of regret", async () => {
  const study = heating(
    { impacts: { ozone: 1e-12 } },
    { parameters: { cap: 1 }, objective: { caps: { ozone: "cap" } } },
  );
  study.carriers.heat.import = undefined;
  study.technologies.sun = { kind: "source", output: "heat", investment: { perSize: 1 } };
  const { regret } = await runStudy(exact({ ...study, sweep: { grid: { cap: [1e-9, 5e-10] }, regret: true } }));
  expect(regret.designs.map(({ sizes, served }) => [sizes.sun, served])).toEqual([
    [500, 2],
    [0, 1],
  ]);
});

test("no limit may stand in many keys at once, also on lines", () =>
  expectByEitherStrategy(
    {
      carriers: { heat: {}, gas: { import: { price: 0.1, max: 1e20 } } },
      technologies: {
        boiler: { kind: "converter", input: "gas", outputs: { heat: 1 }, size: 1e15 },
        tank: {
          kind: "storage",
          carrier: "heat",
          maxPower: 1e30,
          chargeRate: 1e15,
          size: { min: 1, max: 1e15 },
          investment: { perSize: 1 },
        },
      },
      sites: { a: { grid: ["gas"], technologies: ["boiler"] }, b: { demand: { heat: 10 }, technologies: ["tank"] } },
      streets: [{ between: ["a", "b"], length: 2 }],
      networks: { heat: { twoWay: false, size: { max: 1e18 }, investment: { perSize: 0.5, fixed: 3 } } },
      limits: { any: { sizes: { tank: 1 }, min: -1e30, max: 1e30 } },
    },
    10 * 0.1 + 2 * (10 * 0.5 + 3),
  ));
