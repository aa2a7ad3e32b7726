import { describe, expect, it } from "vitest";
import { centralEuropean, count, HOUR, readOne, table, utc } from "../files.ts";

const START = "2025-01-13T00:00Z";
const QUARTER = { step: HOUR / 4 };
const near = (values) => values.map((value) => expect.closeTo(value, 6));
const iso = (seconds) => new Date(Date.parse(START) + seconds * 1000).toISOString();
const logged = (readings, header = "time,x [kWh]") =>
  [header, ...readings.map(([seconds, ...cells]) => [iso(seconds), ...cells].join())].join("\n");
const keysOf = ({ warnings }) => warnings.map(({ key }) => key);

describe("a running total", () => {
  const total = (values, keys) => readOne(table(START, values, { header: "time,x [kWh]" }), keys);
  const told = { cumulative: true };

  it("is known by its height, with a warning that either answer ends", async () => {
    const readings = [5000, 5001, 5003, 5003, 5006];
    const read = await total(readings);
    expect([read.values, keysOf(read)]).toEqual([[1, 2, 0, 3], ["cumulative"]]);
    expect(await total(readings, told)).toMatchObject({ values: [1, 2, 0, 3], warnings: [] });
    expect(await total(readings, { cumulative: false })).toMatchObject({ values: readings, warnings: [] });
  });

  it.each([
    ["a load that rises", [50, 51, 52, 53]],
    ["a load that steps up once", [...Array(300).fill(1000), ...Array(300).fill(1001)]],
    ["an even load", [900, 900, 900, 900]],
  ])("is not seen in %s", async (_, values) => {
    expect(await total(values)).toMatchObject({ values, warnings: [] });
  });

  it("is suspected where it begins at zero each day", async () => {
    expect(keysOf(await total(count(72).map((hour) => hour % 24)))).toEqual(["cumulative"]);
  });

  it("is known by its neighbour where it stands still", async () => {
    const content = table(
      START,
      count(6).map((hour) => `${5000 + hour},1200`),
      { header: "time,T1 kWh,x kWh" },
    );
    expect((await readOne(content)).values).toEqual([0, 0, 0, 0, 0]);
  });

  it("is interpolated between uneven readings, two of them in a minute", async () => {
    const content = logged([
      [0, 10],
      [1800, 11],
      [1810, 11],
      [5410, 13],
      [7200, 13],
    ]);
    expect((await readOne(content, told)).values).toEqual(near([1 + (2 * 1790) / 3600, (2 * 1810) / 3600]));
    expect((await readOne(content, told, 0.5)).values).toEqual(near([2, (2 * 1790) / 1800, 2, (2 * 10) / 1800]));
  });

  it("passes over readings that are missing, or that drop out to zero", async () => {
    expect((await total([500, 501, "unavailable", 503, 0, 0, 506, 507], told)).values).toEqual(Array(7).fill(1));
  });

  it.each([
    ["a reset", [500, 501, 502, 0, 1, 2]],
    ["a new meter that stands higher", [500, 501, 502, 9000, 9001, 9002]],
  ])("has a gap at %s", async (_, readings) => {
    const { problem } = await total(readings, told);
    expect(problem).toMatchObject({
      key: "fill",
      at: { line: 5 },
      message: expect.stringMatching(/02:00 to .* 03:00.*from 502 to.*reset/),
    });
    expect(await total(readings, { ...told, fill: "interpolate" })).toMatchObject({
      values: [1, 1, 1, 1, 1],
      filledHours: 1,
    });
  });

  it("keeps a short burst beside a small standby load", async () => {
    const rises = count(24).map((hour) => (hour === 12 ? 11 : 0.1));
    const readings = count(25).map((hour) =>
      rises
        .slice(0, hour)
        .reduce((sum, rise) => sum + rise, 100)
        .toFixed(1),
    );
    expect((await total(readings, told)).values).toEqual(near(rises));
  });

  it("follows local time through the hour that comes twice, at uneven times", async () => {
    const first = Date.parse("2024-10-26T22:00Z");
    const times = [...count(40).map((index) => index * 437_000 + ((index * index) % 90) * 1000), 5 * HOUR];
    const rows = times.map(
      (time) => `${new Date(centralEuropean(first + time)).toISOString().slice(0, 19)},${100 + (2 * time) / HOUR}`,
    );
    const read = await readOne(["time,x [kWh]", ...rows].join("\n"), told);
    expect([utc(read.start.epochMs), read.values]).toEqual([utc(first), near([2, 2, 2, 2, 2])]);
  });

  it("of two sensors needs where, even with fill", async () => {
    const readings = [
      ["sensor.energy", 100, 0],
      ["sensor.energy_2", 7, 600],
    ].flatMap(([name, level, lag]) => count(4).map((hour) => [hour * 3600 + lag, name, level + hour]));
    const content = logged(readings, "time,entity_id,x [kWh]");
    expect((await readOne(content, { ...told, fill: 0 })).problem).toMatchObject({
      key: "where",
      message: expect.stringContaining('"sensor.energy_2"'),
    });
    expect((await readOne(content, { ...told, where: { entity_id: "sensor.energy" } })).values).toEqual([1, 1, 1]);
  });

  it("is refused in a unit of power, and with one reading", async () => {
    expect((await readOne(table(START, [1, 2]), { ...told, unit: "kW" })).problem.key).toBe("cumulative");
    expect((await total([1], told)).problem.message).toContain("two readings");
  });
});

