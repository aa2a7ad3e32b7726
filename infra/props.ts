import { existsSync } from "node:fs";
import { dirname, isAbsolute, relative, sep } from "node:path";
import { type Duration, Token } from "aws-cdk-lib";
import type { RetentionDays } from "aws-cdk-lib/aws-logs";
import type { IBucket } from "aws-cdk-lib/aws-s3";
import { IANAZone } from "luxon";
import { SCHEDULE_NAME } from "../shared/cloud/contract.ts";
import { isAddress } from "../shared/study/file/file-names.ts";

export interface HubsweepProps {
  /**
   * The state machine's name, by which `hubsweep --deployment` finds all the rest. The command looks for `hubsweep`.
   * @default a generated name, which the stack's outputs give
   */
  readonly deploymentName?: string;
  /**
   * Solves at once in one run.
   * @default 8, which leaves room in a new account's limit of 10
   */
  readonly maxConcurrency?: number;
  /**
   * For each solve. The solver uses one core, which Lambda gives from 1,769 MiB.
   * @default 1769
   */
  readonly memoryMiB?: number;
  /**
   * For a solve that has crashed or run out of memory, and for the summary.
   * @default 3008, the most that a new account may have, or `memoryMiB` if that is more
   */
  readonly largeMemoryMiB?: number;
  /**
   * For one call of a solve. A longer solve goes on from its checkpoint in the next.
   * @default 15 minutes
   */
  readonly solveTimeout?: Duration;
  /**
   * A scenario that is not finished after this many calls is reported as failed.
   * @default 48, or 12 hours at the default timeout
   */
  readonly maxCallsPerScenario?: number;
  /** @default one month */
  readonly logRetention?: RetentionDays;
  /**
   * Studies to run again and again, each time on freshly read inputs.
   * @default none
   */
  readonly schedules?: readonly ScheduledStudy[];
  /**
   * The buckets that scheduled studies may read through `s3://` addresses.
   * @default none
   */
  readonly dataBuckets?: readonly IBucket[];
}

export interface ScheduledStudy {
  /** Stands for its last good run in `hubsweep fetch`, `status` and `diff`. A letter, then letters, digits, - or _. */
  readonly name: string;
  /** A study file, which is deployed with the stack, or its `s3://` or `https://` address. */
  readonly study: string;
  /**
   * The folder to deploy with a study file. It must hold every file that the study reads by a path.
   * @default the study's own
   */
  readonly folder?: string;
  /**
   * An EventBridge Scheduler expression, such as `cron(30 3 * * ? *)` for 03:30 each night. A time that the clocks jump
   * over is skipped, and `rate(…)` starts its first run as soon as it is deployed. Synthesis warns of both.
   */
  readonly when: string;
  /**
   * For `when`, such as `Europe/Zurich`.
   * @default UTC
   */
  readonly timeZone?: string;
  /**
   * Overrides, as for `--set`.
   * @default none
   */
  readonly set?: Readonly<Record<string, unknown>>;
  /**
   * For each run, as for `--budget`.
   * @default none
   */
  readonly budgetUsd?: number;
}

export const DEFAULT_MEMORY_MIB = 1769;

/** Everything that is wrong with the props, to be told at once. */
export function faultsIn(props: HubsweepProps): string[] {
  const { memoryMiB = DEFAULT_MEMORY_MIB, solveTimeout, schedules = [] } = props;
  const outside = (name: string, value: number | undefined, least: number, most: number): string[] =>
    value === undefined || Token.isUnresolved(value) || (Number.isInteger(value) && value >= least && value <= most)
      ? []
      : [`${name} must be a whole number from ${least} to ${most}, not ${value}`];
  const names = schedules.map(({ name }) => name);
  return [
    ...outside("maxConcurrency", props.maxConcurrency, 1, 10_000),
    ...outside("memoryMiB", memoryMiB, 512, 10_240),
    ...outside("largeMemoryMiB", props.largeMemoryMiB, memoryMiB, 10_240),
    // Each call adds 7 events to a history that holds 25,000.
    ...outside("maxCallsPerScenario", props.maxCallsPerScenario, 1, 2000),
    ...(solveTimeout && solveTimeout.toSeconds() < 30 ? ["solveTimeout must be at least 30 seconds"] : []),
    ...names.flatMap((name, index) => (names.indexOf(name) < index ? [`two schedules are named "${name}"`] : [])),
    ...schedules.flatMap((schedule) =>
      scheduleFaults(schedule).map((fault) => `schedule "${schedule.name}": ${fault}`),
    ),
  ];
}

function scheduleFaults({ name, study, folder, when, timeZone, budgetUsd }: ScheduledStudy): string[] {
  const isFile = !isAddress(study);
  const within = relative(folder ?? dirname(study), study);
  return [
    !SCHEDULE_NAME.test(name) && "a name is a letter, then up to 39 letters, digits, - or _",
    !/^(cron|rate|at)\(.+\)$/.test(when) && `when must be cron(…), rate(…) or at(…), not "${when}"`,
    /^cron\(\S+( \S+){4}\)$/.test(when) && "cron(…) has six fields here, the year last, as in cron(30 3 * * ? *)",
    timeZone !== undefined && !IANAZone.isValidZone(timeZone) && `"${timeZone}" is not a time zone`,
    budgetUsd !== undefined && !(budgetUsd > 0) && "budgetUsd must be above 0",
    isFile && !existsSync(study) && `there is no file ${study}`,
    isFile && (within.split(sep)[0] === ".." || isAbsolute(within)) && `${study} is not in the folder ${folder}`,
    !isFile && folder !== undefined && "a study at an address has no folder",
  ].filter((fault) => fault !== false);
}
