import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { lambdaNode } from "../support/lambda-node.ts";
import { scratchFolder } from "../support/run.ts";
import { until } from "../support/spawn.ts";
import { answersOf, gasPrices, heating, heatingCost, twoHours, village } from "../support/sweeps.ts";
import { useEmulator } from "./emulator.ts";

const aws = useEmulator();

function inFolder(study, files) {
  const cwd = scratchFolder({ "study.yaml": JSON.stringify(study), ...files });
  const hubsweep = (...args) => aws.hubsweep(args, { cwd });
  const json = async (...args) => {
    const { stdout, ...rest } = await hubsweep(...args, "--json");
    expect(stdout, rest.stderr).not.toBe("");
    return { ...JSON.parse(stdout), ...rest };
  };
  return { cwd, hubsweep, json };
}

it.runIf(process.env.CI)("runs the bundles on Lambda's version of Node", () => {
  expect(aws.resources.step("Solve").Runtime).toBe("nodejs24.x");
  expect(`${execFileSync(lambdaNode, ["--version"])}`).toMatch(/^v24\./);
});

describe("run --cloud", () => {
  it("gives the local run's results, with an infeasible front among them, and solves none a second time", async () => {
    const study = heating(
      { grid: { demand: [100, 150, 900] }, pareto: { against: "co2", points: 4 } },
      { series: { shape: { file: "shape.csv", column: "shape" } } },
    );
    study.carriers.heat.demand = "demand * shape";
    const { cwd, json } = inFolder(study, { "shape.csv": "shape\n1\n0.5\n" });
    const local = await json("run", "study.yaml", "--out", "local", "--workers", "1");
    const cloud = await json("run", "study.yaml", "--cloud", "--out", "cloud");

    expect(cloud.status).toBe(0);
    expect(cloud.stderr).toMatch(/12 scenarios, about 12 to solve\. Rough estimate: \d+ s on 8 Lambdas, \$0\.0/);
    expect(answersOf(cloud)).toEqual(answersOf(local));
    expect(cloud.counts).toMatchObject({ total: 12, solved: 12, infeasible: 4, failed: 0 });
    // 150 kWh, from all gas at 0.03 to all heat pump at 0.05.
    expect(cloud.scenarios.slice(0, 4).map(({ cost }) => cost)).toEqual(
      [4.5, 5.5, 6.5, 7.5].map((x) => expect.closeTo(x, 6)),
    );
    expect(cloud.scenarios[8].message).toContain("heat");
    expect(cloud.usage.computeUsd).toBeCloseTo(cloud.usage.gbSeconds * 0.0000133334, 12);
    expect(cloud.usage.totalUsd).toBeGreaterThan(cloud.usage.computeUsd);
    for (const file of ["summary.json", "results.csv", "results.xlsx", "report.html"]) {
      const stored = await aws.store.get(`runs/${cloud.runId}/${file}`);
      expect(stored.length).toBeGreaterThan(0);
      expect(readFileSync(join(cwd, "cloud", file)).length).toBeGreaterThan(0);
    }
    expect((await aws.executionOf(cloud.runId)).status).toBe("SUCCEEDED");
    expect(aws.notices).toEqual([]);

    const settled = aws.lambdas.logs.map((line) => JSON.parse(line)).filter(({ message }) => message === "settled");
    expect(settled).toHaveLength(10);
    for (const line of settled) {
      expect(line.runId).toBe(cloud.runId);
      expect(cloud.scenarios.find(({ id }) => id === line.scenario).key).toBe(line.key);
    }

    aws.calls = [];
    const again = await json("run", "study.yaml", "--cloud", "--out", "cloud");
    expect(again.stderr).toContain("about 0 to solve");
    expect(again.counts).toMatchObject({ solved: 0, reused: 12 });
    expect(aws.calls.filter(({ step }) => step === "Solve")).toEqual([]);
  });

  it("finds a break-even and each technology's range as the laptop does", async () => {
    const study = twoHours({
      breakEven: { parameter: "pumpCost", between: [1, 8], builds: "heatPump" },
      alternatives: { within: 0.05 },
    });
    const { json } = inFolder(study);
    const local = await json("run", "study.yaml", "--out", "local", "--workers", "1");
    const cloud = await json("run", "study.yaml", "--cloud", "--out", "cloud");
    expect(cloud.status).toBe(0);
    expect([answersOf(cloud), cloud.breakEven]).toEqual([answersOf(local), local.breakEven]);
    // The first kW runs in both hours, and saves 3 − 1 in each.
    expect(cloud.breakEven[0].value).toBeCloseTo(4, 5);
    expect(cloud.scenarios[0].alternatives.heatPump.most).toBeCloseTo(14, 5);
  });

  it("takes a sample through the rounds of a shared cap, a weighted front and regret as the laptop does", async () => {
    const study = twoHours({
      sample: { method: "lhs", count: 2, parameters: { gasPrice: { logUniform: [1, 3] } } },
      pareto: { against: "co2", points: 3, method: "weighted" },
      regret: true,
    });
    const { json } = inFolder({ ...study, objective: { caps: { co2: { share: 0.9 } } } });
    const local = await json("run", "study.yaml", "--out", "local", "--workers", "1");
    const cloud = await json("run", "study.yaml", "--cloud", "--out", "cloud");
    expect([cloud.status, answersOf(cloud), cloud.regret]).toEqual([0, answersOf(local), local.regret]);
    expect(cloud.regret.scenarios).toHaveLength(2);
    const waves = aws.calls.filter(({ step }) => step === "Solve").map(({ event }) => event.wave);
    expect([...new Set(waves)]).toEqual([0, 1, 2, 3]);
  });

  it("runs a study with futures, risk and stages, and the solves for its hedge, as the laptop does", async () => {
    const { json } = inFolder({
      ...heating({ grid: { "futures.cold.set.demand": [120, 150] } }),
      futures: { usual: { probability: 0.8 }, cold: { probability: 0.2 } },
      stages: { 2030: {}, 2035: { years: 5, set: { gasPrice: 0.09 } } },
      objective: { risk: { weight: 0.5, tail: 0.2 } },
    });
    const local = await json("run", "study.yaml", "--out", "local", "--workers", "1");
    const cloud = await json("run", "study.yaml", "--cloud", "--out", "cloud");
    const timeless = ({ scenarios }) => scenarios.map(({ seconds, ...scenario }) => scenario);
    expect([cloud.status, timeless(cloud)]).toEqual([0, timeless(local)]);
    for (const { parameters, futures, stages, hedge } of cloud.scenarios) {
      expect([Object.keys(futures), Object.keys(stages), hedge.future]).toEqual([
        ["usual", "cold"],
        ["2030", "2035"],
        "usual",
      ]);
      const demand = parameters["futures.cold.set.demand"];
      expect(futures.cold.cost).toBeCloseTo((heatingCost(0.03, demand) + heatingCost(0.09, demand)) / 2, 9);
    }
  });

  it("runs an evolutionary search with a round for each generation, as one worker and two do", async () => {
    const { json } = inFolder(village());
    const cloud = await json("run", "study.yaml", "--cloud", "--out", "cloud");
    for (const workers of ["1", "2"]) {
      expect(answersOf(cloud)).toEqual(
        answersOf(await json("run", "study.yaml", "--out", workers, "--workers", workers)),
      );
    }
    const [{ cost, strategy, search }] = cloud.scenarios;
    expect([cloud.status, cost, strategy]).toEqual([0, expect.closeTo(670, 6), "evolutionary"]);
    const waves = aws.calls.filter(({ step }) => step === "Solve").map(({ event }) => event.wave);
    expect(new Set(waves).size).toBe(search.generations);
    expect(search.generations).toBeGreaterThan(1);
  });

  it("reports a step that keeps failing, and keeps what was solved", async () => {
    aws.onInvoke = ({ step, run }) => (step === "Aggregate" ? { error: { errorType: "Runtime.OutOfMemory" } } : run());
    const { json } = inFolder(heating({ grid: { demand: [31, 32] } }));
    const run = await json("run", "study.yaml", "--cloud");
    expect(run.stderr).toMatch(/failed.*Runtime\.OutOfMemory/s);
    expect(run.scenarios.map(({ cost }) => cost)).toEqual(
      [31, 32].map((kw) => expect.closeTo(heatingCost(0.03, kw), 9)),
    );
    expect((await aws.executionOf(run.runId)).status).toBe("FAILED");
    expect(aws.notices).toEqual([{ subject: "hubsweep: a run failed", message: expect.stringContaining(run.runId) }]);
  });

  it("says what to do about a stack that is not there", async () => {
    const { status, stderr } = await inFolder(gasPrices(2)).hubsweep(
      "run",
      "study.yaml",
      "--cloud",
      "--deployment",
      "other",
    );
    expect(status).toBe(1);
    expect(stderr).toMatch(/no hubsweep stack "other" in us-east-1.*cdk deploy/);
  });
});

