import { parse } from "csv-parse/sync";
import { strFromU8, unzipSync } from "fflate";
import { expect, it } from "vitest";
import { OUTPUTS } from "../../../shared/report/outputs.ts";
import { solveScenario } from "../../../shared/solve/solve.ts";
import { MemoryStore } from "../../../shared/store/memory.ts";
import { summarySchema } from "../../../shared/sweep/records/summary.ts";
import { readSummary, summaryJson } from "../../../shared/sweep/records/summary-file.ts";
import { runStudy } from "../../support/run.ts";
import { gasPrices, twoHours } from "../../support/sweeps.ts";

/** A workbook is compared by what it holds, since its archive has the time of writing. */
function textOf(body) {
  if (body instanceof Uint8Array)
    return Object.values(unzipSync(body))
      .map((part) => strFromU8(part))
      .join("");
  return typeof body === "string" ? body : [...body].join("");
}
const isPacked = (scenario) => Object.getOwnPropertyDescriptor(scenario, "cost").get !== undefined;

function* inPieces(text, length) {
  const bytes = Buffer.from(text);
  for (let start = 0; start < bytes.length; start += length) yield bytes.subarray(start, start + length);
}

it("a summary whose lines are packed has the statistics and the outputs of a plain one", async () => {
  const study = twoHours({
    grid: { pumpCost: [1, 3, 9], gasPrice: [2, 3] },
    sample: { method: "lhs", count: 4, parameters: { peak: { uniform: [15, 20] } } },
    pareto: { against: "co2", points: 3 },
  });
  // After a line with a note this long, all the others are packed.
  let calls = 0;
  const solver = async (task) => {
    const solved = await solveScenario(task);
    return calls++ > 0 ? solved : { ...solved, outcome: { ...solved.outcome, notes: ["n".repeat(2 ** 23)] } };
  };
  const store = new MemoryStore();
  const summary = await runStudy(study, { store, solver });
  expect(summary.scenarios.filter(isPacked).length).toBeGreaterThan(50);
  const { fronts, sensitivity, robustness } = await runStudy(study);
  expect(summary).toMatchObject({ fronts, sensitivity, robustness });

  const text = textOf(summaryJson(summary));
  const plain = JSON.parse(text);
  for (const render of Object.values(OUTPUTS)) {
    expect(textOf(await render(summary, store)) === textOf(await render(plain, store))).toBe(true);
  }
  expect(parse(textOf(OUTPUTS["results.csv"](summary)))).toHaveLength(1 + 3 * 2 * 4 * 3);
  const read = await readSummary("summary.json", inPieces(text, 65_537));
  expect(read.scenarios.some(isPacked)).toBe(true);
  expect(JSON.stringify(read) === JSON.stringify(summarySchema.parse(plain))).toBe(true);
});

it("a summary is read in pieces of any size and in any layout, and a fault in it is named", async () => {
  const text = textOf(summaryJson(await runStudy({ ...gasPrices(3), name: "Zürich" })));
  const whole = JSON.parse(text);
  const read = (changed, length = 1000) => readSummary("summary.json", inPieces(changed, length));
  const layouts = [text, text.replaceAll("\n", "\r\n"), ...[0, 2, 4].map((gap) => JSON.stringify(whole, null, gap))];
  for (const layout of layouts) for (const length of [1, 7, 1e6]) expect(await read(layout, length)).toEqual(whole);

  const lines = text.split("\n");
  const second = lines.findIndex((line) => line.includes('"scenarios": [')) + 2;
  const broken = lines.with(second, lines[second].replace('"optimal"', '"best"')).join("\n");
  await expect(read(broken)).rejects.toThrow("summary.json cannot be read: scenarios.1.status");
  await expect(read(broken.replace('"formatVersion": 1', '"formatVersion": 2'))).rejects.toThrow("newer hubsweep");
  for (const end of [0, 100, text.indexOf(lines[second]), text.length - 3]) {
    await expect(read(text.slice(0, end))).rejects.toThrow("summary.json cannot be read");
  }
});
