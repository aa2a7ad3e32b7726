import pMap from "p-map";
import { z } from "zod";
import { allSizesOf, hasDesign, isDecided, minimisedCost, type Outcome, underCaps } from "../../solve/outcome.ts";
import { stageCaps } from "../../system/outlook.ts";
import { solverUnits } from "../../system/scale.ts";
import type { Scale, System } from "../../system/system.ts";
import type { Regret, ScenarioSummary } from "../records/summary.ts";
import { designOf, type Layout } from "../scenarios/layout.ts";
import type { Job, LookUp } from "../scenarios/scenarios.ts";
import type { Candidate, Candidates } from "./candidates.ts";
import { plantKey } from "./designs.ts";
import { mean } from "./statistics.ts";

const runSchema = z.object({
  /** Present if the design serves the scenario: it can be built there, meets all demand and keeps the caps. */
  cost: z.number().optional(),
  unmet: z.record(z.string(), z.number()).optional(),
  isOpen: z.literal(true).optional(),
});

/** How each candidate fared under one scenario, beside the cost of that scenario's own design. */
export const trialSchema = z.object({ scenario: z.string(), cost: z.number(), runs: z.array(runSchema) });

export type Trial = z.infer<typeof trialSchema>;
type Run = z.infer<typeof runSchema>;

/** With more scenarios than this, the summary leaves out each design's cost under each. */
const MAX_LISTED = 100;

/** Each candidate under a combination's first scenario. None if that has no design to compare them with. */
export async function trialJobs(layout: Layout, candidates: readonly Candidate[], lookUp: LookUp): Promise<Job[]> {
  const first = layout.scenarios[0]!;
  if (!(await designOf(first, lookUp))) return [];
  const { objective } = first.job;
  return candidates.map(({ sizes, directions }) =>
    layout.job({ objective, fixedSizes: sizes, fixedDirections: directions }),
  );
}

export async function readTrial(
  own: ScenarioSummary,
  jobs: readonly Job[],
  system: System,
  lookUp: LookUp,
): Promise<Trial[]> {
  if (!hasDesign(own)) return [];
  const [ownKey, ownCost] = [plantKey({ ...own, sizes: allSizesOf(own) }), minimisedCost(own)];
  const [scale, ofStages] = [solverUnits(system), system.outlook && stageCaps(system.outlook)];
  const read = async (job: Job): Promise<Run> => {
    const run = runOf((await lookUp(job.key))?.outcome, { ...ofStages, ...job.objective.caps }, scale);
    // The hours of a large model are chosen by a search, which may not find again those with which this design won.
    const isOwn = plantKey({ sizes: job.fixedSizes!, directions: job.fixedDirections }) === ownKey;
    return isOwn ? { cost: Math.min(ownCost, run.cost ?? ownCost) } : run;
  };
  return [{ scenario: own.id, cost: ownCost, runs: await pMap(jobs, read, { concurrency: 4 }) }];
}

function runOf(outcome: Outcome | undefined, caps: Job["objective"]["caps"], scale: Scale): Run {
  if (!outcome || !isDecided(outcome)) return { isOpen: true };
  if (!hasDesign(outcome)) return {};
  const unmet = Object.entries(outcome.unmet ?? {}).filter(([, kwh]) => kwh > 0);
  if (unmet.length > 0) return { unmet: Object.fromEntries(unmet) };
  return underCaps({ ...outcome, unmet: {} }, caps, scale.total).brokenCaps ? {} : { cost: minimisedCost(outcome) };
}

/** A design's regret in a scenario is its cost there, less the least that any design is known to cost there. */
export function regretOf(
  candidates: Candidates | undefined,
  trials: readonly Trial[],
  scenarios: readonly ScenarioSummary[],
): Regret {
  if (!candidates)
    return { scenarios: [], distinct: 0, designs: [], message: "the run stopped before its regret round." };
  const lowest = trials.map(({ cost, runs }) => runs.reduce((least, run) => Math.min(least, run.cost ?? least), cost));

  const designs = candidates.designs.map((candidate, index): Regret["designs"][number] => {
    const runs = trials.map((trial) => trial.runs[index]!);
    const served = runs.flatMap(({ cost }, at) => (cost === undefined ? [] : { at, cost, regret: cost - lowest[at]! }));
    const worst = served.reduce((a, b) => (b.regret > a!.regret ? b : a), served[0]);
    const unmet: Record<string, number> = {};
    for (const [carrier, kwh] of runs.flatMap((run) => Object.entries(run.unmet ?? {}))) {
      unmet[carrier] = Math.max(unmet[carrier] ?? 0, kwh);
    }
    return {
      ...candidate,
      served: served.length,
      meanCost: worst ? mean(served.map(({ cost }) => cost)) : null,
      worstRegret: worst?.regret ?? null,
      ...(worst && { worstIn: trials[worst.at]!.scenario }),
      unmet,
      ...(trials.length <= MAX_LISTED && { costs: runs.map(({ cost }) => cost ?? null) }),
    };
  });
  // Demand that is left unmet costs nothing, so a design that fails a scenario must not win by that.
  designs.sort((a, b) => b.served - a.served || a.worstRegret! - b.worstRegret! || a.meanCost! - b.meanCost!);

  const open =
    scenarios.filter((scenario) => !isDecided(scenario)).length +
    trials.reduce((count, { runs }) => count + runs.filter(({ isOpen }) => isOpen).length, 0);
  const best = open === 0 && designs[0]?.served ? designs[0] : undefined;
  const left = scenarios.filter((scenario) => !scenario.point && isDecided(scenario) && !hasDesign(scenario)).length;
  const message = [
    open > 0 && `${open} of the solves that it needs failed or are unsolved, so no design is named; resume the run`,
    open === 0 && !best && "no design serves any scenario",
    best &&
      best.served < trials.length &&
      `no design serves all ${trials.length} scenarios; the best serves ${best.served}`,
    designs.length < candidates.distinct &&
      `${designs.length} of ${candidates.distinct} distinct designs were tried; raise sweep.regret.designs for more`,
    left > 0 && `${left} of the scenarios can have no design, and are left out`,
  ].filter(Boolean);
  return {
    scenarios: trials.map(({ scenario }) => scenario),
    distinct: candidates.distinct,
    ...(best && { best: best.id }),
    ...(message.length > 0 && { message: `${message.join("; ")}.` }),
    designs,
  };
}
