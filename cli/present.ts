import { join } from "node:path";
import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import type { ResultsFolder } from "../shared/local/folder.ts";
import { MAX_ROWS, summaryTable } from "../shared/report/terminal/table.ts";
import { warningsAbout } from "../shared/report/terminal/warnings.ts";
import { labelsOfFirst } from "../shared/report/unit-labels.ts";
import { hasDesign } from "../shared/solve/outcome.ts";
import { inChunks } from "../shared/store/store.ts";
import type { Study } from "../shared/study/study.ts";
import { isSuccess, lacksAnswer } from "../shared/sweep/analysis/aggregate.ts";
import { lacksBaseline } from "../shared/sweep/analysis/economics.ts";
import { lacksHedge } from "../shared/sweep/analysis/hedge.ts";
import type { Summary } from "../shared/sweep/records/summary.ts";
import { summaryJson } from "../shared/sweep/records/summary-file.ts";
import { EXIT_FAILED } from "./exit.ts";

export interface PrintOptions {
  readonly json?: boolean;
}

export function print(pieces: Iterable<string>): Promise<void> {
  return pipeline(Readable.from(inChunks(pieces)), process.stdout, { end: false });
}

/** Prints the results that are in a folder, and gives the exit status. */
export async function present(
  summary: Summary,
  study: Study,
  folder: ResultsFolder,
  { json }: PrintOptions,
): Promise<number> {
  if (json) await print(summaryJson(summary));
  else process.stdout.write(`${summaryTable(summary, await labelsOfFirst(study, MAX_ROWS))}\n`);
  for (const warning of warningsAbout(summary)) process.stderr.write(`warning: ${warning}\n`);
  const scenarios = summary.scenarios.filter(hasDesign);
  if (scenarios.some(({ clustering }) => clustering) && !scenarios.some(({ fullYear }) => fullYear)) {
    process.stderr.write(
      "note: a design from typical days may fail on the real year; time.typicalDays.check: true tells.\n",
    );
  }
  const lacksRegret = summary.regret && summary.regret.best === undefined;
  const lacksFurther = [lacksBaseline, lacksHedge, lacksAnswer].some((lacks) => lacks(summary));
  if (summary.stopped || summary.counts.failed > 0 || lacksRegret || lacksFurther)
    process.stderr.write(`To go on: hubsweep resume ${folder.path}\n`);
  process.stderr.write(`Open ${join(folder.path, "report.html")}\n`);
  return isSuccess(summary) ? 0 : EXIT_FAILED;
}
