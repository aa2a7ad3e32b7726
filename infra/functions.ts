import { fileURLToPath } from "node:url";
import { Duration, RemovalPolicy, type Size, Validations } from "aws-cdk-lib";
import { type IGrantable, PolicyStatement, Role, ServicePrincipal } from "aws-cdk-lib/aws-iam";
import { Architecture, Code, Function as Lambda, LoggingFormat, Runtime } from "aws-cdk-lib/aws-lambda";
import { LogGroup, type RetentionDays } from "aws-cdk-lib/aws-logs";
import type { IBucket } from "aws-cdk-lib/aws-s3";
import { Construct } from "constructs";
import type { Environment } from "../shared/cloud/contract.ts";

/** Keys in the bucket, with wildcards. */
export interface Access {
  readonly read: readonly string[];
  readonly write: readonly string[];
  readonly delete?: readonly string[];
}

const ACCESS = {
  start: {
    read: ["runs/*", "latest/*", "results/*", "prunes/*"],
    write: ["runs/*/execution.json", "runs/*/request.json", "inputs/*", "scratch/*"],
  },
  plan: {
    read: [
      "runs/*/request.json",
      "runs/*/candidates.json",
      "runs/*/cancelled.json",
      "inputs/*",
      "results/*",
      "scratch/*",
    ],
    write: ["runs/*/progress.json", "runs/*/hand-over.json", "runs/*/candidates.json", "scratch/*"],
  },
  solve: {
    read: [
      "runs/*/request.json",
      "runs/*/cancelled.json",
      "inputs/*",
      "results/*",
      "lessons/*",
      "checkpoints/*",
      "scratch/*",
    ],
    write: ["results/*", "lessons/*", "failures/*", "checkpoints/*", "scratch/*"],
    delete: ["checkpoints/*"],
  },
  aggregate: {
    read: ["runs/*", "inputs/*", "results/*", "failures/*", "latest/*", "scratch/*"],
    write: [
      "runs/*/summary.json",
      "runs/*/results.csv",
      "runs/*/results.xlsx",
      "runs/*/report.html",
      "latest/*",
      "scratch/*",
    ],
  },
} satisfies Record<string, Access>;

export function grantAccess(grantee: IGrantable, bucket: IBucket, access: Access): void {
  const allow = (actions: string[], resources: string[]): void => {
    if (resources.length > 0) grantee.grantPrincipal.addToPrincipalPolicy(new PolicyStatement({ actions, resources }));
  };
  const objects = (patterns: readonly string[] = []): string[] => patterns.map((key) => bucket.arnForObjects(key));
  // Without this, S3 answers 403 and not 404 for a missing key.
  allow(["s3:ListBucket"], [bucket.bucketArn]);
  allow(["s3:GetObject"], objects(access.read));
  allow(["s3:PutObject", "s3:AbortMultipartUpload"], objects(access.write));
  allow(["s3:DeleteObject"], objects(access.delete));
}

interface StepProps {
  readonly bundle: keyof typeof ACCESS;
  readonly bucket: IBucket;
  readonly environment: Record<keyof Environment, string>;
  readonly memoryMiB: number;
  readonly logRetention: RetentionDays;
  readonly timeout?: Duration | undefined;
  readonly diskSize?: Size;
}

/** One step's function from its prebuilt bundle, with a role and a log group of its own. */
export function stepFunction(parent: Construct, id: string, props: StepProps): Lambda {
  const { bundle, bucket, environment, memoryMiB, logRetention, timeout = Duration.minutes(15) } = props;
  const scope = new Construct(parent, id);
  const logGroup = new LogGroup(scope, "Logs", { retention: logRetention, removalPolicy: RemovalPolicy.DESTROY });
  const role = new Role(scope, "Role", { assumedBy: new ServicePrincipal("lambda.amazonaws.com") });
  logGroup.grantWrite(role);
  grantAccess(role, bucket, ACCESS[bundle]);
  Validations.of(role).acknowledge({
    id: "AwsSolutions-IAM5",
    reason: "Keys hold run ids and content hashes, so each grant is to a prefix of a named bucket.",
  });
  Validations.of(scope).acknowledge({
    id: "AwsSolutions-L1",
    reason: "The bundles are built for Node 24 and tested on it, so the runtime moves only with a release.",
  });
  return new Lambda(scope, "Function", {
    description: `hubsweep: ${id}`,
    code: Code.fromAsset(fileURLToPath(new URL(`../dist/functions/${bundle}`, import.meta.url))),
    handler: "index.handler",
    runtime: Runtime.NODEJS_24_X,
    architecture: Architecture.ARM_64,
    memorySize: memoryMiB,
    ephemeralStorageSize: props.diskSize,
    timeout,
    environment,
    role,
    logGroup,
    loggingFormat: LoggingFormat.JSON,
  });
}
