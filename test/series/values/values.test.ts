import { describe, expect, it } from "vitest";
import { count, HOUR, loadFrom, readOne, table } from "../files.ts";

const START = "2024-01-01T00:00Z";

describe("units", () => {
  const quarterHours = (header, options) =>
    readOne(
      table(START, [50, 50], { step: HOUR / 4, header: `time,"${header}"` }),
      { column: header, ...options },
      0.25,
    );

  it.each([
    ["Load [MW]", 50_000],
    ["LOAD (MW)", 50_000],
    ["load_mw", 50_000],
    ["Load in W", 0.05],
    ["power_W", 0.05],
    ["Wärme [MWth]", 50_000],
    ["Load / MW", 50_000],
    ["Load [kWh]", 200],
    ["Load (kWh/15min)", 200],
    ["Load (kWh per quarter hour)", 200],
    ["Load [MWh/h]", 50_000],
    ["Gas [MJ]", 200 / 3.6],
    ["Sun (W/m²)", 0.05],
    ["Sun [W m-2]", 0.05],
    ["ghi_w_m2", 0.05],
    ["Sun (Wh/m^2)", 0.2],
    ["Sun [J/cm2]", (200 * 1e4) / 3.6e6],
    ["Price [€/MWh]", 0.05],
    ["Price EUR/MWh", 0.05],
    ["Price EUR / MWh", 0.05],
    ["price_eur_per_mwh", 0.05],
    ["price_eur_mwh", 0.05],
    ["price per MWh", 0.05],
    ["Price (TRY/MWh)", 0.05],
    ["Preis in ct/kWh", 0.5],
    ["Tarif (Rp./kWh)", 0.5],
    ["Air (°F)", 10],
    ["Temperature [K]", -223.15],
    ["Block (F)", 50],
    ["facade_w", 50],
    ["Turbine 3 MW", 50],
    ["Carbon (g/kWh)", 50],
    ["co2_g_per_kwh", 50],
    ["co2_kg_mwh", 50],
    ["Carbon kg/MWh", 50],
  ])("50 under %s is %d", async (header, value) => {
    expect((await quarterHours(header)).values[0]).toBeCloseTo(value, 10);
  });

  it("come from unit where the header has none, or the same one", async () => {
    expect((await quarterHours("Auction (CH)", { unit: "ct/kWh" })).values[0]).toBe(0.5);
    expect((await quarterHours("Price [€/MWh]", { unit: "EUR/MWh" })).values[0]).toBe(0.05);
  });

  it.each([
    ["Load [MW]", "kW"],
    ["Load [kWh]", "kW"],
    ["Price [EUR/MWh]", "CHF/MWh"],
    ["Wind (m/s)", "kW"],
    ["Load", "horsepower"],
  ])("refuse %s with unit %s", async (header, unit) => {
    expect((await quarterHours(header, { unit })).problem.key).toBe("unit");
  });

  it("warn of one that looks like energy and is not converted", async () => {
    expect((await quarterHours("Heat [MWh/a]")).warnings).toMatchObject([{ key: "unit" }]);
  });
});

describe("gaps", () => {
  it.each(["", "-", "n/e", "N/A", "NaN", "#DIV/0!", "-999", "-9999.0"])("include a cell of %j", async (cell) => {
    const { problem } = await readOne(table(START, [1, cell, cell, 4]));
    expect(problem).toMatchObject({ key: "fill", at: { line: 3, column: 2 } });
    expect(problem.message).toContain("2 hours from 2024-01-01 01:00 to 2024-01-01 03:00");
  });

  it("include missing rows", async () => {
    const text = table(START, count(6)).split("\n").toSpliced(3, 2).join("\n");
    expect((await readOne(text)).problem.message).toContain("2 hours from 2024-01-01 02:00");
    expect(await readOne(text, { fill: "interpolate" })).toMatchObject({ values: count(6), filledHours: 2 });
  });

  it("are filled with a number in the column's own unit", async () => {
    const read = await readOne(table(START, [1, "", 1, 1], { step: HOUR / 4 }), { fill: 5, unit: "MWh" });
    expect(read).toMatchObject({ values: [8000], filledHours: 0.25 });
  });

  it("hold the nearest value at the ends", async () => {
    const weekLong = (hours) =>
      readOne(table(START, [...count(32), ...new Array(hours).fill(""), 1]), { fill: "previousDay" });
    expect((await weekLong(168)).warnings).toEqual([]);
    expect((await weekLong(169)).warnings).toMatchObject([
      { message: expect.stringContaining("84% of this series, 169 hours") },
    ]);
    expect((await readOne(table(START, ["", 2, 4, ""]), { fill: "interpolate" })).values).toEqual([2, 2, 4, 4]);
  });

  it("take the previous day, or the next where there is none", async () => {
    const read = await readOne(table(START, ["", 2, 3, "", 5, ""], { step: 12 * HOUR }), { fill: "previousDay" }, 12);
    expect(read).toMatchObject({ values: [3, 2, 3, 2, 5, 2], filledHours: 36 });
  });

  it("cannot be all there is", async () => {
    expect((await readOne("y,x\n1,\n2,", { fill: 0 })).problem.message).toContain("no values");
  });
});

describe("warnings", () => {
  const daylight = count(48).map((hour) => Math.max(0, 600 - 100 * Math.abs((hour % 24) - 12)));
  const warningsOf = async (sources) => (await loadFrom({}, sources)).warnings.map(({ message }) => message);

  it("name sun at midnight", async () => {
    expect((await readOne(table(START, daylight), { unit: "W/m2" })).warnings).toEqual([]);
    const { warnings } = await readOne(table("2024-01-01T12:00Z", daylight), { unit: "W/m2" });
    expect(warnings[0].message).toMatch(/midnight.*2024-01-01 22:00/);
    expect(await warningsOf({ sun: Array(24).fill(1), wind: Array(24).fill(1) })).toHaveLength(1);
  });

  it("name sun that is too bright", async () => {
    expect((await readOne(table(START, daylight), { unit: "kW/m2" })).warnings).toMatchObject([{ key: "unit" }]);
  });

  it("name a price a thousand times the others", async () => {
    expect(await warningsOf({ spot: [0.05, 0.04, 1.9, -0.1] })).toEqual([]);
    expect(await warningsOf({ spot: [0.05, 0.05, 50, 0.05] })).toEqual([
      expect.stringContaining("1000 times the others"),
    ]);
    expect(await warningsOf({ spot: [50, 50], gasPrice: [0.05, 0.05] })).toEqual([
      expect.stringContaining('1000 times those of "gasPrice"'),
    ]);
  });
});
