import { describe, expect, test } from "vitest";
import { withEverything } from "../../support/catalogue.ts";
import { prepareText, runStudy } from "../../support/run.ts";
import { refusal, roughly, systemOf } from "../../support/studies.ts";

describe("tilted", () => {
  const day = (values) => Array.from({ length: 24 }, (_, hour) => values[hour] ?? 0);
  const lit = (demand, rest = {}) => ({
    location: { latitude: 47.4, longitude: 8.5 },
    series: { sun: day({ 9: 0.2, 12: 0.45, 15: 0.06 }) },
    carriers: { light: { demand, import: { price: 1 } } },
    ...rest,
  });
  const lightOf = async (study, options) => (await systemOf(study, options)).carriers[0].demand;

  // kW/m² at 09:30, 12:30 and 15:30 by pvlib 0.15: its own solar position, erbs, and perez with an albedo of 0.2.
  test.each([
    [47.4, 8.5, "2025-06-21", "Europe/Zurich", 35, 180, [0.1781, 0.4418, 0.0533]],
    [47.4, 8.5, "2025-06-21", "Europe/Zurich", 90, 90, [0.124, 0.2241, 0.0317]],
    [-33.9, 151.2, "2025-06-21", "Australia/Sydney", 35, 180, [0.1282, 0.1033, 0.0511]],
    [-33.9, 151.2, "2025-06-21", "Australia/Sydney", 30, 270, [0.1405, 0.456, 0.0579]],
    [36.1, -80, "2025-12-21", "America/New_York", 90, 90, [0.2373, 0.1153, 0.0309]],
    [36.1, -80, "2025-12-21", "America/New_York", 30, 270, [0.1137, 0.4286, 0.0558]],
  ])(
    "at %d, %d on %s (%s), tilt %d, azimuth %d",
    async (latitude, longitude, start, timezone, tilt, azimuth, pvlib) => {
      const rest = { location: { latitude, longitude }, time: { start, timezone } };
      for (const unit of [1, 1000]) {
        const light = await lightOf(lit(`tilted(${unit} * sun, ${tilt}, ${azimuth}) / ${unit}`, rest));
        expect([light[9], light[12], light[15]]).toEqual(pvlib.map((value) => expect.closeTo(value, 2.7)));
      }
    },
  );

  test("takes the place from the weather file, and the moment that PVGIS states", async () => {
    const rows = day({ 7: 200, 10: 450 }).map((light, hour) => `20250621:${`${hour}`.padStart(2, "0")}00,${light}\n`);
    const file = (offset) =>
      `Latitude (decimal degrees): 47.4\nLongitude (decimal degrees): 8.5\nIrradiance Time Offset (h): ${offset}\ntime(UTC),G(h)\n${rows.join("")}`;
    const study = lit("tilted(sun, 90, 90)", {
      location: undefined,
      series: { sun: { file: "a.csv", column: "ghi" } },
    });
    const [middle, early] = await Promise.all(
      [0.5, 0.1].map((offset) => lightOf(study, { files: { "a.csv": file(offset) } })),
    );
    expect(middle[10]).toBeCloseTo(0.2241, 2.7);
    expect(early[10]).toBeGreaterThan(1.05 * middle[10]);
  });

  test("a morning load gets the east roof, and an afternoon load the west one", async () => {
    const roof = (azimuth) => ({ use: "pv", with: { tilt: 45, azimuth, air: 10 } });
    const { scenarios } = await runStudy({
      location: { latitude: 47.4, longitude: 15 },
      parameters: { busy: 8 },
      time: { start: "2025-06-21" },
      series: { sun: day({ 8: 0.55, 15: 0.55 }) },
      carriers: { electricity: { demand: "hour == busy", import: { price: 1 } } },
      technologies: { east: roof(90), west: roof(270) },
      sweep: { grid: { busy: [8, 15] } },
    });
    expect(scenarios.map(({ sizes }) => [sizes.east > 0, sizes.west > 0])).toEqual([
      [true, false],
      [false, true],
    ]);
  });

  test("light that is hours from the sun gets a warning", async () => {
    const { warnings } = await prepareText(lit("tilted(sun, 30, 180)", { time: { timezone: "UTC-2" } }));
    expect(warnings[0].message).toContain("minutes after the sun");
  });

  test.each([
    ["tilted(sun, 30, 180)", { location: undefined }, "tilted needs a place"],
    ["tilted(sun, 30, -90)", {}, "180 for south"],
    ["tilted(sun, 30)", {}, "takes three values"],
    [
      "tilted(sun, 30, 180)",
      { location: { latitude: 120, longitude: 8 } },
      "location.latitude: must be from -90 to 90",
    ],
    ["tilted(sun, 30, 180)", { time: { typicalPeriods: { steps: 24, weights: [365] } } }, "tilted needs dates"],
  ])("%s with %j is refused", async (text, rest, words) => {
    expect(await refusal(lit(text, rest))).toEqual([expect.stringContaining(words)]);
  });
});

