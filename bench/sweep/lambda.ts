import { type ChildProcess, fork } from "node:child_process";
import { once } from "node:events";
import { lambdaFlags, lambdaNode } from "../../test/support/lambda-node.ts";

const ENVIRONMENT = {
  HUBSWEEP_BUCKET: "unused",
  HUBSWEEP_MAX_CONCURRENCY: "8",
  HUBSWEEP_MEMORY_MIB: "1769",
  HUBSWEEP_MAX_CALLS: "48",
  AWS_EC2_METADATA_DISABLED: "true",
  AWS_ENDPOINT_URL: "http://127.0.0.1:1",
};

export type State = { readonly done?: boolean; readonly next?: string; readonly itemsKey?: string };

/** One step's handler over a folder, on Lambda's Node with Lambda's flags. See sandbox.ts for the `variants`. */
export class Sandbox {
  readonly child: ChildProcess;
  readonly ready: Promise<unknown>;
  figures = { peakMiB: 0, cpuSeconds: 0 };
  largestPayload = 0;

  constructor(
    readonly step: string,
    root: string,
    ...variants: string[]
  ) {
    this.child = fork("bench/sweep/sandbox.ts", {
      env: { ...process.env, ...ENVIRONMENT, SANDBOX: JSON.stringify([step, root, ...variants]) },
      execPath: lambdaNode,
      execArgv: [...process.execArgv, ...lambdaFlags(step === "aggregate" ? 3008 : 1769)],
      stdio: ["ignore", "ignore", "inherit", "ipc"],
    });
    this.child.on("exit", (status, signal) => signal !== "SIGTERM" && process.exit(status ?? 1));
    this.ready = once(this.child, "message");
  }

  async call(event: object, seconds = 900): Promise<State> {
    this.child.send({ event, seconds });
    const [{ output, ...figures }] = await once(this.child, "message");
    this.figures = figures;
    const sizes = [event, output].map((payload) => Buffer.byteLength(JSON.stringify(payload)));
    this.largestPayload = Math.max(this.largestPayload, ...sizes);
    return output;
  }
}
