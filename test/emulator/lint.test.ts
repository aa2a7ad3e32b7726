import { spawnSync } from "node:child_process";
import { expect, it } from "vitest";
import { scratchFolder } from "../support/run.ts";
import { fullProps, synthesize } from "../support/stack.ts";

it("the template passes cfn-lint", () => {
  const { templateFullPath } = synthesize(scratchFolder(), fullProps);
  // W3005: the CDK writes DependsOn even where a reference implies it.
  const { status, stdout, error } = spawnSync("cfn-lint", ["-i", "W3005", "-t", templateFullPath], {
    encoding: "utf8",
  });
  expect({ status, stdout, error }).toEqual({ status: 0, stdout: "", error: undefined });
});
