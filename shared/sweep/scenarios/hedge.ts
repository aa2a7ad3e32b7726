// What planning for all futures is worth: the design for the likeliest alone is found, and then run in all of them.
import { allSizesOf, hasDesign } from "../../solve/outcome.ts";
import { likeliestAlone, likeliestOf } from "../../system/outlook.ts";
import type { System } from "../../system/system.ts";
import { jobsOn, type KeyedStudy, type LookUp, type MakeJob, type Solve, scenarioId } from "./scenarios.ts";

export interface Hedge {
  readonly future: string;
  readonly alone: Solve;
  /** It lacks `alone`'s design until there is one. */
  readonly trial: Solve;
}

/** For a combination's first scenario, where that minimises cost over several futures and its caps are known. */
export async function hedgeOf(
  study: KeyedStudy,
  index: number,
  { system, job, first }: { readonly system: System; readonly job: MakeJob; readonly first: Solve },
  lookUp: LookUp,
): Promise<Hedge | undefined> {
  const { futures = [] } = system.outlook ?? {};
  const { objective } = first.job;
  if (futures.length < 2 || first.lacks || objective.minimize !== "cost") return undefined;
  const idOf = (part: string): string => scenarioId(study.combination(index), part);
  const own = jobsOn(likeliestAlone(system), index, study.engineVersion)({ objective });
  const alone = { id: idOf("likeliest"), round: first.round, job: { ...own, likeliestAlone: true } };

  const outcome = (await lookUp(own.key))?.outcome;
  const next = { id: idOf("hedge"), round: first.round + 1 };
  const trial =
    outcome && hasDesign(outcome)
      ? { ...next, job: job({ objective, fixedSizes: allSizesOf(outcome), fixedDirections: outcome.directions }) }
      : { ...next, job: alone.job, lacks: { reason: "that future alone", proves: [] } };
  return { future: likeliestOf(futures)!.name, alone, trial };
}
