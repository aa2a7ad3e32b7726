import { spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join, relative } from "node:path";
import { CreateBucketCommand, S3Client } from "@aws-sdk/client-s3";
import {
  CreateStateMachineCommand,
  DeleteStateMachineCommand,
  DescribeExecutionCommand,
  SFNClient,
  StartExecutionCommand,
} from "@aws-sdk/client-sfn";
import { AccountRootPrincipal, Role } from "aws-cdk-lib/aws-iam";
import { zipSync } from "fflate";
import { afterAll, afterEach, beforeAll, beforeEach, expect } from "vitest";
import { S3Store } from "../../shared/store/s3.ts";
import { startHubsweep, until } from "../support/spawn.ts";
import { ACCOUNT, REGION, resourcesOf, synthesize } from "../support/stack.ts";
import { startGateway } from "./gateway.ts";
import { Lambdas } from "./lambdas.ts";

const ASSETS = `cdk-hnb659fds-assets-${ACCOUNT}-${REGION}`;

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

/** The synthesized stack on moto, with its built bundles. Everything listens on loopback. */
class Emulator {
  /** Stands in for each call of a function, to put faults in: `({ step, event, run }) => answer`. */
  onInvoke;
  /** Sees each request of a function to S3 first: `({ action, key, sandbox })`. */
  onStore;
  /** Says whether S3 answers a function's request, given as its method and path, with SlowDown. */
  throttles;
  /** The Lambdas that the account may run at once. If it is absent, reading it is denied. */
  accountConcurrency = 1000;
  refusedKeys = ["expired"];
  calls = [];
  notices = [];
  denied = [];

  async start({ props = () => ({}), env = {} }) {
    this.outdir = mkdtempSync(join(tmpdir(), "hubsweep-stack-"));
    const motoPort = await freePort();
    this.gateway = await startGateway(motoPort, this);
    const { port } = this.gateway.address();
    const direct = { endpoint: `http://127.0.0.1:${motoPort}` };
    this.env = { AWS_ENDPOINT_URL: `http://127.0.0.1:${port}`, ...env };
    this.moto = spawn("python3", ["-m", "moto.server", "-H", "127.0.0.1", "-p", `${motoPort}`], {
      env: { ...process.env, MOTO_PORT: `${port}` },
      // moto answers 500 to what it cannot do, and says why only in its log.
      stdio: process.env.SHOW_MOTO_LOG ? "inherit" : "ignore",
    });

    const named = (stack) => ({ deploymentName: "hubsweep", ...props(stack) });
    const addPlanner = ({ stack, hubsweep }) => {
      hubsweep.grantRun(new Role(stack, "Planner", { assumedBy: new AccountRootPrincipal() }));
      hubsweep.grantPrune(new Role(stack, "Keeper", { assumedBy: new AccountRootPrincipal() }));
    };
    // The first of two runs, so that any resource which they wrongly share would show.
    const { template } = synthesize(this.outdir, named, addPlanner, { isTwice: true });
    this.resources = resourcesOf(template);
    [this.machine] = this.resources.ofType("StepFunctions::StateMachine");
    const loopback = Object.entries(process.env).filter(([name]) => name.startsWith("AWS_"));
    this.lambdas = new Lambdas(this.outdir, { ...Object.fromEntries(loopback), ...this.env });

    const configure = { stepfunctions: { execute_state_machine: true } };
    const post = (path, headers, body) => fetch(`${direct.endpoint}${path}`, { method: "POST", headers, body });
    await until(() => {
      if (this.moto.exitCode !== null) throw new Error("moto did not start: pip install 'moto[server]'");
      return post("/moto-api/config", { "content-type": "application/json" }, JSON.stringify(configure)).catch(
        () => {},
      );
    }, 200);
    const asSns = { authorization: `AWS4-HMAC-SHA256 Credential=test/20260101/${REGION}/sns/aws4_request` };
    const [topic] = this.resources.ofType("SNS::Topic");
    await post("/", asSns, new URLSearchParams({ Action: "CreateTopic", Name: topic.name }));

    this.s3 = new S3Client(direct);
    this.sfn = new SFNClient(direct);
    const buckets = this.resources.ofType("S3::Bucket").map(({ name }) => name);
    for (const Bucket of [...buckets, ASSETS]) await this.s3.send(new CreateBucketCommand({ Bucket }));
    this.store = this.bucket(buckets.find((name) => name.startsWith("hubsweep")));
    await this.publishFolders();
    await this.createMachine();
  }

  bucket(name) {
    return new S3Store(name, this.s3);
  }

