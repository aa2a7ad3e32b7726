import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { prepareText, solveStudy } from "../support/run.ts";

const folder = new URL("../../scenarios/zurich/", import.meta.url);
const files = Object.fromEntries(
  readdirSync(folder).map((name) => [name, readFileSync(new URL(name, folder), "utf8")]),
);
const rows = files["synthetic-year.csv"].trim().split("\n").slice(1);
const [sun, air, spot, power, heat] = [0, 1, 2, 3, 4].map((column) =>
  rows.map((row) => Number(row.split(",")[column])),
);
const sum = (values) => values.reduce((a, b) => a + b);
const systemOf = async (file, index = 0) =>
  (await (await prepareText({ extends: file }, { files })).study.resolve(index)).system;
const named = (list, name) => list.find((entry) => entry.name === name);

describe("the synthetic year", () => {
  test("has the stated peaks and totals", () => {
    expect(rows).toHaveLength(8760);
    expect([Math.max(...power), Math.max(...heat)]).toEqual([430, 2000]);
    expect([Math.min(...spot), Math.max(...spot)]).toEqual([0.01, 0.12]);
    expect(sum(power) / 1e6).toBeCloseTo(1.9, 4);
    expect(sum(heat) / 1e6).toBeCloseTo(3.7, 4);
    expect(sum(spot) / 8760).toBeCloseTo(0.038, 5);
    expect(sum(sun)).toBeCloseTo(1150, 0);
  });

  test("is dark at night, and needs most heat in the cold", () => {
    expect(sun.filter((value, hour) => value > 0 && (hour % 24 < 4 || hour % 24 > 20))).toEqual([]);
    expect(air[heat.indexOf(2000)]).toBeLessThan(-8);
  });
});

describe("the studies", () => {
  test.each([
    ["base.yaml", 1],
    ["conventional.yaml", 1],
    ["seasonal.yaml", 6],
    ["seasonal-year.yaml", 1],
    ["start.yaml", 15],
    ["solar-area.yaml", 33],
    ["storage-costs.yaml", 55],
    ["heat-to-power.yaml", 33],
  ])("%s has %i scenarios and no warning", async (file, count) => {
    const { study, warnings } = await prepareText({ extends: file }, { files });
    expect(study.combinations * (study.pareto?.points ?? 1)).toBe(count);
    expect(warnings).toEqual([]);
  });

  test("PV averages 15% and the heat pump has a COP of 2.3 at -15 °C, as the paper says", async () => {
    const { technologies } = await systemOf("base.yaml");
    expect(sum(named(technologies, "pv").yield) / sum(sun)).toBeCloseTo(0.15, 2);
    const cop = named(technologies, "heatPump").outputs[0].lines[0].perInput;
    const [cold, warm] = [air.indexOf(Math.min(...air)), air.indexOf(Math.max(...air))];
    const slope = (cop[warm] - cop[cold]) / (air[warm] - air[cold]);
    expect(cop[cold] + slope * (-15 - air[cold])).toBeCloseTo(2.3, 1);
  });

  test("no cost curve jumps by more than the table's rounding", async () => {
    for (const { name, sizing } of (await systemOf("base.yaml")).technologies) {
      sizing.segments.slice(1).forEach(({ from, perSize, fixed }, index) => {
        const below = sizing.segments[index];
        const jump = (perSize * from + fixed) / (below.perSize * from + below.fixed) - 1;
        // The boiler's small intercepts are given to three digits only.
        expect(Math.abs(jump), name).toBeLessThan(name === "boiler" ? 0.07 : 0.003);
      });
    }
  });

  test.each([...[2.5, 5, 10].entries()])(
    "heat-to-power scenario %i has peaks in the ratio %d",
    async (index, ratio) => {
      const { carriers } = await systemOf("heat-to-power.yaml", index);
      const [electric, thermal] = ["electricity", "heat"].map((name) => named(carriers, name).demand);
      expect(Math.max(...thermal) / Math.max(...electric)).toBeCloseTo(ratio, 9);
      expect(sum(thermal) + sum(electric)).toBeCloseTo(sum(heat) + sum(power), 3);
    },
  );

  test("the conventional system costs and emits what arithmetic says", async () => {
    const result = await solveStudy({ extends: "conventional.yaml", time: null, solver: { gap: 0 } }, { files });
    const gas = sum(heat) / 0.92;
    const boiler = (65.2 * (2000 / 0.92) + 10400) * (0.06 / (1 - 1.06 ** -20)) * 1.02;
    expect(result.cost).toBeCloseTo(boiler + 0.064 * gas + sum(power.map((kW, hour) => kW * spot[hour])), 1);
    expect(result.impacts.co2).toBeCloseTo(0.237 * gas + 0.137 * sum(power), 1);
  });
});
