import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { readResults } from "../../dist/index.js";
import { decodeCheckpoint, encodeCheckpoint } from "../../shared/solve/checkpoint.ts";
import { ENGINE_VERSION } from "../../shared/solve/version.ts";
import { FolderStore } from "../../shared/store/folder.ts";
import { sha256 } from "../../shared/sweep/hash.ts";
import { getResult } from "../../shared/sweep/results.ts";
import { hubsweep, scratchFolder } from "../support/run.ts";

/** 6 kWh of heat. The boiler costs 0.5 a kW and gives 6, 3 or 0 of them; the heat pump's cost 2.5 each. */
const costsAt = (gas) => [6 * gas + 2, 3 * gas + 0.75 + 7.5, 15];
const COSTS = [1, 1.5].flatMap(costsAt).map((cost) => expect.closeTo(cost, 6));

function released() {
  const cwd = scratchFolder();
  cpSync(new URL("format-1", import.meta.url), cwd, { recursive: true });
  const read = (file) => readFileSync(join(cwd, file), "utf8");
  const summary = JSON.parse(read("results/summary.json"));
  const run = (...args) => hubsweep(args, { cwd });
  const json = (...args) => JSON.parse(run(...args, "--json").stdout);
  /** A later engine has other keys, and so solves anew. */
  const isSameEngine = summary.versions.engine === `${ENGINE_VERSION}`;
  return { cwd, read, summary, run, json, isSameEngine };
}

/** Leaves the first scenario unsolved, with this as its checkpoint. */
function interrupt({ cwd, summary }, checkpoint) {
  const [{ key }] = summary.scenarios;
  rmSync(join(cwd, `results/store/results/${key}.json`));
  mkdirSync(join(cwd, "results/store/checkpoints"), { recursive: true });
  writeFileSync(join(cwd, "results/store/checkpoints", key), checkpoint);
}

describe("format version 1", () => {
  it("its study gives the same costs", () => {
    const { json } = released();
    expect(json("run", "study.yaml", "--out", "fresh").scenarios.map(({ cost }) => cost)).toEqual(COSTS);
  });

  it("its summary and stored results are read whole", async () => {
    const { cwd, read, summary } = released();
    expect(summary.scenarios.map(({ cost }) => cost)).toEqual(COSTS);
    expect(await readResults(join(cwd, "results"))).toMatchObject(summary);
    const files = readdirSync(join(cwd, "results/store/results"));
    expect(files.length).toBeGreaterThanOrEqual(6);
    for (const file of files) {
      const { result } = JSON.parse(read(`results/store/results/${file}`));
      expect(await getResult(new FolderStore(join(cwd, "results/store")), result.key)).toMatchObject(result);
    }
  });

  it("every command opens its folder", () => {
    const { read, summary, run, json, isSameEngine } = released();
    expect(json("status", "results")).toMatchObject({ state: "finished", counts: { total: 6, left: 0 } });
    expect(json("fetch", "results", "--out", "fetched")).toMatchObject(summary);
    expect(run("report", "results").status).toBe(0);
    expect(read("results/report.html")).toContain("Two hours of heat");
    const [header, ...rows] = run("dispatch", "results")
      .stdout.trim()
      .split(/\r?\n/)
      .map((line) => line.split(","));
    expect(rows.map((row) => Number(row[header.indexOf("heat.given.boiler (kW)")]))).toEqual([2, 4]);

    const resumed = json("resume", "results");
    expect(resumed.scenarios.map(({ cost }) => cost)).toEqual(COSTS);
    expect(resumed.counts.reused).toBe(isSameEngine ? 6 : 0);
    expect(run("diff", "results").status).toBe(0);
  });

  it("its checkpoint is read whole, and a solve goes on from it", () => {
    const folder = released();
    const [text] = folder.read("checkpoint").split("\n");
    expect(JSON.parse(encodeCheckpoint(decodeCheckpoint(text)))).toMatchObject(JSON.parse(text));
    interrupt(folder, folder.read("checkpoint"));
    const { scenarios } = folder.json("resume", "results");
    expect(scenarios.map(({ cost }) => cost)).toEqual(COSTS);
    // The checkpoint has 100 s on its clock.
    expect(scenarios[0].seconds >= 100).toBe(folder.isSameEngine);
  });
});

describe("a document of a newer format", () => {
  const newer = (text) => text.replace(/(formatVersion"?: ?)1/, "$199");
  const expectRefusal = ({ status, stderr }) => {
    expect(stderr).toMatch(/formatVersion 99.*newer hubsweep|newer hubsweep.*formatVersion 99/);
    expect([status, stderr.includes("    at ")]).toEqual([2, false]);
  };
  const rerun = ["run", "study.yaml", "--out", "results"];

  it.each([
    [() => "study.yaml", ["validate", "study.yaml"]],
    [() => "results/run.json", rerun],
    [() => "results/run.json", ["status", "results"]],
    [({ runId }) => `results/store/runs/${runId}/request.json`, ["resume", "results"]],
    [({ runId }) => `results/store/runs/${runId}/summary.json`, ["report", "results"]],
    [({ scenarios }) => `results/store/results/${scenarios[0].key}.json`, ["dispatch", "results"]],
  ])("is refused and left as it is (%#)", (fileOf, args) => {
    const { cwd, read, summary, run } = released();
    const file = fileOf(summary);
    const text = newer(read(file));
    writeFileSync(join(cwd, file), text);
    expectRefusal(run(...args));
    expect(read(file)).toBe(text);
  });

  it("is refused as a checkpoint, and by the library", async () => {
    const folder = released();
    const text = newer(folder.read("checkpoint").split("\n")[0]);
    const summary = folder.json("run", "study.yaml", "--out", "results");
    interrupt({ ...folder, summary }, `${text}\n${sha256(text)}`);
    expectRefusal(folder.run(...rerun));

    writeFileSync(join(folder.cwd, "results/summary.json"), newer(folder.read("results/summary.json")));
    await expect(readResults(join(folder.cwd, "results"))).rejects.toThrow("from a newer hubsweep");
  });
});
