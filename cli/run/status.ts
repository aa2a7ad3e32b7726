import { FORMAT_VERSION } from "../../shared/sweep/records/documents.ts";
import { dollars } from "../../shared/sweep/records/usage.ts";
import { getProgress, type Progress } from "../../shared/sweep/run/status.ts";
import { findRequest } from "../../shared/sweep/scenarios/request.ts";
import { type DeploymentOptions, locate } from "../locate.ts";
import type { PrintOptions } from "../present.ts";
import { duration } from "./progress.ts";

export async function statusCommand(target: string, options: DeploymentOptions & PrintOptions): Promise<number> {
  const { runId, venue } = await locate(target, options);
  const { state, cause: fault } = await venue.stateOf(runId);
  const hasInputs = (await findRequest(venue.store, runId)) !== undefined;
  const progress: Partial<Progress> = hasInputs ? await getProgress(venue.store, runId) : {};
  const { counts, spentUsd } = progress;
  const cause = fault ?? progress.stopped;
  const secondsLeft = state === "running" ? progress.secondsLeft : undefined;

  if (options.json) {
    const status = { formatVersion: FORMAT_VERSION, runId, state, cause, counts, secondsLeft, spentUsd };
    process.stdout.write(`${JSON.stringify(status, null, 2)}\n`);
    return 0;
  }
  const canResume = state !== "running" && counts && (state !== "finished" || counts.left + counts.failed > 0);
  const further = counts?.further ? ` and ${counts.further} further solves` : "";
  const lines = [
    `Run ${runId}: ${state}${cause ? `; ${cause}` : "."}`,
    counts &&
      `${counts.total} scenarios${further}: ${counts.solved} solved, ${counts.reused} reused, ${counts.failed} failed, ${counts.left} left.`,
    secondsLeft && `About ${duration(secondsLeft)} left.`,
    spentUsd && `About ${dollars(spentUsd)} spent.`,
    canResume && `To go on: hubsweep resume ${target}`,
  ];
  process.stdout.write(`${lines.filter(Boolean).join("\n")}\n`);
  return 0;
}
