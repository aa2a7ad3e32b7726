import { readdirSync, readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { expectationIn, expectScenarios } from "../support/cases.ts";
import { hubsweep, scratchFolder } from "../support/run.ts";
import { describeWithMaterial, material } from "./material.ts";

describeWithMaterial("the reference cases", () => {
  const files = readdirSync(`${material}cases`).filter((file) => file.endsWith(".yaml"));

  it.each(files)("%s", (file) => {
    const path = `${material}cases/${file}`;
    const expected = expectationIn(readFileSync(path, "utf8"));
    const { status, stdout, stderr } = hubsweep(["run", path, "--json", "--workers", "1", "--out", scratchFolder()]);
    if (expected.refused) {
      expect(status).toBe(2);
      for (const word of expected.refused) expect(stderr).toContain(word);
      return;
    }

    expectScenarios(JSON.parse(stdout).scenarios, expected);
  });
});
