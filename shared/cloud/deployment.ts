import {
  DescribeExecutionCommand,
  ListTagsForResourceCommand,
  paginateListStateMachines,
  SFNClient,
  StartExecutionCommand,
  StopExecutionCommand,
} from "@aws-sdk/client-sfn";
import { CLIENT_SETTINGS, S3Store, s3Client } from "../store/s3.ts";
import type { Lambdas } from "../sweep/plan/estimate.ts";
import { FORMAT_VERSION, findDocument, keys } from "../sweep/records/documents.ts";
import { isFinished } from "../sweep/records/history.ts";
import type { RunState } from "../sweep/run/status.ts";
import { CLAIM_FILE, claimSchema, DEFAULT_DEPLOYMENT, type ExecutionInput, STACK_VERSION, TAGS } from "./contract.ts";

const DEPLOY = "npx cdk deploy";

/** A deployed stack, as the command sees it. */
export class Deployment {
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
  }

  async stateOf(runId: string): Promise<RunState> {
    const execution = await this.client
      .send(new DescribeExecutionCommand({ executionArn: await this.executionArn(runId) }))
      .catch((error: Error) => {
        if (error.name !== "ExecutionDoesNotExist") throw error;
      });
    if (execution?.status === "RUNNING") return { state: "running" };
    // A run whose scenarios failed ends its execution as failed, to raise the alarm, but it has its results.
    if (await isFinished(this.store, runId)) return { state: "finished" };
    if (!execution)
      return { state: "interrupted", cause: "it has no execution: none started, or AWS has forgotten it" };
    if (execution.status === "ABORTED") return { state: "cancelled" };
    return { state: "failed", cause: execution.cause ?? execution.error ?? `its execution is ${execution.status}` };
  }

  async cancel(runId: string): Promise<void> {
    const executionArn = await this.executionArn(runId);
    await this.client.send(new StopExecutionCommand({ executionArn, cause: "hubsweep cancel" }));
  }

  /** The command names an execution after its run, but a schedule cannot. */
  private async executionArn(runId: string): Promise<string> {
    const claim = await findDocument(this.store, keys.ofRun(runId, CLAIM_FILE), claimSchema);
    return claim?.executionArn ?? `${this.stateMachineArn.replace(":stateMachine:", ":execution:")}:${runId}`;
  }
}

async function findStateMachine(client: SFNClient, name: string): Promise<string | undefined> {
  for await (const { stateMachines = [] } of paginateListStateMachines({ client }, {})) {
    const found = stateMachines.find((machine) => machine.name === name);
    if (found) return found.stateMachineArn;
  }
  return undefined;
}
