import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { resultsCsv } from "../../../shared/report/csv.ts";
import { reportPage } from "../../../shared/report/page/page.ts";
import { StoredRun } from "../../../shared/report/run.ts";
import { summaryTable } from "../../../shared/report/terminal/table.ts";
import { warningsAbout } from "../../../shared/report/terminal/warnings.ts";
import { labelsOfFirst } from "../../../shared/report/unit-labels.ts";
import { decodeCheckpoint, encodeCheckpoint } from "../../../shared/solve/checkpoint.ts";
import { solveScenario } from "../../../shared/solve/solve.ts";
import { MemoryStore } from "../../../shared/store/memory.ts";
import { isSuccess } from "../../../shared/sweep/analysis/aggregate.ts";
import { measureWorkload } from "../../../shared/sweep/plan/estimate.ts";
import { needsOf } from "../../../shared/sweep/prune/needs.ts";
import { getResult } from "../../../shared/sweep/results.ts";
import { getRequest } from "../../../shared/sweep/scenarios/request.ts";
import { expectationIn, expectScenarios } from "../../support/cases.ts";
import { Dice, randomStudy } from "../../support/random-study.ts";
import { referenceOptimum, referenceRange } from "../../support/reference-model.ts";
import { prepareText, runStudy } from "../../support/run.ts";
import { twoHours, village } from "../../support/sweeps.ts";

const near = (value) => expect.closeTo(value, 4);
const alternatives = { within: 0.05 };
const breakEven = { parameter: "pumpCost", between: [1, 8], builds: "heatPump" };
const rangeOf = ({ alternatives: { heatPump } }) => [heatPump.least, heatPump.most];

function expectBracket({ value, between }, wanted, range) {
  expect(value).toBeCloseTo(wanted, 4);
  expect(between[0]).toBeLessThanOrEqual(wanted);
  expect(between[1]).toBeGreaterThanOrEqual(wanted);
  expect(between[1] - between[0]).toBeLessThanOrEqual(0.005 * range);
}

// In twoHours the best design has a heat pump of 10 kW and costs 80. Each kW more or less costs 1.
// The first kW runs in both hours, and saves the gas price less 1 in each.
describe.each(["direct", "decomposed"])("under %s", (strategy) => {
  const run = (study) => runStudy(study, { sets: [`solver.strategy=${strategy}`] });

  test.each(["how-far-sizes-may-differ", "break-even-price"])("the case %s holds", async (name) => {
    const text = readFileSync(new URL(`cases/${name}.yaml`, import.meta.url), "utf8");
    const summary = await run(text);
    expectScenarios(summary.scenarios, expectationIn(text), summary);
  });

  test("each point of a front has ranges under its own cap, and the front one break-even", async () => {
    const summary = await run(twoHours({ alternatives, breakEven, pareto: { against: "co2", points: 3 } }));
    // 5 kg takes 15 kW for 85, and none takes 20 kW for 90. Beyond 20 kW, each kW costs 3.
    expect(summary.scenarios.map(rangeOf)).toEqual(
      [
        [6, 14],
        [15, 19.25],
        [20, 21.5],
      ].map((ends) => ends.map(near)),
    );
    expect(summary.breakEven).toHaveLength(1);
    expectBracket(summary.breakEven[0], 4, 7);
  });

  test("with futures, both go by the expected cost", async () => {
    const futures = {
      cheap: { probability: 0.5, set: { gasPrice: 2.5 } },
      dear: { probability: 0.5, set: { gasPrice: 3.5 } },
    };
    const summary = await run({ ...twoHours({ alternatives, breakEven }), futures });
    expect(rangeOf(summary.scenarios[0])).toEqual([6, 14].map(near));
    expectBracket(summary.breakEven[0], 4, 7);
  });

  test("with stages, both are about what is built now", async () => {
    const summary = await run({ ...twoHours({ alternatives, breakEven }), stages: { 2030: {}, 2031: { years: 1 } } });
    // The first stage counts for half, so it may cost 8 more.
    expect(rangeOf(summary.scenarios[0])).toEqual([2, 18].map(near));
    expectBracket(summary.breakEven[0], 4, 7);
  });

  test("with sites, a plain name counts at all of them", async () => {
    const asked = { parameter: "technologies.heatPump.investment.fixed", between: [100, 500], builds: "heatPump" };
    const summary = await run(
      village({ alternatives: { within: 0.2, of: ["boiler", "boiler@far"] }, breakEven: asked }, { gap: 0 }),
    );
    // One heat pump adds 110 to 670, and two add more than 134. At the far house it pays below 300 − 10.
    expect(summary.scenarios[0].alternatives).toMatchObject({
      boiler: { least: near(10), most: near(200) },
      "boiler@far": { least: near(0), most: near(100) },
    });
    expectBracket(summary.breakEven[0], 290, 400);
  });

  test("plant that costs nothing and has no maximum has no most", async () => {
    const study = twoHours({ alternatives });
    study.technologies.heatPump = { ...study.technologies.heatPump, size: {}, investment: { perSize: 0 } };
    const [{ alternatives: found }] = (await run(study)).scenarios;
    expect(found.heatPump).toMatchObject({ least: near(19.25), most: null, mostBound: null });
    expect(found.heatPump.message).toContain("any amount of heatPump fits");
  });
});

