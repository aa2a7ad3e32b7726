import { cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { hubsweep, scratchFolder } from "../support/run.ts";
import { heating } from "../support/sweeps.ts";

function project(files) {
  const cwd = scratchFolder(files);
  const run = (...args) => {
    const { status, stdout, stderr } = hubsweep(args, { cwd });
    expect(status, stderr).toBe(0);
    return stdout;
  };
  const report = (target) => run("report", target, "--out", "page.html") + readFileSync(join(cwd, "page.html"), "utf8");
  const stored = () => readdirSync(join(cwd, "results/store"), { recursive: true }).sort();
  return { cwd, run, report, stored };
}

it("shows what would go, deletes it when told, and leaves the kept run's report, dispatch and diff as they were", () => {
  // A long series makes each dispatch a file of its own.
  const shape = Array.from({ length: 300 }, (_, hour) => 1 + Math.sin(hour) / 2);
  const study = heating({ pareto: { against: "co2", points: 3 } }, { series: { shape } });
  study.carriers.heat.demand = "demand * shape";
  const { cwd, run, report, stored } = project({ "study.yaml": JSON.stringify(study) });
  const [first, second, last] = [10, 20, 30].map(
    (demand) =>
      JSON.parse(run("run", "--out", "results", "--workers", "1", "--json", "--set", `demand=${demand}`)).runId,
  );
  const outputs = () => [report("results"), run("dispatch", "results"), run("diff", "results")];
  const [before, files] = [outputs(), stored()];

  const shown = run("prune", "results", "--keep", "1");
  expect(shown).toMatch(
    new RegExp(`kept: ${last}\nRuns to remove: ${second}, ${first}\n.*results +6 .*add --delete`, "s"),
  );
  expect(stored()).toEqual(files);

  expect(run("prune", "results", "--keep", "1", "--delete")).toMatch(/Deleted:.*dispatches +6 /s);
  expect(outputs().map((text, index) => text === before[index])).toEqual([true, true, true]);
  expect(readdirSync(join(cwd, "results/store/runs")).sort()).toEqual([second, last]);
  expect(hubsweep(["report", second], { cwd }).stderr).toContain("was pruned");
});

it("takes nothing from a folder of the first release while its run is kept, and all of it afterwards", () => {
  const { cwd, run, report, stored } = project();
  cpSync("test/released/format-1", cwd, { recursive: true });
  const [old] = readdirSync(join(cwd, "results/store/runs"));
  const outputs = () => [report(old), run("dispatch", old)];
  const [before, files] = [outputs(), stored()];
  run("run", "--out", "results", "--workers", "1", "--set", "sweep=null");
  run("prune", "results", "--keep", "2", "--delete");
  expect(stored()).toEqual(expect.arrayContaining(files));
  expect(outputs().map((text, index) => text === before[index])).toEqual([true, true]);

  const diff = run("diff", "results");
  run("prune", "results", "--older-than", "0d", "--delete");
  expect(stored().filter((file) => /^results.\w+\.json$/.test(file))).toHaveLength(1);
  expect(run("diff", "results")).toBe(diff);
});

it.each([
  [[], "either a results folder or --cloud"],
  [["results", "--cloud"], "either a results folder or --cloud"],
  [[".", "--delete"], "holds no stored runs"],
  [["results", "--keep", "0"], "a whole number from 1"],
  [["results", "--older-than", "30"], "such as 36h, 30d or 8w"],
])("refuses %j", (args, message) => {
  const { status, stderr } = hubsweep(["prune", ...args], { cwd: scratchFolder() });
  expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
});
