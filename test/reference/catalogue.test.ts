import { readFileSync } from "node:fs";
import { parse } from "csv-parse/sync";
import { expect, it } from "vitest";
import { TECHNOLOGY_DATA, YEARS } from "../../shared/catalogue/figures.ts";
import { runStudy } from "../support/run.ts";
import { describeWithMaterial, material } from "./material.ts";

describeWithMaterial("the catalogue and the sun", () => {
  it("every figure is that of the published table", () => {
    const names = {
      FOM: "upkeep",
      VOM: "runningCost",
      c_b: "powerToHeat",
      "efficiency-heat": "heatEfficiency",
      "energy to power ratio": "hours",
      "standing losses": "standingLoss",
    };
    const rows = parse(readFileSync(`${material}technology-figures.csv`), { columns: true });
    expect(rows.map((row) => TECHNOLOGY_DATA[row.technology][names[row.figure] ?? row.figure].values)).toEqual(
      rows.map((row) => YEARS.map((year) => Number(row[year]))),
    );
    expect(Object.values(TECHNOLOGY_DATA).flatMap(Object.keys)).toHaveLength(rows.length);
  });

  it("four planes in Venice get the kWh/m² that pvlib 0.15 gives them", async () => {
    const study = {
      parameters: { tilt: 35, azimuth: 180 },
      series: { sun: { file: "venice.epw", column: "ghi" } },
      carriers: { light: { demand: "tilted(sun, tilt, azimuth)", import: { price: 1 } } },
      sweep: {
        cases: { roof: {}, wall: { tilt: 90 }, east: { tilt: 30, azimuth: 90 }, west: { tilt: 30, azimuth: 270 } },
      },
    };
    const { scenarios } = await runStudy(study, {
      files: { "venice.epw": readFileSync(`${material}data/formats/venice.epw`) },
    });
    const shares = [1168.6, 724.3, 1036.0, 991.5].map((pvlib, index) => scenarios[index].cost / pvlib);
    expect(shares).toEqual(shares.map(() => expect.closeTo(1, 2.5)));
  });
});
