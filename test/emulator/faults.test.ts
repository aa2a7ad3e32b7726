import { describe, expect, it } from "vitest";
import { decodeCheckpoint } from "../../shared/solve/checkpoint.ts";
import { runStudy, scratchFolder } from "../support/run.ts";
import { heating, slowStudy } from "../support/sweeps.ts";
import { useEmulator } from "./emulator.ts";

const aws = useEmulator();

/** Six scenarios in one batch, and one of them infeasible. Each test has demands of its own, so that none is reused. */
const small = (demand) => heating({ grid: { demand: [0, 1, 2, 500, 3, 4].map((more) => demand + more) } });

async function inCloud(study) {
  const cwd = scratchFolder({ "study.yaml": JSON.stringify(study) });
  const hubsweep = async (...args) => {
    const { status, stdout, stderr } = await aws.hubsweep([...args, "--json"], { cwd });
    expect(stdout, stderr).not.toBe("");
    return { status, ...JSON.parse(stdout) };
  };
  return { ...(await hubsweep("run", "study.yaml", "--cloud")), resume: () => hubsweep("resume", "results/study") };
}

function expectAsClean(run, clean, gap = 1e-9) {
  expect(run.scenarios.map(({ status }) => status)).toEqual(clean.scenarios.map(({ status }) => status));
  for (const [index, { cost = 0 }] of clean.scenarios.entries()) {
    const { cost: found = 0 } = run.scenarios[index];
    expect(Math.abs(found - cost)).toBeLessThanOrEqual(gap * Math.max(cost, found));
  }
}

const solveCalls = () => aws.calls.filter(({ step }) => step.endsWith("Solve"));
const isResultWrite = ({ action, key }) => action === "s3:PutObject" && key.startsWith("results/");

