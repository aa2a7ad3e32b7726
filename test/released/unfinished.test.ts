import { cpSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { hubsweep, scratchFolder } from "../support/run.ts";

it("a run of format version 1 that never got its summary shows what it had solved", () => {
  const cwd = scratchFolder();
  cpSync(new URL("format-1", import.meta.url), cwd, { recursive: true });
  const { runId, scenarios } = JSON.parse(readFileSync(join(cwd, "results/summary.json"), "utf8"));
  for (const file of ["summary.json", "store/latest/local.json", `store/runs/${runId}/summary.json`])
    rmSync(join(cwd, "results", file));

  const fetched = JSON.parse(hubsweep(["fetch", "results", "--json"], { cwd }).stdout);
  expect(fetched.scenarios).toMatchObject(scenarios);
});
