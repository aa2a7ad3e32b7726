// One solve in a process of its own, so that the peak memory is that solve's alone.
import { readInput } from "../shared/local/read-file.ts";
import { buildModel } from "../shared/model/model.ts";
import type { Checkpoint } from "../shared/solve/checkpoint.ts";
import { problemFor, type Solved, solveScenario } from "../shared/solve/solve.ts";
import type { Task } from "../shared/solve/strategy.ts";
import { loadStudy, type StudySource } from "../shared/study/study.ts";
import type { Objective } from "../shared/system/system.ts";

export interface Order extends Omit<Task, "system"> {
  readonly source: StudySource;
  readonly combination: number;
  readonly objective: Objective;
}

export interface Measured extends Solved {
  readonly cpuSeconds: number;
  readonly peakBytes: number;
  /** Of the whole MILP. */
  readonly buildSeconds: number;
  readonly rows: number;
  /** By the journal's labels. */
  readonly steps: Record<string, { count: number; seconds: number }>;
}

async function measure({ source, combination, objective, ...task }: Order): Promise<Measured> {
  const study = await loadStudy(source, readInput);
  const system = { ...(await study.resolve(combination)).system, objective };

  const steps: Measured["steps"] = {};
  let current = { label: "start", since: 0 };
  const begin = (label: string, since: number): void => {
    const { count = 0, seconds = 0 } = steps[current.label] ?? {};
    steps[current.label] = { count: count + 1, seconds: seconds + since - current.since };
    current = { label, since };
  };
  const onCheckpoint = ({ unfinished, seconds }: Checkpoint): void => begin(unfinished!.label, seconds);

  const before = process.cpuUsage();
  const solved = (await solveScenario({ ...task, system }, { onCheckpoint })) as Solved;
  const { user, system: kernel } = process.cpuUsage(before);
  const peakBytes = 1024 * process.resourceUsage().maxRSS;
  begin("end", solved.outcome.seconds);

  const began = performance.now();
  const rows = buildModel(problemFor({ system })).program.rowLower.length;
  const buildSeconds = (performance.now() - began) / 1000;
  return { ...solved, cpuSeconds: (user + kernel) / 1e6, peakBytes, buildSeconds, rows, steps };
}

process.once("message", async (order: Order) => process.send!(await measure(order), () => process.disconnect()));
