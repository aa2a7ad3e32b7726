import { describe, expect, it } from "vitest";
import { solveScenario } from "../../../shared/solve/solve.ts";
import { MemoryStore } from "../../../shared/store/memory.ts";
import { isSuccess } from "../../../shared/sweep/analysis/aggregate.ts";
import { readSummary, summaryJson } from "../../../shared/sweep/records/summary-file.ts";
import { getLesson, getResult, putResult } from "../../../shared/sweep/results.ts";
import { getRequest, prepare, storedFiles, submit } from "../../../shared/sweep/scenarios/request.ts";
import { prepareText, runStudy } from "../../support/run.ts";
import { answersOf, gasPrices, heating } from "../../support/sweeps.ts";

const edit = async (store, key, change) => store.put(key, change(new TextDecoder().decode(await store.get(key))));

describe("a second run", () => {
  it("solves only the content that is new, however it is named", async () => {
    const store = new MemoryStore();
    await runStudy(heating({ grid: { gasPrice: [0.02, 0.03] } }), { store });
    const renamed = heating({ grid: { "carriers.gas.import.price": [0.03, 0.04, 0.02] } }, { name: "other" });
    const { counts, scenarios } = await runStudy(renamed, { store });
    expect(counts).toMatchObject({ total: 3, solved: 1, reused: 2 });
    expect(scenarios.map(({ cost }) => cost)).toEqual([3, 4, 2].map((cost) => expect.closeTo(cost, 9)));
  });

  it("solves again for another gap, and for changed values of a series, but only where it is used", async () => {
    const store = new MemoryStore();
    const study = heating(
      { cases: { flat: {}, spot: { "carriers.power.import.price": "spot" } } },
      { series: { spot: { file: "p.csv", column: "p" } } },
    );
    const run = async (text, sets) => (await runStudy(study, { store, sets, files: { "p.csv": text } })).counts.solved;
    expect(await run("p\n0.1\n0.2\n")).toBe(2);
    expect(await run("p\r\n0.10\r\n0.20\r\n")).toBe(0);
    expect(await run("p\n0.1\n0.21\n")).toBe(1);
    expect(await run("p\n0.1\n0.21\n", ["solver.gap=0.001"])).toBe(2);
  });

  it.each([
    ["cut short", (text) => text.slice(0, 100)],
    ["emptied", () => ""],
    ["changed in one digit", (text) => text.replace('"cost":1', '"cost":7')],
  ])("solves a result again that was %s", async (_, damage) => {
    const store = new MemoryStore();
    const first = await runStudy(gasPrices(3), { store });
    await edit(store, `results/${first.scenarios[0].key}.json`, damage);
    const second = await runStudy(gasPrices(3), { store });
    expect(second.counts).toMatchObject({ solved: 1, reused: 2 });
    expect(answersOf(second)).toEqual(answersOf(first));
  });

  it("does not take one scenario's result for another's", async () => {
    const store = new MemoryStore();
    const [one, other] = (await runStudy(gasPrices(2), { store })).scenarios;
    await store.put(`results/${one.key}.json`, await store.get(`results/${other.key}.json`));
    expect((await runStudy(gasPrices(2), { store })).scenarios[0].cost).toBeCloseTo(1, 9);
  });

  it.each(["failed", "unsolved"])("solves again what was %s, which did not end the first", async (status) => {
    const store = new MemoryStore();
    let calls = 0;
    const solver = async (task) =>
      ++calls === 2 ? { outcome: { status, seconds: 0, message: "no" } } : solveScenario(task);
    const first = await runStudy(gasPrices(3), { store, solver });
    expect(first.scenarios.map((each) => each.status)).toEqual(["optimal", status, "optimal"]);
    const second = await runStudy(gasPrices(3), { store });
    expect(second.counts).toMatchObject({ solved: 1, reused: 2 });
    expect([first, second].map(isSuccess)).toEqual([false, true]);
  });
});

describe("a stored result", () => {
  const solved = (status, message, lesson) => ({ outcome: { status, seconds: 1, message }, lesson });

  it("stands against a later answer and a later failure", async () => {
    const store = new MemoryStore();
    await putResult(store, "a", "key", solved("infeasible", "first", [1]));
    await putResult(store, "b", "key", solved("infeasible", "second", [2]));
    await putResult(store, "c", "key", solved("failed", "third"));
    expect(await getResult(store, "key")).toMatchObject({ runId: "a", outcome: { message: "first" } });
    expect(await getLesson(store, "key")).toEqual([1]);
  });

  it("teaches nothing from a damaged lesson", async () => {
    const store = new MemoryStore();
    await putResult(store, "a", "key", solved("infeasible", "first", [1234]));
    await edit(store, `lessons/${(await store.list("lessons/"))[0]}`, (text) => text.replace("1234", "1235"));
    expect(await getLesson(store, "key")).toBeUndefined();
  });
});

describe("a run's inputs", () => {
  it("are read once each, however many scenarios ask", async () => {
    const study = heating({ grid: { "time.stepHours": [1, 2, 3] } }, { series: { a: { file: "p.csv", column: "p" } } });
    const reads = [];
    await prepare({ file: "study.yaml", sets: [] }, async (file) => {
      reads.push(file);
      return Buffer.from(file === "p.csv" ? "p\n1\n" : JSON.stringify(study));
    });
    expect(reads).toEqual(["study.yaml", "p.csv"]);
  });

  it("are refused once damaged, as is a request from a newer version", async () => {
    const store = new MemoryStore();
    const runId = await submit(store, await prepareText(gasPrices(2)));
    const request = await getRequest(store, runId);
    await edit(store, `inputs/${request.inputs["study.yaml"]}`, (text) => text.replace("0.15", "0.16"));
    await expect((await storedFiles(store, request))("study.yaml")).rejects.toThrow("missing or damaged");
    await edit(store, `runs/${runId}/request.json`, (text) => text.replace('"formatVersion":1', '"formatVersion":2'));
    await expect(getRequest(store, runId)).rejects.toThrow("from a newer hubsweep");
  });
});

it("reads a summary line by line as it would whole, and refuses one that is cut short", async () => {
  const text = [...summaryJson(await runStudy({ ...gasPrices(3), name: 'odd\n    ": [' }))].join("");
  expect(await readSummary("summary.json", [Buffer.from(text)])).toEqual(JSON.parse(text));
  await expect(readSummary("summary.json", [Buffer.from(text.slice(0, text.indexOf("\n  ]")))])).rejects.toThrow();
});
