import { expect, test } from "vitest";
import { example, sum } from "../support/examples.ts";

const { prepare, system, run } = example("solar-heat");

test("the synthetic year has the paper's load and none in summer", async () => {
  const { demand } = (await system("study.yaml")).carriers.find(({ name }) => name === "heat");
  expect([Math.round(sum(demand) / 1000), Math.max(...demand)]).toEqual([2004, 2000]);
  expect(sum(demand.subarray(151 * 24, 243 * 24))).toBe(0);
});

test.each(["study.yaml", "linear-day-types.yaml"])("%s gets no warning", async (file) => {
  expect((await prepare(file)).warnings).toEqual([]);
});

test("the base case has the paper's cost and CO2 to 0.1%", async () => {
  const technologies = { collectors: { size: { max: 0 } }, tank: { size: { max: 0 } } };
  const [{ cost, impacts }] = await run("day-types.yaml", { technologies, sweep: null, solver: { gap: 0 } });
  expect(Math.abs(cost / 194_060 - 1)).toBeLessThan(0.001);
  expect(Math.abs(impacts.co2 / 59_070 - 1)).toBeLessThan(0.001);
});

test("a seasonal store needs both falling prices and days that are linked", async () => {
  const cleanest = async (file, mode) => {
    const time = { stepHours: 4, typicalDays: { method: "monthly", mode } };
    const objective = { minimize: "co2", caps: { cost: 1.5 * 194_060 } };
    const [{ impacts, sizes }] = await run(file, {
      time,
      objective,
      sweep: null,
      solver: { gap: 0.02, strategy: "direct" },
    });
    return { saved: 1 - impacts.co2 / 59_070, tank: sizes.tank };
  };
  const seasonal = await cleanest("study.yaml", "linked");
  expect(seasonal.saved).toBeGreaterThan(0.5);
  expect(seasonal.tank).toBeGreaterThan(700_000);
  for (const other of [await cleanest("linear.yaml", "linked"), await cleanest("day-types.yaml", "independent")]) {
    expect(other.saved).toBeLessThan(0.15);
    expect(other.tank).toBeLessThan(0.5 * seasonal.tank);
  }
});
