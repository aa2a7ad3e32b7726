import { GetAccountSettingsCommand, LambdaClient } from "@aws-sdk/client-lambda";
import { mockClient } from "aws-sdk-client-mock";
import { beforeEach, expect, it, vi } from "vitest";
import { checkCloud } from "../../shared/cloud/check/check.ts";
import { Trials } from "../../shared/cloud/check/trials.ts";
import { Deployment } from "../../shared/cloud/deployment.ts";
import { solveScenario } from "../../shared/solve/solve.ts";
import { MemoryStore } from "../../shared/store/memory.ts";
import { laptopCapacity } from "../../shared/sweep/plan/packing.ts";
import { plan } from "../../shared/sweep/plan/plan.ts";
import { summaryJson } from "../../shared/sweep/records/summary-file.ts";
import { solveBatch } from "../../shared/sweep/run/batch.ts";
import { awaitCalls } from "../../shared/sweep/run/cancel.ts";
import { runRounds } from "../../shared/sweep/run/rounds.ts";

const lambda = mockClient(LambdaClient);
const allows = (count) =>
  lambda.on(GetAccountSettingsCommand).resolves({ AccountLimit: { UnreservedConcurrentExecutions: count } });
beforeEach(() => void allows(1000));

/** A stack whose every run ends at once in this state. */
const stack = (state = { state: "failed", cause: "Runtime.ImportModuleError" }, more = {}) => ({
  stateMachineArn: "arn:aws:states:us-east-1:123456789012:stateMachine:hubsweep",
  store: new MemoryStore(),
  lambdas: { maxConcurrency: 40, memoryMiB: 1769 },
  requireSameVersion() {},
  async start() {},
  stateOf: async () => state,
  cancel: vi.fn(async () => 0),
  ...more,
});

/** A stack that runs its studies in this process. */
const solvingWith = (solver) =>
  stack(
    { state: "finished" },
    {
      async start(runId) {
        const summary = await runRounds(this.store, runId, async (batches) => {
          for (const batch of batches) await solveBatch(this.store, batch, { solver });
        });
        await this.store.put(`runs/${runId}/summary.json`, summaryJson(summary));
      },
    },
  );

async function findingsOn(deployment) {
  vi.spyOn(Deployment, "connect").mockResolvedValue(deployment);
  const findings = {};
  for await (const { name, verdict, text } of checkCloud(undefined, 0)) findings[name] = `${verdict}: ${text}`;
  return findings;
}

it("starts nothing on a stack of another version, and still checks the account", async () => {
  const { requireSameVersion } = Deployment.prototype;
  const deployment = stack(undefined, { version: "0.0.1+engine.0", requireSameVersion });
  expect(await findingsOn(deployment)).toMatchObject({
    version: expect.stringMatching(/^failed.*0\.0\.1.*npx cdk deploy/),
    concurrency: expect.stringMatching(/^ok/),
    "known answers": expect.stringMatching(/^skipped/),
  });
  expect(deployment.store.objects.size).toBe(0);
});

it("fails an account with too few Lambdas, and goes on where it may not ask", async () => {
  allows(10);
  expect((await findingsOn(stack())).concurrency).toMatch(/^failed.* 10 Lambdas.* 40\..*Lower maxConcurrency.*Quotas/);
  lambda.on(GetAccountSettingsCommand).rejects(Object.assign(new Error("no"), { name: "AccessDeniedException" }));
  expect(await findingsOn(stack())).toMatchObject({
    concurrency: expect.stringMatching(/^skipped.*lambda:GetAccountSettings.*at least 40/),
    "known answers": expect.stringMatching(/^failed.*Runtime\.ImportModuleError.*CloudWatch/),
    cancel: "skipped: it needs a run that works.",
  });
});

it("cancels a run that does not end", async () => {
  const deployment = stack({ state: "running" });
  expect((await findingsOn(deployment))["known answers"]).toMatch(/^failed.*was cancelled.*holding all/);
  expect(deployment.cancel).toHaveBeenCalledOnce();
});

it.each([
  [{ status: "optimal", cost: 1, impacts: {}, sizes: {} }, /^failed.*costs 1, and must cost \d+.*Do not trust/],
  [{ status: "failed", message: "its solve crashed." }, /^failed.*is failed: its solve crashed.*CloudWatch/],
])("fails the answer %j", async (outcome, finding) => {
  const deployment = solvingWith(async () => ({ outcome: { ...outcome, seconds: 0 } }));
  expect((await findingsOn(deployment))["known answers"]).toMatch(finding);
});

it("fails a stack whose solves do not pause", async () => {
  const trials = new Trials(
    solvingWith((task) => solveScenario(task)),
    0,
  );
  await expect(trials.checkpoint()).rejects.toThrow(/went on from a checkpoint.*cdk deploy/);
});

it("fails a solve that goes on after a cancel, and a run that ends before it", async () => {
  const deaf = stack(
    { state: "running" },
    {
      async start(runId) {
        await plan(this.store, { runId, wave: 0 }, { capacity: laptopCapacity(1) });
        await new Promise((begun) =>
          solveBatch(this.store, { runId, wave: 0, batch: 0 }, { solver: () => new Promise(begun) }),
        );
      },
      cancel(runId, patienceMs) {
        return awaitCalls(this.store, runId, patienceMs);
      },
    },
  );
  await expect(new Trials(deaf, 0).cancel()).rejects.toThrow(/went on after the cancel.*cancelled\.json/);
  await expect(new Trials(stack(), 0).cancel()).rejects.toThrow(/ended before it could be cancelled.*hubsweep status/);
});
