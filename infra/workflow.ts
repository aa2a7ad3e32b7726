import { Aws, Duration } from "aws-cdk-lib";
import type { IFunction } from "aws-cdk-lib/aws-lambda";
import type { IBucket } from "aws-cdk-lib/aws-s3";
import type { ITopic } from "aws-cdk-lib/aws-sns";
import {
  Choice,
  Condition,
  CustomState,
  DistributedMap,
  Fail,
  type IChainable,
  JitterType,
  JsonPath,
  Pass,
  Result,
  type RetryProps,
  S3JsonItemReader,
  StateMachineType,
  Succeed,
  TaskInput,
} from "aws-cdk-lib/aws-stepfunctions";
import { LambdaInvoke, SnsPublish } from "aws-cdk-lib/aws-stepfunctions-tasks";
import type { Construct } from "constructs";
import { STORE_ERRORS } from "../shared/store/store.ts";

export interface WorkflowParts {
  readonly functions: Readonly<Record<"start" | "plan" | "solve" | "solveLarge" | "aggregate", IFunction>>;
  readonly bucket: IBucket;
  readonly topic: ITopic;
  readonly maxConcurrency: number;
}

const BACKOFF = { interval: Duration.seconds(1), backoffRate: 2, jitterStrategy: JitterType.FULL };

/** The function never ran. Another run may hold the account's Lambdas for a long time, so this waits about two hours. */
const WHEN_THROTTLED: RetryProps = {
  ...BACKOFF,
  errors: ["Lambda.TooManyRequestsException"],
  maxDelay: Duration.minutes(2),
  maxAttempts: 120,
};
/** S3 refuses requests for some minutes while it makes room for more. The call goes on from what it has stored. */
const WHEN_THE_STORE_IS_BUSY: RetryProps = { ...WHEN_THROTTLED, errors: [STORE_ERRORS.passing] };
const WHEN_LAMBDA_FALTERS: RetryProps = {
  ...BACKOFF,
  errors: [
    "Lambda.ServiceException",
    "Lambda.AWSLambdaException",
    "Lambda.SdkClientException",
    "Lambda.ClientExecutionTimeoutException",
  ],
  maxAttempts: 6,
};
/** The same memory would run out again. An older runtime calls this `Lambda.Unknown`, which only costs two retries. */
const NOT_WHEN_OUT_OF_MEMORY: RetryProps = { errors: ["Runtime.OutOfMemory", "SolverOutOfMemory"], maxAttempts: 0 };
const WHEN_IT_CRASHES: RetryProps = {
  ...BACKOFF,
  errors: ["Sandbox.Timedout", "Lambda.Unknown", "Runtime.ExitError", "States.TaskFailed"],
  maxAttempts: 2,
};

const is = (path: string, value: string): Condition => Condition.stringEquals(path, value);

