import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import validateAsl from "asl-validator";
import { Duration, Validations } from "aws-cdk-lib";
import { Annotations, Match } from "aws-cdk-lib/assertions";
import { Bucket } from "aws-cdk-lib/aws-s3";
import { AwsSolutionsChecks } from "cdk-nag";
import { describe, expect, it } from "vitest";
import { scratchFolder } from "../support/run.ts";
import { fullProps, Hubsweep, resourcesOf, synthesize } from "../support/stack.ts";

let cached;
const full = () => (cached ??= resourcesOf(synthesize(scratchFolder(), fullProps).template));
const definition = () => JSON.parse(full().ofType("StepFunctions::StateMachine")[0].DefinitionString);
const STEPS = ["Start", "Plan", "Solve", "LargeSolve", "Aggregate"];

describe("the template", () => {
  it("passes asl-validator", () => {
    const { isValid, errorsText } = validateAsl(definition());
    expect(isValid, errorsText()).toBe(true);
  });

  it("passes cdk-nag, which does find a careless bucket beside it", () => {
    const nagged = (more) => () =>
      synthesize(scratchFolder(), fullProps, ({ app, stack }) => {
        Validations.of(app).addPlugins(new AwsSolutionsChecks(app));
        more?.(stack);
      });
    expect(nagged()).not.toThrow();
    expect(nagged((stack) => new Bucket(stack, "Careless"))).toThrow(/valid/i);
  });

  it("comes from cdk.json's app too, under the name that the command looks for", () => {
    const outdir = scratchFolder();
    const [, ...tsx] = JSON.parse(readFileSync("cdk.json", "utf8")).app.split(" ");
    const env = { ...process.env, CDK_OUTDIR: outdir, CDK_CONTEXT_JSON: '{"email":"planner@example.org"}' };
    execFileSync(process.execPath, ["--import", ...tsx], { env });
    const { ofType } = resourcesOf(JSON.parse(readFileSync(join(outdir, "Hubsweep.template.json"), "utf8")));
    expect(ofType("StepFunctions::StateMachine")[0].name).toBe("hubsweep");
    expect(ofType("SNS::Subscription")[0].Endpoint).toBe("planner@example.org");
  });

  it("can hold the construct twice, with no name taken twice", () => {
    const { template } = synthesize(
      scratchFolder(),
      fullProps,
      ({ stack }) => new Hubsweep(stack, "Second", { schedules: fullProps(stack, "Other").schedules }),
    );
    const { ofType } = resourcesOf(template);
    for (const type of ["StepFunctions::StateMachine", "Scheduler::ScheduleGroup", "S3::Bucket"]) {
      expect(new Set(ofType(type).map(({ name }) => name)).size).toBe(2);
    }
  });
});

describe("the bucket", () => {
  it("is private, encrypted, kept, and closed without TLS", () => {
    const [bucket] = full().ofType("S3::Bucket");
    expect(bucket).toMatchObject({
      DeletionPolicy: "Retain",
      UpdateReplacePolicy: "Retain",
      BucketEncryption: expect.anything(),
    });
    expect(Object.values(bucket.PublicAccessBlockConfiguration)).toEqual([true, true, true, true]);
    expect(full().ofType("S3::BucketPolicy")[0].PolicyDocument.Statement).toContainEqual(
      expect.objectContaining({
        Effect: "Deny",
        Action: "s3:*",
        Condition: { Bool: { "aws:SecureTransport": "false" } },
      }),
    );
  });

  it("lets scratch and checkpoints expire, and nothing else", () => {
    const { Rules } = full().ofType("S3::Bucket")[0].LifecycleConfiguration;
    expect(Rules.filter((rule) => rule.ExpirationInDays).map((rule) => rule.Prefix)).toEqual([
      "scratch/",
      "checkpoints/",
    ]);
  });
});

describe("the functions", () => {
  const who = (action, resource) => STEPS.filter((step) => full().allows(full().step(step).Role, action, resource));

  it("each have only what their step needs", () => {
    const { arn } = full().ofType("S3::Bucket")[0];
    expect(who("s3:PutObject", `${arn}/results/key.json`)).toEqual(["Solve", "LargeSolve"]);
    expect(who("s3:PutObject", `${arn}/inputs/hash`)).toEqual(["Start"]);
    expect(who("s3:PutObject", `${arn}/latest/nightly.json`)).toEqual(["Aggregate"]);
    expect(who("s3:GetObject", `${arn}/lessons/hash.json`)).toEqual(["Solve", "LargeSolve"]);
    expect(who("s3:DeleteObject", `${arn}/results/key.json`)).toEqual([]);
    expect(who("s3:GetObject", "arn:aws:s3:::planning-data/prices.csv")).toEqual(["Start"]);
    expect(who("s3:PutObject", "arn:aws:s3:::planning-data/prices.csv")).toEqual([]);
    expect(who("s3:GetObject", "arn:aws:s3:::payroll/prices.csv")).toEqual([]);
    for (const { Action, Resource } of STEPS.flatMap((step) => full().statementsOf(full().step(step).Role))) {
      expect([Action].flat().join()).not.toContain("*");
      expect([Resource].flat()).not.toContain("*");
    }
    expect(
      full()
        .ofType("IAM::Role")
        .filter((role) => role.ManagedPolicyArns),
    ).toEqual([]);
  });

  it("fit a new account, and log as JSON for a month", () => {
    for (const lambda of STEPS.map(full().step)) {
      expect(lambda).toMatchObject({ Runtime: "nodejs24.x", LoggingConfig: { LogFormat: "JSON" } });
      expect(lambda.MemorySize).toBeLessThanOrEqual(3008);
      expect(lambda.ReservedConcurrentExecutions).toBeUndefined();
    }
    expect(
      full()
        .ofType("Logs::LogGroup")
        .map((group) => group.RetentionInDays),
    ).toEqual(Array(5).fill(30));
    expect(definition().States["Solve the wave"].MaxConcurrency).toBeLessThan(10);
  });

  it("are all retried with backoff and jitter when throttled, and solve also when it times out or crashes", () => {
    const { States } = definition();
    const batch = States["Solve the wave"].ItemProcessor.States;
    const retryOf = (state, error) => state.Retry.find(({ ErrorEquals }) => ErrorEquals.includes(error));
    const jittered = { JitterStrategy: "FULL", BackoffRate: 2 };
    const tasks = Object.values({ ...States, ...batch }).filter(({ Resource }) => Resource?.endsWith("lambda:invoke"));
    expect(tasks).toHaveLength(6);
    for (const task of tasks) expect(retryOf(task, "Lambda.TooManyRequestsException")).toMatchObject(jittered);
    for (const error of ["Sandbox.Timedout", "Lambda.Unknown", "Runtime.ExitError"]) {
      expect(retryOf(batch.Solve, error)).toMatchObject(jittered);
    }
  });
});

