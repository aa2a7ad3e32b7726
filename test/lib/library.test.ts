import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { loadStudy, readResults, runStudy, StudyError } from "../../dist/index.js";
import { scratchFolder } from "../support/run.ts";
import { heating, heatingCost } from "../support/sweeps.ts";

function inFolder(study) {
  const folder = scratchFolder({ "study.yaml": JSON.stringify(study, null, 1) });
  return { file: join(folder, "study.yaml"), out: join(folder, "out") };
}

it("loads a study with overrides, runs it with progress, and reads its results", async () => {
  const { file, out } = inFolder(heating({ grid: { demand: [10, 20, 30] } }));
  const study = await loadStudy(file, { set: { gasPrice: 0.02 } });
  expect(study).toMatchObject({ scenarioCount: 3, warnings: [] });
  const seen = [];
  const summary = await runStudy(study, { out, workers: 1, onProgress: (progress) => seen.push(progress) });
  expect(summary.scenarios.map(({ cost }) => cost)).toEqual(
    [10, 20, 30].map((kw) => expect.closeTo(heatingCost(0.02, kw), 9)),
  );
  expect([seen[0], seen.at(-1)]).toMatchObject([
    { done: 0, total: 3 },
    { done: 3, total: 3, secondsLeft: 0 },
  ]);
  expect(await readResults(out)).toEqual(summary);
  expect((await runStudy(study, { out })).counts).toMatchObject({ solved: 0, reused: 3 });
});

it("ends with the signal's reason, and keeps what is solved", async () => {
  const { file, out } = inFolder(heating({ grid: { demand: { from: 1, to: 40, points: 40 } } }));
  const study = await loadStudy(file);
  const reason = new Error("enough");
  await expect(runStudy(study, { out, signal: AbortSignal.abort(reason) })).rejects.toBe(reason);
  expect(existsSync(out)).toBe(false);

  const stopper = new AbortController();
  const onProgress = ({ done }) => done >= 5 && stopper.abort(reason);
  await expect(runStudy(study, { out, workers: 1, signal: stopper.signal, onProgress })).rejects.toBe(reason);
  await expect(readResults(out)).rejects.toThrow("holds no summary.json");
  expect((await runStudy(study, { out })).counts).toMatchObject({ reused: 5, solved: 35 });
});

it("refuses a faulty study with its place, and faulty arguments by name", async () => {
  const { file, out } = inFolder({ carriers: { heat: { demnd: 1 } } });
  const error = await loadStudy(file).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(StudyError);
  expect(error.problems).toMatchObject([{ at: { file, line: 4 }, message: expect.stringContaining('"demand"?') }]);

  const study = await loadStudy(inFolder(heating({})).file);
  await expect(runStudy(study, { out, workers: 0 })).rejects.toThrow("workers");
  await expect(runStudy(study, { dir: out })).rejects.toThrow('"dir"');
  await expect(runStudy(file, { out })).rejects.toThrow("loadStudy");
  await expect(loadStudy(file, { set: { gasPrice: Number.NaN } })).rejects.toThrow("gasPrice");
});

it("runs from an evaluated script, prints nothing, and lets the process end", () => {
  const { file, out } = inFolder(heating({}));
  const script = `const { loadStudy, runStudy } = await import(${JSON.stringify(new URL("../../dist/index.js", import.meta.url))});
    const { counts } = await runStudy(await loadStudy(process.argv[1]), { out: process.argv[2] });
    process.exitCode = 10 * counts.solved + counts.failed;`;
  const ended = spawnSync(process.execPath, ["--input-type=module", "-e", script, file, out], { encoding: "utf8" });
  expect(ended).toMatchObject({ status: 10, stdout: "", stderr: "" });
});
