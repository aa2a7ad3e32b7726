import { describe, expect, it } from "vitest";
import { solveScenario } from "../../../shared/solve/solve.ts";
import { solveStudy } from "../../support/run.ts";
import { exact, expectByEitherStrategy, refusal, roughly, systemOf } from "../../support/studies.ts";

/** 10 kW, from the grid at 1 or from a generator at 3. */
const site = (limits, more = {}) => ({
  carriers: { power: { demand: 10, import: { price: 1 } } },
  technologies: { generator: { kind: "source", output: "power", size: 10, runningCost: 3 } },
  limits,
  ...more,
});
const bought = (per, max) => ({ rule: { flows: { "power.import": 1 }, per, max } });
const costWith = (importedKwh) => importedKwh + 3 * (87_600 - importedKwh);

describe.each([
  ["every step", {}],
  ["linked days", { typicalDays: { count: 2 } }],
  ["hybrid days", { typicalDays: { count: 2, mode: "hybrid" } }],
])("a limit over a year of %s", (_, mode) => {
  const time = { stepHours: 12, ...mode };
  it.each([
    ["year", 50_000, 50_000],
    ["day", 100, 365 * 100],
    ["step", "if(hour < 12, 4, 1e15)", 4380 * 14],
  ])("holds for each %s", (per, max, kwh) =>
    expectByEitherStrategy(site(bought(per, max), { time, series: { clock: "hour" } }), costWith(kwh)),
  );
});

it("a month's limit binds only in the months that are long enough", () =>
  // February needs 6,720 kWh, and every other month more than 7,000.
  expectByEitherStrategy(site(bought("month", 7000), { time: { stepHours: 24 } }), costWith(6720 + 11 * 7000)));

it("a day is 23 or 25 hours long when the clocks change", async () => {
  // Only the long day in October needs more than 240 kWh.
  const time = { start: "2025-01-01", timezone: "Europe/Zurich" };
  expect((await solveStudy(site(bought("day", 240), { time }))).cost).toBeCloseTo(costWith(87_600 - 10), 4);
});

it("a plain name counts at every site, and a full one at its own", async () => {
  const at = { grid: ["power"], demand: { power: 10 }, technologies: ["generator"] };
  const study = (flow) => ({
    ...site({ rule: { flows: { [flow]: 1 }, min: 6 } }),
    carriers: { power: { import: { price: 1 } } },
    sites: { a: at, b: { ...at, technologies: { generator: { runningCost: 5 } } } },
  });
  await expectByEitherStrategy(study("power.given.generator"), 14 + 6 * 3);
  await expectByEitherStrategy(study("power@b.given.generator@b"), 14 + 6 * 5);
});

it("a least import is not met by selling it straight back", () =>
  // 12 kWh can be bought only by losing 2 in the heater, which costs 5 each.
  expectByEitherStrategy(
    {
      carriers: { power: { demand: 10, import: { price: 1 }, export: { price: 1 } }, heat: { dump: true } },
      technologies: { heater: { kind: "converter", input: "power", outputs: { heat: 1 }, size: 9, runningCost: 5 } },
      limits: { takeOrPay: { flows: { "power.import": 1 }, min: 12 } },
    },
    22,
  ));

it.each(["direct", "decomposed"])("yearly limits and a budget have marginal prices, under %s", async (strategy) => {
  const solver = { strategy, gap: 0.001 };
  const pricesOf = async (study) => (await solveStudy(exact({ ...study, solver }))).marginalPrices.limits;
  expect(await pricesOf(site(bought("year", 4)))).toEqual(roughly({ rule: -2 }));
  expect(await pricesOf(site({ rule: { flows: { "power.given.generator": 2 }, min: 4 } }))).toEqual(
    roughly({ rule: 1 }),
  );
  // One more of money buys 0.25 kW, which saves 0.25 and costs 0.1 a year.
  const technologies = { pv: { kind: "source", output: "power", investment: { perSize: 4, lifetime: 10 } } };
  expect(await pricesOf(site({ budget: { investment: 1, max: 8 } }, { technologies }))).toEqual(
    roughly({ budget: -0.15 }),
  );
});