describe("a run ends as a clean local one does, after", () => {
  it("throttled calls, more of them than a crash is allowed", async () => {
    const left = { Start: 1, Plan: 1, Solve: 3, Aggregate: 1 };
    aws.onInvoke = ({ step, run }) => (left[step]-- > 0 ? { throttled: true } : run());
    expectAsClean(await inCloud(small(10)), await runStudy(small(10)));
    expect(solveCalls().map(({ event, answer }) => [event.fault, answer.throttled])).toEqual([
      ...Array(3).fill([undefined, true]),
      [undefined, undefined],
    ]);
  });

  it("S3 refusing a third of all requests for a while, and then failing more solves than a crash may", async () => {
    let [requests, storeErrors] = [0, 0];
    // Left to their timing, one request could be refused on all its attempts, and would then cost a further call.
    const refused = [];
    aws.throttles = (request) => {
      const refuses = ++requests <= 60 && requests % 3 === 0 && refused.filter((each) => each === request).length < 3;
      if (refuses) refused.push(request);
      return refuses;
    };
    const error = { errorType: "StoreUnavailable", errorMessage: "SlowDown: Reduce your rate." };
    aws.onInvoke = ({ step, run }) => (step === "Solve" && ++storeErrors <= 3 ? { error } : run());
    expectAsClean(await inCloud(small(60)), await runStudy(small(60)));
    expect(requests).toBeGreaterThan(60);
    expect(new Set(refused).size).toBeGreaterThan(3);
    expect(solveCalls().map(({ step, event }) => [step, event.fault])).toEqual(Array(4).fill(["Solve", undefined]));
  });

  it("being handed over to another execution", async () => {
    const study = heating({ grid: { demand: [70] }, pareto: { against: "co2", points: 3 } });
    aws.onInvoke = async ({ step, event, run }) => {
      if (step !== "Plan" || event.tookOver?.wave !== 0) return run();
      const { payload } = await aws.lambdas.invoke(aws.resources.step("Plan"), {
        ...event,
        tookOver: { wave: 0, at: 0 },
      });
      // moto cannot start an execution from a state, so that one call is made here, and the first execution just ends.
      await aws.startExecution(payload.successor.name, JSON.stringify(payload.successor.input));
      return { payload: { cancelled: true } };
    };
    const run = await inCloud(study);
    expectAsClean(run, await runStudy(study));
    expect((await aws.executionOf(`${run.runId}-wave-1`)).status).toBe("SUCCEEDED");
    expect(aws.calls.filter(({ step }) => step === "Start")).toHaveLength(1);
  });

  it("a solve killed halfway, solving again only what it had not stored", async () => {
    let writes = 0;
    let stored;
    const before = (await aws.store.list("results/")).length;
    aws.onStore = (request) => isResultWrite(request) && ++writes === 4 && request.sandbox.kill("Sandbox.Timedout");
    aws.onInvoke = async ({ step, run }) => {
      if (step === "Solve" && writes > 0) [stored, writes] = [(await aws.store.list("results/")).length - before, 100];
      return run();
    };
    const run = await inCloud(small(20));
    expectAsClean(run, await runStudy(small(20)));
    expect(solveCalls().map(({ answer }) => answer.error?.errorType)).toEqual(["Sandbox.Timedout", undefined]);
    expect(stored).toBeGreaterThan(0);
    expect(writes - 100).toBeLessThanOrEqual(6 - stored);
    expect(run.counts).toMatchObject({ solved: 6, failed: 0 });
  });

  it("every call being delivered twice: a solve at once, and the others again later", async () => {
    aws.onInvoke = async ({ step, run }) =>
      step === "Solve" ? (await Promise.all([run(), run()]))[0] : run().then(() => run());
    const study = heating({ grid: { demand: [30, 31] }, pareto: { against: "co2", points: 3 } });
    const run = await inCloud(study);
    expectAsClean(run, await runStudy(study));
    expect(run.counts).toMatchObject({ total: 6, solved: 6 });
    const { stdout } = await aws.hubsweep(["status", run.runId, "--json"]);
    expect(JSON.parse(stdout).counts).toEqual({ total: 6, solved: 6, reused: 0, failed: 0, left: 0 });
  });

  it("a solve that needs three invocations", async () => {
    const clean = await runStudy(slowStudy());
    const [{ key, seconds }] = clean.scenarios;
    const checkpoints = [];
    aws.onInvoke = async ({ step, run }) => {
      if (step !== "Solve" || checkpoints.length === 2) return run();
      const answer = await run({ remainingMs: (1000 * seconds) / 4 });
      const [text] = new TextDecoder().decode(await aws.store.get(`checkpoints/${key}`)).split("\n");
      checkpoints.push(decodeCheckpoint(text));
      return answer;
    };
    const run = await inCloud(slowStudy());
    expectAsClean(run, clean, 0.01);
    expect(solveCalls().map(({ answer }) => answer.payload.next)).toEqual(["again", "again", "done"]);
    expect(checkpoints[1].seconds).toBeGreaterThan(checkpoints[0].seconds);
    expect(run.scenarios[0].seconds).toBeGreaterThan(checkpoints[1].seconds);
    expect(await aws.store.list("checkpoints/")).toEqual([]);
  });

  it("a scenario running out of memory, which alone goes to the larger function", async () => {
    const clean = await runStudy(small(40));
    const onLarge = [];
    aws.onStore = (request) => {
      if (!isResultWrite(request)) return;
      if (request.sandbox.definition.MemorySize > 1769) onLarge.push(request.key);
      else if (request.key.includes(clean.scenarios[2].key)) request.sandbox.kill("Runtime.OutOfMemory");
    };
    expectAsClean(await inCloud(small(40)), clean);
    expect(onLarge).toEqual([`results/${clean.scenarios[2].key}.json`]);
  });
});

it("fails a scenario that always crashes, finishes the rest of its batch, and resumes that one alone", async () => {
  const clean = await runStudy(small(50));
  const { key } = clean.scenarios[1];
  aws.onStore = (request) =>
    isResultWrite(request) && request.key.includes(key) && request.sandbox.kill("Runtime.ExitError");
  const run = await inCloud(small(50));

  expect(run.status).toBe(1);
  expect(run.scenarios.map(({ status }) => status)).toEqual([
    "optimal",
    "failed",
    "optimal",
    "infeasible",
    "optimal",
    "optimal",
  ]);
  expect(run.scenarios[1].message).toMatch(
    /crashed, and again with more memory: Runtime\.ExitError: the runtime ended/,
  );
  expect(solveCalls().filter(({ step }) => step === "LargeSolve")).toHaveLength(1);
  expect((await aws.executionOf(run.runId)).status).toBe("FAILED");
  expect(aws.notices).toEqual([
    { subject: `hubsweep ${run.runId}: failed`, message: expect.stringContaining("demand = 51") },
  ]);

  const written = [];
  aws.onStore = (request) => isResultWrite(request) && written.push(request.key);
  const resumed = await run.resume();
  expectAsClean(resumed, clean);
  expect(resumed).toMatchObject({ status: 0, counts: { solved: 1, reused: 5, failed: 0 } });
  expect(written).toEqual([`results/${key}.json`]);
});