test("a network with many sizes has true ends and bounds around them", async () => {
  const study = village({ alternatives: { within: 0.005, of: ["pv"] } }, { strategy: "decomposed", gap: 0.001 });
  study.time = { weight: 1 / 40 };
  study.series = { sun: Array(40).fill(1) };
  study.technologies.pv = { kind: "source", output: "heat", yield: "sun", investment: { perSize: 2 } };
  for (const site of "abcdefgh") study.sites[site] = { at: [9, 9], grid: ["gas"], technologies: ["pv"] };
  // The houses need no boiler with it, and the other sites have nowhere to send it. So 20 kW cost 40, and 0.2 is to spare.
  for (const site of ["near", "far"]) study.sites[site].technologies = ["pv"];
  const [{ cost, alternatives: found }] = (await runStudy(study)).scenarios;
  expect([cost, found.pv.least, found.pv.most]).toEqual([40, 20, 20.1].map(near));
  expect(found.pv.leastBound).toBeLessThanOrEqual(found.pv.least);
  expect(found.pv.mostBound).toSatisfy((bound) => bound >= found.pv.most && bound < 20.2);
});

test("building may start as a parameter rises, at each case, grid point and sample", async () => {
  const { breakEven: found } = await runStudy(
    twoHours({
      cases: { small: { peak: 15 }, large: {} },
      sample: { method: "lhs", count: 2, parameters: { pumpCost: { uniform: [2, 6] } } },
      breakEven: { parameter: "gasPrice", between: [6, 1], builds: "heatPump" },
    }),
  );
  expect(found.map((entry) => [entry.case, entry.sample, entry.pays].join())).toEqual(
    ["small,0", "small,1", "large,0", "large,1"].map((place) => `${place},above`),
  );
  for (const entry of found) expectBracket(entry, 1 + entry.parameters.pumpCost / 2, 5);
});

test("a cap may be the parameter, and plant that must be built is worth building", async () => {
  const study = twoHours({ breakEven: { parameter: "objective.caps.co2", between: [0, 50], builds: "heatPump" } });
  const [{ between, pays }] = (await runStudy(study, { sets: ["pumpCost=9"] })).breakEven;
  expect([pays, between[0] < 30, between[1] >= 30, between[1] - between[0] <= 0.25]).toEqual([
    "below",
    true,
    true,
    true,
  ]);
});

test.each([
  [[1, 2], "throughout", "worth building at both pumpCost = 1 and 2"],
  [[5, 6], "nowhere", "worth building at neither pumpCost = 5 nor 6"],
])("where both ends of %j agree, a message says so", async (between, pays, words) => {
  const summary = await runStudy(twoHours({ breakEven: { ...breakEven, between } }));
  expect(summary.breakEven[0]).toMatchObject({ value: null, between: null, pays });
  expect(warningsAbout(summary).join()).toContain(words);
});

describe("where the solver leaves a gap", () => {
  /** Proves no more than the gap that it is asked for, and never less than `floor`. */
  const loose = (floor) => async (task, control) => {
    const { outcome, ...rest } = await solveScenario(task, control);
    const gap = Math.max(floor, task.system.solver.gap);
    const status = gap > task.system.solver.gap ? "feasible" : "optimal";
    return { ...rest, outcome: { ...outcome, status, gap, bound: outcome.cost * (1 - gap) } };
  };
  const run = async (floor, size) => {
    const study = { ...twoHours({ breakEven }), solver: { gap: 0.05 } };
    study.technologies.heatPump.size = size;
    return (await runStudy(study, { solver: loose(floor) })).breakEven[0];
  };

  test("it is narrowed until the bracket is proven", async () => {
    expectBracket(await run(0, { min: 10, max: 30 }), 4, 7);
  });

  test("the bracket is as wide as that gap makes it, and says so", async () => {
    // 10 kW save 10 × (4 − pumpCost), and 2% of the cost of 90 is 1.8.
    const { value, between, message } = await run(0.02, { min: 10, max: 30 });
    expect(value).toBeCloseTo(4, 5);
    expect(between[0]).toSatisfy((low) => low <= 3.82 && low > 3.75);
    expect(between[1]).toSatisfy((high) => high >= 4.18 && high < 4.25);
    expect(message).toContain("smaller than any gap that the solver could prove");
  });

  test("there is no bracket if one side cannot be proven", async () => {
    const { value, between, message } = await run(0.02, { max: 30 });
    expect([value, between]).toEqual([near(4), null]);
    expect(message).toContain("The bounds prove only that it pays at pumpCost = 3.");
  });
});

