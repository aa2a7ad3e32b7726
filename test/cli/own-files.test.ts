import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it, vi } from "vitest";
import { catalogueCommand } from "../../cli/prepare/catalogue.ts";
import { initFromFiles } from "../../cli/prepare/own-files/init.ts";
import { readInput } from "../../shared/local/read-file.ts";
import { loadStudy } from "../../shared/study/study.ts";
import { hubsweep, scratchFolder } from "../support/run.ts";

const rows = (header, year, count, minutes, cells) => {
  const stamp = (row) => new Date(Date.UTC(year, 5, 1, 0, row * minutes)).toISOString();
  return [header, ...Array.from({ length: count }, (_, row) => `${stamp(row)},${cells(row)}`)].join("\n");
};
const weather = rows(
  "time,ghi (W/m2),temperature",
  2019,
  96,
  60,
  (row) => `${Math.max(0, 700 - 100 * Math.abs((row % 24) - 11.5))},15`,
);

/** The study that init writes, as text and as it resolves. */
async function written(meter, options = {}) {
  const folder = scratchFolder({ "weather.csv": weather, "meter.csv": meter });
  vi.spyOn(process.stdout, "write").mockReturnValueOnce(true);
  await initFromFiles([folder], { weather: join(folder, "weather.csv"), load: join(folder, "meter.csv"), ...options });
  const file = join(folder, "study.yaml");
  const { system } = await (await loadStudy({ file, sets: [] }, readInput)).resolve(0);
  return { text: readFileSync(file, "utf8"), ...system };
}

describe("init from a weather file and a meter file", () => {
  it("leads to a payback, from files of different years and steps, and replaces nothing", () => {
    const meter = rows("time,Export (kWh),Import (kWh)", 2024, 192, 15, () => "0.1,2");
    const cwd = scratchFolder({ "weather.csv": weather, "my #1 meter.csv": meter });
    const init = (...more) =>
      hubsweep(["init", "site", "--weather", "weather.csv", "--load", "my #1 meter.csv", ...more], { cwd });
    expect(init().stdout).toMatch(
      /2 days stand for the whole year.*"Import \(kWh\)" is the consumption.*run site\/study.yaml/s,
    );
    const { scenarios } = JSON.parse(hubsweep(["run", "site/study.yaml", "--json", "--workers", "1"], { cwd }).stdout);
    expect(scenarios[0].economics.paybackYears).toBeGreaterThan(0);
    expect(init("--carrier", "heat")).toMatchObject({ status: 2, stderr: expect.stringContaining("would replace") });
  });

  it("adds up tariff registers, and fills a gap", async () => {
    const meter = rows(
      "time,Import T1 (kW),Import T2 (kW),Export T1 (kW)",
      2024,
      72,
      60,
      (row) => `${row === 30 ? "" : 1},2,9`,
    );
    const { carriers, text } = await written(meter);
    expect(new Set(carriers[0].demand)).toEqual(new Set([3]));
    expect(text).toContain("fill: previousDay # ASSUMED: 1 of the 72 hours are missing");
  });

  it("gives heat a boiler that stands already, and takes the column and unit that it is told", async () => {
    const meter = rows("time,power,heat", 2024, 48, 30, () => "1,20");
    expect((await written(meter)).technologies.map(({ name }) => name)).toEqual(["pv", "battery"]);
    const { technologies } = await written(meter, { column: "heat", unit: "kWh" });
    expect(technologies.find(({ name }) => name === "boiler").sizing.existing).toBe(40);
  });

  it.each([
    [rows("time,Price (EUR/MWh)", 2024, 24, 60, () => 50), "which is no power or energy"],
    [rows("time,kW", 2024, 24, 60, () => 0), "adds up to no consumption"],
    [rows("time,kW", 2024, 480, 60, () => 1), "too many to fill"],
  ])("refuses what would make no study, case %#", (meter, words) => expect(written(meter)).rejects.toThrow(words));

  it("needs both files, and writes nothing without them", async () => {
    const folder = join(scratchFolder(), "new");
    await expect(initFromFiles([folder], { load: "a.csv" })).rejects.toThrow("needs both");
    await expect(initFromFiles([folder], { load: "a.csv", weather: "none.epw" })).rejects.toThrow(
      "none.epw: there is no such file",
    );
    expect(existsSync(folder)).toBe(false);
  });
});

it("hubsweep catalogue lists the entries, and shows one with its sources", () => {
  const log = vi.spyOn(console, "log").mockReturnValue(undefined);
  catalogueCommand(undefined, {});
  catalogueCommand("heatPump", { year: "2030" });
  expect(log.mock.calls).toEqual([
    [expect.stringMatching(/pv .*kWp +sun, air.*no quotation/s)],
    [expect.stringMatching(/EUR of 2025.*Danish Energy Agency.*Staffell.*supplyTemperature.*perSize: 1135.4326/s)],
  ]);
  expect(() => catalogueCommand("pvv", {})).toThrow('did you mean "pv"');
});
