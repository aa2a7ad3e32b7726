import { spawn } from "node:child_process";
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { command } from "./run.ts";

/** Starts the built command without blocking, for a test that serves it or signals it. */
export function startHubsweep(args, { env = {}, cwd } = {}) {
  const child = spawn(process.execPath, [command, ...args], { cwd, env: { ...process.env, ...env } });
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"]) child[name].setEncoding("utf8").on("data", (text) => (output[name] += text));
  return { child, ended: once(child, "close").then(([status]) => ({ status, ...output })) };
}

/** Waits for a condition. The test's own timeout bounds the wait. */
export async function until(holds, pauseMs = 20) {
  for (let waited = 0; !(await holds()); waited += pauseMs) {
    if (waited > 150_000) throw new Error(`it never came to hold: ${holds}`);
    await sleep(pauseMs);
  }
}
