import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { describe, expect, it, onTestFinished } from "vitest";
import { serveFeed } from "../support/feed.ts";
import { command, hubsweep, scratchFolder } from "../support/run.ts";
import { startHubsweep, until } from "../support/spawn.ts";
import { answersOf, gasPrices, heating, heatingCost } from "../support/sweeps.ts";

function project(study, files) {
  const cwd = scratchFolder({ "study.yaml": JSON.stringify(study), ...files });
  const run = (...args) => hubsweep(args, { cwd });
  const stored = join(cwd, "results/study/store/results");
  return {
    cwd,
    run,
    json: (...args) => JSON.parse(run(...args, "--json").stdout),
    read: (file) => readFileSync(join(cwd, "results/study", file), "utf8"),
    countStored: () => (existsSync(stored) ? readdirSync(stored).filter((name) => name.endsWith(".json")).length : 0),
  };
}

describe("run", () => {
  it("gives the same results on one worker and on two, and writes what it prints", () => {
    const grid = { gasPrice: [0.02, 0.03, 0.04], demand: [100, 250, 900] };
    const { json, read } = project(heating({ grid, pareto: { against: "co2", points: 5 } }));
    const two = json("run", "study.yaml", "--workers", "2");
    expect(answersOf(json("run", "study.yaml", "--workers", "1", "--out", "one"))).toEqual(answersOf(two));
    expect(JSON.parse(read("summary.json"))).toEqual(two);
    const rows = parse(read("results.csv"), { columns: true });
    expect(rows.map(({ id, cost }) => [id, cost])).toEqual(two.scenarios.map(({ id, cost = "" }) => [id, `${cost}`]));
  });

  it.each([
    [0, "some scenarios are infeasible", [100, 900]],
    [1, "none has a design", [900]],
  ])("exits with %d when %s", (status, _, demand) => {
    expect(project(heating({ grid: { demand } })).run("run", "study.yaml", "--workers", "1").status).toBe(status);
  });

  it.each([
    [["run", "study.yaml", "--set", "gasPrise=1"], /^--set:1:1: .*gasPrice/],
    [["run", "absent.yaml"], /^absent\.yaml:1:1: .*no such file/],
    [["run", "study.yaml", "--budget", "5"], /--budget is only for a run on AWS/],
    [["run", "study.yaml", "--detach"], /--detach is only for a run on AWS/],
    [["run", "study.yaml", "--cloud", "--budget", "0"], /above 0/],
    [["run", "study.yaml", "--cloud", "--workers", "2"], /cannot be used with/],
    [["status", "no/folder"], /no\/folder is not there/],
    [["diff", "study.yaml", "study.yaml"], /study\.yaml holds no run/],
  ])("refuses %j with status 2, and writes nothing", (args, message) => {
    const { run, cwd } = project(gasPrices(2));
    const { status, stderr } = run(...args);
    expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
    expect(stderr).not.toMatch(/\n\s+at /);
    expect(readdirSync(cwd)).toEqual(["study.yaml"]);
  });

  it.each([
    [{ AWS_ACCESS_KEY_ID: "", AWS_SECRET_ACCESS_KEY: "" }, /no usable AWS credentials.*aws configure/],
    [{ AWS_REGION: undefined }, /No AWS region is set\. Set AWS_REGION/],
    [{}, /AWS cannot be reached/],
  ])("--cloud says what to do with %j", (changes, message) => {
    const { cwd } = project(gasPrices(2));
    const loopback = Object.entries(process.env).filter(([name]) =>
      /^AWS_(EC2_METADATA_DISABLED|ENDPOINT_URL|REGION|.*ACCESS_KEY.*)$/.test(name),
    );
    const env = { ...Object.fromEntries(loopback), HOME: cwd, ...changes };
    const { status, stderr } = hubsweep(["run", "study.yaml", "--cloud"], { cwd, env });
    expect([status, stderr]).toEqual([1, expect.stringMatching(message)]);
  });
});

