import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import type { Deployment } from "../shared/cloud/deployment.ts";
import { ResultsFolder } from "../shared/local/folder.ts";
import { keys } from "../shared/sweep/records/documents.ts";
import { getLatest, lastAttempt } from "../shared/sweep/records/history.ts";
import { explain, UsageError } from "./exit.ts";

export const DEFAULT_RESULTS = "results";

export interface DeploymentOptions {
  readonly deployment?: string;
}

export interface Located {
  readonly runId: string;
  /** Where it runs and is stored. */
  readonly venue: ResultsFolder | Deployment;
  /** Where its outputs go. */
  readonly folder: ResultsFolder;
}

/** The AWS SDK is loaded only from here, and by an `s3://` address. */
export async function connect(name: string | undefined): Promise<Deployment> {
  return (await import("../shared/cloud/deployment.ts")).Deployment.connect(name);
}

/** Finds the run that a folder, an id or a schedule's name stands for. */
export async function locate(target: string, options: DeploymentOptions): Promise<Located> {
  const named = new ResultsFolder(target);
  const pointer = await named.getPointer();
  if (pointer) {
    const venue = pointer.deployment === undefined ? named : await connect(pointer.deployment);
    return { runId: await lastAttempt(venue.store, pointer.runId), venue, folder: named };
  }
  if (!/^[\w-]+$/.test(target)) {
    const cause = existsSync(target) ? "holds no run" : "is not there";
    throw new UsageError(`${target} ${cause}; give the --out folder of a run, or a run's id`);
  }

  const local = (existsSync(DEFAULT_RESULTS) ? ["", ...readdirSync(DEFAULT_RESULTS)] : [])
    .map((name) => new ResultsFolder(join(DEFAULT_RESULTS, name)))
    .find(({ store }) => existsSync(join(store.root, keys.ofRun(target, ""))));
  if (local) return { runId: await lastAttempt(local.store, target), venue: local, folder: local };

  const venue = await connect(options.deployment).catch((error: Error) => {
    throw new UsageError(`${target} is no run's folder here, and it cannot be looked up on AWS. ${explain(error)}`);
  });
  const isId = (await venue.store.list(keys.ofRun(target, ""))).length > 0;
  const runId = isId ? await lastAttempt(venue.store, target) : await getLatest(venue.store, target);
  if (runId === undefined) {
    throw new UsageError(`${target} is no run's folder or id, nor a schedule of this stack that has had a good run`);
  }
  return { runId, venue, folder: new ResultsFolder(join(DEFAULT_RESULTS, target)) };
}
