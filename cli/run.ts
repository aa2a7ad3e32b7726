import { availableParallelism } from "node:os";
import { join, parse } from "node:path";
import { OUTPUTS } from "../shared/report/outputs.ts";
import { cautions, summaryTable } from "../shared/report/table.ts";
import { FolderStore } from "../shared/store/folder.ts";
import { isSuccess } from "../shared/sweep/aggregate.ts";
import { submit } from "../shared/sweep/request.ts";
import { EXIT_FAILED } from "./exit.ts";
import { runOnPool } from "./pool.ts";
import { prepareStudy, type StudyOptions } from "./study.ts";

interface RunOptions extends StudyOptions {
  readonly out?: string;
  readonly workers?: number;
  readonly json?: boolean;
}

export async function runCommand(file: string, options: RunOptions): Promise<number> {
  const prepared = await prepareStudy(file, options);
  const { study } = prepared;
  const out = options.out ?? join("results", parse(file).name);
  const store = new FolderStore(join(out, "store"));
  const runId = await submit(store, prepared);
  const total = study.combinations * (study.pareto?.points ?? 1);
  const summary = await runOnPool(store, runId, options.workers ?? availableParallelism(), total);

  const folder = new FolderStore(out);
  for (const [name, render] of Object.entries(OUTPUTS)) await folder.put(name, render(summary));
  process.stdout.write(options.json ? OUTPUTS["summary.json"]!(summary) : `${summaryTable(summary)}\n`);
  for (const caution of cautions(summary)) process.stderr.write(`warning: ${caution}\n`);
  process.stderr.write(`Open ${join(out, "report.html")}\n`);
  return isSuccess(summary) ? 0 : EXIT_FAILED;
}
