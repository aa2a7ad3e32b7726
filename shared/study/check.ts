import {
  distinctProblems,
  type Finding,
  formatProblem,
  MAX_PROBLEMS,
  type Problem,
  StudyError,
} from "../schema/problems.ts";
import type { System } from "../system/system.ts";
import { describeCombination, problemsOf, type Study } from "./study.ts";

/**
 * Resolves every combination, so that a fault in the last is found before the first is solved.
 * `furtherFaults` is for what only the model can tell. Gives the warnings, or throws a `StudyError`.
 */
export async function checkStudy(
  study: Study,
  furtherFaults: (system: System) => Finding[] = () => [],
): Promise<Problem[]> {
  const faults = new Tally(study);
  const warnings = new Tally(study);
  const mentioned = new Set<string>();
  let checked = 0;
  for (; checked < study.combinations && faults.size < MAX_PROBLEMS; checked++) {
    const resolved = await study.resolve(checked).catch((error) => faults.add(problemsOf(error), checked));
    if (!resolved) continue;
    warnings.add(resolved.warnings(), checked);
    const atEnds = await study.checkEnds(checked).catch((error) => faults.add(problemsOf(error), checked));
    for (const name of [...resolved.mentioned, ...(atEnds ?? [])]) mentioned.add(name);
    faults.add(furtherFaults(resolved.system).map(resolved.place), checked);
  }
  if (faults.size > 0) throw new StudyError(faults.list(checked));
  return distinctProblems([...warnings.list(checked), ...study.warnings(mentioned)]);
}

/** Keeps the first of problems that differ only in their numbers, and names its scenario unless all share it. */
class Tally {
  private readonly seen = new Map<string, { problem: Problem; first: number; count: number }>();

  constructor(private readonly study: Study) {}

  get size(): number {
    return this.seen.size;
  }

  add(problems: readonly Problem[], combination: number): undefined {
    for (const problem of problems) {
      const kind = formatProblem({ ...problem, message: problem.message.replace(/(?<= )-?\d[\d.e+-]*/g, "") });
      const known = this.seen.get(kind);
      if (known) known.count++;
      else this.seen.set(kind, { problem, first: combination, count: 1 });
    }
  }

  list(checked: number): Problem[] {
    return [...this.seen.values()].map(({ problem, first, count }) =>
      count >= checked ? problem : { ...problem, scenario: describeCombination(this.study.combination(first)) },
    );
  }
}
