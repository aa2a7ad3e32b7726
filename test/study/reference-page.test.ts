import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { z } from "zod";
import { scenarioSchema } from "../../shared/study/schema.ts";
import { sweepSchema } from "../../shared/study/sweep-schema.ts";
import { prepareText } from "../support/run.ts";

const read = (page) => readFileSync(new URL(`../../docs/${page}`, import.meta.url), "utf8");

function keysOf(node) {
  if (typeof node !== "object" || node === null) return [];
  return [...Object.keys(node.properties ?? {}), ...Object.values(node).flatMap(keysOf)];
}

test("the docs name every key of the study file", () => {
  const quoted = ["study.md", "data.md", "sweeps.md"]
    .map(read)
    .join("\n")
    .replace(/```.*?```/gs, "")
    .match(/`[^`]+`/g);
  const words = new Set(quoted.flatMap((text) => text.split(/\W+/)));
  const keys = [scenarioSchema, sweepSchema].flatMap((schema) => keysOf(z.toJSONSchema(schema, { io: "input" })));
  expect(keys).toContain("minUpHours");
  expect(keys.filter((key) => !words.has(key))).toEqual([]);
});

test("their opening example is valid", async () => {
  const { study, warnings } = await prepareText(/```yaml\n(.*?)```/s.exec(read("study.md"))[1]);
  expect([study.combinations, warnings]).toEqual([2, []]);
});
