import { setTimeout as sleep } from "node:timers/promises";
import type { Deployment } from "../../shared/cloud/deployment.ts";
import type { ResultsFolder } from "../../shared/local/folder.ts";
import { type Estimate, estimate, measureWorkload, overBudget } from "../../shared/sweep/plan/estimate.ts";
import { absentIfDamaged, FORMAT_VERSION } from "../../shared/sweep/records/documents.ts";
import { isFinished, markResumed } from "../../shared/sweep/records/history.ts";
import { dollars } from "../../shared/sweep/records/usage.ts";
import { getProgress } from "../../shared/sweep/run/status.ts";
import { type Prepared, type RunSettings, submit } from "../../shared/sweep/scenarios/request.ts";
import { EXIT_FAILED, UsageError } from "../exit.ts";
import { fetchRun } from "../outputs/fetch.ts";
import type { PrintOptions } from "../present.ts";
import { duration, startProgress } from "./progress.ts";

export interface AwsOptions extends PrintOptions {
  readonly detach?: boolean;
  readonly budget?: number;
}

export async function runOnAws(
  prepared: Prepared,
  deployment: Deployment,
  folder: ResultsFolder,
  options: AwsOptions,
  resumes?: RunSettings & { readonly runId: string },
): Promise<number> {
  const { store, stateMachineArn } = deployment;
  deployment.requireSameVersion();
  const budgetUsd = options.budget ?? resumes?.budgetUsd;
  const earlier = (await folder.getPointer().catch(absentIfDamaged))?.runId;
  const previous = resumes ? resumes.previous : earlier && (await isFinished(store, earlier)) ? earlier : undefined;
  const expected = estimate(await measureWorkload(store, prepared.study, previous), deployment.lambdas);
  process.stderr.write(describeEstimate(expected, deployment));
  const refusal = overBudget(expected, budgetUsd);
  if (refusal) throw new UsageError(`Nothing was started: ${refusal}. Raise --budget, or sweep fewer scenarios.`);

  const runId = await submit(store, prepared, { budgetUsd, previous, schedule: resumes?.schedule });
  await folder.putPointer({ runId, deployment: stateMachineArn });
  await deployment.start(runId);
  if (resumes) await markResumed(store, resumes.runId, runId);
  process.stderr.write(`Started run ${runId}. Follow it with: hubsweep status ${folder.path}\n`);
  if (options.detach) {
    process.stdout.write(`${options.json ? JSON.stringify({ formatVersion: FORMAT_VERSION, runId }) : runId}\n`);
    return 0;
  }

  if (await follow(deployment, runId, expected.scenarios))
    return fetchRun({ runId, venue: deployment, folder }, options);
  process.stderr.write(`The run goes on, and is paid for, until it ends or you run: hubsweep cancel ${folder.path}\n`);
  return EXIT_FAILED;
}

function describeEstimate({ scenarios, toSolve, seconds, priceUsd }: Estimate, { lambdas }: Deployment): string {
  const count = (value: number): string => value.toLocaleString("en-US");
  return (
    `${count(scenarios)} scenario${scenarios === 1 ? "" : "s"}, about ${count(toSolve)} to solve. ` +
    `Rough estimate: ${duration(seconds)} on ${lambdas.maxConcurrency} Lambdas, ${dollars(priceUsd)}.\n`
  );
}

/** Shows progress until the run has ended. False if Ctrl-C came first. */
async function follow(deployment: Deployment, runId: string, total: number): Promise<boolean> {
  const interrupt = new AbortController();
  const onInterrupt = (): void => interrupt.abort();
  process.once("SIGINT", onInterrupt);
  const bar = startProgress(total);
  try {
    for (let pause = 250; !interrupt.signal.aborted; pause = Math.min(1.2 * pause, 10_000)) {
      await sleep(pause, undefined, { signal: interrupt.signal }).catch(() => {});
      if ((await deployment.stateOf(runId)).state !== "running") return true;
      const { counts, secondsLeft } = await getProgress(deployment.store, runId);
      const { further = 0, left } = counts;
      bar.show(total + further - left, further, secondsLeft);
    }
    return false;
  } finally {
    bar.stop();
    process.off("SIGINT", onInterrupt);
  }
}
