import { expect, test } from "vitest";
import { buildModel } from "../../shared/model/model.ts";
import { problemOf } from "../../shared/model/problem.ts";
import { hubsweep, prepareText, scratchFolder } from "../support/run.ts";
import { refusal, systemOf } from "../support/studies.ts";

const grid = "carriers: { power: { demand: 1, import: { price: 1 } } }\n";
const lines = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join("\n");
const list = (count, item) => `[${new Array(count).fill(item)}]`;

test.each([
  ["the file's size", `#${"x".repeat(2 ** 21)}`, "limit of 2 MiB"],
  ["its entries", `series: { a: ${list(200_001, 1)} }`, "limit of 200000 keys and list items"],
  ["its nesting", `name: ${"[".repeat(500_000)}`, "depth limit of 100"],
  ["the number of aliases", `series: { a: [&x 1], b: ${list(1001, "*x ")} }`, "aliases than the limit of 1000"],
  [
    "aliases of aliases",
    `a0: &a0 [1]\n${lines(20, (n) => `a${n + 1}: &a${n + 1} ${list(9, `*a${n} `)}`)}`,
    "aliases expand past",
  ],
  [
    "aliases of a long list",
    `series:\n  a: &a ${list(1000, 1)}\n${lines(300, (n) => `  b${n}: *a`)}`,
    "aliases expand past",
  ],
  ["an expression's brackets", `interestRate: ${"(".repeat(300)}0${")".repeat(300)}`, "depth limit of 200"],
  ["its signs", `interestRate: ${"-".repeat(15_000)}x`, "depth limit of 200"],
  ["its length", `interestRate: 0${" + 0".repeat(6000)}`, "limit of 20000 characters"],
  ["a chain of names", `parameters:\n${lines(150, (n) => `  p${n}: p${n + 1}`)}\n  p150: 1`, "depth limit of 100"],
  ["the scenario count", "sweep: { grid: { time.weight: { from: 1, to: 2, points: 1e12 } } }", "limit of 2000000"],
  ["the steps", "time: { typicalPeriods: { steps: 1e9, weights: [1] } }", "limit of 1000000"],
])("the limit on %s is named", async (_, text, limit) => {
  expect(await refusal(grid + text)).toEqual([expect.stringContaining(limit)]);
});

test("the limit on extends is named", async () => {
  const files = Object.fromEntries(Array.from({ length: 60 }, (_, n) => [`${n}.yaml`, `extends: ${n + 1}.yaml`]));
  expect(await refusal("extends: 0.yaml", { files })).toEqual([expect.stringContaining("limit of 50 files")]);
});

test("of a flood of faults, the first hundred are given", async () => {
  expect(await refusal(grid + lines(3000, (n) => `key${n}: 1`))).toHaveLength(100);
});

const stores = (steps) => `${grid}time: { typicalPeriods: { steps: ${steps}, weights: [1] } }
technologies:
${lines(5, (n) => `  store${n}: { kind: storage, carrier: power }`)}`;

test("the limit on a model's size is judged from its true size for each step", async () => {
  const { program } = buildModel(problemOf(await systemOf(stores(1000))));
  const stepsAtLimit = 3e6 / ((program.cost.length + program.rowLower.length) / 1000);
  await expect(prepareText(stores(Math.round(0.98 * stepsAtLimit)))).resolves.toBeDefined();
  expect(await refusal(stores(Math.round(1.02 * stepsAtLimit)))).toEqual([expect.stringContaining("2 GiB")]);
});

test("it holds in every scenario", async () => {
  const study = `${stores(24)}\nsweep: { grid: { time.typicalPeriods.steps: [24, 900000] } }`;
  expect(await refusal(study)).toEqual([expect.stringContaining("(with time.typicalPeriods.steps = 900000)")]);
});

test("minimum times count towards it", async () => {
  const unit = "{ kind: converter, input: power, outputs: { power: 1 }, size: 1, minUpHours: 8000 }";
  const study = `${grid}time: { typicalPeriods: { steps: 8760, weights: [1] } }\ntechnologies: { slow: ${unit} }`;
  expect(await refusal(study)).toEqual([expect.stringMatching(/technologies.slow: its minimum times/)]);
});

test.each(["validate", "run"])("%s refuses a model that is too large, and says what to reduce", (command) => {
  const { status, stderr } = hubsweep([command, "study.yaml"], {
    cwd: scratchFolder({ "study.yaml": stores(900_000) }),
  });
  expect(status).toBe(2);
  expect(stderr).toMatch(/^study.yaml:2:1: .*2 GiB.*time.stepHours.*\n$/);
});
