import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { expectationIn, expectScenarios } from "../support/cases.ts";
import { runStudy } from "../support/run.ts";
import { refusal } from "../support/studies.ts";

const folder = new URL("cases/", import.meta.url);

test.each(readdirSync(folder))("%s", async (file) => {
  const text = readFileSync(new URL(file, folder), "utf8");
  const expected = expectationIn(text);
  const asNamed = [{ extends: file }, { files: { [file]: text } }];
  if (expected.refused) {
    const lines = (await refusal(...asNamed)).join("\n");
    for (const word of expected.refused) expect(lines).toContain(word);
  } else expectScenarios((await runStudy(...asNamed)).scenarios, expected);
});

const projects = new URL("projects/", import.meta.url);

describe.each(["direct", "decomposed"])("under %s", (strategy) => {
  test.each(readdirSync(projects))("%s", async (file) => {
    const text = readFileSync(new URL(file, projects), "utf8");
    expectScenarios((await runStudy(text, { sets: [`solver.strategy=${strategy}`] })).scenarios, expectationIn(text));
  });
});
