import { expect, test } from "vitest";
import { example } from "../support/examples.ts";

const { prepare, run } = example("campus");

test.each(["study.yaml", "futures.yaml", "stages.yaml", "alternatives.yaml", "break-even.yaml"])(
  "%s gets no warning",
  async (file) => {
    expect((await prepare(file)).warnings).toEqual([]);
  },
);

test("a design keeps every rule, and its bill follows from its energy", async () => {
  const quick = { time: { typicalDays: { count: 6 } }, solver: { gap: 0.03 }, economics: null };
  const [{ status, sizes, energy, bills, costsBy, impacts }] = await run("base.yaml", quick);
  const { pv, battery, engine, heatPump, tank } = sizes;
  expect(status).toBe("optimal");
  const spent =
    (pv && 15_000) + 850 * pv + 300 * battery + (engine && 50_000) + 1300 * engine + 650 * heatPump + 25 * tank;
  expect(spent).toBeLessThan(900_001);
  expect(battery / 10).toBeCloseTo(Math.round(battery / 10), 6);
  expect([0, 50, 100, 140, 200]).toContain(engine);

  const { power, gas } = energy;
  expect(power.taken.cars).toBeCloseTo(261 * 360, 1);
  expect(power.import).toBeLessThan(0.4 * (power.demand + power.taken.cars + (power.taken.heatPump ?? 0)) + 1);
  expect(bills.gas).toMatchObject({ energy: expect.closeTo(0.05 * gas.import, 2), standing: 4200 });
  expect(impacts.co2).toBeCloseTo(0.35 * power.import + 0.2 * gas.import + (900 * pv) / 25 + (80 * battery) / 15, 1);
  expect(costsBy.impact.co2).toBeCloseTo(0.08 * impacts.co2, 2);
});
