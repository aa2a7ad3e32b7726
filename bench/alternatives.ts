// Sets the CPU time of a study's ranges of size against that of its scenarios' own solves, in one process.
import { resolve } from "node:path";
import { Command } from "commander";
import { readInput } from "../shared/local/read-file.ts";
import { summaryTable } from "../shared/report/terminal/table.ts";
import { labelsOfFirst } from "../shared/report/unit-labels.ts";
import { solveScenario } from "../shared/solve/solve.ts";
import { MemoryStore } from "../shared/store/memory.ts";
import { solveBatch } from "../shared/sweep/run/batch.ts";
import type { Solver } from "../shared/sweep/run/job.ts";
import { runRounds } from "../shared/sweep/run/rounds.ts";
import { prepare, submit } from "../shared/sweep/scenarios/request.ts";

const [file, ...sets] = new Command("npm run bench:alternatives --")
  .argument("<study>")
  .argument("[sets...]", "each as KEY=VALUE. The ranges are within 5% unless one says otherwise")
  .parse().args;
const source = { file: resolve(process.env.INIT_CWD ?? ".", file!), sets: ["sweep.alternatives.within=0.05", ...sets] };

const spent = { own: 0, ends: 0 };
const solver: Solver = async (task, control) => {
  const before = process.cpuUsage();
  const solved = await solveScenario(task, control);
  const { user, system } = process.cpuUsage(before);
  spent[task.extreme ? "ends" : "own"] += (user + system) / 1e6;
  return solved;
};
const store = new MemoryStore();
const prepared = await prepare(source, readInput);
const summary = await runRounds(store, await submit(store, prepared), async (batches) => {
  for (const batch of batches) await solveBatch(store, batch, { solver });
});
console.log(summaryTable(summary, await labelsOfFirst(prepared.study, 1)));
const [own, ends, ratio] = [spent.own, spent.ends, spent.ends / spent.own].map((value) => value.toFixed(1));
console.log(`CPU: ${own} s for the scenarios, and ${ends} s for their ranges, which is ${ratio} times as much.`);
