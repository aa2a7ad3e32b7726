// Times whole runs of the command against those of another commit, in CPU seconds, and compares what they find.
import { execFile, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { cpus, loadavg, tmpdir } from "node:os";
import { join, resolve } from "node:path";
import type { Readable } from "node:stream";
import { text } from "node:stream/consumers";
import { promisify } from "node:util";
import type { ScenarioSummary, Summary } from "../shared/sweep/records/summary.ts";
import { TELL_USAGE } from "./sweep/tell-usage.ts";

export interface RaceOptions {
  readonly against: string | boolean;
  readonly rows?: readonly string[];
  readonly studies: string;
  readonly python: string;
  readonly set: readonly string[];
}

/** Version 0.1.0. */
const RELEASE = "1972517";

interface Row {
  /** In the folder of studies, or else in the project. */
  readonly study: string;
  readonly sets?: readonly string[];
  /** What changes overnight. This commit first runs the study without, into the same folder and untimed. */
  readonly overnight?: readonly string[];
  /** The other commit solves only this many of the grid's points, since it solves each alone in any case. */
  readonly sample?: number;
  /** A script to race in place of the other commit. */
  readonly peer?: string;
}

const ROWS: Readonly<Record<string, Row>> = {
  grid: { study: "policy-grid.yaml", sample: 16 },
  ratios: { study: "scenarios/zurich/heat-to-power.yaml" },
  nightly: {
    study: "twelve-days.yaml",
    sets: ["sweep.grid.co2Cap=[2000000, 400000, 375000, 350000, 325000, 300000]"],
    overnight: [
      "carriers.gas.import.price=0.068",
      "carriers.electricity.import.price=spot * (1.1 - 0.2 * sun / peak(sun))",
    ],
  },
  year: { study: "year.yaml", sets: ["co2Cap=350000"] },
  flats: { study: "flats.yaml" },
  linear: { study: "linear-year.yaml", peer: "peer_pypsa.py" },
  district: { study: "scenarios/district/from-scratch.yaml" },
};
export const ROW_NAMES = Object.keys(ROWS);

interface Timed {
  readonly cpuSeconds: number;
  readonly peakMiB?: number;
  readonly scenarios: readonly Partial<ScenarioSummary>[];
}

export async function raceAgainst({ against, rows = ROW_NAMES, studies, python, set }: RaceOptions): Promise<void> {
  const unknown = rows.find((name) => !ROW_NAMES.includes(name));
  if (unknown) throw new Error(`there is no row "${unknown}"; choose from ${ROW_NAMES.join(", ")}`);
  const commit = against === true ? RELEASE : `${against}`;
  const other = builtAt(commit);
  execFileSync("npm", ["run", "-s", "build"], { stdio: "inherit" });
  console.log(`On one worker of ${cpus()[0]?.model}; load average ${loadavg()[0]!.toFixed(1)}\n`);

  for (const name of rows) {
    const { study, sets: own = [], overnight = [], sample, peer } = ROWS[name]!;
    const file = [resolve(studies, study), resolve(study)].find(existsSync);
    if (!file) {
      console.log(`${name}: skipped, since ${study} is not in ${studies}`);
      continue;
    }
    const folder = mkdtempSync(join(tmpdir(), "hubsweep-bench-"));
    try {
      const [before, sets] = [
        [...own, ...set],
        [...own, ...set, ...overnight],
      ];
      const runOurs = async (): Promise<Timed> => {
        const out = mkdtempSync(join(folder, "ours-"));
        if (overnight.length > 0) await run(".", file, before, out);
        return run(".", file, sets, out);
      };
      const pick = ({ scenarios }: Timed): Timed["scenarios"] => spread(scenarios, sample ?? scenarios.length);
      const points = sample === undefined ? [] : pick(await runOurs());
      const cases = Object.fromEntries(points.map(({ parameters }, index) => [`point${index}`, parameters]));
      const fewer = sample === undefined ? [] : ["sweep.grid=null", `sweep.cases=${JSON.stringify(cases)}`];
      const [ours, theirs] = await sideBySide(
        runOurs,
        peer ? runPeer(python, resolve(studies, peer)) : run(other, file, [...sets, ...fewer], join(folder, "theirs")),
      );
      console.log(`${name}: ${study}\n  now: ${describe(ours)}\n  ${peer ?? commit}: ${describe(theirs)}`);
      console.log(`  ${compare(ours, pick(ours), theirs)}`);
    } finally {
      rmSync(folder, { recursive: true });
    }
  }
}

/** A machine's speed can halve within minutes, so ours runs again and again for as long as theirs does. Gives its mean. */
async function sideBySide(runOurs: () => Promise<Timed>, running: Promise<Timed>): Promise<[Timed, Timed]> {
  let isRunning = true;
  const theirs = running.finally(() => {
    isRunning = false;
  });
  const repeat = async (): Promise<Timed> => {
    const runs: Timed[] = [];
    while (isRunning) runs.push(await runOurs());
    return { ...runs[0]!, cpuSeconds: runs.reduce((sum, { cpuSeconds }) => sum + cpuSeconds, 0) / runs.length };
  };
  return Promise.all([repeat(), theirs]);
}

/** The folder of that commit's build, which is made once. It uses this commit's packages, and so the same HiGHS. */
function builtAt(commit: string): string {
  const folder = resolve(".cache", "bench", execFileSync("git", ["rev-parse", commit], { encoding: "utf8" }).trim());
  mkdirSync(folder, { recursive: true });
  rmSync(join(folder, "node_modules"), { force: true });
  symlinkSync(resolve("node_modules"), join(folder, "node_modules"));
  if (existsSync(join(folder, "dist", "hubsweep.js"))) return folder;
  execFileSync("tar", ["-x", "-C", folder], {
    input: execFileSync("git", ["archive", commit], { maxBuffer: 2 ** 30 }),
  });
  execFileSync("npm", ["run", "-s", "build"], { cwd: folder, stdio: "inherit" });
  return folder;
}

async function run(root: string, study: string, sets: readonly string[], out: string): Promise<Timed> {
  const args = ["run", study, "--workers", "1", "--out", out, ...sets.flatMap((each) => ["--set", each])];
  const child = spawn(process.execPath, ["--import", TELL_USAGE, join(root, "dist", "hubsweep.js"), ...args], {
    stdio: ["ignore", "ignore", "pipe", "pipe"],
  });
  const [[status], said, told] = await Promise.all([
    once(child, "close"),
    text(child.stderr!),
    text(child.stdio[3] as Readable),
  ]);
  if (status !== 0) throw new Error(`${study} ended with status ${status}: ${said}`);
  const { scenarios }: Summary = JSON.parse(readFileSync(join(out, "summary.json"), "utf8"));
  return { ...JSON.parse(told), scenarios };
}

/** Its own clock leaves out Python's start and its imports. */
async function runPeer(python: string, script: string): Promise<Timed> {
  const { stdout: printed } = await promisify(execFile)(python, [script, "ipm"]);
  const { cost, seconds } = JSON.parse(printed.trim().split("\n").at(-1)!);
  return { cpuSeconds: seconds, scenarios: [{ cost }] };
}

/** Even steps would keep hitting the same values of a grid's last axis; steps of the golden ratio do not. */
function spread<T>(all: readonly T[], count: number): readonly T[] {
  if (all.length <= count) return all;
  return Array.from({ length: count }, (_, draw) => all[Math.floor(((draw * 0.6180339887498949) % 1) * all.length)]!);
}

const percent = (share: number): string => `${(100 * share).toFixed(2)}%`;
const secondsEach = ({ cpuSeconds, scenarios }: Timed): number => cpuSeconds / scenarios.length;

function describe(timed: Timed): string {
  const { scenarios, peakMiB } = timed;
  const gaps = scenarios.flatMap(({ gap }) => gap ?? []);
  return [
    `${secondsEach(timed).toFixed(2)} CPU s for each of ${scenarios.length}`,
    ...(peakMiB === undefined ? [] : [`${Math.round(peakMiB)} MiB`]),
    ...(gaps.length === 0 ? [] : [`proven to ${percent(Math.max(...gaps))} or better`]),
  ].join(", ");
}

function compare(ours: Timed, picked: Timed["scenarios"], theirs: Timed): string {
  const rises = picked.map(({ cost }, index) => cost! / theirs.scenarios[index]!.cost! - 1).filter(Number.isFinite);
  const mean = rises.reduce((a, b) => a + b, 0) / rises.length;
  const speed = (secondsEach(theirs) / secondsEach(ours)).toFixed(1);
  return `${speed} times as fast; costs differ by ${percent(mean)} on average, and by ${percent(Math.max(...rises))} at the most`;
}