describe("use", () => {
  const resolved = async (it, rest, options) => (await systemOf(withEverything({ it }, rest), options)).technologies[0];
  const priceOf = ({ sizing }) => sizing.segments[0].perSize;

  test("PV loses to heat and to its system", async () => {
    const pv = await resolved({ use: "pv", with: { tilt: 0 } });
    // At 0.5 kW/m² and 32 °C, the cells are at 45 °C.
    expect([pv.yield[2], priceOf(pv), pv.sizing.upkeepOfInvestment]).toEqual(
      roughly([0.5 * 0.92 * 0.86 * 0.96, 904.0982, 0.013559]),
    );
  });

  test("a heat pump follows its source and its supply", async () => {
    const copOf = async (it, rest) => (await resolved(it, rest)).outputs[0].lines[0].perInput;
    // Lifts of 55, 38, and 13 held at 15 °C.
    expect([...(await copOf({ use: "heatPump" }))].slice(0, 3)).toEqual(roughly([2.06075, 3.12172, 5.13675]));
    const ground = { use: "groundHeatPump", with: { supplyTemperature: 60 } };
    expect(await copOf(ground, { catalogue: { year: 2050 } })).toBeCloseTo((3.105 * 4.05) / 3.85, 9);
  });

  test("a battery pays for its inverter, and for renewing it", async () => {
    const battery = await resolved({ use: "battery", with: { hours: 4 } });
    expect([priceOf(battery), battery.sizing.upkeepPerSize, battery.chargeRate, battery.chargeEfficiency ** 2]).toEqual(
      roughly([250.0283 + 287.4657 / 4, (287.4657 / 4) * (0.002512 + 1.25 / 22.5), 0.25, 0.955]),
    );
  });

  test("years between lie on a line, and the year may be an expression and be swept", async () => {
    const rest = {
      parameters: { wait: 0 },
      catalogue: { year: "2030 + wait", priceFactor: 2 },
      sweep: { grid: { wait: [0, 5] } },
    };
    expect(priceOf(await resolved({ use: "pv" }, rest, { index: 1 }))).toBeCloseTo(711.4086 + 579.0227, 6);
    expect(priceOf(await resolved({ use: "pv" }, {}, { sets: ["catalogue.year=2050"] }))).toBe(520.4131);
  });

  test("carriers are renamed, own keys merge on top, and null removes", async () => {
    const it = { use: "chp", carriers: { electricity: "power" }, outputs: { heat: null }, investment: { perSize: 5 } };
    const chp = await resolved(it, { interestRate: 0, carriers: { gas: {}, power: {} } });
    expect(chp).toMatchObject({ ratedOn: "power", outputs: [{ carrier: "power" }], sizing: { annuity: 1 / 25 } });
    expect(priceOf(chp)).toBe(5);
    expect(priceOf(await resolved({ use: "gasBoiler", investment: { segments: [{ upTo: 9, perSize: 7 }] } }))).toBe(7);
  });

  test("a site has settings of its own", async () => {
    const sites = { a: { technologies: ["it"] }, b: { technologies: { it: { with: { losses: 0.57 } } } } };
    const [a, b] = (await systemOf(withEverything({ it: { use: "pv", with: { tilt: 0 } } }, { sites }))).technologies;
    expect(b.yield[2]).toBeCloseTo(a.yield[2] / 2, 9);
  });

  test("the report learns the source and what the study changed, and another currency gets a warning", async () => {
    const { study, warnings } = await prepareText(
      withEverything({ it: { use: "pv", runningCost: 1 } }, { units: { cost: "CHF" } }),
    );
    expect((await study.resolve(0)).labels.technologies.get("it")).toMatchObject({
      sizeUnit: "kWp",
      source: expect.stringMatching(/Danish Energy Agency.*EUR of 2025.*its own runningCost/),
    });
    expect(warnings.map(({ message }) => message)).toContainEqual(expect.stringContaining("set catalogue.priceFactor"));
  });

  test.each([
    [{ use: "heatpump" }, {}, 'it.use: the catalogue has no "heatpump"; did you mean "heatPump"'],
    [{ use: "pv", with: { tlt: 3 } }, {}, 'it.with.tlt: pv has no setting "tlt"; did you mean "tilt"'],
    [{ use: "pv", with: { losses: 14 } }, {}, "it.with.losses: must be from 0 to 1"],
    [{ use: "pv", with: { sun: "ghi" } }, {}, 'it.with.sun: "ghi" is neither'],
    [{ use: "pv", tilt: 30 }, {}, "it.tilt: is a setting of pv; write with: { tilt: … }"],
    [{ use: "pv", carriers: { heat: "gas" } }, {}, 'pv has no carrier "heat"'],
    [{ use: "chp", carriers: { heat: "gas" } }, {}, "names two of its carriers"],
    [{ use: "battery" }, { carriers: { power: {} } }, "carriers: { electricity: NAME }"],
    [{ use: "heatPump" }, { series: {} }, 'needs the series "air"'],
    [{ use: "battery", sise: 3 }, {}, 'unknown key "sise"'],
    [{ use: "battery" }, { catalogue: { year: 2060 } }, "catalogue.year: must be from 2025 to 2050"],
  ])("%j is refused", async (it, rest, words) => {
    expect(await refusal(withEverything({ it }, rest))).toEqual([expect.stringContaining(words)]);
  });
});
