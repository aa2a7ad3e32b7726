import { expect, test } from "vitest";
import { buildModel } from "../../shared/model/model.ts";
import { problemOf } from "../../shared/model/problem.ts";
import { randomNetwork } from "../support/random-network.ts";
import { randomStudyWithPeaksAndModes } from "../support/random-study.ts";
import { systemOf } from "../support/studies.ts";

test("each column has a name of its own, by which another formulation finds it", async () => {
  for (let seed = 0; seed < 40; seed++) {
    const system = await systemOf([randomStudyWithPeaksAndModes, randomNetwork][seed % 2](seed));
    const { program } = buildModel(problemOf(system), { slack: "any" });
    expect(new Set(Array.from(program.cost, (_, column) => program.columnName(column))).size).toBe(program.cost.length);
  }
});

test("a total that no component declares is refused, where it would be left out", async () => {
  const system = await systemOf("carriers: { heat: { import: {} } }");
  const components = [{ name: "rule", addRules: (hub) => hub.totals.of("quota") }];
  expect(() => buildModel(problemOf(system, { components }))).toThrow('no component declares the budget "quota"');
});
