import { expect, test } from "vitest";
import { example } from "../support/examples.ts";

const { prepare, run } = example("week");

test("the studies get no warning", async () => {
  for (const file of ["study.yaml", "gas-price.yaml"]) expect((await prepare(file)).warnings).toEqual([]);
});

test("all heat moves from the boiler to the heat pump as gas passes 0.035625", async () => {
  const [below, above] = await run("base.yaml", { sweep: { grid: { gasPrice: [0.03562, 0.03563] } } });
  expect(below.energy.heat.given).toEqual({ boiler: expect.closeTo(1520, 1) });
  expect(above.energy.heat.given).toEqual({ heatPump: expect.closeTo(1520, 1) });
});

test("the conventional system and the cheapest one cost what arithmetic says", async () => {
  const cases = { cleanest: null, cheapestWithTurbine: null, cleanestWithTurbine: null };
  const [conventional, cheapest] = await run("study.yaml", { sweep: { cases } });
  expect(conventional.cost).toBeCloseTo(0.15 * 1000 + (0.05 * 1520) / 0.95, 1);
  expect(conventional.impacts.co2).toBeCloseTo(0.1 * 1000 + (0.23 * 1520) / 0.95, 1);
  expect(cheapest.cost).toBeCloseTo(0.15 * (1000 + 1520 / 4 - 0.15 * 180 * 21), 1);
});
