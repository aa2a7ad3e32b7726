import pMap from "p-map";
import { StudyError } from "../../schema/problems.ts";
import { ENGINE_VERSION } from "../../solve/version.ts";
import type { Store } from "../../store/store.ts";
import { findCandidates } from "../analysis/candidates.ts";
import { trialJobs } from "../analysis/regret.ts";
import { STORE_CONCURRENCY } from "../records/documents.ts";
import { findSummary } from "../records/history.ts";
import { lookUpOnce } from "../results.ts";
import { layOut } from "../scenarios/layout.ts";
import { openRun } from "../scenarios/request.ts";
import type { StoredRunFiles } from "./runs.ts";

/** What the kept runs read, or would if they were resumed. */
export interface Needs {
  /** The hashes of their input files. */
  readonly inputs: Set<string>;
  /** The keys of their solves, whether solved yet or not. */
  readonly solves: Set<string>;
  /** Runs whose solves cannot be named: they have no summary, and this version cannot set them up as theirs did. */
  readonly unknown: StoredRunFiles[];
}

export async function needsOf(store: Store, kept: readonly StoredRunFiles[]): Promise<Needs> {
  const needs: Needs = { inputs: new Set(), solves: new Set(), unknown: [] };
  for (const run of kept) {
    const { runId, request } = run;
    for (const hash of Object.values(request?.inputs ?? {})) needs.inputs.add(hash);
    const summary = await findSummary(store, runId);
    for (const { key, economics, alternatives = {} } of summary?.scenarios ?? []) {
      needs.solves.add(key);
      if (economics) needs.solves.add(economics.baseline.key);
      for (const { leastDesign, mostDesign = leastDesign } of Object.values(alternatives))
        needs.solves.add(leastDesign.key).add(mostDesign.key);
    }
    if (!request) continue;
    const isNamed = request.engineVersion === ENGINE_VERSION && (await addSolves(store, runId, needs.solves));
    if (!isNamed && !summary) needs.unknown.push(run);
  }
  return needs;
}

/**
 * Adds the solves that a summary does not list too: references of caps, a search's candidates and regret's trials.
 * False if the study can no longer be read.
 */
async function addSolves(store: Store, runId: string, solves: Set<string>): Promise<boolean> {
  try {
    const { study } = await openRun(store, runId);
    const candidates = (await findCandidates(store, runId))?.designs ?? [];
    const visit = async (index: number): Promise<void> => {
      const lookUp = lookUpOnce(store, runId);
      const layout = await layOut(study, index, (key) => {
        solves.add(key);
        return lookUp(key);
      });
      for (const { job } of [...layout.scenarios, ...layout.helpers]) solves.add(job.key);
      if (candidates.length > 0) for (const { key } of await trialJobs(layout, candidates, lookUp)) solves.add(key);
    };
    await pMap(Array(study.combinations).keys(), visit, { concurrency: STORE_CONCURRENCY });
    return true;
  } catch (error) {
    if (error instanceof StudyError) return false;
    throw error;
  }
}
