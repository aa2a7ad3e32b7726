import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { exportProgram } from "../../shared/milp/export.ts";
import { programFor } from "../../shared/model/caps.ts";
import { buildModel } from "../../shared/model/model.ts";
import { problemOf } from "../../shared/model/problem.ts";
import { type Solved, solveScenario } from "../../shared/solve/solve.ts";
import { inChunks } from "../../shared/store/store.ts";
import type { Study } from "../../shared/study/study.ts";
import { layOut } from "../../shared/sweep/scenarios/layout.ts";
import { outcomeOf, scenarioId, taskOf } from "../../shared/sweep/scenarios/scenarios.ts";
import { withoutHugeMaxima } from "../../shared/system/no-limit.ts";
import type { System } from "../../shared/system/system.ts";
import { UsageError } from "../exit.ts";
import { prepareStudy, type StudyOptions } from "../study.ts";

interface ExportOptions extends StudyOptions {
  readonly format: "mps" | "lp";
  readonly scenario?: string;
}

export async function exportCommand(file: string, options: ExportOptions): Promise<number> {
  const { study } = await prepareStudy(file, options);
  const system = withoutHugeMaxima(await systemOf(study, options.scenario), "typed as no limit");
  const program = programFor(buildModel(problemOf(system)));
  const { lines, loosePairs } = exportProgram(program, options.format);

  const family = (column: number): string => program.columnName(column).replace(/\[\d+\]$/, "");
  for (const pair of new Set(loosePairs.map(({ first, second }) => `${family(first)} and ${family(second)}`))) {
    process.stderr.write(`warning: ${pair} have no bound, so the file does not keep them from running together.\n`);
  }
  await pipeline(Readable.from(inChunks(ended(lines))), process.stdout, { end: false });
  return 0;
}

function* ended(lines: Iterable<string>): Generator<string> {
  for (const line of lines) yield `${line}\n`;
}

async function systemOf(study: Study, id: string | undefined): Promise<System> {
  const points = study.pareto ? [...Array(study.pareto.points).keys()] : [undefined];
  for (let index = 0; index < study.combinations; index++) {
    const point = points.findIndex(
      (candidate) => id === undefined || scenarioId(study.combination(index), candidate) === id,
    );
    if (point >= 0) return setUp(study, index, point);
  }
  throw new UsageError(`there is no scenario "${id}"; take an id from summary.json, and give the same --set`);
}

/** Solves whatever sets a scenario's caps or weights. */
async function setUp(study: Study, index: number, point: number): Promise<System> {
  const results = new Map<string, Solved>();
  for (;;) {
    const scenario = (await layOut(study, index, async (key) => results.get(key))).scenarios[point]!;
    const { job, lacks } = scenario;
    const { key } = job;
    const objective = lacks ? lacks.objective : job.objective;
    if (objective) return { ...(await study.resolve(index)).system, objective };
    const lacking = results.get(key);
    if (lacking) throw new Error(`scenario ${scenario.id}: ${outcomeOf(scenario, lacking.outcome).message}`);
    if (results.size === 0) process.stderr.write("Solving the scenarios that set this one's objective and caps.\n");
    const { system } = await study.resolve(job.combination);
    // With no deadline, a solve never pauses.
    results.set(key, (await solveScenario(taskOf(system, job))) as Solved);
  }
}