/** start → plan → solve each batch → plan … → aggregate → notify. Only keys and counters travel in the state. */
export function defineWorkflow(scope: Construct, parts: WorkflowParts): IChainable {
  const { functions, bucket, topic, maxConcurrency } = parts;
  const start = invoke(scope, "Start", functions.start, [WHEN_IT_CRASHES], {
    executionArn: JsonPath.executionId,
    input: JsonPath.entirePayload,
  });
  const plan = invoke(scope, "Plan", functions.plan, [WHEN_IT_CRASHES]);
  const aggregate = invoke(scope, "Aggregate", functions.aggregate, [WHEN_IT_CRASHES]);
  const wave = new DistributedMap(scope, "Solve the wave", {
    itemReader: new S3JsonItemReader({ bucket, key: JsonPath.stringAt("$.itemsKey") }),
    mapExecutionType: StateMachineType.STANDARD,
    maxConcurrency,
    // A batch that is lost all the same leaves its scenarios with no result, and aggregate reports them as failed.
    toleratedFailureCount: 1_000_000,
    resultPath: JsonPath.DISCARD,
  }).itemProcessor(defineBatch(scope, parts));
  // No batch has started then. Any other retry of the Map would run them all again.
  wave.addRetry({ ...WHEN_THROTTLED, errors: ["States.ItemReaderFailed"], maxAttempts: 12 });

  // See shared/cloud/hand-over.ts. The machine may start itself already, since that is how a Map runs its batches.
  const handOver = new CustomState(scope, "Hand over", {
    stateJson: {
      Type: "Task",
      Resource: `arn:${Aws.PARTITION}:states:::states:startExecution`,
      Parameters: {
        "StateMachineArn.$": "$$.StateMachine.Id",
        "Name.$": "$.successor.name",
        "Input.$": "$.successor.input",
      },
    },
  }).addRetry({ ...BACKOFF, errors: ["States.ALL"], maxAttempts: 6 });

  const succeeded = new Succeed(scope, "Succeeded");
  const notify = new SnsPublish(scope, "Notify", {
    topic,
    subject: JsonPath.stringAt("$.notice.subject"),
    message: TaskInput.fromJsonPathAt("$.notice.message"),
    resultPath: JsonPath.DISCARD,
  }).addRetry({ ...BACKOFF, maxAttempts: 5 });
  notify.next(
    new Choice(scope, "Good run?")
      .when(Condition.booleanEquals("$.isGood", true), succeeded)
      .otherwise(new Fail(scope, "Failed", { error: "RunFailed", causePath: "$.notice.message" })),
  );

  // This needs no function, since a broken one may be the fault.
  const describeFault = new Pass(scope, "Describe the fault", {
    parameters: {
      isGood: false,
      notice: {
        subject: "hubsweep: a run failed",
        message: JsonPath.format(
          "Execution {} failed. What it solved is kept, and the last good results stay the latest. The fault: {}",
          JsonPath.executionId,
          JsonPath.jsonToString(JsonPath.objectAt("$")),
        ),
      },
    },
  }).next(notify);
  for (const state of [start, plan, wave, handOver, aggregate]) state.addCatch(describeFault);

  start.next(
    new Choice(scope, "Started?")
      .when(is("$.next", "repeat"), new Succeed(scope, "Repeated delivery"))
      .when(is("$.next", "refused"), notify)
      .otherwise(plan),
  );
  plan.next(
    new Choice(scope, "Anything to solve?")
      .when(Condition.isPresent("$.cancelled"), new Succeed(scope, "Cancelled"))
      .when(Condition.isPresent("$.successor"), handOver)
      .when(Condition.booleanEquals("$.done", true), aggregate)
      .when(Condition.numberEquals("$.batches", 0), plan)
      .otherwise(wave.next(plan)),
  );
  aggregate.next(
    new Choice(scope, "Summary written?")
      .when(Condition.booleanEquals("$.done", false), aggregate)
      .when(Condition.isPresent("$.notice"), notify)
      .otherwise(succeeded),
  );
  return new Choice(scope, "Taking over?").when(Condition.isPresent("$.wave"), plan).otherwise(start);
}

/** One batch: call solve until it is done. `recoverBatch` decides what follows a fault, and bounds the loop. */
function defineBatch(scope: Construct, { functions }: WorkflowParts): IChainable {
  const solve = invoke(scope, "Solve", functions.solve, [NOT_WHEN_OUT_OF_MEMORY, WHEN_IT_CRASHES]);
  const solveLarge = invoke(scope, "Solve with more memory", functions.solveLarge, []);
  const recover = invoke(scope, "Recover", functions.solve, [WHEN_IT_CRASHES]);
  // All of a wave's outputs together must fit one payload, so each is one character.
  const done = new Pass(scope, "Batch done", { result: Result.fromNumber(1) });
  const next = new Choice(scope, "Batch done?")
    .when(is("$.next", "again"), solve)
    .when(is("$.next", "larger"), solveLarge)
    .otherwise(done);

  for (const state of [solve, solveLarge]) state.addCatch(recover, { resultPath: "$.fault" }).next(next);
  recover.addCatch(done).next(next);
  return solve;
}

function invoke(
  scope: Construct,
  name: string,
  target: IFunction,
  retries: RetryProps[],
  payload?: object,
): LambdaInvoke {
  const task = new LambdaInvoke(scope, name, {
    lambdaFunction: target,
    outputPath: "$.Payload",
    retryOnServiceExceptions: false,
    ...(payload && { payload: TaskInput.fromObject(payload) }),
  });
  for (const retry of [WHEN_THROTTLED, WHEN_THE_STORE_IS_BUSY, WHEN_LAMBDA_FALTERS, ...retries]) task.addRetry(retry);
  return task;
}
