import { describe, expect, test } from "vitest";
import { exact, runWithWarnings } from "../../support/studies.ts";

const warningsOf = async (study, options) => (await runWithWarnings(exact(study), options)).warnings;

describe.each([{}, { strategy: "decomposed", gap: 0.01 }])("vanishing energy, with %j", (solver) => {
  const lines = [{ perInput: 0.9 }, { perInput: 0.8, perSize: 0.05 }];
  const boiler = (heat) => ({
    time: { weight: 10 },
    solver,
    carriers: { heat: { demand: 10, import: { price: 1 }, ...heat }, gas: { import: { price: 0.1 } } },
    technologies: { boiler: { kind: "converter", input: "gas", outputs: { heat: lines }, minLoad: 0.5, size: 100 } },
  });
  const ring = (heat, curtail) => ({
    solver,
    carriers: { heat },
    technologies: { solar: { kind: "source", output: "heat", size: 15, curtail } },
    sites: { a: { technologies: ["solar"] }, b: { demand: { heat: 9 } }, c: {} },
    streets: ["ab", "bc", "ca"].map((ends) => ({ between: [...ends], length: 100 })),
    networks: { heat: { lossPerMetre: 0.001, size: 100 } },
  });

  test("under a curve is named with its kWh", async () => {
    expect(await warningsOf(boiler())).toEqual([expect.stringMatching(/boiler gives less .* 350 kWh of heat a year/)]);
  });

  test("in a ring is named with its lines", async () => {
    expect(await warningsOf(ring({}, false))).toEqual([
      expect.stringMatching(/heat@a~b, heat@b~c, heat@c~a .* circle/),
    ]);
  });

  test("is no matter where the carrier can be dumped, or the source curtailed", async () => {
    for (const study of [boiler({ dump: true }), ring({ dump: true }, false), ring({}, true)])
      expect(await warningsOf(study)).toEqual([]);
  });

  test("is put right where that costs nothing", async () => {
    const study = boiler({ demand: 60 });
    study.carriers.gas.import.price = 0;
    const { scenarios, warnings } = await runWithWarnings(exact(study));
    expect(warnings).toEqual([]);
    expect(scenarios[0].energy.gas.import).toBeCloseTo((10 * (60 - 5)) / 0.8, 5);
  });

  test("counts a by-product that has no dump", async () => {
    const study = boiler({ dump: true });
    study.carriers.steam = { demand: 5 };
    study.technologies.boiler.outputs.steam = { of: "heat", ratio: 0.5 };
    expect(await warningsOf(study)).toEqual([expect.stringContaining("175 kWh of steam")]);
  });
});

describe("a unit that cannot start", () => {
  const engine = (unit, stepHours = 1) => ({
    time: { stepHours },
    carriers: { power: { import: {} }, gas: { import: {} } },
    technologies: {
      engine: { kind: "converter", input: "gas", outputs: { power: 1 }, size: 100, rampPerHour: 0.25, ...unit },
    },
  });

  test.each([
    [{ minLoad: 0.3 }, 1, true],
    [{ minLoad: 0.25 }, 1, false],
    [{ minLoad: 0.3 }, 2, false],
    [{ minLoad: { constant: 30 } }, 1, true],
    [{ minLoad: { constant: 30 }, size: { max: 200 } }, 1, false],
    [{ outputs: { power: [{ perInput: 0.5, perSize: -0.2 }] } }, 1, true],
    [{ reverse: { outputs: { power: 1 }, minLoad: 0.5 } }, 1, true],
  ])("with %j in steps of %d h is warned of: %s", async (unit, stepHours, warns) => {
    expect(await warningsOf(engine(unit, stepHours))).toEqual(warns ? [expect.stringContaining("never start")] : []);
  });
});

test("starts between linked periods are warned of where they cost more than the gap", async () => {
  // The engine runs through one period and rests through the other, so the order starts it three times.
  const study = (startCost) => ({
    series: { load: [50, 50, 0, 0] },
    time: { typicalPeriods: { steps: 2, order: [0, 1, 0, 1, 0, 1] } },
    carriers: { power: { demand: "load" }, gas: { import: { price: 1 } } },
    technologies: {
      engine: { kind: "converter", input: "gas", outputs: { power: 1 }, size: 50, minLoad: 1, startCost },
    },
    solver: { gap: 0.01 },
  });
  expect(await warningsOf(study(20))).toEqual([expect.stringMatching(/starts and stops of engine .* add 60 a year/)]);
  expect(await warningsOf(study(0.5))).toEqual([]);
});

