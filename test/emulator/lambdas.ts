import { fork } from "node:child_process";
import { randomUUID } from "node:crypto";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { lambdaFlags, lambdaNode } from "../support/lambda-node.ts";

/** The template's functions, each call in a process that can be killed, and that stays warm if it is not. */
export class Lambdas {
  /** By access key, which is how the gateway knows who is asking. */
  sandboxes = new Map();
  logs = [];

  constructor(outdir, env) {
    Object.assign(this, { outdir, env });
  }

  /** `remainingMs` is what the function is told; it is ended only at its true timeout. */
  invoke(definition, event, { remainingMs = 1000 * definition.Timeout, onSandbox } = {}) {
    const idle = [...this.sandboxes.values()].find((each) => each.definition === definition && !each.finish);
    const sandbox = idle ?? this.start(definition);
    return new Promise((resolve) => {
      const timer = setTimeout(() => sandbox.kill("Sandbox.Timedout"), 1000 * definition.Timeout);
      sandbox.finish = (answer) => {
        clearTimeout(timer);
        sandbox.finish = undefined;
        resolve(answer);
      };
      const context = {
        functionName: definition.name,
        memoryLimitInMB: `${definition.MemorySize}`,
        awsRequestId: randomUUID(),
      };
      sandbox.child.send({ event, context, remainingMs });
      onSandbox?.(sandbox);
    });
  }

  start(definition) {
    const accessKey = randomUUID();
    // The staged asset lies outside the project, where no node_modules can help it.
    const bundle = join(this.outdir, `asset.${definition.Code.S3Key.replace(".zip", "")}`, "index.mjs");
    const child = fork(new URL("./lambda-host.mjs", import.meta.url), [bundle], {
      execPath: lambdaNode,
      execArgv: lambdaFlags(Math.min(definition.MemorySize, 10_240)),
      cwd: this.outdir,
      env: { ...this.env, ...definition.Environment.Variables, AWS_ACCESS_KEY_ID: accessKey },
      silent: true,
    });
    const end = (errorType) => {
      this.sandboxes.delete(accessKey);
      child.kill("SIGKILL");
      sandbox.finish?.({ error: { errorType, errorMessage: `the runtime ended (${errorType})` } });
    };
    const sandbox = { definition, child, kill: end };
    child.on("message", (answer) => sandbox.finish?.(answer)).on("exit", () => end("Runtime.ExitError"));
    for (const input of [child.stdout, child.stderr])
      createInterface({ input }).on("line", (line) => this.logs.push(line));
    this.sandboxes.set(accessKey, sandbox);
    return sandbox;
  }

  stop() {
    for (const sandbox of this.sandboxes.values()) sandbox.kill("Runtime.ExitError");
  }
}
