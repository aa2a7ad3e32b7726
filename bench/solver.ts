// Races decomposed against direct on each scenario of a study, and shows how the solve grows with the days modelled.
import { fork } from "node:child_process";
import { cpus, loadavg } from "node:os";
import { resolve } from "node:path";
import { Command } from "commander";
import { readInput } from "../shared/local/read-file.ts";
import { describeScenario } from "../shared/report/terminal/table.ts";
import { figure } from "../shared/solve/outcome.ts";
import { loadStudy, type StudySource } from "../shared/study/study.ts";
import { layOut } from "../shared/sweep/scenarios/layout.ts";
import type { Job } from "../shared/sweep/scenarios/scenarios.ts";
import { stepsPerDay } from "../shared/time/horizon.ts";
import { type RaceOptions, ROW_NAMES, raceAgainst } from "./against.ts";
import type { Measured, Order } from "./solver-process.ts";

const command = new Command("npm run bench --")
  .argument("[study]", "the Zurich hub at 340 t of CO2 by default")
  .option("--set <key=value>", "as in hubsweep run", (text: string, all: string[]) => [...all, text], [])
  .option("--patience <factor>", "direct's time as a multiple of decomposed's; 0 leaves it out", Number, 10)
  .option("--no-growth", "leave out the first scenario on 12 days, 48 days and every step")
  .option("--steps", "show where each solve spent its time")
  .option("--against [commit]", "in place of all that, time whole runs against another commit's", false)
  .option("--rows <names>", `with --against: some of ${ROW_NAMES.join(", ")}`, (text: string) => text.split(","))
  .option("--studies <folder>", "with --against: the studies on measured series", "../shared/bench")
  .option("--python <program>", "with --against: one that has pypsa and highspy", "python3")
  .parse();
const race = command.opts<RaceOptions>();
if (race.against) {
  await raceAgainst(race);
  process.exit();
}
const options = command.opts<{ set: string[]; patience: number; growth: boolean; steps?: boolean }>();
const [file] = command.args;
const source: StudySource = file
  ? { file: resolve(process.env.INIT_CWD ?? ".", file), sets: options.set }
  : { file: "scenarios/zurich/base.yaml", sets: ["objective.caps.co2=340000", ...options.set] };

const HEADER = ["strategy", "status", "s", "CPU s", "build s", "rows", "peak MB", "cost", "impacts", "bound", "gap"];

function printRow(cells: readonly string[]): void {
  const padded = cells.map((cell, column) => (column < 2 ? cell.padEnd(11) : cell.padStart(column > 6 ? 11 : 9)));
  console.log(`  ${padded.join("")}`);
}

function print(strategy: string, measured: Measured | undefined): void {
  if (!measured) {
    printRow([strategy, "ended from outside, or out of memory"]);
    return;
  }
  const { outcome, cpuSeconds, buildSeconds, rows, peakBytes, steps } = measured;
  const { status, seconds, cost, impacts = {}, bound, gap } = outcome;
  const figures = [rows, Math.round(peakBytes / 1e6), cost, Object.values(impacts)[0], bound];
  printRow([
    strategy,
    status,
    ...[seconds, cpuSeconds, buildSeconds].map((time) => time.toFixed(time < 1 ? 2 : 1)),
    ...figures.map((value) => (value === undefined ? "" : figure(value))),
    gap === undefined ? "" : `${(100 * gap).toFixed(2)}%`,
  ]);
  if (outcome.message) console.log(`    ${outcome.message}`);
  if (!options.steps) return;
  const spent = Object.entries(steps).filter(([, step]) => step.seconds >= 0.01 * seconds);
  console.log(
    `    ${spent.map(([label, step]) => `${step.count} × ${label} ${step.seconds.toFixed(1)} s`).join(", ")}`,
  );
}

/** Absent if the process dies, or runs far past its time limit, as HiGHS does on a large MILP. */
function measure(order: Omit<Order, "source">, sets: string[], timeLimit?: number): Promise<Measured | undefined> {
  const limit = timeLimit === undefined ? [] : [`solver.timeLimit=${timeLimit}`];
  const child = fork(new URL("solver-process.ts", import.meta.url), {
    serialization: "advanced",
    timeout: timeLimit && Math.round(1000 * (1.2 * timeLimit + 60)),
  });
  child.send({ ...order, source: { ...source, sets: [...source.sets, ...sets, ...limit] } } satisfies Order);
  return new Promise((settle) => child.once("message", settle).once("close", () => settle(undefined)));
}

const study = await loadStudy(source, readInput);
const results = new Map<string, Measured | undefined>();
const orderOf = ({ combination, objective, tieBreak, teachers = [] }: Job): Omit<Order, "source"> => ({
  combination,
  objective,
  tieBreak,
  lessons: teachers.map((key) => results.get(key)?.lesson),
});

console.log(`${study.name}, on one core of ${cpus()[0]?.model}; load average ${loadavg()[0]!.toFixed(1)}\n`);
printRow(HEADER);
for (let index = 0; index < study.combinations; index++) {
  for (;;) {
    // A solve that lacks an earlier one's result has that one's job.
    const { scenarios } = await layOut(study, index, async (key) => results.get(key));
    const due = scenarios.filter(({ job }) => !results.has(job.key));
    const scenario = due.find(({ lacks }) => !lacks) ?? due[0];
    if (!scenario) break;
    const { job, lacks } = scenario;
    console.log(`${lacks ? "for a cap of " : ""}${describeScenario(scenario)}`);
    const decomposed = await measure(orderOf(job), ["solver.strategy=decomposed"]);
    results.set(job.key, decomposed);
    print("decomposed", decomposed);
    if (!decomposed || options.patience === 0) continue;
    // A tenth of a time limit is kept for settling the design, and the search is to have the whole multiple.
    const timeLimit = (options.patience * decomposed.outcome.seconds) / 0.9;
    print("direct", await measure(orderOf(job), ["solver.strategy=direct"], timeLimit));
  }
}

const { system } = await study.resolve(0);
const days = system.time.typicalPeriods ? 0 : system.time.steps / stepsPerDay(system.time);
if (options.growth && Number.isInteger(days) && days > 48) {
  for (const count of [12, 48, undefined]) {
    console.log(count ? `growth: ${count} linked days` : `growth: all ${system.time.steps} steps`);
    const time = `time.typicalDays=${count ? `{ count: ${count}, mode: linked }` : "null"}`;
    const order = { combination: 0, objective: system.objective };
    print("decomposed", await measure(order, ["solver.strategy=decomposed", time]));
  }
}
