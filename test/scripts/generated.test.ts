import { existsSync, readdirSync, readFileSync } from "node:fs";
import Ajv from "ajv";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { GENERATED } from "../../scripts/generated.ts";
import { keysUnder } from "../../scripts/reference.ts";
import { wholeStudy } from "../../scripts/schemas.ts";
import { blocksIn, PAGES, ROOT, read } from "../support/manual.ts";
import { runStudy } from "../support/run.ts";
import { twoHours } from "../support/sweeps.ts";

test.each(Object.keys(GENERATED))("%s is what npm run generate writes", (file) => {
  expect(read(file) === GENERATED[file]()).toBe(true);
});

test("every key of the study file has a description", () => {
  const keys = keysUnder(wholeStudy);
  expect(keys.map(({ path }) => path)).toContain("technologies.NAME.minUpHours");
  expect(keys.filter(({ schema }) => !schema.description).map(({ path }) => path)).toEqual([]);
});

function faultsBy(file) {
  const validate = new Ajv({ allowUnionTypes: true, formats: { date: true } }).compile(JSON.parse(read(file)));
  return (data) =>
    validate(data) ? [] : validate.errors.map(({ instancePath, message }) => `${instancePath} ${message}`);
}

describe("the study's JSON Schema", () => {
  const faultsIn = faultsBy("schemas/study.schema.json");
  const examples = readdirSync(new URL("scenarios", ROOT), { recursive: true }).filter((file) =>
    file.endsWith(".yaml"),
  );

  test.each(examples)("is linked from %s, which meets it", (file) => {
    const address = new URL(`scenarios/${file}`, ROOT);
    const text = readFileSync(address, "utf8");
    const [, link] = /^# yaml-language-server: \$schema=(.*)/.exec(text);
    expect(new URL(link, address).href).toBe(new URL("schemas/study.schema.json", ROOT).href);
    expect(faultsIn(parse(text))).toEqual([]);
  });

  test("is met by all YAML in the manual", () => {
    const blocks = PAGES.flatMap(blocksIn).filter(({ language }) => language === "yaml");
    expect(blocks.length).toBeGreaterThan(5);
    for (const { text } of blocks) expect(faultsIn(parse(text)), text).toEqual([]);
  });

  test.each([
    { carrier: {} },
    { solver: { strategy: "fast" } },
    { technologies: { pv: { kind: "source" } } },
    { technologies: { pv: { kind: "source", output: "power", minLoad: 0.1 } } },
    { extends: "base.yaml", technologies: { pv: { investment: { perSise: 1 } } } },
    { sweep: { pareto: { points: 3 } } },
  ])("refuses %j", (study) => expect(faultsIn(study)).not.toEqual([]));
});

test("the summary's JSON Schema is met by a sweep's summary, also with keys that a later release may add", async () => {
  const faultsIn = faultsBy("schemas/summary.schema.json");
  const sample = { method: "sobol", count: 4, parameters: { gasPrice: { uniform: [1, 3] } } };
  const summary = await runStudy(twoHours({ sample, pareto: { against: "co2", points: 3 }, regret: true }));
  expect(faultsIn({ ...JSON.parse(JSON.stringify(summary)), later: 1 })).toEqual([]);
  expect(faultsIn({ ...summary, counts: {} })).not.toEqual([]);
});

test("every link within the manual leads to a file, and to a heading that it has", () => {
  const examples = readdirSync(new URL("scenarios", ROOT), { recursive: true }).filter((file) => file.endsWith(".md"));
  for (const page of [...PAGES, ...examples.map((file) => `scenarios/${file}`)]) {
    for (const [, link] of read(page).matchAll(/\]\((?!https:)(.*?)\)/g)) {
      const target = new URL(link, new URL(page, ROOT));
      expect(existsSync(target), `${page}: ${link}`).toBe(true);
      if (!target.hash) continue;
      const headings = readFileSync(target, "utf8").match(/(?<=^#+ ).*/gm);
      const anchors = headings.map(
        (text) =>
          `#${text
            .toLowerCase()
            .replace(/[^\w -]/g, "")
            .replaceAll(" ", "-")}`,
      );
      expect(anchors, `${page}: ${link}`).toContain(target.hash);
    }
  }
});
