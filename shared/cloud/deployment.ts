import {
  DescribeExecutionCommand,
  type DescribeExecutionOutput,
  ListTagsForResourceCommand,
  paginateListStateMachines,
  SFNClient,
  StartExecutionCommand,
  StopExecutionCommand,
} from "@aws-sdk/client-sfn";
import { CLIENT_SETTINGS, S3Store, s3Client } from "../store/s3.ts";
import type { Lambdas } from "../sweep/plan/estimate.ts";
import { FORMAT_VERSION, findDocument, keys } from "../sweep/records/documents.ts";
import { isCancelled, isFinished, markCancelled } from "../sweep/records/history.ts";
import { awaitCalls } from "../sweep/run/cancel.ts";
import type { RunState } from "../sweep/run/status.ts";
import { CLAIM_FILE, claimSchema, DEFAULT_DEPLOYMENT, type ExecutionInput, STACK_VERSION, TAGS } from "./contract.ts";
import { findHandOver } from "./hand-over.ts";

const DEPLOY = "npx cdk deploy";

/** Step Functions is eventually consistent: for a while after its start, it may deny that an execution exists. */
const UNSEEN_MS = 120_000;

interface Execution {
  readonly arn: string;
  /** Absent if AWS knows of none. */
  readonly found: DescribeExecutionOutput | undefined;
  /** When the execution before it handed the run over. */
  readonly handedOverAt: number | undefined;
}

/** A deployed stack, as the command sees it. */
export class Deployment {
  private readonly startedAt = new Map<string, number>();

  private constructor(
    private readonly client: SFNClient,
    readonly stateMachineArn: string,
    readonly store: S3Store,
    readonly lambdas: Lambdas,
    private readonly version: string,
  ) {}

  /** Finds a stack by its `deploymentName`, or by its state machine's ARN. */
  static async connect(name: string = DEFAULT_DEPLOYMENT): Promise<Deployment> {
    const region = /^arn:[^:]+:states:([^:]+):/.exec(name)?.[1];
    const client = new SFNClient({ ...CLIENT_SETTINGS, ...(region && { region }) });
    const missing = new Error(
      `There is no hubsweep stack "${name}" in ${await client.config.region()}. Deploy one with ${DEPLOY}, ` +
        "name another with --deployment, or check AWS_REGION and AWS_PROFILE.",
    );
    const resourceArn = region ? name : await findStateMachine(client, name);
    if (resourceArn === undefined) throw missing;
    const { tags = [] } = await client.send(new ListTagsForResourceCommand({ resourceArn })).catch((error: Error) => {
      throw error.name === "ResourceNotFound" ? missing : error;
    });
    const tag = (key: string): string => {
      const value = tags.find((each) => each.key === key)?.value;
      if (value === undefined) throw missing;
      return value;
    };
    const store = new S3Store(tag(TAGS.bucket), s3Client(region));
    const lambdas = { maxConcurrency: Number(tag(TAGS.maxConcurrency)), memoryMiB: Number(tag(TAGS.memoryMiB)) };
    return new Deployment(client, resourceArn, store, lambdas, tag(TAGS.version));
  }

  /** Only starting a run needs this. Results can be fetched from a stack of any version. */
  requireSameVersion(): void {
    if (this.version === STACK_VERSION) return;
    throw new Error(
      `The stack runs hubsweep ${this.version}, but this is ${STACK_VERSION}. ` +
        `Deploy this version with ${DEPLOY}, which keeps the results, or install the stack's.`,
    );
  }

  /** Starts a run that has been submitted to `store`. */
  async start(runId: string): Promise<void> {
    const input = JSON.stringify({ formatVersion: FORMAT_VERSION, runId } satisfies ExecutionInput);
    await this.client
      .send(new StartExecutionCommand({ stateMachineArn: this.stateMachineArn, name: runId, input }))
      .catch((error: Error) => {
        // The name is this run's alone, so the SDK sent the call twice and the first got through.
        if (error.name !== "ExecutionAlreadyExists") throw error;
      });
    this.startedAt.set(runId, Date.now());
  }

  async stateOf(runId: string): Promise<RunState> {
    const { found, handedOverAt } = await this.lastExecution(runId);
    if (found?.status === "RUNNING") return { state: "running" };
    // A run whose scenarios failed ends its execution as failed, to raise the alarm, but it has its results.
    if (await isFinished(this.store, runId)) return { state: "finished" };
    if (found?.status === "ABORTED" || (await isCancelled(this.store, runId))) return { state: "cancelled" };
    if (found) return { state: "failed", cause: found.cause ?? found.error ?? `its execution is ${found.status}` };
    if (Date.now() - (handedOverAt ?? (await this.startOf(runId))) < UNSEEN_MS) return { state: "running" };
    return { state: "interrupted", cause: "it has no execution: none started, or AWS has forgotten it" };
  }

  /** Stops the execution, and the solves under way. Gives how many calls have not ended in the time that it waits. */
  async cancel(runId: string, patienceMs?: number): Promise<number> {
    const { arn: executionArn } = await this.lastExecution(runId);
    await this.client.send(new StopExecutionCommand({ executionArn, cause: "hubsweep cancel" })).catch(absentIfUnknown);
    await this.stopCalls(runId);
    return awaitCalls(this.store, runId, patienceMs);
  }

  /** Stopping an execution leaves its calls at work for up to 15 minutes, unless they find this mark. */
  async stopCalls(runId: string): Promise<void> {
    // The functions of an earlier release do not look for it, and its grantRun does not allow it.
    await markCancelled(this.store, runId).catch((error) => {
      if (this.version === STACK_VERSION) throw error;
    });
  }

  private async lastExecution(runId: string): Promise<Execution> {
    // The command names an execution after its run, but a schedule cannot.
    const claim = await findDocument(this.store, keys.ofRun(runId, CLAIM_FILE), claimSchema);
    const handOver = await findHandOver(this.store, runId);
    const arnOf = (name: string): string => `${this.stateMachineArn.replace(":stateMachine:", ":execution:")}:${name}`;
    const describe = async (arn: string): Promise<Execution> => ({
      arn,
      found: await this.client.send(new DescribeExecutionCommand({ executionArn: arn })).catch(absentIfUnknown),
      handedOverAt: handOver?.at,
    });
    const execution = await describe(handOver ? arnOf(handOver.name) : (claim?.executionArn ?? arnOf(runId)));
    if (execution.found?.status !== "SUCCEEDED") return execution;
    // It may have handed over only now.
    return (await findHandOver(this.store, runId))?.name === handOver?.name ? execution : this.lastExecution(runId);
  }

  /** Epoch milliseconds. A run is started as soon as it is submitted, and claimed as soon as it is started. */
  private async startOf(runId: string): Promise<number> {
    let last = this.startedAt.get(runId) ?? 0;
    for await (const { key, writtenAt } of this.store.walk(keys.ofRun(runId, ""))) {
      if (key.endsWith("/request.json") || key.endsWith(`/${CLAIM_FILE}`)) last = Math.max(last, writtenAt);
    }
    return last;
  }
}

function absentIfUnknown(error: Error): undefined {
  if (error.name !== "ExecutionDoesNotExist") throw error;
}

async function findStateMachine(client: SFNClient, name: string): Promise<string | undefined> {
  for await (const { stateMachines = [] } of paginateListStateMachines({ client }, {})) {
    const found = stateMachines.find((machine) => machine.name === name);
    if (found) return found.stateMachineArn;
  }
  return undefined;
}
