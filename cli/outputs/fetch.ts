import { ResultsFolder } from "../../shared/local/folder.ts";
import { writeOutputs } from "../../shared/local/run.ts";
import { StoredRun } from "../../shared/report/run.ts";
import { aggregate } from "../../shared/sweep/analysis/aggregate.ts";
import { findSummary } from "../../shared/sweep/records/history.ts";
import type { Summary } from "../../shared/sweep/records/summary.ts";
import type { RunState } from "../../shared/sweep/run/status.ts";
import { findRequest } from "../../shared/sweep/scenarios/request.ts";
import { type DeploymentOptions, type Located, locate } from "../locate.ts";
import { type PrintOptions, present } from "../present.ts";

interface FetchOptions extends DeploymentOptions, PrintOptions {
  readonly out?: string;
}

const STOPPED: Record<RunState["state"], string> = {
  running: "the run is still under way",
  cancelled: "the run was cancelled",
  interrupted: "the run was interrupted",
  failed: "the run failed",
  finished: "the run ended without it",
};

export async function fetchCommand(target: string, options: FetchOptions): Promise<number> {
  const run = await locate(target, options);
  return fetchRun(options.out === undefined ? run : { ...run, folder: new ResultsFolder(options.out) }, options);
}

/** Writes a run's outputs to its folder. */
export async function fetchRun(run: Located, options: PrintOptions): Promise<number> {
  const { runId, venue, folder } = run;
  const summary = await summaryOf(run);
  await writeOutputs(folder, summary, venue.store);
  if (!(venue instanceof ResultsFolder)) await folder.putPointer({ runId, deployment: venue.stateMachineArn });
  return present(summary, (await StoredRun.open(venue.store, summary)).study, folder, options);
}

/** For a run with no summary, what is solved so far is gathered here. */
export async function summaryOf({ runId, venue }: Located): Promise<Summary> {
  const { store } = venue;
  const { state, cause } = await venue.stateOf(runId);
  if (cause) process.stderr.write(`Run ${runId} ${state === "failed" ? "failed" : `is ${state}`}: ${cause}\n`);
  if (!(await findRequest(store, runId))) {
    const cause = state === "finished" ? "was pruned" : "has not read its inputs";
    throw new Error(`run ${runId} ${cause}, so it has no results`);
  }
  return (await findSummary(store, runId)) ?? aggregate(store, runId, { stopped: STOPPED[state] });
}
