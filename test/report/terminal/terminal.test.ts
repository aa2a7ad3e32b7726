import { expect, it } from "vitest";
import { summaryTable } from "../../../shared/report/terminal/table.ts";
import { warningsAbout } from "../../../shared/report/terminal/warnings.ts";
import { labelsOfFirst } from "../../../shared/report/unit-labels.ts";
import { prepareText, runStudy } from "../../support/run.ts";

async function tableOf(study) {
  const text = summaryTable(await runStudy(study), await labelsOfFirst((await prepareText(study)).study, 40));
  return text.split("\n").map((line) => line.trim().split(/ {2,}/));
}

const heating = (units, co2) => ({
  units,
  time: { weight: 1 },
  carriers: { heat: { demand: 1000, import: { price: 0.3 } }, gas: { import: { price: 0.1, impacts: { co2 } } } },
  technologies: { boiler: { kind: "converter", input: "gas", outputs: { heat: 1 }, size: 1000 } },
  sweep: { pareto: { against: "co2", points: 2 } },
});

it.each([
  [undefined, 0.2, "per tonne", "kg/year"],
  ["t", 0.0002, "per t", "t/year"],
])("the table has units, and a tonne avoided costs the same with CO2 in %s", async (co2, rate, per, unit) => {
  const [header, units, , clean] = await tableOf(heating({ cost: "EUR", impacts: { co2 } }, rate));
  expect(header).toEqual(["point", "status", "gap", "cost", "co2", per, "boiler"]);
  expect(units).toEqual(["EUR/year", unit, "EUR", "kW"]);
  // 200 more avoid 0.2 t.
  expect(clean.at(-2)).toBe("1,000");
});

/** A day's mean price hides the swing that the battery earns on: 12 kWh are bought at 1 and not at 2 on average. */
const swinging = (size) => ({
  series: { price: [1, 3, 3, 1] },
  time: { stepHours: 12, weight: 1, typicalDays: { count: 1, check: true } },
  carriers: { power: { demand: 1, import: { price: "price" } } },
  technologies: { battery: { kind: "storage", carrier: "power", size } },
});

it("shows the real year's cost, and warns only where it is far from that on typical days", async () => {
  const [header, , row] = await tableOf(swinging(24));
  expect([header.slice(2, 4), row.slice(2, 4)]).toEqual([
    ["cost", "real year"],
    ["96", "48"],
  ]);
  expect(warningsAbout(await runStudy(swinging(24)))).toEqual([expect.stringMatching(/is 48, against 96 on typical/)]);
  expect(warningsAbout(await runStudy(swinging(1)))).toEqual([]);
});

it("folds warnings that differ only in their figures, and keeps others apart", async () => {
  const summary = await runStudy({
    carriers: { heat: { demand: 1 }, cold: {} },
    sweep: {
      cases: { warm: {}, cool: { "carriers.heat": null, "carriers.cold.demand": "load" } },
      grid: { load: [1, 2, 3] },
    },
    parameters: { load: 1 },
  });
  expect(warningsAbout(summary)).toEqual([
    expect.stringMatching(/^case warm, load = 1 \(and 2 more like it\): infeasible: heat is short/),
    expect.stringMatching(/^case cool, load = 1 \(and 2 more like it\): infeasible: cold is short/),
  ]);
});
