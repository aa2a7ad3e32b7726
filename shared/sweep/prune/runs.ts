import pMap from "p-map";
import type { Entry, Store } from "../../store/store.ts";
import { keys } from "../records/documents.ts";
import { getLatest, resumedBy } from "../records/history.ts";
import type { RunState } from "../run/status.ts";
import { findRequest, type Request } from "../scenarios/request.ts";

/** A results folder or a deployed stack. */
export interface Venue {
  readonly store: Store;
  stateOf(runId: string): Promise<RunState>;
}

export interface Policy {
  /** The newest runs of each schedule and of each study file that stay. */
  readonly keep?: number | undefined;
  /** Younger runs stay. */
  readonly olderThanMs?: number | undefined;
  /** Runs that stay in any case. */
  readonly pinned?: readonly string[];
}

export interface StoredRunFiles {
  readonly runId: string;
  /** Under `runs/`. */
  readonly files: readonly Entry[];
  /** Absent if it never read its inputs, or was pruned. */
  readonly request: Request | undefined;
  readonly isUnderWay: boolean;
}

/** Between storing its request and showing that it is alive, a run looks like one that was interrupted. */
const STARTING_MS = 600_000;
/** Step Functions allows only some tens of questions a second. */
const RUNS_AT_ONCE = 4;

export const hasFile = ({ runId, files }: Pick<StoredRunFiles, "runId" | "files">, name: string): boolean =>
  files.some(({ key }) => key === keys.ofRun(runId, name));

export async function filesByRun(store: Store): Promise<Map<string, Entry[]>> {
  const runs = new Map<string, Entry[]>();
  for await (const entry of store.walk("runs/")) {
    const [, runId, name] = entry.key.split("/");
    if (name !== undefined) runs.set(runId!, [...(runs.get(runId!) ?? []), entry]);
  }
  return runs;
}

export async function surveyRuns(venue: Venue): Promise<StoredRunFiles[]> {
  const survey = async ([runId, files]: [string, Entry[]]): Promise<StoredRunFiles> => {
    const has = (name: string): boolean => hasFile({ runId, files }, name);
    const { state } = await venue.stateOf(runId);
    const isRecent = files.some(({ writtenAt }) => Date.now() - writtenAt < STARTING_MS);
    const isStarting = state === "interrupted" && has("request.json") && !has("progress.json") && isRecent;
    // One that has ended since its files were listed is not what that list says.
    const hasJustEnded = state === "finished" && !has("summary.json");
    const isUnderWay = state === "running" || isStarting || hasJustEnded;
    return { runId, files, request: await findRequest(venue.store, runId), isUnderWay };
  };
  return pMap(await filesByRun(venue.store), survey, { concurrency: RUNS_AT_ONCE });
}

/** The runs that stay whole. */
export async function runsToKeep(store: Store, runs: readonly StoredRunFiles[], policy: Policy): Promise<Set<string>> {
  const { keep, olderThanMs, pinned = [] } = policy;
  const kept = new Set(pinned);
  for (const file of await store.list("latest/")) {
    if (file.endsWith(".json")) kept.add((await getLatest(store, file.slice(0, -".json".length)))!);
  }

  const newerOfKind = new Map<string, number>();
  for (const run of runs.toSorted((a, b) => startOf(b) - startOf(a))) {
    const { runId, request } = run;
    if (run.isUnderWay) kept.add(runId);
    const isLeftOver = !request && !hasFile(run, "execution.json");
    if (isLeftOver) continue;
    // Nights that failed before reading their inputs must not push out those that have results.
    const kind = JSON.stringify(request?.schedule ? ["schedule", request.schedule.name] : ["file", request?.file]);
    const newer = newerOfKind.get(kind) ?? 0;
    newerOfKind.set(kind, newer + 1);
    const isAmongNewest = keep !== undefined && newer < keep;
    const isYoung = olderThanMs !== undefined && Date.now() - startOf(run) < olderThanMs;
    if (isAmongNewest || isYoung || (keep === undefined && olderThanMs === undefined)) kept.add(runId);
  }
  // The id of a run that was resumed stands for the runs that went on from it.
  for (const runId of kept) {
    const next = await resumedBy(store, runId);
    if (next !== undefined) kept.add(next);
  }
  // An unfinished run starts its solves from the results of the run before, so it needs those to end as it would have.
  for (const run of runs.filter(({ runId }) => kept.has(runId))) {
    const before = run.request?.previous;
    const isOpen = !hasFile(run, "summary.json") && (await resumedBy(store, run.runId)) === undefined;
    if (isOpen && before !== undefined) kept.add(before);
  }
  return kept;
}

function startOf({ request, files }: StoredRunFiles): number {
  return request ? Date.parse(request.submittedAt) : Math.min(...files.map(({ writtenAt }) => writtenAt));
}