describe("a run that is cut short", () => {
  const COUNT = 1500;
  const begin = async () => {
    const here = project(gasPrices(COUNT));
    const started = startHubsweep(["run", "study.yaml", "--workers", "1"], { cwd: here.cwd });
    onTestFinished(() => started.child.kill("SIGKILL"));
    await until(() => here.countStored() >= 20, 5);
    return { ...here, ...started };
  };
  const expectRight = ({ scenarios }) =>
    expect(
      scenarios.filter(({ cost, parameters }) => !(Math.abs(cost - heatingCost(parameters.gasPrice)) < 1e-9)),
    ).toEqual([]);

  it("by SIGKILL is never shown as whole, and resumes from its stored inputs to the right answers", async () => {
    const { child, ended, cwd, run, json, countStored } = await begin();
    child.kill("SIGKILL");
    await ended;
    const kept = countStored();
    expect(existsSync(join(cwd, "results/study/summary.json"))).toBe(false);
    const { state, runId } = json("status", "results/study");
    expect(state).toBe("interrupted");
    const partial = run("fetch", runId, "--json", "--out", "so-far");
    expect(partial.status).toBe(1);
    expect(JSON.parse(partial.stdout)).toMatchObject({
      stopped: "the run was interrupted",
      counts: { solved: kept, unsolved: COUNT - kept },
    });

    rmSync(join(cwd, "study.yaml"));
    const resumed = json("resume", "results/study", "--workers", "1");
    expect(resumed.counts).toMatchObject({ reused: kept, solved: COUNT - kept });
    expectRight(resumed);
    expect(json("status", runId)).toMatchObject({ state: "finished", counts: { left: 0 } });
    expect(readdirSync(join(cwd, "results/study/store/scratch"))).toEqual([]);
  });

  it("by Ctrl-C says how to go on, and counts what it kept", async () => {
    const { child, ended, json, countStored } = await begin();
    child.kill("SIGINT");
    expect(await ended).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/Interrupted.*hubsweep resume results.study/),
    });
    expect(json("status", "results/study").counts).toMatchObject({
      solved: countStored(),
      left: COUNT - countStored(),
    });
  });

  it("by cancel stops, having been shown as running", async () => {
    const { child, ended, cwd, run, json } = await begin();
    // Held still, so that it cannot finish first on a fast machine.
    child.kill("SIGSTOP");
    const { state, runId } = json("status", "results/study");
    expect(state).toBe("running");
    expect(run("resume", "results/study").stderr).toContain("still running");
    const cancel = startHubsweep(["cancel", "results/study"], { cwd });
    await until(() => existsSync(join(cwd, `results/study/store/runs/${runId}/cancelled.json`)));
    await new Promise((resolve) => setTimeout(resolve, 1000));
    child.kill("SIGCONT");
    expect((await ended).stderr).toContain("Cancelled");
    expect((await cancel.ended).status).toBe(0);
    expect(json("status", "results/study").state).toBe("cancelled");
  });

  it("by a disk with no room says so, and keeps the last results", () => {
    const { cwd, run, json, read } = project(gasPrices(60));
    run("run", "study.yaml", "--workers", "1", "--set", "sweep.grid.gasPrice=[0.5]");
    const before = read("summary.json");
    // No file may pass 8 blocks: the results fit, and their table does not.
    const args = [
      "-c",
      'ulimit -f 8; exec "$@"',
      "sh",
      process.execPath,
      command,
      "run",
      "study.yaml",
      "--workers",
      "1",
    ];
    const { status, stderr } = spawnSync("sh", args, { cwd, encoding: "utf8" });
    expect([status, stderr]).toEqual([1, expect.stringContaining("no room left on the disk")]);
    expect(read("summary.json")).toBe(before);
    const resumed = json("resume", "results/study");
    expect(resumed.counts).toMatchObject({ solved: 0, reused: 60 });
    expectRight(resumed);
  });
});

it("reruns from cron on a feed: reads it once, solves what changed, and keeps the last results if it breaks", async () => {
  const cwd = scratchFolder();
  const example = (file) => join(process.cwd(), "scenarios/nightly", file);
  const feed = await serveFeed(cwd, { spot: readFileSync(example("prices.csv"), "utf8") });
  onTestFinished(feed.close);
  const args = [
    "run",
    example("study.yaml"),
    "--set",
    `series.spot.file=${feed.origin}/spot`,
    "--out",
    "out",
    "--workers",
    "1",
  ];
  const night = () => startHubsweep(args, { cwd, env: feed.env }).ended;
  const diff = (...runs) => hubsweep(["diff", ...runs], { cwd });

  expect((await night()).stdout).toContain("6 scenarios: 6 solved.");
  expect(diff("out")).toMatchObject({ status: 2, stderr: expect.stringContaining("no good run before it") });
  writeFileSync(join(cwd, "first.json"), readFileSync(join(cwd, "out/summary.json")));
  feed.files.spot = readFileSync(example("prices-later.csv"), "utf8");
  expect((await night()).stdout).toContain("6 scenarios: 3 solved, 3 reused.");
  expect(feed.requests).toHaveLength(2);
  const changes = diff("out").stdout;
  expect(changes).toMatch(
    /case spotTariff, gasPrice = 0\.07: now builds heatPump.*Inputs that changed \(1\):\n {2}https:/s,
  );

  feed.files.spot = "";
  expect(await night()).toMatchObject({ status: 2, stderr: expect.stringContaining("it is empty") });
  expect(diff("first.json", "out").stdout).toBe(changes);
});

it("exports a front's inner point under its cap", async () => {
  const { run, json } = project(heating({ pareto: { against: "co2", points: 4 } }));
  const { id } = json("run", "study.yaml", "--workers", "1").scenarios[1];
  const highs = await (await import("highs")).default({ print: () => {} });
  // A third of the way from all gas, at 3, to all heat pump, at 5.
  expect(
    highs.solve(run("export", "study.yaml", "--format", "lp", "--scenario", id).stdout).ObjectiveValue,
  ).toBeCloseTo(3 + 2 / 3, 6);
  expect(run("export", "study.yaml", "--scenario", "none").status).toBe(2);
});
