import { dirname, relative, sep } from "node:path";
import { Annotations, Duration, SymlinkFollowMode, TimeZone } from "aws-cdk-lib";
import { type IGrantable, PolicyStatement } from "aws-cdk-lib/aws-iam";
import { Asset } from "aws-cdk-lib/aws-s3-assets";
import {
  ContextAttribute,
  type IScheduleGroup,
  Schedule,
  ScheduleExpression,
  ScheduleTargetInput,
} from "aws-cdk-lib/aws-scheduler";
import { StepFunctionsStartExecution } from "aws-cdk-lib/aws-scheduler-targets";
import type { IStateMachine } from "aws-cdk-lib/aws-stepfunctions";
import { Construct } from "constructs";
import type { Delivery } from "../shared/cloud/contract.ts";
import { isAddress } from "../shared/study/file/file-names.ts";
import { setTexts } from "../shared/study/file/sets.ts";
import { FORMAT_VERSION } from "../shared/sweep/records/documents.ts";
import type { ScheduledStudy } from "./props.ts";
import { scheduleWarnings } from "./schedule-warnings.ts";

interface ScheduleParts {
  readonly stateMachine: IStateMachine;
  readonly group: IScheduleGroup;
  /** Reads the study when the schedule fires. */
  readonly reader: IGrantable;
}

/** Nothing here is a study's input, and some of it is large or secret. */
const NOT_DEPLOYED = [".*", "**/.*", "node_modules", "cdk.out", "results"];

export function addSchedule(parent: Construct, scheduled: ScheduledStudy, parts: ScheduleParts): void {
  const { name, when, timeZone = "UTC", set = {}, budgetUsd } = scheduled;
  const scope = new Construct(parent, `Schedule-${name}`);
  for (const { id, text } of scheduleWarnings(scheduled)) Annotations.of(scope).addWarningV2(id, text);
  const delivery: Delivery = {
    formatVersion: FORMAT_VERSION,
    schedule: name,
    scheduledTime: ContextAttribute.scheduledTime,
    ...deployStudy(scope, scheduled, parts.reader),
    sets: setTexts(set),
    budgetUsd,
  };
  new Schedule(scope, "Schedule", {
    description: `hubsweep: ${name}`,
    scheduleGroup: parts.group,
    schedule: ScheduleExpression.expression(when, TimeZone.of(timeZone)),
    target: new StepFunctionsStartExecution(parts.stateMachine, {
      input: ScheduleTargetInput.fromObject(delivery),
      maxEventAge: Duration.hours(1),
    }),
  });
}

function deployStudy(
  scope: Construct,
  { study, folder = dirname(study) }: ScheduledStudy,
  reader: IGrantable,
): Pick<Delivery, "study" | "folder"> {
  if (isAddress(study)) return { study };
  const asset = new Asset(scope, "Folder", {
    path: folder,
    exclude: NOT_DEPLOYED,
    followSymlinks: SymlinkFollowMode.ALWAYS,
  });
  // The asset's own grant would open the whole account's assets.
  const resources = [asset.bucket.arnForObjects(asset.s3ObjectKey)];
  reader.grantPrincipal.addToPrincipalPolicy(new PolicyStatement({ actions: ["s3:GetObject"], resources }));
  return { study: relative(folder, study).replaceAll(sep, "/"), folder: asset.s3ObjectUrl };
}
