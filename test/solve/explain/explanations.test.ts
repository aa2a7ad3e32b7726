import { describe, expect, test } from "vitest";
import { solveStudy } from "../../support/run.ts";
import { exact } from "../../support/studies.ts";

async function expectReason(study, status, ...phrases) {
  const result = await solveStudy(exact(study));
  expect(result.status).toBe(status);
  for (const phrase of phrases) expect(result.message).toContain(phrase);
  for (const key of ["cost", "impacts", "sizes"]) expect(result).not.toHaveProperty(key);
}

const heating = (boiler, { gas, ...rest } = {}) => ({
  series: { load: [5, 12, 5] },
  carriers: { heat: { demand: "load" }, gas: { import: { price: 1, impacts: { co2: 2 }, ...gas } } },
  technologies: { boiler: { kind: "converter", input: "gas", outputs: { heat: 1 }, ...boiler } },
  ...rest,
});

describe("an infeasible study", () => {
  test.each([
    ["size.max", heating({ size: { max: 10 } }), "boiler is at its size.max of 10"],
    ["a fixed size", heating({ size: 10 }), "boiler is at its size of 10"],
    ["the last segment", heating({ investment: { segments: [{ upTo: 10 }] } }), "last cost segment of 10"],
    ["a limit", heating({}, { limits: { cellar: { sizes: { boiler: 2 }, max: 20 } } }), "by the limit cellar"],
    ["the fuel", heating({}, { gas: { max: 10 } }), "gas's import.max is 10 kW"],
  ])("names %s that holds a shortfall", (_, study, cause) =>
    expectReason(study, "infeasible", "heat is short by 2 kW in step 2", cause),
  );

  test("gives the worst step, and the year's sum", () =>
    expectReason(
      heating({ size: 4 }, { time: { weight: 10 } }),
      "infeasible",
      "8 kW in step 2",
      "2 other steps",
      "100 kWh",
    ));

  test("names a minimum load", () =>
    expectReason(heating({ size: 12, minLoad: 0.5 }), "infeasible", "heat", "boiler", "minLoad"));

  test("names a carrier that nothing supplies", () =>
    expectReason("carriers: { cold: { demand: 3 } }", "infeasible", "3 kW", "nothing makes or imports cold"));

  test("names the source of a surplus", () =>
    expectReason(
      `{ carriers: { power: { demand: 7, export: { max: 1 } } },
         technologies: { river: { kind: source, output: power, size: 10, curtail: false } } }`,
      "infeasible",
      "power has a surplus of 2 kW",
      "river may not curtail",
      "export.max of 1 kW",
    ));

  test("gives the lowest impact beside its cap", () =>
    expectReason(heating({}, { objective: { caps: { co2: 40 } } }), "infeasible", "lowest co2", "is 44", "cap of 40"));

  test("blames the shortfall and not a cap that is beside the point", () =>
    expectReason(heating({ size: 10 }, { objective: { caps: { co2: 1 } } }), "infeasible", "heat is short by 2 kW"));

  test("names only the limits that clash", () => {
    const limit = (side) => ({ sizes: { boiler: 1 }, ...side });
    const limits = { least: limit({ min: 30 }), loose: limit({ max: 99 }), most: limit({ max: 20 }) };
    return expectReason(heating({}, { limits }), "infeasible", "the limits least and most cannot hold together");
  });
});

describe("an unbounded study", () => {
  const pv = (rest) => ({ pv: { kind: "source", output: "power", investment: { perSize: 1 }, ...rest } });

  test("names an export and the keys that would stop it", () =>
    expectReason(
      { carriers: { power: { export: { price: 2 } } }, technologies: pv() },
      "unbounded",
      "exporting power earns without limit",
      "pv's size.max",
      "power's export.max",
    ));

  test("names a tariff", () =>
    expectReason({ carriers: { power: {} }, technologies: pv({ exportPrice: 2 }) }, "unbounded", "pv", "exportPrice"));

  test("names an import that pays", () =>
    expectReason(
      "carriers: { waste: { import: { price: -1 }, dump: true } }",
      "unbounded",
      "importing waste",
      "import.max",
    ));

  test("names a credit", () =>
    expectReason(
      { carriers: { power: { export: { impacts: { co2: 1 } } } }, technologies: pv(), objective: { minimize: "co2" } },
      "unbounded",
      "exporting power lowers co2 without limit",
    ));

  test("is infeasible first, if it is both", () =>
    expectReason(
      { carriers: { power: { export: { price: 2 } }, cold: { demand: 1 } }, technologies: pv() },
      "infeasible",
      "cold",
    ));
});