test("a failed solve is told and tried again, and nothing else is solved twice or pruned", async () => {
  const study = twoHours({ alternatives, breakEven });
  const store = new MemoryStore();
  const expected = (await measureWorkload(store, (await prepareText(study)).study)).toSolve;
  let [solves, isFaulty] = [0, true];
  const solver = async (task, control) => {
    const price = task.system.technologies[1].sizing.segments[0]?.perSize;
    if (isFaulty && (task.extreme?.end === "most" || price === 2.75))
      return { outcome: { status: "failed", seconds: 0, message: "it broke." } };
    solves++;
    return solveScenario(task, control);
  };
  const first = await runStudy(study, { store, solver });
  expect(isSuccess(first)).toBe(false);
  expect(first.scenarios[0].alternatives.heatPump).toMatchObject({ most: 10, mostBound: 30, unfinished: true });
  expect(first.breakEven[0]).toMatchObject({
    value: null,
    unfinished: true,
    message: expect.stringContaining("it broke"),
  });

  isFaulty = false;
  const second = await runStudy(study, { store, solver });
  expect(isSuccess(second)).toBe(true);
  // The scenario, its two ends, ten values with the heat pump, and one solve without it for them all.
  expect(solves).toBe(14);
  expect(expected).toSatisfy((count) => count >= 14 && count <= 23);
  const { runId } = await runStudy(study, { store, solver });
  expect(solves).toBe(14);
  const needs = await needsOf(store, [{ runId, request: await getRequest(store, runId) }]);
  expect((await Promise.all([...needs.solves].map((key) => getResult(store, key)))).filter(Boolean)).toHaveLength(14);
});

test("the search for an end goes on from a checkpoint to the same design", async () => {
  const { study } = await prepareText(twoHours({}), { sets: ["solver.strategy=decomposed", "solver.gap=0.01"] });
  const { system } = await study.resolve(0);
  const extreme = { plant: ["heatPump"], end: "most", bestCost: 80, costLimit: 84 };
  const task = { system, extreme, lessons: [(await solveScenario({ system })).lesson] };
  const stored = [];
  await solveScenario(task, { onCheckpoint: (checkpoint) => stored.push(encodeCheckpoint(checkpoint)) });
  for (const share of [0.3, 0.6, 0.9]) {
    const checkpoint = decodeCheckpoint(stored[Math.floor(share * stored.length)]);
    const { outcome } = await solveScenario(task, { checkpoint });
    expect([outcome.sizes.heatPump, outcome.sizeBound]).toEqual([14, 14].map(near));
  }
});

test("both are in the terminal, the CSV and the page, and an alternative has its own dispatch", async () => {
  const store = new MemoryStore();
  const summary = await runStudy(twoHours({ alternatives, breakEven }), { store });
  const run = await StoredRun.open(store, summary);
  const sentence = "heatPump is worth building where pumpCost is below about 4.";
  const text = summaryTable(summary, await labelsOfFirst(run.study, 1));
  expect(text).toMatch(/within a cost of 84 a year:\n.*\nheatPump +kW +6 +14 +exact/);
  expect(text).toContain(sentence);
  expect(await reportPage(run)).toContain(sentence);
  const [header, row] = [...resultsCsv(summary)]
    .join("")
    .split("\n")
    .map((line) => line.split(","));
  const cells = ["alternatives.heatPump.least", "alternatives.heatPump.mostBound", "breakEven.value"];
  expect(cells.map((name) => Number(row[header.indexOf(name)]))).toEqual([6, 14, 4].map(near));

  const { flows } = await run.dispatchOf(0, undefined, summary.scenarios[0].alternatives.heatPump.mostDesign.key);
  expect([...flows.find(({ role, technology }) => role === "given" && technology === "heatPump").kw]).toEqual(
    [10, 14].map(near),
  );
});

