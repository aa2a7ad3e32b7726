import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { scratchFolder } from "../support/run.ts";
import { until } from "../support/spawn.ts";
import { heating } from "../support/sweeps.ts";
import { useEmulator } from "./emulator.ts";

const aws = useEmulator();

it("prunes a bucket only with grantPrune, and leaves the kept run's report, dispatch and diff as they were", async () => {
  const cwd = scratchFolder({ "study.yaml": JSON.stringify(heating({ grid: { gasPrice: [0.03, 0.08] } })) });
  const as = (user, ...args) => aws.hubsweep(args, { cwd, env: { AWS_ACCESS_KEY_ID: user } });
  const run = async (...args) => {
    const { status, stdout, stderr } = await as("planner", ...args);
    expect(status, stderr).toBe(0);
    return stdout;
  };
  for (const demand of [10, 20]) await run("run", "--cloud", "--set", `demand=${demand}`);
  const outputs = async () => [
    ...(await Promise.all(["report", "dispatch", "diff"].map((command) => run(command, "results/study")))),
    readFileSync(join(cwd, "results/study/report.html"), "utf8"),
  ];
  const before = await outputs();

  expect(await run("prune", "--cloud", "--keep", "1")).toMatch(/results +2 /);
  expect((await as("planner", "prune", "--cloud", "--keep", "1", "--delete")).stderr).toContain("grantPrune");
  expect(aws.denied.splice(0)).not.toEqual([]);
  expect(await aws.store.list("results/")).toHaveLength(4);

  expect((await as("keeper", "prune", "--cloud", "--keep", "1", "--delete")).status).toBe(0);
  expect(await aws.store.list("results/")).toHaveLength(2);
  expect((await outputs()).map((text, index) => text === before[index])).toEqual([true, true, true, true]);
});

it("check --cloud passes, and its cancel ends the call under way", async () => {
  const { status, stdout } = await aws.hubsweep(["check", "--cloud"]);
  expect(stdout.match(/^\w+(?= +[a-z ]+:)/gm), stdout).toEqual(Array(7).fill("ok"));
  expect(status).toBe(0);
  expect(stdout).toMatch(/may run 1000 Lambdas.*times as long\. It used at most \d{2,3} of its 1769 MiB/s);
  const solves = aws.calls.filter(({ step }) => step === "Solve");
  await until(() => solves.at(-1).answer);
  expect(solves.map(({ answer }) => answer.payload.next)).toContain("again");
  // What the cancelled solve had reached.
  expect(await aws.store.list("checkpoints/")).toHaveLength(1);
});

it("check --cloud names the remedy for expired credentials and for a missing stack", async () => {
  const expired = await aws.hubsweep(["check", "--cloud"], { env: { AWS_ACCESS_KEY_ID: "expired" } });
  expect([expired.status, expired.stdout]).toEqual([1, expect.stringMatching(/FAILED +credentials.*aws sso login/)]);
  const missing = await aws.hubsweep(["check", "--cloud", "--deployment", "other"]);
  expect([missing.status, missing.stdout]).toEqual([
    1,
    expect.stringMatching(/FAILED .*no hubsweep stack.*cdk deploy/),
  ]);
});
