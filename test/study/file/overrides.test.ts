import { describe, expect, test } from "vitest";
import { formatProblem } from "../../../shared/schema/problems.ts";
import { prepareText, runStudy } from "../../support/run.ts";
import { refusal, systemOf } from "../../support/studies.ts";

const files = {
  "common/base.yaml": `parameters: { price: 2, demand: 1 }
series: { load: { file: load.csv, column: load } }
time: { weight: 1 }
carriers:
  power: { demand: demand * load, import: { price: price, max: 50 } }
technologies:
  pv:
    kind: source
    output: power
    investment: { segments: [{ upTo: 1, perSize: 90 }, { upTo: 2, perSize: 80 }] }
limits:
  roof: { sizes: { pv: 1 }, max: 9 }
`,
  "common/load.csv": "load\n1\n3\n",
};
const child = (text = "") => `extends: common/base.yaml\n${text}`;
const resolved = (text, options) => systemOf(child(text), { files, ...options });
const refused = (text, sets) => refusal(child(text), { files, sets });

describe("extends", () => {
  test("merges maps, and reads a file beside the study that names it", async () => {
    const [power] = (await resolved("carriers: { power: { import: { price: 5 } } }")).carriers;
    expect(power).toMatchObject({ demand: Float64Array.of(1, 3), import: { price: 5, max: 50 } });
  });

  test("replaces lists", async () => {
    const { technologies } = await resolved("technologies: { pv: { investment: { segments: [{ upTo: 7 }] } } }");
    expect(technologies[0].sizing.segments).toEqual([{ from: 0, to: 7, perSize: 0, fixed: 0 }]);
  });

  test("removes with null", async () => {
    const system = await resolved("limits: null\ncarriers: { power: { import: { max: null } } }");
    expect([system.limits, system.carriers[0].import.max]).toEqual([[], undefined]);
  });

  test("warns of a key that removes by being empty", async () => {
    const { warnings } = await prepareText(child("limits:\n#  roof: { max: 5 }"), { files });
    expect(warnings.map(formatProblem)).toEqual([expect.stringMatching(/^study.yaml:2:1: limits: is empty/)]);
  });

  test("follows a chain, each path from its own file", async () => {
    const middle = { "other/middle.yaml": "extends: ..\\common\\base.yaml\nparameters: { price: 7 }" };
    const system = await systemOf("extends: other/middle.yaml", { files: { ...files, ...middle } });
    expect(system.carriers[0].import.price).toBe(7);
  });

  test("places each fault in the file that holds it", async () => {
    expect(await refused("technologies: { pv: null }\nsolver: { gpa: 0 }")).toEqual([
      expect.stringMatching(/^common\/base.yaml:12:20: .*no technology "pv"/),
      expect.stringMatching(/^study.yaml:3:11: .*"gpa"/),
    ]);
  });

  test("refuses a circle and a missing file", async () => {
    expect(await refusal("extends: a.yaml", { files: { "a.yaml": "\nextends: ./study.yaml" } })).toEqual([
      "a.yaml:2:10: extends is circular: study.yaml → a.yaml → study.yaml",
    ]);
    expect(await refusal("extends: a.yaml")).toEqual([expect.stringMatching(/^study.yaml:1:10: cannot read a.yaml/)]);
  });
});

describe("--set", () => {
  test("takes a parameter, a path that the file lacks, a list's item and YAML", async () => {
    const sets = [
      "price=1 + 2",
      "solver.gap=0.2",
      "technologies.pv.investment.segments.1.upTo=8",
      "carriers.power.export={ price: 4 }",
      "carriers.power.import.max=null",
    ];
    const { carriers, solver, technologies } = await resolved("", { sets });
    expect(carriers[0]).toMatchObject({ import: { price: 3 }, export: { price: 4 } });
    expect([carriers[0].import.max, solver.gap, technologies[0].sizing.segments[1].to]).toEqual([undefined, 0.2, 8]);
  });

  test("removing from a map that is absent does not make it", async () => {
    const { carriers } = await resolved("", { sets: ["carriers.power.export.max=null"] });
    expect(carriers[0].export).toBeUndefined();
  });

  test.each([
    ["prize=1", 'did you mean "price"?'],
    ["parameters.prize=1", 'did you mean "price"?'],
    ["carriers.powr.demand=1", 'did you mean "power"?'],
    ["technologies.pw.size=1", 'did you mean "pv"?'],
    ["technologies.pw=null", 'did you mean "pv"?'],
    ["carriers.power.import.maximum=null", 'unknown key "maximum"'],
    ["carriers.power.grid.max=null", 'unknown key "grid"'],
    ["technologies.pv.investment.segments.2.upTo=1", "a list of 2"],
    ["solver.gap=2", "from 0 to 1"],
    ["price", "KEY=VALUE"],
    ["price=[1", "cannot read"],
  ])("refuses %s", async (set, cause) => {
    const lines = await refused("", ["demand=2", set]);
    expect(lines).toEqual([expect.stringContaining(cause)]);
    expect(lines[0]).toMatch(/^--set:2:\d+: /);
  });
});

describe("a sweep", () => {
  test("crosses cases and axes, the last fastest, and no override leaks into the next", async () => {
    const sweep = `sweep:
  cases: { double: { demand: 2 }, plain: {} }
  grid: { time.weight: [1, 3], price: { from: 0.1, to: 0.5, points: 3 } }`;
    const { scenarios } = await runStudy(child(sweep), { files });
    const expected = Object.entries({ double: 8, plain: 4 }).flatMap(([name, kWh]) =>
      [1, 3].flatMap((weight) =>
        [0.1, 0.3, 0.5].map((price) => ({
          case: name,
          parameters: { "time.weight": weight, price },
          cost: expect.closeTo(kWh * weight * price, 9),
        })),
      ),
    );
    expect(scenarios).toMatchObject(expected);
  });

  test("keeps the file's order for cases named by years", async () => {
    const { study } = await prepareText(child("sweep: { cases: { today: {}, 2050: {}, 2030: {} } }"), { files });
    expect(study.cases).toEqual(["today", "2050", "2030"]);
  });

  test("lets a case remove a key", async () => {
    expect((await resolved("sweep: { cases: { free: { limits.roof: null } } }")).limits).toEqual([]);
  });

  test("lays a case over --set and the grid over both, with a warning", async () => {
    const text = "sweep: { cases: { a: { price: 4, demand: 5 } }, grid: { price: [6] } }";
    const { study, warnings } = await prepareText(child(text), { files, sets: ["demand=3"] });
    const [power] = (await study.resolve(0)).system.carriers;
    expect([power.import.price, power.demand[0]]).toEqual([6, 5]);
    expect(warnings.map(formatProblem)).toEqual([expect.stringContaining("replaces the value of --set")]);
  });

  test("places a faulty value in the axis, and a faulty axis at its key", async () => {
    expect(await refused("sweep: { grid: { solver.gap: [0, 7] } }")).toEqual([
      expect.stringMatching(/^study.yaml:2:34: /),
    ]);
    expect(await refused("sweep: { grid: { prize: [1] } }")).toEqual([
      expect.stringMatching(/^study.yaml:2:18: .*"price"/),
    ]);
  });
});
