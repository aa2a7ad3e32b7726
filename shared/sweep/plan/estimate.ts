import pMap from "p-map";
import type { Store } from "../../store/store.ts";
import type { Study } from "../../study/study.ts";
import { STORE_CONCURRENCY } from "../records/documents.ts";
import { dollars, gbSecondsOf, totalPrice } from "../records/usage.ts";
import { lookUpOnce } from "../results.ts";
import { layOut } from "../scenarios/layout.ts";
import { countScenarios } from "../scenarios/scenarios.ts";
import { countBatches, expectedSeconds, lambdaCapacity } from "./packing.ts";
import { NEIGHBOURS, Sharing } from "./sharing.ts";

export interface Lambdas {
  readonly maxConcurrency: number;
  readonly memoryMiB: number;
}

export interface Workload {
  readonly scenarios: number;
  /** The solves that the store lacks. */
  readonly toSolve: number;
  /** Those among them that start from others' results. */
  readonly warm?: number;
  readonly secondsEach: number;
  readonly rounds: number;
}

export interface Estimate extends Workload {
  readonly seconds: number;
  readonly gbSeconds: number;
  readonly priceUsd: number;
}

const SAMPLE = 200;
/** An evolutionary search mostly ends long before its last generation. */
const USUAL_GENERATIONS = 8;
/** Lambda gives a whole core at this size, and the solver uses no more than one. */
const ONE_CORE_MIB = 1769;
/** Assumed, not measured: a call's start and bookkeeping, and one scenario's reads in plan and aggregate. */
const OVERHEAD_SECONDS = { call: 0.5, scenario: 0.004 };

/** Judges what is left to solve by a sample of the combinations, and how long it takes by any that are solved. */
export async function measureWorkload(store: Store, study: Study, previousRun?: string): Promise<Workload> {
  const sharing = await Sharing.of(store, study, previousRun);
  const size = Math.min(SAMPLE, study.combinations);
  // Even steps would keep hitting the same values of a grid's last axis; steps of the golden ratio do not.
  const pick = (draw: number): number =>
    size === study.combinations ? draw : Math.floor(((draw * 0.6180339887498949) % 1) * study.combinations);
  const sum = { missing: 0, warm: 0, expected: 0, measuredOfKnown: 0, expectedOfKnown: 0 };
  const scenarios = countScenarios(study);
  // Which designs there will be is not known yet, so every one that may be tried is counted.
  const trials = Math.min(scenarios, study.regret?.designs ?? 0);
  let rounds = 1;
  const baselines = new Set<string>();
  const visit = async (draw: number): Promise<void> => {
    const lookUp = lookUpOnce(store);
    const layout = await layOut(study, pick(draw), lookUp);
    const { resolved, baseline } = layout;
    const { helpers, scenarios: own } = sharing.turnsOf(pick(draw), layout);
    const cold = expectedSeconds(resolved.system);
    sum.missing += trials;
    sum.expected += trials * cold;
    const { strategy, population, generations: most } = resolved.system.solver;
    const generations = strategy === "evolutionary" ? Math.min(most, USUAL_GENERATIONS) : 0;
    const isCounted = baseline && baselines.has(baseline.solve.job.key);
    if (baseline) baselines.add(baseline.solve.job.key);
    for (const solve of [...helpers, ...own]) {
      if (isCounted && baseline.helpers.some(({ job }) => job === solve.job)) continue;
      const expected = expectedSeconds(resolved.system, solve.isWarm);
      const known = await lookUp(solve.job.key);
      // A search that has not begun shows two rounds: its first generation, and its end.
      const { ahead } = solve.lacks ?? {};
      const stretch = solve.lacks && !ahead ? Math.ceil((generations + 1) / 2) : 1;
      rounds = Math.max(rounds, (solve.round + (ahead?.rounds ?? 1)) * stretch);
      if (known) {
        sum.measuredOfKnown += known.outcome.seconds;
        sum.expectedOfKnown += expected;
      } else {
        const solves = ahead?.solves ?? (solve.lacks && generations > 0 ? population * generations : 1);
        sum.missing += solves;
        sum.warm += solve.isWarm ? solves : 0;
        sum.expected += solves * expected;
      }
    }
  };
  await pMap(Array(size).keys(), visit, { concurrency: STORE_CONCURRENCY });

  const pace = sum.measuredOfKnown > 0 ? sum.measuredOfKnown / sum.expectedOfKnown : 1;
  return {
    scenarios,
    toSolve: Math.round((study.combinations * sum.missing) / size),
    ...(sum.warm > 0 && { warm: Math.round((study.combinations * sum.warm) / size) }),
    secondsEach: (pace * sum.expected) / Math.max(1, sum.missing),
    rounds: rounds + Number(trials > 0),
  };
}

/** The time and list price of a workload on AWS. */
export function estimate(workload: Workload, { maxConcurrency, memoryMiB }: Lambdas): Estimate {
  const { scenarios, toSolve, warm = 0, rounds } = workload;
  const secondsEach = workload.secondsEach * Math.max(1, ONE_CORE_MIB / memoryMiB);
  const batches = countBatches(toSolve, secondsEach, lambdaCapacity(maxConcurrency));
  const solving = toSolve * secondsEach + batches * OVERHEAD_SECONDS.call;
  const steering = (rounds + 3) * OVERHEAD_SECONDS.call + scenarios * OVERHEAD_SECONDS.scenario;
  const gbSeconds = gbSecondsOf(memoryMiB, solving + steering);
  const usage = {
    gbSeconds,
    calls: batches + rounds + 3,
    // A result to start from is read with its lesson.
    reads: 2 * NEIGHBOURS * warm + 2 * scenarios + (rounds > 1 ? 6 : 2) * toSolve + 2 * batches,
    // A long solve stores its dispatch, a lesson and checkpoints beside its result.
    writes: (secondsEach > 1 ? 3 + secondsEach / 10 : 1) * toSolve + 4 * batches,
  };
  const waiting = batches === 0 ? 0 : Math.max(solving / Math.min(maxConcurrency, batches), rounds * secondsEach);
  return { ...workload, seconds: steering + waiting, gbSeconds, priceUsd: totalPrice(usage) };
}

/** Why a run must not start, if it must not. */
export function overBudget({ priceUsd }: Estimate, budgetUsd: number | undefined): string | undefined {
  if (budgetUsd === undefined || priceUsd <= budgetUsd) return undefined;
  return `the run is estimated at ${dollars(priceUsd)}, above its budget of ${dollars(budgetUsd)}`;
}
