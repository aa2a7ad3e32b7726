import { type DeploymentOptions, locate } from "../locate.ts";

export async function cancelCommand(target: string, options: DeploymentOptions): Promise<number> {
  const { runId, venue } = await locate(target, options);
  const { state } = await venue.stateOf(runId);
  if (state === "running") {
    await venue.cancel(runId);
    process.stdout.write(`Cancelled run ${runId}. What is solved is kept. To go on: hubsweep resume ${target}\n`);
  } else process.stdout.write(`Run ${runId} is not running: it is ${state}.\n`);
  return 0;
}
