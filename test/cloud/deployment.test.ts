import { GetObjectCommand, ListObjectsV2Command, PutObjectCommand, S3Client } from "@aws-sdk/client-s3";
import {
  DescribeExecutionCommand,
  ListStateMachinesCommand,
  ListTagsForResourceCommand,
  SFNClient,
  StartExecutionCommand,
  StopExecutionCommand,
} from "@aws-sdk/client-sfn";
import { mockClient } from "aws-sdk-client-mock";
import { beforeEach, expect, it } from "vitest";
import { STACK_VERSION } from "../../shared/cloud/contract.ts";
import { promote } from "../../shared/cloud/delivery.ts";
import { Deployment } from "../../shared/cloud/deployment.ts";
import { explainAwsError } from "../../shared/cloud/errors.ts";
import { MemoryStore } from "../../shared/store/memory.ts";
import { getLatest } from "../../shared/sweep/records/history.ts";
import { submit } from "../../shared/sweep/scenarios/request.ts";
import { prepareText } from "../support/run.ts";
import { gasPrices } from "../support/sweeps.ts";

const [sfn, s3] = [mockClient(SFNClient), mockClient(S3Client)];
const PREFIX = "arn:aws:states:eu-central-2:123456789012";
const stateMachineArn = `${PREFIX}:stateMachine:hubsweep`;
const named = (name) => Object.assign(new Error(name), { name });

function deploy(version) {
  const tags = { version, bucket: "results", maxConcurrency: "40", memoryMiB: "2048" };
  sfn.on(ListTagsForResourceCommand, { resourceArn: stateMachineArn }).resolves({
    tags: Object.entries(tags).map(([key, value]) => ({ key: `hubsweep:${key}`, value })),
  });
}

beforeEach(() => {
  sfn.reset().on(ListTagsForResourceCommand).resolves({ tags: [] });
  sfn.on(ListStateMachinesCommand).callsFake(({ nextToken }) =>
    nextToken
      ? { stateMachines: [{ name: "hubsweep", stateMachineArn }] }
      : {
          stateMachines: [{ name: "payroll", stateMachineArn: `${PREFIX}:stateMachine:payroll` }],
          nextToken: "more",
        },
  );
  s3.reset().on(GetObjectCommand).rejects(named("NoSuchKey"));
  s3.on(ListObjectsV2Command).resolves({});
  s3.on(PutObjectCommand).resolves({});
  sfn.on(DescribeExecutionCommand).resolves({ status: "RUNNING" });
  sfn.on(StopExecutionCommand).resolves({});
  deploy(STACK_VERSION);
});

it("finds a stack on any page by its name, or at once by its ARN", async () => {
  const expected = { stateMachineArn, store: { bucket: "results" }, lambdas: { maxConcurrency: 40, memoryMiB: 2048 } };
  expect(await Deployment.connect(stateMachineArn)).toMatchObject(expected);
  expect(sfn.commandCalls(ListStateMachinesCommand)).toEqual([]);
  expect(await Deployment.connect()).toMatchObject(expected);
});

it.each(["absent", "payroll"])("says how to deploy when %s is no hubsweep stack", async (name) => {
  await expect(Deployment.connect(name)).rejects.toThrow(
    new RegExp(`no hubsweep stack "${name}" in us-east-1.*cdk deploy`),
  );
});

it("names both versions when the stack's is another", async () => {
  deploy("0.0.1+engine.0");
  const deployment = await Deployment.connect();
  expect(() => deployment.requireSameVersion()).toThrow(
    `runs hubsweep 0.0.1+engine.0, but this is ${STACK_VERSION}. Deploy`,
  );
});

it("starts an execution named after the run, with only its id, and does not mind having done so", async () => {
  sfn.on(StartExecutionCommand).rejectsOnce(named("ExecutionAlreadyExists")).rejects(named("ExecutionLimitExceeded"));
  const deployment = await Deployment.connect();
  await deployment.start("id");
  const { input } = sfn.commandCalls(StartExecutionCommand)[0].args[0];
  expect(input).toEqual({ stateMachineArn, name: "id", input: '{"formatVersion":1,"runId":"id"}' });
  await expect(deployment.start("id")).rejects.toThrow("ExecutionLimitExceeded");
});

