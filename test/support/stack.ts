import { createRequire } from "node:module";
import { App, Stack } from "aws-cdk-lib";
import { Bucket } from "aws-cdk-lib/aws-s3";

/** As it is built and packed. */
export const { Hubsweep } = createRequire(import.meta.url)("../../dist/cdk.cjs");

/** Synthesizes the construct as someone's own app would: with no cdk.json. `props` may be a function of the stack. */
export function synthesize(outdir, props = {}, extend = () => {}, { isTwice = false } = {}) {
  const app = new App({ outdir });
  const stack = new Stack(app, "Test");
  const hubsweep = new Hubsweep(stack, "Hubsweep", typeof props === "function" ? props(stack) : props);
  if (isTwice) new Hubsweep(stack, "Second");
  extend({ app, stack, hubsweep });
  const { template, templateFullPath } = app.synth().getStackByName("Test");
  return { template, templateFullPath };
}

export const ACCOUNT = "123456789012";
export const REGION = "us-east-1";

/** A template's resources, with its references filled in as CloudFormation would. */
export function resourcesOf({ Resources }) {
  const arn = (service, rest) => `arn:aws:${service}:${REGION}:${ACCOUNT}:${rest}`;
  const pseudo = { "AWS::Partition": "aws", "AWS::Region": REGION, "AWS::AccountId": ACCOUNT };
  const nameOf = (id) => {
    const { StateMachineName, BucketName, Name } = Resources[id].Properties ?? {};
    return StateMachineName ?? BucketName ?? Name ?? id.toLowerCase();
  };
  const arnOf = (id) =>
    ({
      "AWS::S3::Bucket": `arn:aws:s3:::${nameOf(id)}`,
      "AWS::IAM::Role": `arn:aws:iam::${ACCOUNT}:role/${nameOf(id)}`,
      "AWS::Lambda::Function": arn("lambda", `function:${nameOf(id)}`),
      "AWS::Logs::LogGroup": arn("logs", `log-group:${nameOf(id)}:*`),
      "AWS::SNS::Topic": arn("sns", nameOf(id)),
      "AWS::StepFunctions::StateMachine": arn("states", `stateMachine:${nameOf(id)}`),
    })[Resources[id].Type];
  const ref = (id) => pseudo[id] ?? (/Topic$|StateMachine$/.test(Resources[id].Type) ? arnOf(id) : nameOf(id));
  const functions = {
    Ref: ref,
    "Fn::GetAtt": ([id, attribute]) => (attribute === "Arn" ? arnOf(id) : nameOf(id)),
    "Fn::Join": ([glue, parts]) => parts.join(glue),
    "Fn::Select": ([index, items]) => items[index],
    "Fn::Split": ([mark, text]) => text.split(mark),
    "Fn::Sub": (text) => text.replace(/\$\{(.+?)\}/g, (_, id) => ref(id)),
  };
  const fill = (value) => {
    if (Array.isArray(value)) return value.map(fill);
    if (typeof value !== "object" || value === null) return value;
    const [first] = Object.keys(value);
    if (first in functions) return functions[first](fill(value[first]));
    return Object.fromEntries(Object.entries(value).map(([key, part]) => [key, fill(part)]));
  };

  const all = Object.entries(Resources).map(([id, { Type, Properties = {}, ...rest }]) => ({
    ...rest,
    ...fill(Properties),
    id,
    type: Type,
    name: nameOf(id),
    arn: arnOf(id),
  }));
  const ofType = (type) => all.filter((resource) => resource.type === `AWS::${type}`);
  const statementsOf = (roleArn) =>
    ofType("IAM::Policy")
      .filter(({ Roles }) => Roles.some((role) => roleArn.endsWith(`/${role}`)))
      .flatMap(({ PolicyDocument }) => PolicyDocument.Statement);
  const matches = (patterns, text) =>
    [patterns]
      .flat()
      .some((pattern) => new RegExp(`^${pattern.replace(/[.+]/g, "\\$&").replaceAll("*", ".*")}$`).test(text));
  return {
    ofType,
    statementsOf,
    /** The function of a step: Start, Plan, Solve, LargeSolve or Aggregate. */
    step: (name) => ofType("Lambda::Function").find(({ id }) => id.startsWith(`Hubsweep${name}Step`)),
    allows: (roleArn, action, resource) =>
      statementsOf(roleArn).some((each) => matches(each.Action, action) && matches(each.Resource, resource)),
  };
}

/** Props that bring in every kind of resource. */
export const fullProps = (stack, id = "Data") => ({
  dataBuckets: [Bucket.fromBucketName(stack, id, "planning-data")],
  schedules: [
    {
      name: "dairy",
      study: "scenarios/nightly/study.yaml",
      set: { gridFee: 0.05 },
      when: "cron(30 3 * * ? *)",
      timeZone: "Europe/Zurich",
    },
  ],
});
