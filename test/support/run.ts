import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";
import { MemoryStore } from "../../shared/store/memory.ts";
import { solveBatch } from "../../shared/sweep/run/batch.ts";
import { runRounds } from "../../shared/sweep/run/rounds.ts";
import { prepare, submit } from "../../shared/sweep/scenarios/request.ts";

/** Loads and checks a study given as YAML text or as an object, with any further files by name. */
export function prepareText(study, { sets = [], files = {} } = {}) {
  const all = { "study.yaml": typeof study === "string" ? study : JSON.stringify(study), ...files };
  return prepare({ file: "study.yaml", sets }, async (file) => {
    if (!(file in all)) throw new Error("there is no such file");
    return typeof all[file] === "string" ? new TextEncoder().encode(all[file]) : all[file];
  });
}

/** The whole pipeline in this process. Gives the summary. `solver` stands in for `solveScenario`. */
export async function runStudy(study, { store = new MemoryStore(), solver, ...options } = {}) {
  const runId = await submit(store, await prepareText(study, options));
  return runRounds(store, runId, async (batches) => {
    for (const batch of batches) await solveBatch(store, batch, { solver });
  });
}

/** The first scenario's result. */
export async function solveStudy(study, options) {
  return (await runStudy(study, options)).scenarios[0];
}

/** A folder that is removed after the test, holding the given files. */
export function scratchFolder(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), "hubsweep-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return folder;
}

export const command = fileURLToPath(new URL("../../dist/hubsweep.js", import.meta.url));

/** Runs the built command. */
export function hubsweep(args, options = {}) {
  return spawnSync(process.execPath, [command, ...args], { encoding: "utf8", maxBuffer: 2 ** 30, ...options });
}