it.each([
  ["RUNNING", false, "running"],
  ["FAILED", true, "finished"],
  ["FAILED", false, "failed"],
  ["ABORTED", false, "cancelled"],
  [undefined, true, "finished"],
  [undefined, false, "interrupted"],
])("takes an execution that is %s, with a summary %s, as %s", async (status, hasSummary, state) => {
  const describing = sfn.on(DescribeExecutionCommand, { executionArn: `${PREFIX}:execution:hubsweep:id` });
  if (status) describing.resolves({ status });
  else describing.rejects(named("ExecutionDoesNotExist"));
  s3.on(ListObjectsV2Command).resolves({ Contents: hasSummary ? [{ Key: "runs/id/summary.json" }] : [] });
  expect((await (await Deployment.connect()).stateOf("id")).state).toBe(state);
});

it("cancels a scheduled run through the execution that claimed it", async () => {
  const claim = Buffer.from('{"formatVersion":1,"executionArn":"arn:of:the:schedule"}');
  s3.on(GetObjectCommand, { Key: "runs/id/execution.json" }).resolves({ Body: { transformToByteArray: () => claim } });
  await (await Deployment.connect()).cancel("id");
  expect(sfn.commandCalls(StopExecutionCommand)[0].args[0].input.executionArn).toBe("arn:of:the:schedule");
  expect(s3.commandCalls(PutObjectCommand)[0].args[0].input.Key).toBe("runs/id/cancelled.json");
});

it("takes a run for running while AWS may not have heard of its start, here or in another process", async () => {
  sfn.on(StartExecutionCommand).resolves({});
  sfn.on(DescribeExecutionCommand).rejects(named("ExecutionDoesNotExist"));
  const deployment = await Deployment.connect();
  await deployment.start("id");
  expect((await deployment.stateOf("id")).state).toBe("running");

  const submittedAgo = async (seconds) => {
    const LastModified = new Date(Date.now() - 1000 * seconds);
    s3.on(ListObjectsV2Command).resolves({ Contents: [{ Key: "runs/id/request.json", LastModified }] });
    return (await (await Deployment.connect()).stateOf("id")).state;
  };
  expect([await submittedAgo(1), await submittedAgo(600)]).toEqual(["running", "interrupted"]);
});

it("follows and cancels the execution that a run was handed over to", async () => {
  const handOver = Buffer.from(JSON.stringify({ formatVersion: 1, name: "id-wave-500", at: Date.now() }));
  // The hand-over comes between the first look at the bucket and the first at the execution.
  s3.on(GetObjectCommand, { Key: "runs/id/hand-over.json" })
    .rejectsOnce(named("NoSuchKey"))
    .resolves({ Body: { transformToByteArray: () => handOver } });
  sfn
    .on(DescribeExecutionCommand, { executionArn: `${PREFIX}:execution:hubsweep:id` })
    .resolves({ status: "SUCCEEDED" });
  const deployment = await Deployment.connect();
  expect((await deployment.stateOf("id")).state).toBe("running");
  await deployment.cancel("id");
  const { executionArn } = sfn.commandCalls(StopExecutionCommand)[0].args[0].input;
  expect(executionArn).toBe(`${PREFIX}:execution:hubsweep:id-wave-500`);
});

it("says what to do about expired credentials and denied access, and nothing of other errors", () => {
  expect(explainAwsError(named("ExpiredTokenException"))).toContain("aws sso login");
  expect(explainAwsError(named("AccessDeniedException"))).toContain("grantRun");
  expect(explainAwsError(named("TypeError"))).toBeUndefined();
});

it("never lets an older night's run become the latest", async () => {
  const store = new MemoryStore();
  const finish = async (runId, day) => {
    const schedule = { name: "nightly", time: `2026-01-0${day}T00:00:00Z` };
    await promote(store, await submit(store, await prepareText(gasPrices(2)), { schedule }, runId), schedule);
    return getLatest(store, "nightly");
  };
  expect([await finish("a", 2), await finish("b", 1), await finish("c", 3)]).toEqual(["a", "a", "c"]);
});