describe.each(["direct", "decomposed"])("an infeasible study names its rule, under %s", (strategy) => {
  const small = { generator: { kind: "source", output: "power", size: 4 } };
  const modules = { engine: { kind: "source", output: "power", size: { step: 6 }, investment: { perSize: 10 } } };
  const car = { kind: "flexibleDemand", carrier: "power", demand: "due", laterHours: 1, maxPower: 2 };
  const engine = { kind: "converter", input: "gas", outputs: { power: 1 }, size: 10, minLoad: 0.5, maxStarts: 1 };
  it.each([
    [
      site(bought("year", 5), { technologies: small }),
      "no design keeps the limit rule: its sum gets no lower than 6, and its max is 5.",
    ],
    [site(bought("step", 5), { technologies: small }), "the limit rule cannot be kept: it is missed by 1 in step 1."],
    [
      site(bought("month", 4400), { technologies: small, time: { stepHours: 24 } }),
      "it is missed by 64 in January, and 6 other times.",
    ],
    [
      { carriers: { power: { demand: 10 } }, technologies: modules, limits: { budget: { investment: 1, max: 100 } } },
      "Without the limit budget",
    ],
    [
      site({}, { series: { due: [6, 0, 0] }, technologies: { car } }),
      "car cannot be served within its hours: 2 kWh a year are short",
    ],
    [
      {
        series: { load: [8, 0, 8, 0] },
        carriers: { power: { demand: "load" }, gas: { import: {} } },
        technologies: { engine },
      },
      "no design keeps engine's maxStarts.",
    ],
  ])("%#", async (study, message) => {
    const found = await solveStudy(exact({ ...study, solver: { strategy, gap: 0.01 } }));
    expect(found).toMatchObject({ status: "infeasible", message: expect.stringContaining(message) });
  });
});

// 4 days are solved as one MILP, and 12 window by window.
describe.each([4, 12])("over %i real days", (days) => {
  const study = (per) => ({
    series: { sun: Array.from({ length: 24 * days }, (_, hour) => (Math.floor(hour / 24) % 2 ? 0.5 : 1.5)) },
    time: { weight: 1 },
    carriers: { power: { demand: 10, import: { price: 0.001 } } },
    technologies: { panel: { kind: "source", output: "power", yield: "sun", investment: { perSize: 2 } } },
    limits: bought(per, 0),
  });
  it.each(["year", "day", "step"])(
    "the check serves the demand, and names the limit per %s that this breaks",
    async (per) => {
      const found = await solveStudy({ ...study(per), time: { weight: 1, typicalDays: { count: 1, check: true } } });
      expect(found).toMatchObject(
        roughly({ cost: 20, fullYear: { unmet: { power: 0 }, brokenRules: ["the limit rule"] } }),
      );
      expect(found.notes.join()).toContain("over the real year, the limit rule cannot be kept");
    },
  );

  it("a given design that breaks a limit has no cost", async () => {
    const system = await systemOf(study("year"));
    const run = async (panel) => (await solveScenario({ system, fixedSizes: { panel } })).outcome;
    expect(await run(10)).toMatchObject({
      status: "infeasible",
      message: "this design breaks the limit rule in this scenario.",
    });
    expect(await run(20)).toMatchObject(roughly({ status: "feasible", cost: 40 }));
  });
});

