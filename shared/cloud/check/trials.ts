import { setTimeout as sleep } from "node:timers/promises";
import { type Solved, solveScenario } from "../../solve/solve.ts";
import { findSummary } from "../../sweep/records/history.ts";
import type { BatchRef } from "../../sweep/records/ledger.ts";
import type { Summary } from "../../sweep/records/summary.ts";
import { findState } from "../../sweep/run/batch-state.ts";
import { batchesAtWork, begunBatches } from "../../sweep/run/cancel.ts";
import { type Prepared, prepare, type RunSettings, submit } from "../../sweep/scenarios/request.ts";
import type { Deployment } from "../deployment.ts";
import { endlessSearch, type KnownStudy, twoEnds, yearOfHeat } from "./studies.ts";

/** What was found wrong, with what to do about it. */
export class CheckFailed extends Error {}

/** No trial may cost more, whatever goes wrong. */
const BUDGET_USD = 0.05;
/** The solve that is to be cancelled ends by itself after this. */
const SEARCH_SECONDS = 90;
const LOGS = "The logs of the stack's functions in CloudWatch have more, under that runId.";

/** Small runs on a deployed stack. Each method gives a sentence on what it found, or throws. */
export class Trials {
  /** The first trial, for what it shows of the solve function. */
  private measured: { prepared: Prepared; summary: Summary } | undefined;

  constructor(
    private readonly deployment: Deployment,
    private readonly patienceMs: number,
  ) {}

  async knownAnswers(): Promise<string> {
    this.measured = await this.solve(yearOfHeat(5 + Math.random()));
    return `${this.measured.summary.counts.total} scenarios of a year have the costs that arithmetic gives.`;
  }

  async checkpoint(): Promise<string> {
    const { summary } = await this.solve(twoEnds(100 + Math.random()), { pausesOnce: true });
    const states = await this.statesOfFirstWave(summary.runId);
    if (!states.some((state) => state?.resumed)) {
      throw new CheckFailed(
        `no solve of run ${summary.runId} went on from a checkpoint. Deploy again with npx cdk deploy.`,
      );
    }
    return "a solve was paused, went on from its checkpoint in another call, and has the right cost.";
  }

  async cancel(): Promise<string> {
    const { deployment } = this;
    const runId = await this.start(await prepared(endlessSearch(60 + Math.random(), SEARCH_SECONDS)));
    await this.waitFor(runId, "begun to solve", async (isRunning) => {
      if (!isRunning)
        throw new CheckFailed(`run ${runId} ended before it could be cancelled. See hubsweep status ${runId}.`);
      return (await batchesAtWork(deployment.store, runId)).length > 0;
    });
    const cancelledAt = Date.now();
    if ((await deployment.cancel(runId, Math.min(30_000, this.patienceMs))) > 0) {
      throw new CheckFailed(
        `a solve of run ${runId} went on after the cancel. It ends by itself within ${SEARCH_SECONDS} s. ` +
          `Its role must be allowed to read runs/*/cancelled.json in the bucket. ${LOGS}`,
      );
    }
    return `a solve under way stopped ${((Date.now() - cancelledAt) / 1000).toFixed(0)} s after the cancel.`;
  }

  /** Solves the first trial's scenarios here too. Absent if that trial failed. */
  async speedAndMemory(): Promise<string | undefined> {
    if (!this.measured) return undefined;
    const { summary, prepared } = this.measured;
    const here: number[] = [];
    for (const index of summary.scenarios.keys()) {
      const { system } = await prepared.study.resolve(index);
      here.push(((await solveScenario({ system })) as Solved).outcome.seconds);
    }
    const mean = (values: number[]): number => values.reduce((sum, each) => sum + each, 0) / values.length;
    const [there, local] = [mean(summary.scenarios.map(({ seconds }) => seconds)), mean(here)];
    const peaks = (await this.statesOfFirstWave(summary.runId)).map((state) => state?.peakMiB ?? 0);
    return (
      `a solve took ${there.toFixed(2)} s there and ${local.toFixed(2)} s here, so ${(there / local).toFixed(1)} times as long. ` +
      `It used at most ${Math.max(...peaks)} of its ${this.deployment.lambdas.memoryMiB} MiB.`
    );
  }

  private async solve({ study, costs }: KnownStudy, settings?: RunSettings) {
    const checked = await prepared(study);
    const runId = await this.start(checked, settings);
    await this.waitFor(runId, "ended", async (isRunning) => !isRunning);
    const summary = await findSummary(this.deployment.store, runId);
    if (!summary) {
      const { state, cause } = await this.deployment.stateOf(runId);
      throw new CheckFailed(`run ${runId} is ${state}${cause ? `: ${cause}` : ""}. ${LOGS}`);
    }
    for (const [index, { status, message, cost }] of summary.scenarios.entries()) {
      if (cost === undefined) throw new CheckFailed(`a scenario of run ${runId} is ${status}: ${message} ${LOGS}`);
      if (Math.abs(cost / costs[index]! - 1) <= 1e-6) continue;
      throw new CheckFailed(
        `a scenario of run ${runId} costs ${cost}, and must cost ${costs[index]}. ` +
          "Do not trust this stack's results. Deploy again with npx cdk deploy, and report it if it stays so.",
      );
    }
    return { prepared: checked, summary };
  }

  private async start(study: Prepared, settings?: RunSettings): Promise<string> {
    const runId = await submit(this.deployment.store, study, { ...settings, budgetUsd: BUDGET_USD });
    await this.deployment.start(runId);
    return runId;
  }

  private async waitFor(runId: string, what: string, holds: (isRunning: boolean) => Promise<boolean>): Promise<void> {
    const giveUpAt = Date.now() + this.patienceMs;
    while (!(await holds((await this.deployment.stateOf(runId)).state === "running"))) {
      if (Date.now() > giveUpAt) {
        await this.deployment.cancel(runId, 0);
        throw new CheckFailed(
          `run ${runId} had not ${what} after ${this.patienceMs / 1000} s, and was cancelled. Other runs may be holding ` +
            "all of the account's Lambdas: try again after them. Its execution in the Step Functions console shows where it waited.",
        );
      }
      await sleep(500);
    }
  }

  private async statesOfFirstWave(runId: string) {
    const { store } = this.deployment;
    const batches: BatchRef[] = await begunBatches(store, { runId, wave: 0 });
    return Promise.all(batches.map((batch) => findState(store, batch)));
  }
}

function prepared(study: object): Promise<Prepared> {
  return prepare({ file: "hubsweep-check.json", sets: [] }, async () => Buffer.from(JSON.stringify(study)));
}
