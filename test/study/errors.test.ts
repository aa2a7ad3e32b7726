import iconv from "iconv-lite";
import { describe, expect, test } from "vitest";
import { formatProblem } from "../../shared/schema/problems.ts";
import { prepareText } from "../support/run.ts";
import { refusal, systemOf } from "../support/studies.ts";

const faulty = `carriers:
  wärme: { demand: lod }
  gas: { import: { prize: 1 } }
series: { load: [1, 2] }
technologies:
  boiler: { kind: converter, input: gass, outputs: { wärme: 0.9 } }
  tank: { kind: storage, carrier: wärme, chargeEfficiency: 95 }
limits:
  room: { sizes: { tnak: 1 }, max: 5 }
`;
const faults = [
  /^study.yaml:2:20: .*did you mean "load"\?$/,
  /^study.yaml:3:20: .*unknown key "prize"; did you mean "price"\?$/,
  /^study.yaml:6:37: .*no carrier "gass"; did you mean "gas"\?$/,
  /^study.yaml:7:60: .*not percent.*95$/,
  /^study.yaml:9:20: .*no technology "tnak"; did you mean "tank"\?$/,
].map((pattern) => expect.stringMatching(pattern));

test.each([
  ["UTF-8", Buffer.from(faulty)],
  ["UTF-8 with a mark and CRLF", Buffer.from(`\ufeff${faulty.replaceAll("\n", "\r\n")}`)],
  ["CR alone", Buffer.from(faulty.replaceAll("\n", "\r"))],
  ["UTF-16LE", iconv.encode(faulty, "utf-16le", { addBOM: true })],
  ["UTF-16BE with no mark", iconv.encode(faulty, "utf-16be")],
  ["Windows-1252", iconv.encode(faulty, "windows-1252")],
  ["no-break spaces for indents", Buffer.from(faulty.replaceAll("\n  ", "\n\u00a0\u00a0"))],
])("all faults come at once, each in its place, in %s", async (_, bytes) => {
  expect(await refusal("", { files: { "study.yaml": bytes } })).toEqual(faults);
});

test("JSON indented with tabs is read, and its faults placed", async () => {
  const text = JSON.stringify({ carriers: { heat: { demnd: 1 } } }, null, "\t");
  expect(await refusal(text)).toEqual([expect.stringMatching(/^study.yaml:4:4: .*"demand"/)]);
});

const grid = "carriers: { power: { import: { price: 1, impacts: { co2: 1 } } }, heat: {} }\n";
const plant = (keys) => `technologies: { plant: { ${keys} } }`;
const source = (keys) => plant(`kind: source, output: power, ${keys}`);
const converter = (keys) => plant(`kind: converter, input: power, ${keys}`);
const days = (count) => `time: { stepHours: 24, typicalDays: { count: ${count} } }`;

