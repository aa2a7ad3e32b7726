import { ResultsFolder } from "../../shared/local/folder.ts";
import { findRequest, prepare, storedFiles } from "../../shared/sweep/scenarios/request.ts";
import { UsageError } from "../exit.ts";
import { type DeploymentOptions, locate } from "../locate.ts";
import { type AwsOptions, runOnAws } from "./on-aws.ts";
import { type LaptopOptions, refuseAwsOptions, runOnLaptop } from "./on-laptop.ts";

type ResumeOptions = DeploymentOptions & LaptopOptions & AwsOptions;

export async function resumeCommand(target: string, options: ResumeOptions): Promise<number> {
  const { runId, venue, folder } = await locate(target, options);
  if (venue instanceof ResultsFolder) refuseAwsOptions(options);
  else if (options.workers !== undefined)
    throw new UsageError(`run ${runId} is on AWS, where --workers does not apply`);
  const { state } = await venue.stateOf(runId);
  if (state === "running") {
    throw new UsageError(`run ${runId} is still running; see hubsweep status ${target}, or cancel it first`);
  }
  const request = await findRequest(venue.store, runId);
  if (!request) {
    const cause = state === "finished" ? "was pruned" : "failed before it had read its inputs";
    throw new UsageError(`run ${runId} ${cause}, so there is nothing to resume`);
  }

  const prepared = await prepare({ file: request.file, sets: request.sets }, await storedFiles(venue.store, request));
  if (venue instanceof ResultsFolder) return runOnLaptop(prepared, folder, options, runId);
  // An execution that was stopped in the console has left its calls at work.
  if (state === "cancelled") await venue.stopCalls(runId);
  return runOnAws(prepared, venue, folder, options, { ...request, runId });
}
