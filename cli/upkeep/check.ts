import { checkCloud } from "../../shared/cloud/check/check.ts";
import { EXIT_FAILED, UsageError } from "../exit.ts";
import type { DeploymentOptions } from "../locate.ts";

interface CheckOptions extends DeploymentOptions {
  readonly cloud?: boolean;
}

export async function checkCommand({ cloud, deployment }: CheckOptions): Promise<number> {
  if (!cloud)
    throw new UsageError("To try a deployed stack, run hubsweep check --cloud. To check a study, use validate.");
  process.stderr.write("This starts three small runs on AWS. They take a few minutes, and cost about a cent.\n");
  let failures = 0;
  for await (const { name, verdict, text } of checkCloud(deployment)) {
    process.stdout.write(`${(verdict === "failed" ? "FAILED" : verdict).padEnd(9)}${name}: ${text}\n`);
    failures += Number(verdict === "failed");
  }
  process.stdout.write(failures > 0 ? "\nMend what failed, and check again.\n" : "\nThe stack is ready.\n");
  return failures > 0 ? EXIT_FAILED : 0;
}
