import { readdirSync, readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { hubsweep, scratchFolder } from "../support/run.ts";
import { describeWithMaterial, material } from "./material.ts";

describeWithMaterial("the reference cases", () => {
  const files = readdirSync(`${material}cases`).filter(
    (file) => file.endsWith(".yaml") && !file.startsWith("network-"),
  );

  it.each(files)("%s", (file) => {
    const path = `${material}cases/${file}`;
    const expected = JSON.parse(/^# expect: (.*)$/m.exec(readFileSync(path, "utf8"))[1]);
    const { status, stdout, stderr } = hubsweep(["run", path, "--json", "--workers", "1", "--out", scratchFolder()]);
    if (expected.refused) {
      expect(status).toBe(2);
      for (const word of expected.refused) expect(stderr).toContain(word);
      return;
    }

    const { scenarios } = JSON.parse(stdout);
    const [first] = scenarios;
    const near = (actual, wanted) =>
      expect(Math.abs(actual - wanted)).toBeLessThanOrEqual(
        Math.max(1e-6, (expected.tolerance ?? 1e-6) * Math.abs(wanted)),
      );
    expect(first.status).toBe(expected.status ?? "optimal");
    for (const word of expected.mentions ?? []) expect(first.message).toContain(word);
    if ("cost" in expected) near(first.cost, expected.cost);
    if (expected.costs) expect(scenarios).toHaveLength(expected.costs.length);
    for (const [index, cost] of (expected.costs ?? []).entries()) near(scenarios[index].cost, cost);
    for (const part of ["sizes", "impacts"]) {
      for (const [name, value] of Object.entries(expected[part] ?? {})) near(first[part][name], value);
    }
  });
});
