import { z } from "zod";
import { isWithinGap, relativeGap } from "../../milp/program.ts";
import { extremeSchema } from "../../solve/extreme/aim.ts";
import { designSchema, hasDesign, type Outcome, objectiveValue } from "../../solve/outcome.ts";
import type { Task } from "../../solve/strategy.ts";
import { ENGINE_VERSION } from "../../solve/version.ts";
import { plantNamed } from "../../study/questions.ts";
import type { Combination, Study } from "../../study/study.ts";
import { asItStands } from "../../system/as-it-stands.ts";
import { withPlantBuilt, withPlantUnbuilt } from "../../system/held-plant.ts";
import { likeliestAlone } from "../../system/outlook.ts";
import type { System } from "../../system/system.ts";
import { contentHash } from "../hash.ts";
import type { ScenarioSummary } from "../records/summary.ts";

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
  /** One candidate of an evolutionary search. */
  topology: z.string().optional(),
  isTrial: z.boolean().optional(),
  extreme: extremeSchema.optional(),
  /** Keys of earlier rounds' results to learn from. */
  teachers: z.array(z.string()).optional(),
  /** A baseline: the combination with nothing newly built. Its key is that of the system which this leaves. */
  asItStands: z.boolean().optional(),
  /** The combination as if its likeliest future were certain. Its key too is that of the system which this leaves. */
  likeliestAlone: z.boolean().optional(),
  /** The combination at a value of the break-even's parameter, with its plant or without. Its key is likewise. */
  probe: z.object({ value: z.number(), builds: z.string(), isBuilt: z.boolean(), gap: z.number() }).optional(),
});

export type Job = z.infer<typeof jobSchema>;
/** A study, with the engine whose keys its jobs have if that is not this one. */
export type KeyedStudy = Study & { readonly engineVersion?: number };
export type LookUp = (key: string) => Promise<{ readonly outcome: Outcome } | undefined>;
/** What makes a job's system another than its combination's. */
type Variation = Pick<Job, "asItStands" | "likeliestAlone" | "probe">;
export type Aim = Omit<Job, "key" | "combination" | keyof Variation>;
export type MakeJob = (aim: Aim) => Job;

/** Why a solve cannot be set up: an earlier one that it needs has no design. */
export interface Lack {
  /** A sentence as far as "… is infeasible". */
  readonly reason: string;
  /** Whether the earlier one's being infeasible or unbounded proves the same of this one. */
  readonly proves: readonly Outcome["status"][];
  /** Present if the solve's own objective is known, and only its search is unfinished. */
  readonly objective?: Job["objective"];
  /** For the estimate: about how many solves it stands for, and over how many rounds. */
  readonly ahead?: { readonly solves: number; readonly rounds: number };
}

/** An evolutionary search that has ended. */
interface Search {
  readonly generations: number;
  readonly topologies: number;
  /** Spent beside the scenario's own job. */
  readonly otherSeconds: number;
  /** The relaxation's. No other candidate's holds for the whole system. */
  readonly bound: number | undefined;
  /** The one asked for. */
  readonly gap: number;
  /** The solver's unit of what is minimised. */
  readonly unit: number;
}

export interface Solve {
  readonly id: string;
  /** The round in which it can be solved: one after the last that it needs. It grows while a search goes on. */
  readonly round: number;
  readonly job: Job;
  /** With this, `job` is the earlier solve that has no design. */
  readonly lacks?: Lack;
  readonly search?: Search;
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
export function jobsOn(
  { objective: _, ...system }: System,
  combination: number,
  engineVersion = ENGINE_VERSION,
): MakeJob {
  const systemHash = contentHash(system);
  return (aim) => {
    // The results that it starts from count, since they can lead to another design within the gap.
    const { objective, tieBreak, teachers, fixedSizes, fixedDirections, topology, isTrial, extreme, ...unhashed } = aim;
    // A field that is left out of the key would make two jobs share a result, so the compiler refuses one.
    unhashed satisfies Record<string, never>;
    const content = [objective, tieBreak, teachers, fixedSizes, fixedDirections, topology, isTrial];
    // Jobs that seek no extreme keep the keys that they had before there were any.
    return {
      key: contentHash([engineVersion, systemHash, ...content, ...(extreme ? [extreme] : [])]),
      combination,
      ...aim,
    };
  };
}

/** What the solver is given for a job, but for its teachers' lessons. */
export function taskOf(system: System, job: Job): Task {
  const { objective, tieBreak, fixedSizes, fixedDirections, topology, isTrial, extreme } = job;
  const solved = systemOf(system, job);
  return { system: { ...solved, objective }, tieBreak, fixedSizes, fixedDirections, topology, isTrial, extreme };
}

/** The system that a job solves, given its combination's. */
export function systemOf(system: System, { probe, ...job }: Variation): System {
  if (!probe) return job.asItStands ? asItStands(system) : job.likeliestAlone ? likeliestAlone(system) : system;
  const { strategy } = system.solver;
  // A verdict needs a close bound, which a search over topologies does not give.
  const solver = { ...system.solver, gap: probe.gap, strategy: strategy === "evolutionary" ? "auto" : strategy };
  return (probe.isBuilt ? withPlantBuilt : withPlantUnbuilt)({ ...system, solver }, plantNamed(system, probe.builds));
}

/** What a scenario reports, given how its job ended. */
export function outcomeOf({ job, lacks, search }: Solve, outcome: Outcome): Outcome & Pick<ScenarioSummary, "search"> {
  if (!lacks) return search ? afterSearch(job, search, outcome) : outcome;
  const { status, message } = outcome;
  return {
    status: lacks.proves.includes(status) ? status : "unsolved",
    seconds: 0,
    message: `${lacks.reason} is ${status}: ${message}`,
  };
}

function afterSearch({ topology, objective }: Job, search: Search, own: Outcome): ReturnType<typeof outcomeOf> {
  const { generations, topologies, otherSeconds, bound, gap, unit } = search;
  const outcome = { ...own, seconds: own.seconds + otherSeconds, search: { generations, topologies } };
  // A design that was resized on the real year has the bound of that solve.
  if (topology === undefined || !hasDesign(own) || own.fullYear?.refinedFrom) return outcome;
  const { bound: _bound, gap: _gap, ...unproven } = outcome;
  if (bound === undefined) return { ...unproven, status: "feasible", strategy: "evolutionary" };
  const value = objectiveValue(own, objective);
  return {
    ...unproven,
    status: isWithinGap(value, bound, gap, unit) ? "optimal" : "feasible",
    strategy: "evolutionary",
    bound: Math.min(bound, value),
    gap: relativeGap(value, Math.min(bound, value), unit),
  };
}
