import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { exportProgram } from "../shared/milp/export.ts";
import { buildModel, programFor } from "../shared/model/model.ts";
import { solveScenario } from "../shared/solve/solve.ts";
import { inChunks } from "../shared/store/store.ts";
import type { Study } from "../shared/study/study.ts";
import type { System } from "../shared/study/system.ts";
import { type LookUp, scenarioId, scenariosOf } from "../shared/sweep/scenarios.ts";
import { UsageError } from "./exit.ts";
import { prepareStudy, type StudyOptions } from "./study.ts";

interface ExportOptions extends StudyOptions {
  readonly format: "mps" | "lp";
  readonly scenario?: string;
}

export async function exportCommand(file: string, options: ExportOptions): Promise<number> {
  const { study } = await prepareStudy(file, options);
  const system = await systemOf(study, options.scenario);
  const program = programFor(buildModel(system), system.objective);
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
    if (point < 0) continue;
    const { system } = await study.resolve(index);
    const ends = await scenariosOf(study, index, system, async () => undefined, 0);
    if (point === 0 || point === points.length - 1)
      return { ...system, objective: ends.at(point === 0 ? 0 : -1)!.job.objective };

    process.stderr.write("Solving the front's ends, which set this point's cap.\n");
    const solveEnd: LookUp = async (key) => {
      const { objective, tieBreak } = ends.find(({ job }) => job.key === key)!.job;
      const solved = await solveScenario({ system: { ...system, objective }, tieBreak });
      return "outcome" in solved ? solved : undefined;
    };
    const { job, lacks } = (await scenariosOf(study, index, system, solveEnd, 1))[point]!;
    if (lacks) throw new Error(`scenario ${id} has no cap, since its front's ${lacks} end has no design`);
    return { ...system, objective: job.objective };
  }
  throw new UsageError(`there is no scenario "${id}"; take an id from summary.json, and give the same --set`);
}