describe("readings at uneven times", () => {
  const readings = [
    [0, 1000],
    [500, 1000],
    [1800, 3000],
    [2000, 3000],
    [2900, 3000],
    [4500, 0],
    [5000, 0],
    [7200, 0],
  ];

  it("of power each hold until the next", async () => {
    expect((await readOne(logged(readings, "time,x [W]"))).values).toEqual(near([2, 0.75]));
  });

  it("of power every ten seconds are averaged", async () => {
    expect(
      (
        await readOne(
          logged(
            count(361).map((index) => [10 * index, index % 2]),
            "time,x [kW]",
          ),
        )
      ).values,
    ).toEqual(near([0.5]));
  });

  it("of energy, or with no unit, are refused with the keys that help", async () => {
    expect((await readOne(logged(readings))).problem.message).toContain("cumulative: true");
    expect((await readOne(logged(readings, "time,x"))).problem.message).toMatch(/cumulative: true.*set unit/);
  });
});

describe("a unit", () => {
  const quarters = (header, cells = ["2", "2"], keys = {}) =>
    readOne(table(START, cells, { ...QUARTER, header }), keys, 0.25);

  it.each([
    ["in the title", "Consumption in kWh\ntime,x", 8],
    ["in metadata", "Unit,MW,\nMeter,1,\ntime,x", 2000],
    ["spelled out", "time,x (energy in kilowatt-hours)", 8],
    ["in a row above the header", ",MWh\ntime,x", 8000],
    ["in the header before the title", "Consumption in kWh\ntime,x [kW]", 2],
    ["beside a figure that has its own", "Contracted power (kW),6.9\nValues in Wh\ntime,x", 0.008],
  ])("is found %s", async (_, header, value) => {
    expect(await quarters(header)).toMatchObject({ values: near([value, value]), warnings: [] });
  });

  it.each([
    ["Energy kWh import", 8],
    ["kWh_delivered", 8],
    ["totalWhImported", 0.008],
    ["ConsumptionkWh", 8],
    ["1-1:1.29.0 kWh Bezug", 8],
    ["Power W (L1)", 0.002],
    ["Price EUR/MWh incl. VAT", 0.002],
    ["Roof 10 kW east", 2],
    ["kWh cost", 2],
    ["CO2 g/kWh grid", 2],
  ])("in the middle of %s gives %d", async (column, value) => {
    expect((await quarters(`time,${column}`, undefined, { column })).values).toEqual(near([value, value]));
  });

  it.each([
    ["after each number", "time,x", ["950 W", "1.2 kW"], [0.95, 1.2]],
    ["as money before each number", "time,x [$/MWh]", ["$80", "-$5"], [0.08, -0.005]],
    ["as a hundredth, for what the header names", "time,x [EUR/kWh]", ["12 ct", "8 ct"], [0.12, 0.08]],
    ["in a column under any name", "time,x,Mål", ["2,kWh", "500,Wh"], [8, 2]],
    ["in a column before it", "time,Unit,x,Cost", ["MW,2,9", "MW,3,9"], [2000, 3000]],
    ["in a column after several", "time,x,y,Unit", ["2,9,MW", "3,9,MW"], [2000, 3000]],
    ["in every row's label", "time,x,Type", ["2,Import (kWh)", "3,Import (kWh)"], [8, 12]],
  ])("may stand %s", async (_, header, cells, values) => {
    expect((await quarters(header, cells)).values).toEqual(near(values));
  });

  it("of the title is not given to another quantity, and yields to the study", async () => {
    expect(
      (await quarters("Consumption in kWh\ntime,Temperature", undefined, { column: "Temperature" })).values,
    ).toEqual([2, 2]);
    const read = await quarters("Consumption in kWh\ntime,x", undefined, { unit: "kW" });
    expect([read.values, keysOf(read)]).toEqual([[2, 2], ["unit"]]);
  });

  it("is not a column of flags that happen to be W", async () => {
    expect((await quarters("Einheit,kW\n\ntime,x,Status", ["2,W", "2,W"])).values).toEqual([2, 2]);
  });

  it("that changes to another quantity is refused", async () => {
    expect((await quarters("time,x", ["2 kW", "2 kWh"])).problem.message).toContain('from "kW" to "kWh"');
    expect((await quarters("time,x [EUR/MWh]", ["£2", "£2"])).problem.message).toContain("£/MWh");
  });

  it("is asked for where rows are shorter than an hour, or money has no energy", async () => {
    expect((await quarters("time,x")).warnings).toMatchObject([
      { key: "unit", message: expect.stringContaining("4 times") },
    ]);
    expect((await quarters("time,x", undefined, { unit: "kW" })).warnings).toEqual([]);
    expect((await readOne(table(START, [1, 2]))).warnings).toEqual([]);
    expect(keysOf(await readOne(table(START, ["€80", "€81"])))).toEqual(["unit"]);
    expect((await readOne(table(START, ["€80", "€81"]), { unit: "EUR/MWh" })).values).toEqual(near([0.08, 0.081]));
  });
});