  /** What a deployment does with the folders of scheduled studies. */
  async publishFolders() {
    for (const { Target } of this.resources.ofType("Scheduler::Schedule")) {
      const key = JSON.parse(Target.Input).folder?.split("/").at(-1);
      if (!key) continue;
      const folder = join(this.outdir, `asset.${key.replace(".zip", "")}`);
      const files = readdirSync(folder, { recursive: true, withFileTypes: true })
        .filter((entry) => entry.isFile())
        .map((entry) => join(entry.parentPath, entry.name));
      const zipped = zipSync(Object.fromEntries(files.map((file) => [relative(folder, file), readFileSync(file)])));
      await this.bucket(ASSETS).put(key, zipped);
    }
  }

  /** moto cannot start a machine again once a Map has run in it. */
  async createMachine() {
    const { arn, name, DefinitionString: definition, RoleArn: roleArn, Tags } = this.machine;
    if (this.hasMachine) await this.sfn.send(new DeleteStateMachineCommand({ stateMachineArn: arn }));
    this.hasMachine = true;
    const tags = Tags.map(({ Key, Value }) => ({ key: Key, value: Value }));
    await this.sfn.send(new CreateStateMachineCommand({ name, definition, roleArn, tags }));
  }

  async invoke(name, event) {
    const definition = this.resources.ofType("Lambda::Function").find(({ arn }) => arn === name);
    const step = /^Hubsweep(\w+)Step/.exec(definition.id)[1];
    const call = { step, event };
    this.calls.push(call);
    const run = (options) => this.lambdas.invoke(definition, event, options);
    call.answer = await (this.onInvoke?.({ step, event, run }) ?? run());
    return call.answer;
  }

  async mayPass(accessKey, action, resource) {
    const sandbox = this.lambdas.sandboxes.get(accessKey);
    const arnOf = (name) => this.resources.ofType("IAM::Role").find(({ id }) => id.startsWith(name)).arn;
    // moto's own engine signs as "ak". Any other key is a function's that has been killed.
    const role =
      sandbox?.definition.Role ??
      { planner: arnOf("Planner"), keeper: arnOf("Keeper"), ak: this.machine.RoleArn }[accessKey];
    if (!role) return false;
    if (!this.resources.allows(role, action, resource)) {
      this.denied.push(`${role} ${action} ${resource}`);
      return false;
    }
    if (action === "states:StartExecution") await this.createMachine();
    if (sandbox) await this.onStore?.({ action, key: resource.slice(resource.indexOf("/") + 1), sandbox });
    return !sandbox || this.lambdas.sandboxes.has(accessKey);
  }

  isThrottled(accessKey, request) {
    return this.lambdas.sandboxes.has(accessKey) && this.throttles?.(request);
  }

  onPublish({ Subject, Message }) {
    this.notices.push({ subject: Subject, message: Message });
  }

  /** The built command, as a user who has been given `grantRun`. */
  hubsweep(args, { cwd = this.outdir, env } = {}) {
    return startHubsweep(args, { cwd, env: { ...this.env, AWS_ACCESS_KEY_ID: "planner", ...env } }).ended;
  }

  /** Does what the scheduler would at that time, and gives the execution once it has ended. */
  async deliver(name, time) {
    const { Target } = this.resources.ofType("Scheduler::Schedule").find((each) => each.Description.endsWith(name));
    const input = Target.Input.replace("<aws.scheduler.scheduled-time>", time);
    return this.ending(await this.startExecution(randomUUID(), input, Target.Arn));
  }

  async startExecution(name, input, stateMachineArn = this.machine.arn) {
    await this.createMachine();
    return (await this.sfn.send(new StartExecutionCommand({ stateMachineArn, name, input }))).executionArn;
  }

  async ending(executionArn) {
    const describe = () => this.sfn.send(new DescribeExecutionCommand({ executionArn }));
    await until(async () => (await describe()).status !== "RUNNING", 200);
    return describe();
  }

  executionOf(runId) {
    return this.ending(`${this.machine.arn.replace(":stateMachine:", ":execution:")}:${runId}`);
  }

  stop() {
    this.lambdas?.stop();
    this.moto?.kill("SIGKILL");
    this.gateway?.close().closeAllConnections();
    rmSync(this.outdir, { recursive: true, force: true });
  }
}

/** One emulator for a file's tests. Each test also shows that no role lacked a permission and no payload was large. */
export function useEmulator(settings = async () => ({})) {
  const emulator = new Emulator();
  beforeAll(async () => emulator.start(await settings()));
  afterAll(() => emulator.stop());
  beforeEach(() => {
    Object.assign(emulator, { onInvoke: undefined, onStore: undefined, calls: [], notices: [], denied: [] });
    Object.assign(emulator, { throttles: undefined, accountConcurrency: 1000 });
    emulator.lambdas.logs = [];
  });
  afterEach(() => {
    expect(emulator.denied).toEqual([]);
    for (const call of emulator.calls) expect(Buffer.byteLength(JSON.stringify(call))).toBeLessThan(32 * 1024);
  });
  return emulator;
}