describe("control", () => {
  it("detaches, shows status, cancels, fetches what there is as partial, and resumes", async () => {
    const { hubsweep, json } = inFolder(heating({ grid: { demand: [70] }, pareto: { against: "co2", points: 5 } }));
    let release;
    aws.onInvoke = ({ step, event, run }) =>
      step === "Solve" && event.wave === 1 ? new Promise((resolve) => (release = resolve)) : run();
    const detached = await hubsweep("run", "study.yaml", "--cloud", "--detach");
    const runId = detached.stdout.trim();
    expect(detached.status).toBe(0);
    await until(() => release);

    const running = await json("status", runId);
    expect(running).toMatchObject({ state: "running", counts: { total: 5, solved: 2, left: 3 } });
    expect(running.secondsLeft).toBeGreaterThan(0);
    expect((await hubsweep("resume", runId)).stderr).toContain("still running");
    expect((await hubsweep("cancel", "results/study")).stdout).toContain(`Cancelled run ${runId}`);
    release({ payload: { next: "done" } });
    expect((await json("status", runId)).state).toBe("cancelled");

    const partial = await json("fetch", runId, "--out", "partial");
    expect(partial).toMatchObject({ status: 1, stopped: "the run was cancelled", counts: { solved: 2, unsolved: 3 } });
    expect(partial.stderr).toContain("these results are partial");

    aws.onInvoke = undefined;
    const resumed = await json("resume", runId);
    expect(resumed).toMatchObject({ status: 0, counts: { solved: 3, reused: 2, unsolved: 0 } });
    expect(await json("status", runId)).toMatchObject({ runId: resumed.runId, state: "finished" });
  });
});

