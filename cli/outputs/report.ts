import { basename, dirname, join } from "node:path";
import { reportPage } from "../../shared/report/page/page.ts";
import { StoredRun } from "../../shared/report/run.ts";
import { FolderStore } from "../../shared/store/folder.ts";
import { type DeploymentOptions, locate } from "../locate.ts";
import { summaryOf } from "./fetch.ts";

interface ReportOptions extends DeploymentOptions {
  readonly out?: string;
  readonly realYear?: boolean;
}

export async function reportCommand(target: string, options: ReportOptions): Promise<number> {
  const run = await locate(target, options);
  const { out = run.folder.path } = options;
  const file = /\.html?$/i.test(out) ? out : join(out, "report.html");
  const summary = await summaryOf(run);
  if (
    options.realYear &&
    summary.scenarios.some(({ clustering, cost, fullYear }) => clustering && cost !== undefined && !fullYear)
  )
    process.stderr.write(
      "note: designs that time.typicalDays.check did not run over the real year keep their typical days.\n",
    );
  const page = await reportPage(await StoredRun.open(run.venue.store, summary, options));
  await new FolderStore(dirname(file)).put(basename(file), page);
  process.stderr.write(`Open ${file}\n`);
  return 0;
}
