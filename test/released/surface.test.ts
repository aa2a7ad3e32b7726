import { createRequire } from "node:module";
import { expect, it } from "vitest";
import { program } from "../../cli/program.ts";
import { keysUnder } from "../../scripts/reference.ts";
import { summaryJsonSchema, wholeStudy } from "../../scripts/schemas.ts";
import { read } from "../support/manual.ts";
import { scratchFolder } from "../support/run.ts";
import { resourcesOf, synthesize } from "../support/stack.ts";

const withoutComments = (file) => read(`dist/types/${file}`).replace(/\/\*\*.*?\*\//gs, "");

/** Each exported declaration's lines, as a user's compiler sees them. */
const declarations = (file, from = /^export /) =>
  withoutComments(file)
    .split(/\n(?=\S[^\n])/)
    .filter((text) => from.test(text))
    .flatMap((text) => text.split("\n").map((line) => line.trim()))
    .filter((line) => line.length > 1 && !line.startsWith("private"));

const pathsIn = (schema) => [...new Set(keysUnder(schema).map(({ path }) => path))];

it("what users build on is as it was released; see docs/architecture.md before changing surface.json", async () => {
  const { exports, bin } = JSON.parse(read("package.json"));
  const { ofType } = resourcesOf(synthesize(scratchFolder()).template);
  const commands = program.commands.map((command) => [
    command.name(),
    [command.usage(), ...command.options.map(({ flags }) => flags)],
  ]);
  expect({
    entries: [...Object.keys(bin), ...Object.keys(exports)],
    library: Object.keys(await import("../../dist/index.js")).sort(),
    libraryTypes: declarations("lib/index.d.ts"),
    cdk: Object.keys(createRequire(import.meta.url)("../../dist/cdk.cjs")),
    cdkTypes: [...declarations("infra/hubsweep.d.ts"), ...declarations("infra/props.d.ts", /^export interface/)],
    bucketLogicalIds: ofType("S3::Bucket").map(({ id }) => id),
    commands: Object.fromEntries(commands),
    studyKeys: pathsIn(wholeStudy),
    summaryKeys: pathsIn(summaryJsonSchema()),
  }).toEqual(JSON.parse(read("test/released/surface.json")));
});
