import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { expectationIn, expectScenarios } from "../support/cases.ts";
import { runStudy } from "../support/run.ts";
import { runSeries } from "./files.ts";

const folder = join(import.meta.dirname, "cases");
const names = readdirSync(folder);
const files = Object.fromEntries(names.map((name) => [name, readFileSync(join(folder, name))]));
const describeFile = async (name, options) =>
  JSON.parse((await runSeries(join(folder, name), { json: true, ...options })).out);

it.each(names.filter((name) => name.endsWith(".yaml")))("%s", async (name) => {
  const study = files[name].toString();
  expectScenarios((await runStudy(study, { files })).scenarios, expectationIn(study));
});

it("takes an ordinal sign for a degree sign", async () => {
  expect(await describeFile("ordinal-degree.csv", { column: "t2m" })).toMatchObject({ unit: "degC", mean: 3 });
});

it.each(["Verbrauch Gesamt - 1.8.0", "Zaehlerstand Gesamt - 1.8.0"])(
  "ends %s's intervals at the readings",
  async (column) => {
    expect(await describeFile("reading-time-is-end.csv", { column })).toMatchObject({
      ...{ rows: 96, missing: 0, mean: expect.closeTo((725 - 700) / 96, 9) },
      ...{ first: "2025-01-13T00:00:00+01:00", last: "2025-01-13T23:45:00+01:00" },
    });
  },
);

it("lists each series of a long table, and reads one by --where", async () => {
  const file = "long-import-export-fluvius.csv";
  expect((await describeFile(file)).columns).toMatchObject([
    { column: "Volume", where: { Register: "Afname" }, mean: 0.25, unit: "kWh" },
    { column: "Volume", where: { Register: "Injectie" }, mean: expect.closeTo(0.05) },
  ]);
  expect((await runSeries(join(folder, file), {})).out).toContain('Volume, where: { Register: "Injectie" }');
  expect((await runSeries(join(folder, file), { column: "Volume" })).err).toMatch(
    /"Register".*"Afname Nacht".*--where/,
  );
  expect(await describeFile(file, { column: "Volume", where: ["register=afname"] })).toMatchObject({
    rows: 8,
    mean: 0.25,
  });
  expect((await runSeries(join(folder, file), { where: ["Afname"] })).err).toContain("COLUMN=TEXT");
});

it.each([
  [
    "same-name-columns.csv",
    [
      { column: "Usage", stepMinutes: 60, missing: 0 },
      { column: "Usage #2", stepMinutes: 15 },
    ],
  ],
  ["day-per-row.csv", [{ column: "value", rows: 288 }]],
  ["nem12.csv", [{ column: "E1", first: "2025-01-13T00:00:00+10:00" }]],
])("lists the columns of %s by the names that take them", async (file, columns) => {
  expect((await describeFile(file)).columns).toMatchObject(columns);
});
