// The command on a grid of tiny scenarios: its rate, a rerun, and a run killed halfway and resumed.
// npm run bench:sweep -- [points] [study], where the study is a file that says the same as SMALL_STUDY.

import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { loadavg, tmpdir } from "node:os";
import { join } from "node:path";
import type { Readable } from "node:stream";
import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { isDeepStrictEqual } from "node:util";
import type { Summary } from "../../shared/sweep/records/summary.ts";
import { checkAnswers, gridOf, SMALL_STUDY } from "./small-study.ts";
import { TELL_USAGE } from "./tell-usage.ts";

const points = Number(process.argv[2] ?? 20_000);
const folder = mkdtempSync(join(tmpdir(), "hubsweep-bench-"));
const study = process.argv[3] ?? join(folder, "study.json");
writeFileSync(join(folder, "study.json"), SMALL_STUDY);

const start = (...args: string[]): ChildProcess =>
  spawn(process.execPath, ["--import", TELL_USAGE, "dist/hubsweep.js", ...args, "--workers", "2"], {
    stdio: ["ignore", "ignore", "ignore", "pipe"],
  });
const run = (out: string): ChildProcess => start("run", study, "--set", gridOf(points), "--out", out);

async function measure(name: string, child: ChildProcess, out: string): Promise<Summary> {
  const startedAt = performance.now();
  const [[status], told] = await Promise.all([once(child, "close"), text(child.stdio[3] as Readable)]);
  const seconds = (performance.now() - startedAt) / 1000;
  if (status !== 0) throw new Error(`${name} ended with status ${status}`);
  const summary: Summary = JSON.parse(readFileSync(join(out, "summary.json"), "utf8"));
  checkAnswers(summary, points);
  const { solved, reused } = summary.counts;
  const { cpuSeconds } = JSON.parse(told);
  const cpu = `${cpuSeconds.toFixed(1)} CPU s`;
  console.log(
    `${name}: ${seconds.toFixed(1)} s, ${cpu}, ${Math.round(points / seconds)} a second; ${solved} solved, ${reused} reused`,
  );
  return summary;
}

try {
  console.log(`${points} scenarios on 2 workers; load average ${loadavg()[0]!.toFixed(1)} at the start`);
  const [whole, killed] = [join(folder, "whole"), join(folder, "killed")];
  const clean = await measure("run", run(whole), whole);
  await measure("rerun", run(whole), whole);

  const victim = run(killed);
  const closed = once(victim, "close");
  const stored = join(killed, "store", "results");
  while (victim.exitCode === null && (!existsSync(stored) || readdirSync(stored).length < points / 2)) await sleep(200);
  victim.kill("SIGKILL");
  await closed;
  const resumed = await measure("resume after SIGKILL", start("resume", killed), killed);

  const answers = ({ scenarios }: Summary): unknown[] => scenarios.map(({ seconds: _, ...answer }) => answer);
  if (!isDeepStrictEqual(answers(resumed), answers(clean))) throw new Error("the resumed run's answers differ");
  console.log("The resumed run's answers are the same.");
} finally {
  rmSync(folder, { recursive: true });
}
