import { GetAccountSettingsCommand, LambdaClient } from "@aws-sdk/client-lambda";
import { CLIENT_SETTINGS } from "../../store/s3.ts";
import { STACK_VERSION } from "../contract.ts";
import { Deployment } from "../deployment.ts";
import { explainAwsError } from "../errors.ts";
import { CheckFailed, Trials } from "./trials.ts";

export interface Finding {
  readonly name: string;
  readonly verdict: "ok" | "failed" | "skipped";
  readonly text: string;
}

/** Thrown for what cannot be checked, which is no failure. */
class Skipped extends Error {}

async function attempt(name: string, check: () => Promise<string>): Promise<Finding> {
  try {
    return { name, verdict: "ok", text: await check() };
  } catch (error) {
    const text = explainAwsError(error as Error) ?? (error as Error).message;
    return { name, verdict: error instanceof Skipped ? "skipped" : "failed", text };
  }
}

/** Tries a deployed stack from end to end, and tells of each check as it ends. `patienceMs` is for one small run. */
export async function* checkCloud(name: string | undefined, patienceMs = 300_000): AsyncGenerator<Finding> {
  let found: Deployment | undefined;
  yield await attempt("credentials and stack", async () => {
    found = await Deployment.connect(name);
    return `AWS takes the credentials, and has ${found.stateMachineArn}.`;
  });
  const deployment = found;
  if (!deployment) return;

  const version = await attempt("version", async () => {
    deployment.requireSameVersion();
    return `the stack and this command are both ${STACK_VERSION}.`;
  });
  yield version;
  yield await attempt("concurrency", () => checkConcurrency(deployment));

  const trials = new Trials(deployment, patienceMs);
  let obstacle = version.verdict === "ok" ? undefined : "it needs a stack of this version.";
  const trial = (title: string, run: () => Promise<string>): Promise<Finding> =>
    attempt(title, () => (obstacle === undefined ? run() : Promise.reject(new Skipped(obstacle))));
  const answers = await trial("known answers", () => trials.knownAnswers());
  yield answers;
  if (answers.verdict === "failed") obstacle = "it needs a run that works.";
  yield await trial("checkpoint", () => trials.checkpoint());
  yield await trial("cancel", () => trials.cancel());
  yield await trial("speed and memory", async () => (await trials.speedAndMemory())!);
}

async function checkConcurrency({ stateMachineArn, lambdas: { maxConcurrency } }: Deployment): Promise<string> {
  const client = new LambdaClient({ ...CLIENT_SETTINGS, region: stateMachineArn.split(":")[3]! });
  const quota = '"Concurrent executions" for Lambda in the Service Quotas console';
  const { AccountLimit } = await client.send(new GetAccountSettingsCommand({})).catch((error: Error) => {
    if (error.name !== "AccessDeniedException") throw error;
    throw new Skipped(`you may not call lambda:GetAccountSettings. See that ${quota} is at least ${maxConcurrency}.`);
  });
  const allowed = AccountLimit?.UnreservedConcurrentExecutions ?? 0;
  const figures = `the account may run ${allowed} Lambdas at once, and maxConcurrency is ${maxConcurrency}.`;
  if (allowed >= maxConcurrency) return figures;
  throw new CheckFailed(`${figures} Solves would wait for one another. Lower maxConcurrency, or raise ${quota}.`);
}
