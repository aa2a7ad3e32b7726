import { type DeploymentOptions, locate } from "../locate.ts";

export async function cancelCommand(target: string, options: DeploymentOptions): Promise<number> {
  const { runId, venue } = await locate(target, options);
  const { state } = await venue.stateOf(runId);
  if (state === "running") {
    const callsLeft = await venue.cancel(runId);
    if (callsLeft) {
      process.stderr.write(
        `warning: ${callsLeft} of its solves have not said that they stopped. None lasts over 15 minutes.\n`,
      );
    }
    process.stdout.write(`Cancelled run ${runId}. What is solved is kept. To go on: hubsweep resume ${target}\n`);
  } else process.stdout.write(`Run ${runId} is not running: it is ${state}.\n`);
  return 0;
}
