import { ArnFormat, CfnOutput, Duration, RemovalPolicy, Size, Stack, Tags, Validations } from "aws-cdk-lib";
import { Alarm, type Metric, TreatMissingData } from "aws-cdk-lib/aws-cloudwatch";
import { SnsAction } from "aws-cdk-lib/aws-cloudwatch-actions";
import { type IGrantable, PolicyStatement, ServicePrincipal } from "aws-cdk-lib/aws-iam";
import { RetentionDays } from "aws-cdk-lib/aws-logs";
import { BlockPublicAccess, Bucket, BucketEncryption, type IBucket } from "aws-cdk-lib/aws-s3";
import { ScheduleGroup } from "aws-cdk-lib/aws-scheduler";
import { type ITopic, Topic } from "aws-cdk-lib/aws-sns";
import { CfnStateMachine, DefinitionBody, type IStateMachine, StateMachine } from "aws-cdk-lib/aws-stepfunctions";
import { Construct } from "constructs";
import { STACK_VERSION, TAGS } from "../shared/cloud/contract.ts";
import { grantAccess, stepFunction } from "./functions.ts";
import { DEFAULT_MEMORY_MIB, faultsIn, type HubsweepProps } from "./props.ts";
import { addSchedule } from "./schedule.ts";
import { defineWorkflow } from "./workflow.ts";

export type { HubsweepProps, ScheduledStudy } from "./props.ts";

/** The most that Lambda gives. A large summary waits there while it is written, and the room costs next to nothing. */
const SUMMARY_DISK = Size.gibibytes(10);

/** All that `hubsweep run --cloud` and scheduled studies need. While no run is under way, only storage and alarms cost. */
export class Hubsweep extends Construct {
  /** Holds every run's inputs and results, and stays when the stack goes. */
  readonly bucket: IBucket;
  readonly stateMachine: IStateMachine;
  /** Is told what each scheduled run changed, and of every failure. */
  readonly topic: ITopic;

  constructor(scope: Construct, id: string, props: HubsweepProps = {}) {
    super(scope, id);
    const faults = faultsIn(props);
    if (faults.length > 0) throw new Error([`${this.node.path} has faulty props:`, ...faults].join("\n- "));
    const { maxConcurrency = 8, memoryMiB = DEFAULT_MEMORY_MIB, schedules = [] } = props;
    const { largeMemoryMiB = Math.max(3008, memoryMiB), logRetention = RetentionDays.ONE_MONTH } = props;

    const bucket = this.addBucket();
    const topic = this.addTopic();
    const environment = {
      HUBSWEEP_BUCKET: bucket.bucketName,
      HUBSWEEP_MAX_CONCURRENCY: `${maxConcurrency}`,
      HUBSWEEP_MEMORY_MIB: `${memoryMiB}`,
      HUBSWEEP_MAX_CALLS: `${props.maxCallsPerScenario ?? 48}`,
    };
    const step = { bucket, environment, logRetention, memoryMiB: DEFAULT_MEMORY_MIB };
    const solving = { ...step, bundle: "solve", timeout: props.solveTimeout } as const;
    const functions = {
      start: stepFunction(this, "StartStep", { ...step, bundle: "start" }),
      plan: stepFunction(this, "PlanStep", { ...step, bundle: "plan" }),
      solve: stepFunction(this, "SolveStep", { ...solving, memoryMiB }),
      solveLarge: stepFunction(this, "LargeSolveStep", { ...solving, memoryMiB: largeMemoryMiB }),
      aggregate: stepFunction(this, "AggregateStep", {
        ...step,
        bundle: "aggregate",
        memoryMiB: largeMemoryMiB,
        diskSize: SUMMARY_DISK,
      }),
    };
    for (const data of props.dataBuckets ?? []) {
      grantAccess(functions.start, data, { read: ["*"], write: [] });
      data.encryptionKey?.grantDecrypt(functions.start);
    }

    const workflow = defineWorkflow(new Construct(this, "Workflow"), { functions, bucket, topic, maxConcurrency });
    const stateMachine = new StateMachine(this, "StateMachine", {
      stateMachineName: props.deploymentName,
      definitionBody: DefinitionBody.fromChainable(workflow),
    });
    const tags = { version: STACK_VERSION, bucket: bucket.bucketName, maxConcurrency, memoryMiB };
    for (const [name, value] of Object.entries(tags)) {
      const includeResourceTypes = [CfnStateMachine.CFN_RESOURCE_TYPE_NAME];
      Tags.of(stateMachine).add(TAGS[name as keyof typeof tags], `${value}`, { includeResourceTypes });
    }
    Validations.of(stateMachine).acknowledge(
      { id: "AwsSolutions-SF1", reason: "Execution history holds every event, and the functions log each scenario." },
      { id: "AwsSolutions-SF2", reason: "X-Ray does not trace the children of a Distributed Map, where the work is." },
      {
        id: "AwsSolutions-IAM5",
        reason: "It reads its own bucket, calls its own functions and runs its own children.",
      },
    );
    new CfnOutput(this, "Deployment", {
      value: stateMachine.stateMachineName,
      description: "For hubsweep --deployment",
    });

    this.addAlarm("FailedRuns", "A hubsweep run failed.", stateMachine.metricFailed(), topic);
    if (schedules.length > 0) {
      const group = new ScheduleGroup(this, "Schedules", { removalPolicy: RemovalPolicy.DESTROY });
      for (const study of schedules) addSchedule(this, study, { stateMachine, group, reader: functions.start });
      this.addAlarm("MissedRuns", "A hubsweep schedule could not start its run.", group.metricDropped(), topic);
    }
    this.bucket = bucket;
    this.stateMachine = stateMachine;
    this.topic = topic;
  }

