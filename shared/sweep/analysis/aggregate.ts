import pMap from "p-map";
import { z } from "zod";
import { hasDesign, isDecided, type Outcome } from "../../solve/outcome.ts";
import { LongList } from "../../store/long-list.ts";
import type { Store } from "../../store/store.ts";
import type { Study } from "../../study/study.ts";
import { FORMAT_VERSION, getDocument, keys, putDocument, STORE_CONCURRENCY } from "../records/documents.ts";
import { getStanding } from "../records/ledger.ts";
import {
  type BreakEvenSummary,
  type Front,
  type ScenarioSummary,
  type Summary,
  summarySchema,
} from "../records/summary.ts";
import { addUsage, computePrice, totalPrice, usageOf } from "../records/usage.ts";
import { VERSIONS } from "../records/versions.ts";
import { lookUpOnce } from "../results.ts";
import { USUAL_PROBES } from "../scenarios/break-even.ts";
import { layOut } from "../scenarios/layout.ts";
import { readRun } from "../scenarios/request.ts";
import { findCandidates } from "./candidates.ts";
import { cellsOf, heldIn, linesOf } from "./cells.ts";
import { summariseCombination } from "./combination.ts";
import { lacksBaseline } from "./economics.ts";
import { frontOf } from "./front.ts";
import { lacksHedge } from "./hedge.ts";
import { breakEvenOf } from "./questions/break-even.ts";
import { readTrial, regretOf, type Trial, trialJobs, trialSchema } from "./regret.ts";
import { robustnessOf } from "./robustness.ts";
import { gridSensitivity, sampleSensitivity } from "./sensitivity.ts";

/** The summary of a stretch of combinations. Reading a large sweep's results takes more calls than one. */
const partSchema = summarySchema
  .pick({ counts: true, scenarios: true, fronts: true, breakEven: true })
  .extend({ trials: z.array(trialSchema) });
type Part = z.infer<typeof partSchema>;

const RESULTS_IN_PART = 5000;
const USUAL_TECHNOLOGIES = 10;

const combinationsInPart = ({ pareto, regret, alternatives, breakEven }: Study): number => {
  const forScenario = 1 + (alternatives ? 2 * (alternatives.of?.length ?? USUAL_TECHNOLOGIES) : 0);
  const further = (regret?.designs ?? 0) + (breakEven ? 2 * USUAL_PROBES : 0);
  return Math.ceil(RESULTS_IN_PART / ((pareto?.points ?? 1) * forScenario + further));
};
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
  const { study } = await readRun(store, runId);
  const { pareto } = study;
  const candidates = study.regret && (await findCandidates(store, runId));
  const counts = noCounts();
  const missing: Outcome =
    stopped === undefined
      ? { status: "failed", seconds: 0, message: "its solve left no result." }
      : { status: "unsolved", seconds: 0, message: `it was not solved, since ${stopped}.` };

  const summarise = async (
    index: number,
  ): Promise<{ points: ScenarioSummary[]; trials: Trial[]; breakEven: BreakEvenSummary[] }> => {
    const lookUp = lookUpOnce(store, runId);
    const layout = await layOut(study, index, lookUp);
    const points = await summariseCombination(study, layout, lookUp, missing);
    for (const { status, key } of points) {
      const result = await lookUp(key);
      counts.total++;
      if (isDecided({ status })) counts[result?.runId === runId ? "solved" : "reused"]++;
      if (status !== "optimal" && status !== "feasible") counts[status]++;
    }
    const { waitsFor } = layout.breakEven ?? {};
    const blocked = waitsFor && ((await lookUp(waitsFor.job.key))?.outcome ?? missing);
    const breakEven = layout.breakEven
      ? [{ ...study.combination(index), ...breakEvenOf(study.breakEven!, layout.breakEven, blocked) }]
      : [];
    if (!candidates) return { points, breakEven, trials: [] };
    const jobs = await trialJobs(layout, candidates.designs, lookUp);
    return { points, breakEven, trials: await readTrial(points[0]!, jobs, layout.resolved.system, lookUp) };
  };

  const first = part * combinationsInPart(study);
  const length = Math.min(combinationsInPart(study), study.combinations - first);
  const indices = Array.from({ length }, (_, offset) => first + offset);
  const groups = await pMap(indices, summarise, { concurrency: STORE_CONCURRENCY });
  const fronts = pareto ? groups.map(({ points }) => frontOf(points, pareto.against)) : [];
  return {
    counts,
    scenarios: groups.flatMap(({ points }) => points),
    fronts,
    breakEven: groups.flatMap(({ breakEven }) => breakEven),
    trials: groups.flatMap(({ trials }) => trials),
  };
}

