import { expect, test } from "vitest";
import { formatProblem } from "../../../shared/schema/problems.ts";
import { prepareText } from "../../support/run.ts";
import { refusal, systemOf } from "../../support/studies.ts";

const study = `carriers: { heat: {}, gas: { import: { price: 1 } } }
technologies:
  boiler: { kind: converter, input: gas, outputs: { heat: 1 }, investment: { fixed: 3 } }
sites:
  plant: { at: [0, 0], grid: [gas], technologies: { boiler: { size: { max: 50 } } } }
  house: { at: [30, 40], demand: { heat: 10 } }
streets:
  - [plant, house]
networks: { heat: { lossPerMetre: 0.001 } }
`;
const edited = (from, to) => {
  expect(study).toContain(from);
  return study.replace(from, to);
};

test("a catalogue may leave a maximum to the sites", async () => {
  expect((await prepareText(study)).warnings).toEqual([]);
  const { carriers, technologies, sites } = await systemOf(study);
  expect(carriers.map(({ name }) => name)).toEqual(["heat@plant", "gas@plant", "heat@house"]);
  expect(technologies).toMatchObject([
    { name: "boiler@plant", input: "gas@plant" },
    { name: "heat@plant~house", length: 50, efficiency: 0.95 },
  ]);
  expect(sites[1]).toEqual({ name: "house", at: [30, 40] });
});

test.each([
  ["[plant, house]", "[plant, huose]", /^8:13: .*no site "huose"; did you mean "house"/],
  ["[plant, house]", "[plant, plant]", /^8:5: .*joins plant to itself/],
  ["[plant, house]", "[plant]", /^8:5: .*must be two sites/],
  ["[plant, house]", "[plant, house]\n  - [house, plant]", /^9:5: .*as streets.0 does/],
  ["[plant, house]", "{ between: [plant, house], existing: { gas: 1 } }", /^8:44: .*no network "gas"/],
  ["[plant, house]", "{ between: [plant, house], length: -1 }", /^8:40: .*0 or more/],
  ["at: [30, 40], ", "", /^8:5: .*needs a length, or sites.house.at/],
  ["[30, 40]", "[30]", /^6:16: .*must be \[x, y\]/],
  ["0.001", "0.02", /^9:35: .*leaves nothing after the 50 m between plant and house/],
  ["lossPerMetre: 0.001", "investment: { fixed: 1 }", /^9:13: networks.heat.size: needs a max beside a fixed cost/],
  ["networks: { heat", "networks: { haet", /^9:13: .*no carrier "haet"/],
  ["grid: [gas]", "grid: [gaz]", /^5:31: .*no carrier "gaz"/],
  ["{ heat: 10 }", "{ heta: 10 }", /^6:36: .*no carrier "heta"/],
  ["heat: {}", "heat: { demand: 1 }", /^1:21: .*a demand belongs to one of them/],
  ["{ boiler: { size: { max: 50 } } }", "[boilr]", /^5:52: .*no technology "boilr"/],
  ["{ boiler: { size: { max: 50 } } }", "[boiler]", /^3:3: technologies.boiler.size: needs a max/],
  ["{ max: 50 }", "{ max: 50 }, minLod: 0.2", /^5:82: .*unknown key "minLod"; did you mean "minLoad"/],
  ["{ max: 50 }", "{ max: 50 }, minLod: null", /^5:82: .*unknown key "minLod"/],
  ["{ max: 50 }", "{ max: 50, min: 60 }", /^5:85: sites.plant.technologies.boiler.size.min: is 60/],
  ["{ max: 50 }", "{ max: 50 }, input: oil", /^5:89: .*no carrier "oil"/],
  ["{ max: 50 }", "{ max: big }", /^5:76: .*"big" is neither/],
  ["{ heat: 1 }", "{ heat: -1 }", /^3:59: technologies.boiler.outputs.heat: must be 0 or more/],
  ["networks:", "limits: { x: { sizes: { boiler@house: 1 }, max: 1 } }\nnetworks:", /^9:25: .*no technology "boiler@h/],
  ["sites:", "sites:\n  a~b: {}", /^5:3: .*may not be empty or hold/],
])("%s written as %s is refused once, in its place", async (from, to, fault) => {
  const lines = await refusal(edited(from, to));
  expect(lines.map((line) => line.replace("study.yaml:", ""))).toEqual([expect.stringMatching(fault)]);
});

test("streets and networks need sites", async () => {
  expect(await refusal("carriers: { heat: {} }\nnetworks: { heat: {} }")).toEqual([
    "study.yaml:2:1: networks: need sites",
  ]);
});

test.each([
  ["grid: [gas], ", "", /can never run, since no grid, plant or line gives gas@plant/],
  ["grid: [gas], ", "", /gas.import: has no effect, since no site has gas in its grid/],
  ["grid: [gas]", "grid: [gas, heat]", /carriers.heat has no import or export/],
  [", technologies: { boiler: { size: { max: 50 } } }", "", /boiler: is at no site/],
  ["{ size: { max: 50 } }", "null", /sites.plant.technologies.boiler: is null, so it is not at this site/],
  ["[plant, house]", "{ between: [plant, house], existing: { heat: 5 } }", /networks.heat.size: .*built for free/],
  ["[30, 40]", "[0, 0]", /at the same place/],
  ["{ heat: 10 }", "{ heat: -10 }", /sites.house.demand.heat: is negative/],
  ["{ max: 50 }", "{ max: 50 }, outputs: { heat: 92 }", /sites.plant.technologies.boiler.outputs.heat: .*percent/],
  ["networks: { heat: { lossPerMetre: 0.001 } }", "", /streets: have no effect without networks/],
  ["networks:", "units: { sizes: { boilr: kW } }\nnetworks:", /units.sizes.boilr: .*did you mean "boiler"/],
])("%s written as %s gets a warning", async (from, to, doubt) => {
  const { warnings } = await prepareText(edited(from, to));
  expect(warnings.map(formatProblem)).toContainEqual(expect.stringMatching(doubt));
});

test("a sweep reaches a site's keys", async () => {
  const sets = ["sites.plant.technologies.boiler.size.max=7", "networks.heat.twoWay=false"];
  const [boiler, line] = (await systemOf(study, { sets })).technologies;
  expect([boiler.sizing.segments[0].to, line.twoWay]).toEqual([7, false]);
});

test("units are no part of what is solved", async () => {
  expect(await systemOf(`${study}units: { cost: EUR, sizes: { heat: kW } }`)).toEqual(await systemOf(study));
});
