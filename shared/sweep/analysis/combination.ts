import pMap from "p-map";
import { hasDesign, type Outcome } from "../../solve/outcome.ts";
import type { Study } from "../../study/study.ts";
import { solverUnits } from "../../system/scale.ts";
import type { ScenarioSummary } from "../records/summary.ts";
import type { Layout } from "../scenarios/layout.ts";
import { type LookUp, outcomeOf } from "../scenarios/scenarios.ts";
import { economicsOf } from "./economics.ts";
import { shareDesigns } from "./front.ts";
import { hedgeWorth } from "./hedge.ts";
import { alternativesOf } from "./questions/alternatives.ts";
import { selfSupplyOf } from "./self-supply.ts";

/** One combination's lines of the summary. `missing` stands for a result that `lookUp` lacks. */
export async function summariseCombination(
  study: Study,
  { resolved, scenarios, baseline, hedge, alternatives = [] }: Layout,
  lookUp: LookUp,
  missing: Outcome,
): Promise<ScenarioSummary[]> {
  const { system, series } = resolved;
  const filledHours = aboveZero([...series.series].map(([name, read]) => [name, read.filledHours]));
  const existing = aboveZero(system.technologies.map(({ name, sizing }) => [name, sizing.existing]));

  const points = await pMap(scenarios, async (scenario): Promise<ScenarioSummary> => {
    const { round: _round, search: _search, lacks, job, ...place } = scenario;
    const outcome = outcomeOf(scenario, (await lookUp(job.key))?.outcome ?? missing);
    const { caps, mix } = job.objective;
    return {
      ...place,
      ...outcome,
      ...(!lacks && Object.keys(caps).length > 0 && { caps }),
      ...(!lacks && mix && { mix }),
      ...(existing && hasDesign(outcome) && { existing }),
      ...(filledHours && { filledHours }),
      ...(outcome.energy && selfSupplyOf(outcome.energy, system)),
      key: job.key,
    };
  });
  const designs = study.pareto
    ? shareDesigns(
        points,
        study.pareto.against,
        system.solver.gap,
        solverUnits(system).total,
        system.time.typicalDays?.refine,
      )
    : points;
  const [first] = designs;
  if (hedge && hasDesign(first!))
    designs[0] = {
      ...first,
      hedge: hedgeWorth(first, system, hedge, (await lookUp(hedge.trial.job.key))?.outcome ?? missing),
    };
  const outcomeAt = async (key: string): Promise<Outcome> => (await lookUp(key))?.outcome ?? missing;
  for (const [at, ranges] of alternatives.entries()) {
    const design = designs[at]!;
    const { key } = points.find(({ id }) => id === design.designOf) ?? design;
    const found = hasDesign(design) && (await alternativesOf({ ...design, key }, ranges, outcomeAt));
    if (found) designs[at] = { ...design, alternatives: found };
  }
  if (!baseline) return designs;
  const solved = outcomeOf(baseline.solve, (await lookUp(baseline.solve.job.key))?.outcome ?? missing);
  return designs.map((each) =>
    hasDesign(each) ? { ...each, economics: economicsOf(each, resolved, baseline, solved) } : each,
  );
}

/** Absent if none is. */
function aboveZero(entries: readonly (readonly [string, number])[]): Record<string, number> | undefined {
  const kept = entries.filter(([, value]) => value > 0);
  return kept.length > 0 ? Object.fromEntries(kept) : undefined;
}
