import pMap from "p-map";
import type { z } from "zod";
import { hasDesign, isDecided, type Outcome } from "../solve/outcome.ts";
import type { Store } from "../store/store.ts";
import type { Study } from "../study/study.ts";
import { FORMAT_VERSION, getDocument, keys, putDocument, STORE_CONCURRENCY } from "./documents.ts";
import { frontOf, shareDesigns } from "./front.ts";
import { getStanding } from "./ledger.ts";
import { openRun } from "./request.ts";
import { lookUpOnce } from "./results.ts";
import { outcomeOf, roundsOf, scenariosOf } from "./scenarios.ts";
import { gridSensitivity } from "./sensitivity.ts";
import { type ScenarioSummary, type Summary, summarySchema } from "./summary.ts";
import { addUsage, computePrice, totalPrice, usageOf } from "./usage.ts";

/** The summary of a stretch of combinations. Reading a large sweep's results takes more calls than one. */
const partSchema = summarySchema.pick({ counts: true, scenarios: true, fronts: true });
type Part = z.infer<typeof partSchema>;

const SCENARIOS_IN_PART = 5000;

const combinationsInPart = ({ pareto }: Study): number => Math.ceil(SCENARIOS_IN_PART / (pareto?.points ?? 1));
const noCounts = (): Part["counts"] => ({
  total: 0,
  solved: 0,
  reused: 0,
  infeasible: 0,
  unbounded: 0,
  unsolved: 0,
  failed: 0,
});

function countParts(study: Study): number {
  return Math.ceil(study.combinations / combinationsInPart(study));
}

/** Reads one part's results. A scenario that has none is `failed`, or `unsolved` if the run was `stopped`. */
async function gatherPart(store: Store, runId: string, part: number, stopped?: string): Promise<Part> {
  const { study } = await openRun(store, runId);
  const { pareto } = study;
  const counts = noCounts();
  const missing: Outcome =
    stopped === undefined
      ? { status: "failed", seconds: 0, message: "its solve left no result." }
      : { status: "unsolved", seconds: 0, message: `it was not solved, since ${stopped}.` };

  const summarise = async (index: number): Promise<ScenarioSummary[]> => {
    const { system, series } = await study.resolve(index);
    const lookUp = lookUpOnce(store, runId);
    const filled = [...series.series].flatMap(([name, { filledHours }]) =>
      filledHours > 0 ? [[name, filledHours]] : [],
    );
    const scenarios = await scenariosOf(study, index, system, lookUp, roundsOf(study) - 1);
    const points = await pMap(scenarios, async (scenario): Promise<ScenarioSummary> => {
      const { round: _round, lacks: _lacks, job, ...place } = scenario;
      const result = await lookUp(job.key);
      const outcome = outcomeOf(scenario, result?.outcome ?? missing);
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
    return pareto ? shareDesigns(points, pareto.against, system.solver.gap) : points;
  };

  const first = part * combinationsInPart(study);
  const length = Math.min(combinationsInPart(study), study.combinations - first);
  const indices = Array.from({ length }, (_, offset) => first + offset);
  const groups = await pMap(indices, summarise, { concurrency: STORE_CONCURRENCY });
  const fronts = pareto ? groups.map((points) => frontOf(points, pareto.against)) : [];
  return { counts, scenarios: groups.flat(), fronts };
}

/** Gathers and stores parts from `first` on, until they end or the deadline has passed. Gives the next one's number. */
export async function storeParts(store: Store, runId: string, first: number, deadline: number): Promise<number> {
  const { study } = await openRun(store, runId);
  const { stopped } = (await getStanding(store, runId)).wave;
  let part = first;
  for (; part < countParts(study) && (part === first || Date.now() < deadline); part++) {
    await putDocument(store, keys.part(runId, part), await gatherPart(store, runId, part, stopped));
  }
  return part;
}

export function storedPart(store: Store, runId: string, part: number): Promise<Part> {
  return getDocument(store, keys.part(runId, part), partSchema);
}

export interface AggregateOptions {
  /** Why the run has not reached every scenario, where it cannot know that itself. */
  readonly stopped?: string;
  /** Gives a part that was gathered earlier. */
  readonly getPart?: (part: number) => Promise<Part>;
}

/** Gathers a run's results from the store. */
export async function aggregate(store: Store, runId: string, options: AggregateOptions = {}): Promise<Summary> {
  const { study, request } = await openRun(store, runId);
  const { wave, total } = await getStanding(store, runId);
  const stopped = wave.stopped ?? options.stopped;
  const { getPart = (part) => gatherPart(store, runId, part, stopped) } = options;
  const parts = await pMap(Array(countParts(study)).keys(), getPart, { concurrency: 1 });

  const counts = noCounts();
  for (const kind of Object.keys(counts) as (keyof typeof counts)[]) {
    for (const part of parts) counts[kind] += part.counts[kind];
  }
  const scenarios = parts.flatMap((part) => part.scenarios);
  const usage = addUsage(total.usage, usageOf(store));
  const { gbSeconds } = usage;
  return {
    formatVersion: FORMAT_VERSION,
    name: study.name,
    runId,
    ...(stopped !== undefined && counts.unsolved > 0 && { stopped }),
    counts,
    ...(gbSeconds > 0 && { usage: { gbSeconds, computeUsd: computePrice(usage), totalUsd: totalPrice(usage) } }),
    inputs: request.inputs,
    scenarios,
    fronts: parts.flatMap((part) => part.fronts),
    sensitivity: gridSensitivity(study, scenarios),
  };
}

/** Whether every scenario is decided and at least one has a design. */
export function isSuccess({ scenarios }: Summary): boolean {
  return scenarios.every(isDecided) && scenarios.some(hasDesign);
}