describe("plant", () => {
  const engine = { kind: "converter", input: "gas", outputs: { power: 1 }, size: 10, minLoad: 0.5 };
  const withEngine = (load, keys, price = 3) => ({
    series: { load, price: [price].flat().length > 1 ? price : load.map(() => price) },
    carriers: { power: { demand: "load", import: { price: "price" } }, gas: { import: { price: 1 } } },
    technologies: { engine: { ...engine, ...keys } },
  });

  it("starts and stops have ramps of their own", () =>
    // It gives 6, 8, 9 and 7 kW: up by its start ramp and then by 2, and down by 2 to the 7 from which it can stop.
    expectByEitherStrategy(
      withEngine([0, 10, 10, 10, 10], { rampPerHour: 0.2, startRampPerHour: 0.6, stopRampPerHour: 0.7 }),
      30 + 3 * 10,
    ));

  it("decomposition spends the starts on the days that gain most, wherever they lie", async () => {
    // Each of 20 days needs 10 kW for one hour, at a price of 2 on the first day and 21 on the last.
    const hours = [...Array(480).keys()];
    const [load, price] = [
      hours.map((hour) => (hour % 24 === 12 ? 10 : 0)),
      hours.map((hour) => 2 + Math.floor(hour / 24)),
    ];
    const system = await systemOf(
      exact({ ...withEngine(load, { maxStarts: 5 }, price), solver: { strategy: "decomposed", gap: 0.9 } }),
    );
    const { outcome } = await solveScenario({ system });
    const [best, greedy] = [50 + 10 * 135, 50 + 10 * 210];
    expect(outcome.energy.power.given.engine).toBeLessThanOrEqual(50 + 1e-6);
    expect(outcome.cost).toBeGreaterThanOrEqual(best - 1e-6);
    expect(outcome.cost).toBeLessThan((best + greedy) / 2);
  });

  it("a size from a list is priced on its power law, and may add to what stands", () =>
    expectByEitherStrategy(
      site(
        {},
        {
          technologies: {
            pv: {
              kind: "source",
              output: "power",
              size: { existing: 2, options: [4, 9, 16] },
              investment: { powerLaw: { coefficient: 1, exponent: 0.5 } },
            },
          },
        },
      ),
      { cost: 3, sizes: { pv: 11 } },
    ));

  it("a flexible demand may be served early, and has no size", async () => {
    const car = { kind: "flexibleDemand", carrier: "power", demand: "due", earlierHours: 1.5 };
    const study = {
      series: { due: [0, 0, 6], price: [1, 2, 3] },
      carriers: { power: { import: { price: "price" } } },
      technologies: { car },
    };
    const found = await solveStudy(exact(study));
    expect(found).toMatchObject(roughly({ cost: 12, energy: { power: { taken: { car: 6 } } } }));
    expect(found.sizes).toEqual({});
  });

  it("an impact that is only embodied can be capped", () =>
    expectByEitherStrategy(
      site(
        {},
        {
          technologies: {
            pv: { kind: "source", output: "power", investment: { perSize: 1, lifetime: 4, impacts: { copper: 8e-9 } } },
          },
          objective: { caps: { copper: 12e-9 } },
        },
      ),
      { cost: 6 / 4 + 4, sizes: { pv: 6 } },
    ));
});

it.each([
  [{ flows: { "power.imports": 1 }, max: 1 }, 'there is no flow "power.imports"; did you mean "power.import"?'],
  [{ flows: { "power.export": 1 }, max: 1 }, "there is no such flow, since power has no export"],
  [{ flows: { "power.taken.generator": 1 }, max: 1 }, 'there is no flow "power.taken.generator"'],
  [{ flows: { "power.import": 1 }, max: "hour" }, "limits.rule.max: cannot vary over time without per: step"],
  [{ sizes: { generator: 1 }, per: "day", max: 1 }, "limits.rule.per: needs flows"],
  [{ flows: { "power.import": 1 }, investment: 1, per: "month", max: 1 }, "the money up front is spent once"],
])("the limit %j is refused", async (rule, message) => {
  expect((await refusal(site({ rule }))).join()).toContain(message);
});

it.each([
  [{ size: { step: 2, options: [4] } }, "size.options: cannot stand beside step"],
  [{ size: { options: [4, 9] }, investment: { segments: [{ upTo: 5 }] } }, "size.options.1: has no price"],
  [{ extraInputs: { power: 0.1 } }, "extraInputs.power: is its input already"],
  [{ extraInputs: { water: 0.1 } }, 'there is no carrier "water"'],
])("a converter with %j is refused", async (keys, message) => {
  const technologies = { unit: { kind: "converter", input: "power", outputs: {}, ...keys } };
  expect((await refusal(site({}, { technologies }))).join()).toContain(message);
});