test.each([
  [{ alternatives: { within: 5 } }, "from 0 to 1"],
  [{ alternatives: { within: 0.1, of: ["heatpump"] } }, 'there is no technology "heatpump"'],
  [{ breakEven: { ...breakEven, builds: "boiler" } }, "boiler has a fixed size"],
  [{ breakEven: { ...breakEven, parameter: "pumpCots" } }, "pumpCost"],
  [{ breakEven: { ...breakEven, between: [2, 2] } }, "two different values"],
  [{ breakEven: { ...breakEven, parameter: "technologies.heatPump.size.max", between: [-1, 2] } }, "size.max"],
  [{ breakEven, grid: { pumpCost: [1, 2] } }, "pumpCost is swept already"],
  [{ breakEven, cases: { clean: { "objective.minimize": "co2" } } }, "sweep.breakEven compares costs"],
])("%j is refused with its cause", async (sweep, words) => {
  await expect(prepareText(twoHours(sweep))).rejects.toThrow(words);
});

test("a design that is refined on the real year has no range on typical days", async () => {
  const study = { ...twoHours({ alternatives }), time: { stepHours: 24, typicalDays: { count: 2, refine: true } } };
  await expect(prepareText(study)).rejects.toThrow("sweep.alternatives compares costs on typical days");
});

/** For a longer hunt: RANDOM_STUDIES=600 npx vitest run test/sweep/questions */
const seeds = Array.from({ length: Number(process.env.RANDOM_STUDIES ?? 60) / 10 }, (_, index) => 90_000 + index);
/** A wide gap leaves decomposed to itself, where a closed one would have it finish on the whole MILP. */
const SOLVERS = [
  { strategy: "direct", gap: 0 },
  { strategy: "decomposed", gap: 0.05 },
];
const slack = (value) => 1e-4 * Math.max(1, Math.abs(value));

/** The first study from a seed on that has a least cost, and plant that may be built. */
function withPlant(seed) {
  const study = randomStudy(seed);
  const name = Object.keys(study.technologies).find((each) => study.technologies[each].investment);
  const best = name && !study.objective?.minimize && referenceOptimum(study);
  return best && !best.isBoxed ? { study, name } : withPlant(seed + 1e6);
}

test.each(seeds)("in random study %i, the true range lies between the one found and the one proven", async (seed) => {
  const { study, name } = withPlant(seed);
  const sweep = { alternatives: { within: new Dice(seed).pick(0.02, 0.1, 0.5), of: [name] } };
  for (const solver of SOLVERS) {
    const [{ cost, alternatives: found }] = (await runStudy({ ...study, sweep, solver })).scenarios;
    const { least, most, leastBound, mostBound, leastDesign, mostDesign, costLimit, message } = found[name];
    expect(costLimit).toBeCloseTo(cost + sweep.alternatives.within * Math.abs(cost), 6);
    const wanted = referenceRange(study, name, costLimit + 1e-9);
    if (wanted.isBoxed) return;
    expect(message).toBeUndefined();
    expect(leastBound).toBeLessThan(wanted.least + slack(least));
    expect(mostBound ?? Number.POSITIVE_INFINITY).toBeGreaterThan(wanted.most - slack(most));
    for (const { sizes } of [leastDesign, mostDesign])
      expect(referenceOptimum(study, sizes).cost).toBeLessThan(costLimit + slack(costLimit));
    expect([leastDesign.sizes[name], mostDesign.sizes[name]]).toEqual([least, most]);
    if (solver.gap > 0) continue;
    expect(least).toBeLessThan(wanted.least + slack(least));
    expect(most).toBeGreaterThan(wanted.most - slack(most));
  }
});

/** The first study from a seed on whose plant pays at a hundredth of its price, and does not at thirty times. */
function withBreakEven(seed) {
  const { study, name } = withPlant(seed);
  const { investment, size } = study.technologies[name];
  const without = referenceOptimum(study, { [name]: size.existing ?? 0 });
  const savingAt = (factor) => {
    const priced = structuredClone(study);
    priced.technologies[name].investment = { ...investment, factor };
    const best = referenceOptimum(priced);
    return best.isBoxed ? Number.NaN : without.cost - best.cost;
  };
  return without && savingAt(0.01) > 0.01 && savingAt(30) < 1e-9
    ? { study, name, savingAt }
    : withBreakEven(seed + 1e8);
}

test.each(seeds.slice(seeds.length / 2))(
  "in random study %i, plant pays at one end of the bracket alone",
  async (seed) => {
    const { study, name, savingAt } = withBreakEven(seed);
    const asked = { parameter: `technologies.${name}.investment.factor`, between: [0.01, 30], builds: name };
    for (const solver of SOLVERS) {
      const [{ between }] = (await runStudy({ ...study, sweep: { breakEven: asked }, solver })).breakEven;
      expect(between[1] - between[0]).toBeLessThanOrEqual(0.005 * 29.99);
      expect(savingAt(between[0])).toBeGreaterThan(1e-5);
      expect(savingAt(between[1])).toBeLessThan(1e-4);
    }
  },
);