test.each([
  [plant("kind: sorce"), 'did you mean "source"?'],
  [plant("kind: source"), "output: is missing"],
  ["technologies: { a.b: { kind: source, output: power } }", "hold . @ or ~"],
  [source("size: -1"), "0 or more"],
  [source("size: { min: 5, max: 4 }"), "above the largest size"],
  [source("size: { min: 5 }"), "needs a max beside a min"],
  [source("investment: { perSize: 1, segments: [{ upTo: 1 }] }"), "cannot stand beside"],
  [source("investment: { segments: [{ upTo: 5 }, { upTo: 5 }] }"), "must be above the 5"],
  [source("investment: { perSize: }"), "not empty"],
  [source("yield: [1, 2]"), "goes under series"],
  [source("yield: max(1, 2)"), "needs quotes"],
  [converter("outputs: { heat: 1 }, minLoad: 0.5"), "needs a max beside on/off"],
  [converter("outputs: { heat: 1 }, size: 1, minLoad: 0.5, maxLoad: 0.4"), "above maxLoad"],
  [converter("outputs: { heat: 1 }, ratedOn: haet"), 'did you mean "heat"?'],
  [converter("outputs: { heat: { of: heat, ratio: 1 } }"), "circular"],
  [converter("outputs: { heat: [{ constant: 1 }] }, size: { max: 5 }"), "existing plant or a size.min"],
  [plant("kind: storage, carrier: heat, minLevel: 0.6, maxLevel: 0.5"), "above maxLevel"],
  [`${source("")}\nlimits: { roof: { sizes: { plant: 1 } } }`, "needs a min or a max"],
  ["objective: { minimize: CO2 }", 'did you mean "co2"?'],
  ["sweep: { pareto: { against: co } }", 'did you mean "co2"?'],
  ["interestRate: 6", "0.06 for 6%"],
  ["interestRate:", "not empty"],
  ["interestRate: .nan", "not NaN"],
  ["formatVersion: 2", "newer hubsweep"],
  ["series:\n  spot: { file: a.csv, column: Price [EUR/MWh] net }\ncarriers: { heat: {} }", "needs quotes"],
  ["series: { a: [1, 2], b: [1] }", "has 1 step"],
  ["series: { a: [1] }\nparameters: { a: 1 }", "is a parameter too"],
  ["series: { a: [1, 2, 3] }\ntime: { typicalPeriods: { steps: 2, weights: [1] } }", "no whole number of periods"],
  ["series: { a: [1, 2] }\ntime: { typicalPeriods: { steps: 1, weights: [1] } }", "hold 2 periods"],
  ["series: { a: [1, 2] }\ntime: { typicalPeriods: { steps: 1, order: [1, 2] } }", "only periods 0 to 1"],
  ["series: { a: [1, 2] }\ntime: { typicalDays: { count: 1 } }", "whole number of days"],
  [days(0.5), "whole number from 1"],
  ["name: a\nname: b", "given twice"],
  ["name: *nothing", "no anchor"],
  ["parameters: &self { a: *self }", "circular"],
  ["parameters: !!omap [a: 1]", "tag"],
  ["---\nname: second", "one YAML document"],
])("%s is refused", async (text, cause) => {
  const lines = await refusal(grid + text);
  expect(lines).toContainEqual(expect.stringContaining(cause));
  for (const line of lines) expect(line).toMatch(/^study.yaml:[23]:\d+: /);
});

test("anchors and merge keys are read, and a fault behind an alias is placed at its anchor", async () => {
  const study = (price) =>
    `carriers:\n  a: &grid { import: { price: ${price} } }\n  b: *grid\n  c: { <<: *grid, demand: 2 }`;
  expect((await systemOf(study(3))).carriers[2]).toMatchObject({ demand: 2, import: { price: 3 } });
  expect(await refusal(study("x"))).toContainEqual(expect.stringMatching(/^study.yaml:2:31: carriers.b/));
});

describe("doubtful inputs", () => {
  const warningsOf = async (text) => (await prepareText(text)).warnings.map(formatProblem);

  test.each([
    ["carriers: { heat: { demand: -1 } }", "is negative"],
    ["carriers: { a: { import: { price: 0.06 } }, b: { import: { price: 60 } } }", "1000 times"],
    [
      "carriers: { a: { import: { impacts: { co2: 1 } } }, b: { import: { impacts: { CO₂: 1 } } } }",
      'apart from "co2"',
    ],
    [grid + converter("outputs: { heat: 92 }"), "percent"],
    [grid + converter("outputs: { heat: 1 }, maxLoad: 90"), "percent"],
    [grid + plant("kind: storage, carrier: heat, standbyLoss: 2"), "percent"],
    [grid + source("investment: { perSize: 9 }, maintenance: { shareOfInvestment: 2 }"), "percent"],
    [grid + source("size: { existing: 5 }"), "write size: 5"],
    [`${grid}solver: { gap: 1 }`, "is 100%"],
    [`${grid}time: { typicalPeriods: { steps: 24, weights: [0.25, 0.75] } }`, "not a share"],
    [`${grid}series: { a: [1, 2] }\ntime: { typicalPeriods: { steps: 1, order: [1] } }`, "never holds period 0"],
    [`${grid}parameters: { idle: 1 }\nsweep: { grid: { idle: [1, 2] } }`, "no formula uses"],
  ])("%s gets a warning", async (text, doubt) => {
    expect(await warningsOf(text)).toEqual([expect.stringContaining(doubt)]);
  });

  test("a heat pump's gain is no doubt", async () => {
    expect(await warningsOf(grid + converter("outputs: { heat: 4.5 }"))).toEqual([]);
  });
});
