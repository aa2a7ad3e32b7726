import { existsSync, readFileSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { expect, it } from "vitest";
import { loadSeries } from "../../shared/series/load.ts";
import { runSeries } from "../series/files.ts";
import { prepareText, solveStudy } from "../support/run.ts";
import { describeWithMaterial, material } from "./material.ts";

const data = `${material}data/`;
const expected = existsSync(data) ? JSON.parse(readFileSync(`${data}expected.json`, "utf8")) : [];
const load = (sources) => loadSeries(sources, 1, (file) => readFile(data + file));

/** A cell of every data line, by plain splitting: a reading that shares nothing with the product's. */
const field = (file, skip, index, delimiter = ",") =>
  readFileSync(data + file, "utf8")
    .split("\n")
    .slice(skip)
    .filter((line) => /^\W?\d/.test(line))
    .map((line) => Number.parseFloat(line.trim().split(delimiter)[index].replaceAll('"', "")));

const expectValues = (series, values, factor) =>
  expect(Math.max(...values.map((value, step) => Math.abs(series.values[step] - value * factor)))).toBeLessThan(1e-6);

const zurich = {
  sun: { file: "zurich-2016/weather.epw", column: "ghi" },
  air: { file: "zurich-2016/weather.epw", column: "temperature" },
  spot: { file: "zurich-2016/prices-energy-charts.csv", column: "Day Ahead Auction (CH)" },
  power: { file: "zurich-2016/load-entsoe.csv", column: "Actual Total Load" },
  heat: { file: "zurich-2016/heat-flensburg.csv", column: "Overall heat load" },
};

describeWithMaterial("real files as downloaded", () => {
  it.each(expected)("$file gives its known figures", async ({ file, column, mean, unit, ...known }) => {
    const { status, out } = await runSeries(data + file, { column, json: true });
    expect(status).toBe(0);
    const { rows, stepMinutes, missing, min, max } = known;
    const summary = JSON.parse(out);
    expect(summary).toMatchObject({
      rows,
      stepMinutes,
      missing,
      min,
      unit: unit.startsWith("not stated") ? null : unit,
    });
    expect(summary.mean).toBeCloseTo(mean, 5);
    expect(summary.max).toBeCloseTo(max, 5);
  });

  it("refuses Zurich's 120 hours of missing sun, and says where they are", async () => {
    const { problems } = await load(zurich);
    // Hour 17 of 26 October, the leap year's 300th day, below eight lines of header.
    const line = 8 + 299 * 24 + 17;
    expect(problems).toMatchObject([{ series: "sun", key: "fill", at: { line, column: 14 } }]);
    expect(problems[0].message).toContain("120 hours from 2016-10-26 16:00 to 2016-10-31 16:00");
  });

  it("puts Zurich's four files on the leap year's hours", async () => {
    const { steps, start, series, problems, warnings } = await load({
      ...zurich,
      sun: { ...zurich.sun, fill: "previousDay" },
    });
    expect({ steps, problems, start: start.epochMs }).toEqual({
      steps: 8784,
      problems: [],
      start: Date.UTC(2015, 11, 31, 23),
    });
    expect(warnings).toMatchObject([{ series: "heat", key: "timezone" }]);
    expect(series.get("sun").filledHours).toBe(120);
    expectValues(series.get("air"), field(zurich.air.file, 8, 6), 1);
    expectValues(series.get("spot"), field(zurich.spot.file, 2, 3), 1e-3);
    expectValues(series.get("power"), field(zurich.power.file, 1, 2).filter(Number.isFinite), 1e3);
    expectValues(series.get("heat"), field(zurich.heat.file, 1, 3), 1e3);
  });

  it("runs a study over Zurich's files as they are, once it has fill", async () => {
    const files = Object.fromEntries(Object.values(zurich).map(({ file }) => [file, readFileSync(data + file)]));
    const carriers = {
      power: { demand: "power", import: { price: "spot" } },
      heat: { demand: "heat", import: { price: 0.1 } },
    };
    await expect(prepareText({ series: zurich, carriers }, { files })).rejects.toThrow(
      /weather\.epw:7201:14.*120 hours/,
    );

    const result = await solveStudy({ series: { ...zurich, sun: { ...zurich.sun, fill: 0 } }, carriers }, { files });
    const [prices, heat] = [field(zurich.spot.file, 2, 3), field(zurich.heat.file, 1, 3)];
    const power = field(zurich.power.file, 1, 2).filter(Number.isFinite);
    const cost = prices.reduce((sum, price, hour) => sum + price * power[hour] + 100 * heat[hour], 0);
    expect(result.cost / cost).toBeCloseTo(1, 9);
    expect(result.filledHours).toEqual({ sun: 120 });
  });

  it.each([
    ["venice.epw", 12.33],
    ["pvgis-tmy.csv", 8],
    ["ninja-weather.csv", 8.54],
    ["dwd-try.dat", 6.05],
    ["nrel-tmy3.csv", -79.95],
    ["nrel-nsrdb.csv", -93.02],
  ])("the sun in %s stands highest at solar noon", async (name, longitude) => {
    const file = `formats/${name}`;
    const { start, series, problems, warnings } = await load({ sun: { file, column: "ghi" } });
    expect([...problems, ...warnings]).toEqual([]);
    const sun = [...series.get("sun").values];
    const solarHour = (step) => (start.epochMs / 3.6e6 + step + 0.5 + longitude / 15) % 24;
    const noon =
      sun.reduce((sum, value, step) => sum + value * solarHour(step), 0) / sun.reduce((sum, value) => sum + value);
    expect(Math.abs(noon - 12)).toBeLessThan(0.5);
  });

  it("lines a typical year up with a leap year of prices", async () => {
    const { series, steps } = await load({
      air: { file: "formats/venice.epw", column: "temperature" },
      spot: { file: "formats/smard-prices-2024.csv", column: "Deutschland/Luxemburg", year: 2024 },
    });
    const air = field("formats/venice.epw", 8, 6);
    expect(steps).toBe(8784);
    expectValues(series.get("air"), [...air.slice(0, 59 * 24), ...air.slice(58 * 24)], 1);
  });

  it("turns a utility's quarter hours of energy into hourly power", async () => {
    const file = "formats/utility-load-15min.csv";
    const { series, steps, warnings } = await load({ power: { file, column: "bruttolastgang", unit: "kWh" } });
    const [a, b, c, d] = field(file, 1, 1);
    expect(steps).toBe(8760);
    expect(series.get("power").values[0]).toBeCloseTo(a + b + c + d, 6);
    expect(warnings[0].key).toBe("stamps");
  });
});
