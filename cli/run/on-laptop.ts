import type { ResultsFolder } from "../../shared/local/folder.ts";
import { runInFolder, stoppedBy } from "../../shared/local/run.ts";
import type { Prepared } from "../../shared/sweep/scenarios/request.ts";
import { countScenarios } from "../../shared/sweep/scenarios/scenarios.ts";
import { UsageError } from "../exit.ts";
import { type PrintOptions, present } from "../present.ts";
import type { AwsOptions } from "./on-aws.ts";
import { startProgress } from "./progress.ts";

export interface LaptopOptions extends PrintOptions {
  readonly workers?: number;
}

export function refuseAwsOptions({ budget, detach }: AwsOptions): void {
  if (budget !== undefined || detach) {
    throw new UsageError(`${detach ? "--detach" : "--budget"} is only for a run on AWS, which --cloud starts`);
  }
}

export async function runOnLaptop(
  prepared: Prepared,
  folder: ResultsFolder,
  options: LaptopOptions,
  resumes?: string,
): Promise<number> {
  const interrupt = new AbortController();
  // A second Ctrl-C ends the process at once.
  for (const name of ["SIGINT", "SIGTERM"]) process.once(name, () => interrupt.abort(stoppedBy("Interrupted", folder)));
  const bar = startProgress(countScenarios(prepared.study));
  const run = { workers: options.workers, signal: interrupt.signal, onProgress: bar.show, resumes };
  return present(await runInFolder(prepared, folder, run).finally(bar.stop), prepared.study, folder, options);
}