describe("a long table", () => {
  const long = (cells, header) =>
    logged(
      count(4).flatMap((hour) => cells(hour).map((row) => [hour * 3600, ...row])),
      header,
    );
  const meters = long(
    (hour) => [
      ["ok", 101, hour],
      ["ok", 102, 9],
    ],
    "time,Status,Meter,x",
  );

  it("is told apart by a number as well as by a text", async () => {
    expect((await readOne(meters)).problem.message).toContain('where: { Meter: "101" }');
    expect((await readOne(meters, { where: { Meter: "101" } })).values).toEqual([0, 1, 2, 3]);
  });

  it("takes any text of a list, and needs every column to fit", async () => {
    const content = long(
      (hour) =>
        ["A", "B"].flatMap((site) => [
          [site, hour < 2 ? "Night" : "Day", site === "A" ? hour : 7],
          [site, "Feed", 9],
        ]),
      "time,Site,Register,x",
    );
    expect((await readOne(content, { where: { Site: "a", Register: ["day", "night"] } })).values).toEqual([0, 1, 2, 3]);
  });

  it("names what there is, where no row or column fits", async () => {
    expect((await readOne(meters, { where: { Meter: "2" } })).problem.message).toContain('It holds "101", "102"');
    expect((await readOne(meters, { where: { Metre: "1" } })).problem).toMatchObject({
      key: "where",
      message: expect.stringContaining('"Meter"'),
    });
  });

  it("is named as the cause of words or other units among the numbers", async () => {
    const switched = long(
      (hour) => [
        ["meter", hour],
        ["lamp", "on"],
      ],
      "time,entity,x",
    );
    expect((await readOne(switched)).problem.message).toContain('where: { entity: "meter" }');
    const reactive = long(
      (hour) => [
        ["Afname", hour, "kWh"],
        ["Inductief", 1, "kVArh"],
      ],
      "time,Register,x,Eenheid",
    );
    expect((await readOne(reactive)).problem.message).toContain('where: { Register: "Afname" }');
    expect((await readOne(reactive, { where: { Register: "Afname" } })).values).toEqual([0, 1, 2, 3]);
  });

  it("gets a warning where import and export take turns", async () => {
    expect(keysOf(await readOne(long((hour) => [[hour % 2 ? "Import" : "Export", 1]], "time,Flow,x")))).toEqual([
      "where",
    ]);
  });

  it("is not what rows are whose time of day cannot be read", async () => {
    const { problem } = await readOne(
      `date,slot,x\n${count(8)
        .map((row) => `2025-01-1${3 + (row >> 2)},${"abcd"[row % 4]}~${row},1`)
        .join("\n")}`,
    );
    expect(problem.message).toContain("time of day");
  });
});
