import { createReadStream, existsSync } from "node:fs";
import { join } from "node:path";
import { describeChanges } from "../../shared/report/terminal/changes.ts";
import type { Store } from "../../shared/store/store.ts";
import { diffRuns } from "../../shared/sweep/analysis/diff.ts";
import { findSummary } from "../../shared/sweep/records/history.ts";
import type { Summary } from "../../shared/sweep/records/summary.ts";
import { readSummary } from "../../shared/sweep/records/summary-file.ts";
import { getRequest } from "../../shared/sweep/scenarios/request.ts";
import { UsageError } from "../exit.ts";
import { type DeploymentOptions, locate } from "../locate.ts";
import type { PrintOptions } from "../present.ts";

type DiffOptions = DeploymentOptions & PrintOptions;

export async function diffCommand(first: string, later: string | undefined, options: DiffOptions): Promise<number> {
  const [before, after] =
    later === undefined
      ? await withPrevious(first, options)
      : [await summaryOf(first, options), await summaryOf(later, options)];
  for (const { runId, stopped } of [before, after]) {
    if (stopped) process.stderr.write(`warning: the results of run ${runId} are partial: ${stopped}.\n`);
  }
  const diff = diffRuns(before, after);
  process.stdout.write(`${options.json ? JSON.stringify(diff, null, 2) : describeChanges(diff)}\n`);
  return 0;
}

async function withPrevious(target: string, options: DiffOptions): Promise<[Summary, Summary]> {
  const { runId, venue } = await locate(target, options);
  const after = await storedSummary(venue.store, runId);
  const { previous } = await getRequest(venue.store, runId);
  if (previous === undefined) throw new UsageError(`run ${runId} had no good run before it; name two runs to compare`);
  return [await storedSummary(venue.store, previous), after];
}

/** A folder's own summary is read as it lies there, so that comparing fetched runs needs no account. */
async function summaryOf(target: string, options: DiffOptions): Promise<Summary> {
  const file = target.endsWith(".json") ? target : join(target, "summary.json");
  if (!existsSync(file)) {
    const { runId, venue } = await locate(target, options);
    return storedSummary(venue.store, runId);
  }
  try {
    return await readSummary(file, createReadStream(file));
  } catch (error) {
    throw new UsageError((error as Error).message);
  }
}

async function storedSummary(store: Store, runId: string): Promise<Summary> {
  const summary = await findSummary(store, runId);
  if (!summary) throw new UsageError(`run ${runId} has not finished, so it has no results to compare`);
  return summary;
}
