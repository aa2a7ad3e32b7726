import { readInput } from "../shared/local/read-file.ts";
import { formatProblem } from "../shared/schema/problems.ts";
import { type Prepared, prepare } from "../shared/sweep/scenarios/request.ts";

export interface StudyOptions {
  readonly set: readonly string[];
}

/** Loads and checks the study that a command names, and prints its warnings. */
export async function prepareStudy(file: string, options: StudyOptions): Promise<Prepared> {
  const prepared = await prepare({ file, sets: options.set }, readInput);
  for (const warning of prepared.warnings) {
    process.stderr.write(`${formatProblem({ ...warning, message: `warning: ${warning.message}` })}\n`);
  }
  return prepared;
}