/** Gathers and stores parts from `first` on, until they end or the deadline has passed. Gives the next one's number. */
export async function storeParts(store: Store, runId: string, first: number, deadline: number): Promise<number> {
  const { study } = await readRun(store, runId);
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

/** Takes one part at a time, and packs it before the next is read. */
async function joinParts(count: number, getPart: (part: number) => Promise<Part>): Promise<Part> {
  const counts = noCounts();
  const [scenarios, fronts] = [new LongList<ScenarioSummary>(), new LongList<Front>()];
  const breakEven = new LongList<BreakEvenSummary>();
  const trials: Trial[] = [];
  for (let number = 0; number < count; number++) {
    const part = await getPart(number);
    for (const kind of Object.keys(counts) as (keyof typeof counts)[]) counts[kind] += part.counts[kind];
    scenarios.pushAll(part.scenarios);
    fronts.pushAll(part.fronts);
    breakEven.pushAll(part.breakEven ?? []);
    trials.push(...part.trials);
  }
  return { counts, scenarios: scenarios.items, fronts: fronts.items, breakEven: breakEven.items, trials };
}

export interface AggregateOptions {
  /** Why the run has not reached every scenario, where it cannot know that itself. */
  readonly stopped?: string;
  /** Gives a part that was gathered earlier. */
  readonly getPart?: (part: number) => Promise<Part>;
}

/** Gathers a run's results from the store. */
export async function aggregate(store: Store, runId: string, options: AggregateOptions = {}): Promise<Summary> {
  const { study, request } = await readRun(store, runId);
  const { wave, total } = await getStanding(store, runId);
  const stopped = wave.stopped ?? options.stopped;
  const { getPart = (part) => gatherPart(store, runId, part, stopped) } = options;
  const { counts, scenarios, fronts, breakEven, trials } = await joinParts(countParts(study), getPart);
  const usage = addUsage(total.usage, usageOf(store));
  const { gbSeconds } = usage;
  const { sample } = study;
  const cells = cellsOf(study, scenarios);
  const lines = linesOf(study, cells);
  const sensitivity = new LongList<Summary["sensitivity"][number]>();
  if (sample) for (const cell of cells) sensitivity.pushAll(sampleSensitivity(sample, heldIn(study, cell), cell));
  for (const line of lines) sensitivity.pushAll(gridSensitivity(line));
  return {
    formatVersion: FORMAT_VERSION,
    name: study.name,
    runId,
    ...(stopped !== undefined && counts.unsolved > 0 && { stopped }),
    counts,
    ...(gbSeconds > 0 && { usage: { gbSeconds, computeUsd: computePrice(usage), totalUsd: totalPrice(usage) } }),
    inputs: request.inputs,
    versions: { ...VERSIONS, engine: `${request.engineVersion}` },
    ...(sample && {
      sample: { method: sample.method, count: sample.count, seed: sample.seed, parameters: [...sample.keys] },
    }),
    scenarios,
    fronts,
    sensitivity: sensitivity.items,
    robustness: robustnessOf(scenarios, lines),
    ...(study.regret && {
      regret: regretOf(await findCandidates(store, runId), trials, scenarios),
    }),
    ...(study.breakEven && { breakEven }),
  };
}

/** Whether a solve for some range or break-even failed or is unsolved, so that a resumed run has more to say. */
export function lacksAnswer({ scenarios, breakEven = [] }: Summary): boolean {
  const isOpen = ({ unfinished }: { unfinished?: true | undefined }): boolean => unfinished === true;
  return breakEven.some(isOpen) || scenarios.some(({ alternatives = {} }) => Object.values(alternatives).some(isOpen));
}

/** Whether every scenario and baseline is decided, at least one has a design, and any regret round has its answer. */
export function isSuccess(summary: Summary): boolean {
  const { scenarios, regret } = summary;
  const isWhole = scenarios.every(isDecided) && !lacksBaseline({ scenarios }) && !lacksHedge({ scenarios });
  return isWhole && !lacksAnswer(summary) && scenarios.some(hasDesign) && (!regret || regret.best !== undefined);
}
