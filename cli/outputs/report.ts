import { basename, dirname, join } from "node:path";
import { reportPage } from "../../shared/report/page/page.ts";
import { StoredRun } from "../../shared/report/run.ts";
import { FolderStore } from "../../shared/store/folder.ts";
import { type DeploymentOptions, locate } from "../locate.ts";
import { summaryOf } from "./fetch.ts";

interface ReportOptions extends DeploymentOptions {
  readonly out?: string;
}

export async function reportCommand(target: string, options: ReportOptions): Promise<number> {
  const run = await locate(target, options);
  const { out = run.folder.path } = options;
  const file = /\.html?$/i.test(out) ? out : join(out, "report.html");
  const page = await reportPage(await StoredRun.open(run.venue.store, await summaryOf(run)));
  await new FolderStore(dirname(file)).put(basename(file), page);
  process.stderr.write(`Open ${file}\n`);
  return 0;
}
