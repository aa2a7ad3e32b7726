import { execFileSync, spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { strFromU8, unzipSync } from "fflate";
import readWorkbook from "read-excel-file/node";
import { expect, test } from "vitest";
import { Sweep } from "../../shared/report/page/sweep.ts";
import { resultsWorkbook } from "../../shared/report/workbook/workbook.ts";
import { scratchFolder } from "../support/run.ts";
import { roughly } from "../support/studies.ts";
import { roof } from "../support/sweeps.ts";
import { pareto, roofByDay, storedRun, stoves } from "./studies.ts";

async function workbookOf(study, mostCells) {
  const run = await storedRun(study);
  return { summary: run.summary, bytes: await resultsWorkbook(await Sweep.of(run), mostCells) };
}

async function sheetsIn(bytes) {
  const sheets = await readWorkbook(Buffer.from(bytes), { trim: false });
  return Object.fromEntries(sheets.map(({ sheet, data }) => [sheet, data]));
}

/** The rows under the names and the units, by those names. */
const recordsOf = ([names, _units, ...rows]) =>
  rows.map((row) => Object.fromEntries(names.map((name, at) => [name, row[at]])));

const NAMES = ["=1+1", "007", "a <b> & c"];
const swept = () => ({
  ...roofByDay({
    cases: Object.fromEntries(NAMES.map((name) => [name, {}])),
    grid: { pvCost: [1000, 5000] },
    pareto: { against: "co2", points: 3 },
  }),
});

function expectSummaryIn(sheets, { scenarios, fronts }) {
  const rows = recordsOf(sheets.Scenarios);
  expect(rows.map((row) => row.case)).toEqual(scenarios.map((each) => each.case));
  expect(rows).toMatchObject(
    roughly(
      scenarios.map(({ id, cost, parameters, sizes, impacts, economics, selfSufficiency }) => ({
        id,
        cost,
        pvCost: parameters.pvCost,
        "sizes.pv": sizes.pv,
        "impacts.co2": impacts.co2,
        "economics.npv": economics.npv,
        "economics.irr": economics.irr,
        "economics.paybackYears": economics.paybackYears,
        "selfSufficiency.power": selfSufficiency.power,
      })),
    ),
  );
  const steps = fronts.flatMap(({ avoided }) => [null, ...avoided.map(({ costPerTonne }) => costPerTonne)]);
  expect(recordsOf(sheets.Fronts).map((row) => row["cost of each tonne avoided"])).toEqual(roughly(steps));

  const [{ cost, economics, energy }] = scenarios;
  const costs = recordsOf(sheets.Costs);
  expect(costs.map(({ item }) => item)).toEqual(["Solar roof", "Electricity import", "total"]);
  expect([costs[0].cost + costs[1].cost, costs[2].cost]).toEqual(roughly([cost, cost]));
  expect(recordsOf(sheets.Bill).at(-1).saving).toBeCloseTo(economics.yearlySaving, 6);
  expect(recordsOf(sheets["Cash flow"]).at(-1)["cumulative, discounted"]).toBeCloseTo(economics.npv, 6);
  expect(recordsOf(sheets["Monthly energy"]).find(({ flow }) => flow === "given by Solar roof")).toMatchObject(
    roughly({ year: energy.power.given.pv, Jan: 15 * 240, Feb: 14 * 240, Mar: 16 * 240 }),
  );
}

test("the workbook has the summary's numbers, with units, formats and frozen headers, and text stays text", async () => {
  const { summary, bytes } = await workbookOf(swept());
  const sheets = await sheetsIn(bytes);
  expectSummaryIn(sheets, summary);
  const [names, units] = sheets.Scenarios;
  expect(["cost", "sizes.pv", "impacts.co2", "economics.npv"].map((name) => units[names.indexOf(name)])).toEqual([
    "EUR/year",
    "kWp",
    "kg/year",
    "EUR",
  ]);
  const parts = unzipSync(bytes);
  expect(strFromU8(parts["xl/worksheets/sheet2.xml"])).toMatch(/<pane (?=[^>]*ySplit="2")[^>]*state="frozen"/);
  expect(strFromU8(parts["xl/worksheets/sheet2.xml"])).not.toContain("<f>");
  expect(strFromU8(parts["xl/styles.xml"])).toContain('formatCode="0.0%"');
});

const hasLibreOffice = spawnSync("sh", ["-c", "command -v soffice"]).status === 0;

test.skipIf(!hasLibreOffice && process.env.CI !== "true")(
  "LibreOffice opens it, and saves the same numbers",
  async () => {
    const { summary, bytes } = await workbookOf(swept());
    const cwd = scratchFolder({ "results.xlsx": bytes });
    const profile = `-env:UserInstallation=${pathToFileURL(join(cwd, "profile"))}`;
    execFileSync(
      "soffice",
      [profile, "--headless", "--convert-to", "xlsx:Calc MS Excel 2007 XML", "--outdir", "saved", "results.xlsx"],
      { cwd },
    );
    expectSummaryIn(await sheetsIn(readFileSync(join(cwd, "saved/results.xlsx"))), summary);
  },
);

test("it says what it leaves out", async () => {
  const { bytes } = await workbookOf(stoves({ grid: { gasPrice: [1, 2, 3] }, pareto }), 100);
  const sheets = await sheetsIn(bytes);
  expect(Object.keys(sheets)).toEqual(["About", "Scenarios", "Fronts", "Costs", "Bill"]);
  expect(sheets.About.flatMap(([topic, text]) => (topic === "left out" ? text : []))).toEqual(
    [
      "no monthly energy",
      "no cash flow",
      `first ${sheets.Scenarios.length - 2} of the 15 scenarios`,
      "first 2 of the 3 fronts",
    ].map((words) => expect.stringContaining(words)),
  );
});

test("with no design at all, it lists the scenarios and their reasons", async () => {
  const { Scenarios } = await sheetsIn((await workbookOf(stoves({}, { technologies: {} }))).bytes);
  expect(Scenarios.at(-1).join()).toContain("heat is short by 4 kW");
});

test.each([
  ["typical days", { typicalDays: { count: 4 }, stepHours: 12, start: "2025-07-01" }, 730],
  ["periods in order", { stepHours: 12, typicalPeriods: { steps: 2, order: Array(365).fill(0) } }, 2],
  [
    "periods with months",
    {
      stepHours: 12,
      typicalPeriods: {
        steps: 2,
        weights: [59, 306],
        months: [
          [1, 2],
          [3, 4, 5, 6, 7, 8, 9, 10, 11, 12],
        ],
      },
    },
    4,
  ],
])("months follow the calendar with %s", async (_, time, steps) => {
  const run = await storedRun({
    ...roof(),
    time,
    series: { sun: Array.from({ length: steps }, (_, step) => (step % 2) / 2) },
  });
  const { kwh } = (await run.dispatchOf(0)).monthly.find(({ technology }) => technology === "pv");
  expect(kwh).toEqual(roughly([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31].map((days) => 120 * days)));
});