  /** Lets a user or a role use `hubsweep run --cloud`, `status`, `fetch`, `cancel`, `resume`, `diff` and `check`. */
  grantRun(grantee: IGrantable): void {
    grantAccess(grantee, this.bucket, {
      read: ["*"],
      write: ["inputs/*", "runs/*/request.json", "runs/*/resumed.json", "runs/*/cancelled.json"],
    });
    this.stateMachine.grantStartExecution(grantee);
    this.stateMachine.grant(grantee, "states:ListTagsForResource");
    this.stateMachine.grantExecution(grantee, "states:DescribeExecution", "states:StopExecution");
    // These actions cannot be held to one resource.
    grantee.grantPrincipal.addToPrincipalPolicy(
      new PolicyStatement({ actions: ["states:ListStateMachines", "lambda:GetAccountSettings"], resources: ["*"] }),
    );
  }

  /** Gives all that `grantRun` does, and lets a user or a role delete runs and results with `hubsweep prune`. */
  grantPrune(grantee: IGrantable): void {
    this.grantRun(grantee);
    const folders = ["runs", "failures", "scratch", "checkpoints", "results", "lessons", "inputs", "prunes"];
    grantAccess(grantee, this.bucket, { read: [], write: ["prunes/*"], delete: folders.map((name) => `${name}/*`) });
  }

  private addBucket(): Bucket {
    const bucket = new Bucket(this, "Bucket", {
      blockPublicAccess: BlockPublicAccess.BLOCK_ALL,
      encryption: BucketEncryption.S3_MANAGED,
      enforceSSL: true,
      removalPolicy: RemovalPolicy.RETAIN,
      lifecycleRules: [
        // A wave is at work within one execution, which lasts a year at most.
        { prefix: "scratch/", expiration: Duration.days(400) },
        { prefix: "checkpoints/", expiration: Duration.days(30) },
        { abortIncompleteMultipartUploadAfter: Duration.days(1) },
      ],
    });
    Validations.of(bucket).acknowledge({
      id: "AwsSolutions-S1",
      reason: "A sweep makes several requests for each scenario, so access logs would outweigh the results.",
    });
    return bucket;
  }

  private addTopic(): Topic {
    const topic = new Topic(this, "Topic", { enforceSSL: true });
    // Demanding TLS replaces the topic's default policy, which is what lets alarms publish.
    const alarms = Stack.of(this).formatArn({
      service: "cloudwatch",
      resource: "alarm",
      resourceName: "*",
      arnFormat: ArnFormat.COLON_RESOURCE_NAME,
    });
    topic.addToResourcePolicy(
      new PolicyStatement({
        principals: [new ServicePrincipal("cloudwatch.amazonaws.com")],
        actions: ["sns:Publish"],
        resources: [topic.topicArn],
        conditions: { ArnLike: { "aws:SourceArn": alarms } },
      }),
    );
    return topic;
  }

  private addAlarm(id: string, alarmDescription: string, metric: Metric, topic: ITopic): void {
    new Alarm(this, id, {
      alarmDescription,
      metric,
      threshold: 1,
      evaluationPeriods: 1,
      treatMissingData: TreatMissingData.NOT_BREACHING,
    }).addAlarmAction(new SnsAction(topic));
  }
}
