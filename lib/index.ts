import { join } from "node:path";
import { z } from "zod";
import { ResultsFolder } from "../shared/local/folder.ts";
import { readInput } from "../shared/local/read-file.ts";
import { runInFolder } from "../shared/local/run.ts";
import { formatProblem, StudyError } from "../shared/schema/problems.ts";
import { setTexts } from "../shared/study/file/sets.ts";
import type { Summary } from "../shared/sweep/records/summary.ts";
import { readSummary } from "../shared/sweep/records/summary-file.ts";
import { type Prepared, prepare } from "../shared/sweep/scenarios/request.ts";
import { countScenarios } from "../shared/sweep/scenarios/scenarios.ts";

export type { Summary };
export { StudyError };

/** A study whose every scenario has been checked. It keeps the files as they were read. */
export interface Study {
  readonly name: string;
  readonly scenarioCount: number;
  /** What is allowed but is more likely a slip, each as `file:line:column: cause`. */
  readonly warnings: readonly string[];
}

export interface LoadOptions {
  /** Overrides by a parameter's name or a dotted path, as for `--set`. */
  readonly set?: Readonly<Record<string, unknown>> | undefined;
}

export interface RunProgress {
  readonly done: number;
  /** It grows where a round needs solves that are no scenario's own. */
  readonly total: number;
  /** An estimate, from the first solve on. */
  readonly secondsLeft: number | undefined;
}

export interface RunOptions {
  /** The folder for `summary.json`, `results.csv`, `results.xlsx` and `report.html`. What it holds already is not solved again. */
  readonly out: string;
  /**
   * Solves at once.
   * @default one for each core
   */
  readonly workers?: number | undefined;
  readonly onProgress?: ((progress: RunProgress) => void) | undefined;
  /** Ends the run with the signal's reason. What is solved is kept for the next run into `out`. */
  readonly signal?: AbortSignal | undefined;
}

const loadSchema = z.strictObject({ set: z.record(z.string(), z.json()).optional() });
const runSchema = z.strictObject({
  out: z.string().min(1),
  workers: z.int().positive().optional(),
  onProgress: z.function().optional(),
  signal: z.instanceof(AbortSignal).optional(),
});

const loaded = new WeakMap<Study, Prepared>();

/**
 * Reads a YAML or JSON study and its data files, and checks every scenario.
 * @throws {StudyError} with each fault's place and cause.
 */
export async function loadStudy(file: string, options: LoadOptions = {}): Promise<Study> {
  check("loadStudy's file", z.string(), file);
  check("loadStudy's options", loadSchema, options);
  const prepared = await prepare({ file, sets: setTexts(options.set ?? {}) }, readInput);
  const study = {
    name: prepared.study.name,
    scenarioCount: countScenarios(prepared.study),
    warnings: prepared.warnings.map(formatProblem),
  };
  loaded.set(study, prepared);
  return study;
}

/** Solves a study on this machine's cores. A scenario with no design does not reject: see its `status` and `message`. */
export async function runStudy(study: Study, options: RunOptions): Promise<Summary> {
  const prepared = loaded.get(study);
  if (!prepared) throw new TypeError("runStudy takes the study that loadStudy gave");
  check("runStudy's options", runSchema, options);
  const { out, workers, signal, onProgress } = options;
  const summary = await runInFolder(prepared, new ResultsFolder(out), {
    workers,
    signal,
    onProgress: (done, further, secondsLeft) =>
      onProgress?.({ done, total: countScenarios(prepared.study) + further, secondsLeft }),
  });
  return asPlainData(summary);
}

/** The summary of the last run that ended in a results folder, or that was fetched to it. */
export async function readResults(folder: string): Promise<Summary> {
  const chunks = await new ResultsFolder(folder).files.stream("summary.json");
  if (!chunks) throw new Error(`${folder} holds no summary.json; give the folder of a run that has ended`);
  return asPlainData(await readSummary(join(folder, "summary.json"), chunks));
}

/** The items of a long list are packed and read-only, and a program may want to change what it is given. */
function asPlainData(summary: Summary): Summary {
  const unpacked = Object.entries(summary).map(([key, value]) => [
    key,
    Array.isArray(value) ? value.map((item) => ({ ...item })) : value,
  ]);
  return Object.fromEntries(unpacked);
}

function check(what: string, schema: z.ZodType, value: unknown): void {
  const { error } = schema.safeParse(value);
  if (error) throw new TypeError(`${what}:\n${z.prettifyError(error)}`);
}
