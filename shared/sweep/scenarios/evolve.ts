import pMap from "p-map";
import { bestOf, generations, RELAXATION } from "../../solve/evolutionary/evolution.ts";
import { type Design, hasDesign, isDecided, type Outcome } from "../../solve/outcome.ts";
import { solverUnits } from "../../system/scale.ts";
import type { System } from "../../system/system.ts";
import type { Aim, LookUp, MakeJob, Solve } from "./scenarios.ts";

/** Many combinations are read at once already. */
const READS_AT_ONCE = 8;

export interface Evolution {
  /** The scenario's own solve. */
  readonly solve: Solve;
  /** Every topology so far, those of the generation under way included. */
  readonly candidates: readonly Solve[];
}

/**
 * Replays a search over the results that `lookUp` has, with one round for each generation from `start.round` on. The
 * search keeps no state but those results, so it resumes and is reused as any sweep is.
 */
export async function evolve(
  system: System,
  job: MakeJob,
  aim: Aim,
  start: Pick<Solve, "id" | "round">,
  lookUp: LookUp,
): Promise<Evolution> {
  const { id } = start;
  const { objective } = aim;
  const { gap, timeLimit = Number.POSITIVE_INFINITY } = system.solver;
  const aimed = { ...system, objective };
  // With no check to leave out, the best candidate's job is the scenario's own, and is not solved twice.
  const trial = system.time.typicalDays?.check ? { isTrial: true } : {};
  const candidates: Solve[] = [];
  const outcomes = new Map<string, Outcome>();
  const seconds = (): number => [...outcomes.values()].reduce((sum, outcome) => sum + outcome.seconds, 0);
  const designOf = (topology: string): Design | undefined => [outcomes.get(topology)!].find(hasDesign);

  const search = generations(aimed);
  let { round } = start;
  let step = search.next();
  while (!step.done) {
    const topologies = step.value;
    const jobs = topologies.map((topology) => job({ ...aim, topology, ...trial }));
    candidates.push(...jobs.map((each) => ({ id, round, job: each })));
    round++;
    const results = await pMap(jobs, ({ key }) => lookUp(key), { concurrency: READS_AT_ONCE });
    // To go on without one would make the answer depend on what happened to fail.
    const open = jobs.find((_, index) => !results[index] || !isDecided(results[index].outcome));
    if (open) {
      const lacks = { reason: "its search waits for a topology that", proves: [], objective };
      return { candidates, solve: { id, round, job: open, lacks } };
    }
    for (const [index, topology] of topologies.entries()) outcomes.set(topology, results[index]!.outcome);

    if (results.some((result) => result!.outcome.status === "unbounded")) step = search.return(undefined);
    else if (seconds() < timeLimit) step = search.next(topologies.map(designOf));
    else
      step = search.return(
        bestOf(
          aimed,
          [...outcomes.keys()].map((topology) => [topology, designOf(topology)]),
        ),
      );
  }

  // With no best topology, the whole system is solved as it stands, which finds a design or says why there is none.
  const best = step.value;
  const isSolved = best !== undefined && !trial.isTrial;
  const report = {
    generations: round - start.round,
    topologies: outcomes.size,
    otherSeconds: seconds() - (isSolved ? outcomes.get(best)!.seconds : 0),
    bound: outcomes.get(RELAXATION)?.bound,
    gap,
    unit: solverUnits(system).total(objective.minimize),
  };
  return { candidates, solve: { id, round, job: job({ ...aim, topology: best }), search: report } };
}
