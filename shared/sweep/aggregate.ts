import pMap from "p-map";
import { hasDesign, isDecided } from "../solve/outcome.ts";
import type { Store } from "../store/store.ts";
import { FORMAT_VERSION, getResult } from "./documents.ts";
import { frontOf, shareDesigns } from "./front.ts";
import { openRun } from "./request.ts";
import { outcomeOf, roundsOf, scenariosOf } from "./scenarios.ts";
import { gridSensitivity } from "./sensitivity.ts";
import type { ScenarioSummary, Summary } from "./summary.ts";

/** Gathers a run's results from the store. A scenario that has none there is `failed`. */
export async function aggregate(store: Store, runId: string): Promise<Summary> {
  const { study, request } = await openRun(store, runId);
  const lookUp = (key: string) => getResult(store, key);
  const counts = { total: 0, solved: 0, reused: 0, infeasible: 0, unbounded: 0, unsolved: 0, failed: 0 };

  const summarise = async (index: number): Promise<ScenarioSummary[]> => {
    const { system, series } = await study.resolve(index);
    const filled = [...series.series].flatMap(([name, { filledHours }]) =>
      filledHours > 0 ? [[name, filledHours]] : [],
    );
    const scenarios = await scenariosOf(study, index, system, lookUp, roundsOf(study) - 1);
    const points = await pMap(scenarios, async (scenario): Promise<ScenarioSummary> => {
      const { round: _round, lacks: _lacks, job, ...place } = scenario;
      const result = await lookUp(job.key);
      const outcome = outcomeOf(scenario, result);
      counts.total++;
      if (isDecided(outcome)) counts[result?.runId === runId ? "solved" : "reused"]++;
      if (outcome.status !== "optimal" && outcome.status !== "feasible") counts[outcome.status]++;
      return {
        ...place,
        ...outcome,
        ...(Object.keys(job.objective.caps).length > 0 && { caps: job.objective.caps }),
        ...(filled.length > 0 && { filledHours: Object.fromEntries(filled) }),
        key: job.key,
      };
    });
    return study.pareto ? shareDesigns(points, study.pareto.against, system.solver.gap) : points;
  };

  const groups = await pMap(Array(study.combinations).keys(), summarise, { concurrency: 16 });
  const scenarios = groups.flat();
  const { pareto } = study;
  return {
    formatVersion: FORMAT_VERSION,
    name: study.name,
    runId,
    counts,
    inputs: request.inputs,
    scenarios,
    fronts: pareto ? groups.map((points) => frontOf(points, pareto.against)) : [],
    sensitivity: gridSensitivity(study, scenarios),
  };
}

/** Whether every scenario is decided and at least one has a design. */
export function isSuccess({ scenarios }: Summary): boolean {
  return scenarios.every(isDecided) && scenarios.some(hasDesign);
}
