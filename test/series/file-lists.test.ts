import { rmSync } from "node:fs";
import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { serveFeed } from "../support/feed.ts";
import { hubsweep, prepareText, runStudy, scratchFolder } from "../support/run.ts";
import { startHubsweep } from "../support/spawn.ts";
import { table } from "./files.ts";

/** Two hours of one load, from this hour of the day. */
const hours = (first, kW) => table(`2025-01-13T0${first}:00Z`, [kW, kW], { header: "time,x [kW]" });
const study = (file) => ({
  series: { load: { file, column: "x" } },
  carriers: { power: { demand: "load", import: { price: 1 } } },
});
/** At a price of 1, a year costs 8,760 times the mean kW. */
const meanLoads = ({ scenarios }) => scenarios.map(({ cost }) => Number((cost / 8760).toFixed(6)));
const files = {
  "site/base.yaml": JSON.stringify(study(["a.csv", "b.csv"])),
  "site/a.csv": hours(0, 1),
  "site/b.csv": hours(2, 3),
  "b.csv": hours(2, 7),
};

it("finds each file of a list beside the study that names it", async () => {
  const cases = { base: {}, one: { "series.load.file.1": "b.csv" }, all: { "series.load.file": ["b.csv"] } };
  expect(meanLoads(await runStudy({ extends: "site/base.yaml", sweep: { cases } }, { files }))).toEqual([2, 4, 7]);
});

it("sweeps and sets whole lists", async () => {
  const grid = { "series.load.file": [["site/a.csv", "b.csv"], "b.csv"] };
  expect(meanLoads(await runStudy({ ...study("site/a.csv"), sweep: { grid } }, { files }))).toEqual([4, 7]);
  const sets = ["series.load.file=[site/a.csv, site/b.csv]"];
  expect(meanLoads(await runStudy(study("b.csv"), { files, sets }))).toEqual([2]);
});

it("names the file of a list that is not there, and refuses an empty list", async () => {
  await expect(prepareText(study(["b.csv", "c.csv"]), { files })).rejects.toThrow(/c\.csv: there is no such file/);
  await expect(prepareText(study([]), { files })).rejects.toThrow(/needs a file/);
});

it("stores a list's files and addresses with the run, so that it resumes without them", async () => {
  const cwd = scratchFolder({ "a.csv": hours(0, 1), "study.yaml": JSON.stringify(study("a.csv")) });
  const feed = await serveFeed(cwd, { later: hours(2, 3) });
  onTestFinished(feed.close);
  const set = `series.load.file=[a.csv, "${feed.origin}/later"]`;
  const run = await startHubsweep(["run", "study.yaml", "--set", set, "--out", "out", "--workers", "1", "--json"], {
    cwd,
    env: feed.env,
  }).ended;
  expect(meanLoads(JSON.parse(run.stdout))).toEqual([2]);

  rmSync(join(cwd, "a.csv"));
  expect(meanLoads(JSON.parse(hubsweep(["resume", "out", "--json", "--workers", "1"], { cwd }).stdout))).toEqual([2]);
  expect(feed.requests).toEqual(["/later"]);
});

it.each([
  ["an empty name", "name:\ncarriers: { power: {} }", /name: must be text, not empty/],
  ["an en dash", "carriers: { power: { demand: 5 – 2 } }", /en dash.*a minus is the plain -/],
  ["an en dash for a sign", "carriers: { power: { demand: –2 } }", /en dash/],
  ["an en dash between names", "parameters: { a: 1, b: 2 }\ncarriers: { power: { demand: b–a } }", /en dash/],
])("names %s in a study as the cause", async (_, text, message) => {
  await expect(prepareText(text)).rejects.toThrow(message);
});
