import { z } from "zod";
import { hasDesign, isDecided, type Outcome } from "../solve/outcome.ts";
import { ENGINE_VERSION } from "../solve/solve.ts";
import type { Combination, Study } from "../study/study.ts";
import type { Objective, System } from "../study/system.ts";
import { contentHash } from "./hash.ts";

/** One MILP to solve. */
export const jobSchema = z.object({
  key: z.string(),
  combination: z.number(),
  objective: z.object({ minimize: z.string(), caps: z.record(z.string(), z.number()) }),
  tieBreak: z.string().optional(),
  /** Keys of earlier rounds' results to learn from. */
  teachers: z.array(z.string()).optional(),
});

export type Job = z.infer<typeof jobSchema>;
export type LookUp = (key: string) => Promise<{ readonly outcome: Outcome } | undefined>;

export interface Scenario extends Combination {
  readonly id: string;
  readonly point?: number;
  /** The round in which it can be solved. */
  readonly round: number;
  readonly job: Job;
  /** Set on an inner point of a front that has no caps: `job` is then the end that has no design. */
  readonly lacks?: "cheapest" | "cleanest";
}

/** Names a place in the sweep and not its content, so it stays the same from run to run when inputs change. */
export function scenarioId(combination: Combination, point: number | undefined): string {
  return contentHash([combination.case, combination.parameters, point]).slice(0, 16);
}

export function countScenarios({ combinations, pareto }: Study): number {
  return combinations * (pareto?.points ?? 1);
}

export function roundsOf({ pareto }: Study): number {
  return pareto && pareto.points > 2 ? 2 : 1;
}

/** The scenarios of one combination, as far as `lastRound`. Later rounds follow from the results of earlier ones. */
export async function scenariosOf(
  study: Study,
  index: number,
  system: System,
  lookUp: LookUp,
  lastRound: number,
): Promise<Scenario[]> {
  const combination = study.combination(index);
  const { objective: own, ...rest } = system;
  const systemHash = contentHash(rest);
  const job = (objective: Objective, tieBreak?: string, teachers?: string[]): Job => ({
    // Teachers count, since what they teach can lead to another design within the gap.
    key: contentHash([ENGINE_VERSION, systemHash, objective, tieBreak, teachers]),
    combination: index,
    objective,
    ...(tieBreak !== undefined && { tieBreak }),
    ...(teachers && { teachers }),
  });
  if (!study.pareto) return [{ id: scenarioId(combination, undefined), ...combination, round: 0, job: job(own) }];

  const { against, points } = study.pareto;
  const at = (point: number, round: number, pointJob: Job): Scenario => ({
    id: scenarioId(combination, point),
    ...combination,
    point,
    round,
    job: pointJob,
  });
  const cheapest = at(0, 0, job({ ...own, minimize: "cost" }, against));
  const cleanest = at(points - 1, 0, job({ ...own, minimize: against }));
  if (lastRound === 0) return [cheapest, cleanest];

  const [high, low] = await Promise.all(
    [cheapest, cleanest].map(async (end) => {
      const outcome = (await lookUp(end.job.key))?.outcome;
      return outcome && hasDesign(outcome) ? outcome.impacts[against] : undefined;
    }),
  );
  const inner = Array.from({ length: points - 2 }, (_, offset): Scenario => {
    const point = offset + 1;
    if (high === undefined) return { ...at(point, 1, cheapest.job), lacks: "cheapest" };
    if (low === undefined) return { ...at(point, 1, cleanest.job), lacks: "cleanest" };
    // Where the cheapest design is the cleanest too, the front is that one point.
    if (high - low <= 1e-9 * Math.max(1, Math.abs(high))) return at(point, 1, cheapest.job);
    const cap = high + ((low - high) * point) / (points - 1);
    const caps = { ...own.caps, [against]: cap };
    return at(point, 1, job({ minimize: "cost", caps }, undefined, [cheapest.job.key, cleanest.job.key]));
  });
  return [cheapest, ...inner, cleanest];
}

/** What a scenario reports, given how its job ended. */
export function outcomeOf({ lacks }: Scenario, outcome: Outcome): Outcome {
  if (!lacks) return outcome;
  const message = `this point has no cap, since the front's ${lacks} end is ${outcome.status}: ${outcome.message}`;
  return { status: isDecided(outcome) ? outcome.status : "unsolved", seconds: 0, message };
}
