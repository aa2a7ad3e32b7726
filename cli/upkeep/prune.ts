import { existsSync } from "node:fs";
import { ResultsFolder } from "../../shared/local/folder.ts";
import { alignColumns } from "../../shared/report/terminal/table.ts";
import { type Kind, type Pruning, planPruning, prune } from "../../shared/sweep/prune/prune.ts";
import { UsageError } from "../exit.ts";
import { connect, type DeploymentOptions } from "../locate.ts";

interface PruneOptions extends DeploymentOptions {
  readonly cloud?: boolean;
  readonly keep?: number;
  /** In milliseconds. */
  readonly olderThan?: number;
  readonly delete?: boolean;
}

const NAMES: Record<Kind, string> = {
  runs: "the runs' own files",
  failures: "records of failed solves",
  scratch: "working files",
  checkpoints: "checkpoints",
  results: "results",
  dispatches: "dispatches",
  lessons: "warm starts",
  inputs: "copies of inputs",
};
const MOST_NAMED = 10;

export async function pruneCommand(path: string | undefined, options: PruneOptions): Promise<number> {
  if ((path === undefined) === !options.cloud) {
    throw new UsageError(
      "prune takes either a results folder or --cloud, as in: hubsweep prune results/study --keep 7",
    );
  }
  const folder = path === undefined ? undefined : new ResultsFolder(path);
  if (folder && !existsSync(`${folder.store.root}/runs`)) {
    throw new UsageError(`${path} holds no stored runs; give the --out folder of a run on this machine, or --cloud`);
  }
  const venue = folder ?? (await connect(options.deployment));
  const policy = { keep: options.keep, olderThanMs: options.olderThan, pinned: await folder?.shownRuns() };
  const pruning = await planPruning(venue, policy).catch((error: Error) => {
    process.stderr.write("Nothing was deleted, since what the runs need could not all be read.\n");
    throw error;
  });
  if (options.delete) {
    await prune(venue.store, pruning);
    const { runs, failures, scratch } = pruning.objects;
    await folder?.removeEmptyFolders([...runs, ...failures, ...scratch].map(({ key }) => key));
  }
  process.stdout.write(`${describe(pruning, options.delete === true).join("\n")}\n`);
  return 0;
}

function describe({ kept, removed, compared, underWay, unknown, objects }: Pruning, isDone: boolean): string[] {
  const kinds = (Object.keys(NAMES) as Kind[]).filter((kind) => objects[kind].length > 0);
  const row = (name: string, entries: Pruning["objects"][Kind]): string[] => [
    `  ${name}`,
    entries.length.toLocaleString("en-US"),
    size(entries.reduce((sum, { bytes }) => sum + bytes, 0)),
  ];
  const rows = [
    [isDone ? "Deleted:" : "To delete:", "files", "size"],
    ...kinds.map((kind) => row(NAMES[kind], objects[kind])),
    row("in all", Object.values(objects).flat()),
  ];
  return [
    `Runs kept: ${listed(kept)}`,
    `Runs ${isDone ? "removed" : "to remove"}: ${listed(removed)}`,
    compared.length > 0 && `Only the summary stays of ${listed(compared)}, for hubsweep diff of the run after it.`,
    underWay.length > 0 &&
      `Still under way: ${listed(underWay)}. It may reuse any result, so all results and inputs stay. Prune again after it.`,
    unknown.length > 0 &&
      `Unfinished, and not to be set up by this version: ${listed(unknown)}. Every result of its time stays with it.`,
    "",
    kinds.length > 0 ? alignColumns(rows) : "There is nothing to delete.",
    kinds.length > 0 && !isDone && "\nNothing was deleted. To delete these, add --delete.",
  ].filter((line) => line !== false);
}

/** The newest of many. */
function listed(runIds: readonly string[]): string {
  const more = runIds.length > MOST_NAMED ? ` and ${runIds.length - MOST_NAMED} older` : "";
  return runIds.slice(-MOST_NAMED).reverse().join(", ") + more || "none";
}

function size(bytes: number): string {
  const power = Math.min(4, Math.floor(Math.log10(Math.max(1, bytes)) / 3));
  return `${Number((bytes / 1000 ** power).toPrecision(3))} ${["B", "kB", "MB", "GB", "TB"][power]}`;
}