describe("--budget", () => {
  it("refuses a run that is estimated above it, before anything is stored", async () => {
    const before = await aws.store.list("inputs/");
    const { status, stderr } = await inFolder(gasPrices(50)).hubsweep(
      "run",
      "study.yaml",
      "--cloud",
      "--budget",
      "0.00001",
    );
    expect(status).toBe(2);
    expect(stderr).toMatch(/Nothing was started: the run is estimated at \$0\.00\d+, above its budget of \$0\.00001/);
    expect(await aws.store.list("inputs/")).toEqual(before);
    expect(aws.calls).toEqual([]);
  });

  it("stops a run that reaches it, with its results kept", async () => {
    const { json } = inFolder(heating({ grid: { demand: [60] }, pareto: { against: "co2", points: 5 } }));
    // The ends' call is billed as if it had run on a huge function: 10 million GB for over 10 ms is over $1.
    const huge = { ...aws.resources.step("Solve"), MemorySize: 1024e7 };
    aws.onInvoke = ({ step, event, run }) => (step === "Solve" ? aws.lambdas.invoke(huge, event) : run());
    const stopped = await json("run", "study.yaml", "--cloud", "--budget", "1");
    expect(stopped).toMatchObject({
      status: 1,
      stopped: "the run reached its budget of $1.00",
      counts: { solved: 2, unsolved: 3 },
    });
    expect(stopped.usage.totalUsd).toBeGreaterThan(1);
    expect(aws.notices[0].message).toContain("reached its budget");

    aws.onInvoke = undefined;
    expect(await json("resume", "results/study")).toMatchObject({ status: 0, counts: { solved: 3, reused: 2 } });
  });
});