describe("schedules", () => {
  it("start the machine in their time zone, and alarms tell the topic of a failed run and of a missed one", () => {
    const [{ ScheduleExpression, ScheduleExpressionTimezone, Target }] = full().ofType("Scheduler::Schedule");
    expect([ScheduleExpression, ScheduleExpressionTimezone]).toEqual(["cron(30 3 * * ? *)", "Europe/Zurich"]);
    expect(JSON.parse(Target.Input)).toMatchObject({
      scheduledTime: "<aws.scheduler.scheduled-time>",
      study: "study.yaml",
      sets: ["gridFee=0.05"],
    });
    const alarms = full().ofType("CloudWatch::Alarm");
    expect(alarms.map(({ MetricName }) => MetricName)).toEqual(["ExecutionsFailed", "InvocationDroppedCount"]);
    for (const { AlarmActions } of alarms) expect(AlarmActions).toEqual([full().ofType("SNS::Topic")[0].arn]);
  });

  it("warn of a time that the clocks jump over, and of a rate, which runs on deploy", () => {
    const cases = {
      zurich: ["cron(30 2 * * ? *)", "Europe/Zurich", /no 02:30 on \d{4}-03-(2[5-9]|3\d) in Europe\/Zurich.*skipped/],
      london: ["cron(0/20 1,13 ? * SAT-SUN *)", "Europe/London", /no 01:00 on/],
      halfHour: ["cron(15 2 ? OCT 1 *)", "Australia/Lord_Howe", /no 02:15 on \d{4}-10/],
      midnight: ["cron(0 0 * * ? *)", "America/Santiago", /no 00:00 on/],
      daily: ["rate(1 day)", undefined, /first run as soon as it is deployed/],
      later: ["cron(30 3 * * ? *)", "Europe/Zurich"],
      weekdays: ["cron(30 2 ? * MON-FRI *)", "Europe/Zurich"],
      summer: ["cron(30 2 * 5-9 ? *)", "Europe/Zurich"],
      hourly: ["cron(30 * * * ? *)", "Europe/Zurich"],
      tokyo: ["cron(30 2 * * ? *)", "Asia/Tokyo"],
      utc: ["cron(30 2 * * ? *)"],
    };
    const schedules = Object.entries(cases).map(([name, [when, timeZone]]) => ({
      name,
      when,
      timeZone,
      study: "s3://data/study.yaml",
    }));
    let annotations;
    synthesize(scratchFolder(), { schedules }, ({ stack }) => (annotations = Annotations.fromStack(stack)));
    for (const [name, [, , warning]] of Object.entries(cases)) {
      const found = annotations.findWarning(`/Test/Hubsweep/Schedule-${name}`, Match.anyValue());
      expect(
        found.map(({ entry }) => entry.data),
        name,
      ).toEqual(warning ? [expect.stringMatching(warning)] : []);
    }
  });

  it("deploy a study's folder without its hidden files and results", () => {
    const [folder, outdir] = [scratchFolder({ "study.yaml": "", ".env": "secret" }), scratchFolder()];
    mkdirSync(join(folder, "results"));
    writeFileSync(join(folder, "results", "summary.json"), "");
    synthesize(outdir, { schedules: [{ name: "a", study: join(folder, "study.yaml"), when: "rate(1 day)" }] });
    const staged = readdirSync(outdir).find((name) => existsSync(join(outdir, name, "study.yaml")));
    expect(readdirSync(join(outdir, staged))).toEqual(["study.yaml"]);
  });
});

it("names every faulty prop at once", () => {
  const schedules = [
    { name: "9 lives", study: "absent.yaml", when: "30 2 * * *", timeZone: "Zurich" },
    { name: "twin", study: "scenarios/nightly/study.yaml", folder: "docs", when: "cron(30 2 * * *)" },
    { name: "twin", study: "s3://data/study.yaml", when: "rate(1 day)", budgetUsd: 0 },
  ];
  const props = {
    maxConcurrency: 0,
    memoryMiB: 4096,
    largeMemoryMiB: 2048,
    solveTimeout: Duration.seconds(5),
    schedules,
  };
  const faults = [
    "maxConcurrency",
    "largeMemoryMiB",
    "solveTimeout",
    "two schedules",
    "a name is",
    "when must",
    "not a time zone",
    "no file absent.yaml",
    "six fields",
    "not in the folder",
    "budgetUsd",
  ];
  expect(() => synthesize(scratchFolder(), props)).toThrow(new RegExp(faults.join(".*"), "s"));
});
