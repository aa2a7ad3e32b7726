import { z } from "zod";
import { designSchema, type Outcome } from "../solve/outcome.ts";
import { ENGINE_VERSION } from "../solve/solve.ts";
import type { Combination, Study } from "../study/study.ts";
import type { System } from "../study/system.ts";
import { contentHash } from "./hash.ts";
import type { ScenarioSummary } from "./summary.ts";

const byName = z.record(z.string(), z.number());

/** One MILP to solve. */
export const jobSchema = z.object({
  key: z.string(),
  combination: z.number(),
  objective: z.object({
    minimize: z.string(),
    caps: byName,
    mix: z.object({ weights: byName, offset: z.number() }).optional(),
  }),
  tieBreak: z.string().optional(),
  /** A design to run as it is. */
  fixedSizes: byName.optional(),
  fixedDirections: designSchema.shape.directions,
  /** Keys of earlier rounds' results to learn from. */
  teachers: z.array(z.string()).optional(),
});

export type Job = z.infer<typeof jobSchema>;
export type LookUp = (key: string) => Promise<{ readonly outcome: Outcome } | undefined>;
export type MakeJob = (aim: Omit<Job, "key" | "combination">) => Job;

/** Why a solve cannot be set up: an earlier one that it needs has no design. */
export interface Lack {
  /** A sentence as far as "… is infeasible". */
  readonly reason: string;
  /** Whether the earlier one's being infeasible or unbounded proves the same of this one. */
  readonly proves: readonly Outcome["status"][];
}

export interface Solve {
  readonly id: string;
  /** The round in which it can be solved: one after the last that it needs. */
  readonly round: number;
  readonly job: Job;
  /** With this, `job` is the earlier solve that has no design. */
  readonly lacks?: Lack;
}

export type Scenario = Combination & Solve & Pick<ScenarioSummary, "point" | "weight" | "sharedCaps">;

/** Names a place in the sweep and not its content, so it stays the same from run to run when inputs change. */
export function scenarioId(combination: Combination, point: number | string | undefined): string {
  const { case: name, parameters, sample } = combination;
  // Two samples may have drawn the same values.
  return contentHash([name, parameters, point, ...(sample === undefined ? [] : [sample])]).slice(0, 16);
}

export function countScenarios({ combinations, pareto }: Study): number {
  return combinations * (pareto?.points ?? 1);
}

/** Makes one combination's jobs, each under the hash of all that its result depends on. */
export function jobsOn({ objective: _, ...system }: System, combination: number): MakeJob {
  const systemHash = contentHash(system);
  return (aim) => ({
    // Teachers count, since what they teach can lead to another design within the gap.
    key: contentHash([
      ENGINE_VERSION,
      systemHash,
      aim.objective,
      aim.tieBreak,
      aim.teachers,
      aim.fixedSizes,
      aim.fixedDirections,
    ]),
    combination,
    ...aim,
  });
}

/** What a scenario reports, given how its job ended. */
export function outcomeOf({ lacks }: Solve, outcome: Outcome): Outcome {
  if (!lacks) return outcome;
  const { status, message } = outcome;
  return {
    status: lacks.proves.includes(status) ? status : "unsolved",
    seconds: 0,
    message: `${lacks.reason} is ${status}: ${message}`,
  };
}