test.each([{}, { strategy: "decomposed", gap: 0.01 }])(
  "a marginal price that is not unique is marked, with %j",
  async (solver) => {
    const pricesAt = async (budget) => {
      const { scenarios } = await runWithWarnings(
        exact({
          solver,
          carriers: { power: { demand: 100, import: { price: 3 } } },
          technologies: { pv: { kind: "source", output: "power", investment: { perSize: 1 } } },
          limits: { roof: { sizes: { pv: 1 }, max: 40 }, budget: { sizes: { pv: 2 }, max: budget } },
        }),
      );
      return scenarios[0].marginalPrices;
    };
    expect(await pricesAt(90)).toEqual({ caps: {}, limits: { roof: expect.closeTo(-2, 6), budget: 0 } });
    // Raising either alone gains nothing.
    expect(await pricesAt(80)).toEqual({
      caps: {},
      limits: { roof: 0, budget: 0 },
      notUnique: ["limits.roof", "limits.budget"],
    });
  },
);

describe("a charged peak on typical days", () => {
  const DAYS = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
  const year = (value) =>
    DAYS.flatMap((days, month) => Array.from({ length: days }, (_, day) => value(day + 1, month)));
  const pump = { kind: "converter", input: "power", outputs: { heat: "cop" }, size: 100 };
  const base = {
    series: {
      load: year((day) => (day === 3 ? 20 : 10)),
      warmth: year((day) => (day === 9 ? 45 : 30)),
      cop: 3,
      sun: 0,
    },
    time: { stepHours: 24, typicalDays: { count: 14 } },
    carriers: { power: { demand: "load" }, heat: { demand: "warmth" } },
    technologies: { pump, pv: { kind: "source", output: "power", yield: "sun", size: 10 } },
  };
  const both = {
    load: year((day) => ({ 3: 20, 15: 19 })[day] ?? 10),
    warmth: year((day) => ({ 9: 45, 15: 42 })[day] ?? 30),
  };

  test.each([
    ["two demands together", both, () => 19 + 14],
    ["a poor COP", { cop: year((day) => (day === 20 ? 1 : 3)) }, () => 10 + 30],
    ["a dull day", { sun: year((day) => (day === 9 ? 0 : 1)) }, () => 10 + 15],
    [
      "a season",
      { warmth: year((day, month) => (month < 6 ? 0 : day === 9 ? 270 : 240)) },
      (month) => (month < 6 ? 20 : 100),
    ],
  ])("is the real one where %s set it", async (_, series, peakIn) => {
    const peaks = DAYS.map((_, month) => peakIn(month));
    for (const [peakCharge, cost] of [
      [{ perMonth: 1 }, peaks.reduce((a, b) => a + b)],
      [{ perYear: 1 }, Math.max(...peaks)],
    ]) {
      const study = structuredClone({ ...base, series: { ...base.series, ...series } });
      study.carriers.power.import = { peakCharge };
      expect((await runWithWarnings(exact(study))).scenarios[0].cost).toBeCloseTo(cost, 5);
    }
  });
});

test("averaging is warned of where it lowers a charged peak, through an expression and a converter too", async () => {
  const files = {
    "load.csv": `time,load (kW)\n${[20, 20, 100, 20].map((kw, row) => `2025-01-01T00:${`${15 * row}`.padStart(2, "0")}Z,${kw}`).join("\n")}`,
  };
  const study = (stepHours, peakCharge) => ({
    time: { stepHours },
    series: { load: { file: "load.csv", column: "load" } },
    carriers: { power: { demand: 5, import: { peakCharge } }, heat: { demand: "2 * load" } },
    technologies: { pump: { kind: "converter", input: "power", outputs: { heat: 4 }, size: 100 } },
  });
  expect(await warningsOf(study(1, { perMonth: 1 }), { files })).toEqual([
    expect.stringContaining("from 55 kW to 25 kW"),
  ]);
  expect(await warningsOf(study(0.25, { perMonth: 1 }), { files })).toEqual([]);
  expect(await warningsOf(study(1, undefined), { files })).toEqual([]);
});
