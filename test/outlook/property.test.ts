import { expect, test, vi } from "vitest";
import { allSizesOf } from "../../shared/solve/outcome.ts";
import { solveScenario } from "../../shared/solve/solve.ts";
import { hub } from "../solve/hub.ts";
import { randomProject } from "../support/random-project.ts";
import { Dice, randomStudy } from "../support/random-study.ts";
import { referenceOptimum } from "../support/reference-model.ts";
import { systemOf } from "../support/studies.ts";

// A study that is too large to hold is too large for a quick test, so the plan is told that it is.
const memory = vi.hoisted(() => ({ isShort: false }));
vi.mock("../../shared/solve/plan.ts", async (original) => {
  const real = await original();
  const planFor = (problem) =>
    memory.isShort && problem.operations.length > 1
      ? { ...real.planFor(problem), holdsAll: false, ifGapIsOpen: "report it" }
      : real.planFor(problem);
  return { ...real, planFor };
});

async function solveByParts(study, gap) {
  const steps = new Set();
  const system = await systemOf({ ...study, solver: { strategy: "decomposed", gap } });
  memory.isShort = true;
  const { outcome } = await solveScenario(
    { system },
    { onCheckpoint: ({ unfinished }) => steps.add(unfinished.label) },
  );
  memory.isShort = false;
  return { ...outcome, steps };
}

/** For a longer hunt: RANDOM_STUDIES=600 npx vitest run test/outlook/property.test.ts */
const count = Number(process.env.RANDOM_STUDIES ?? 60) / 20;
const seeds = (first, share = 1) => Array.from({ length: Math.ceil(share * count) }, (_, index) => first + index);

const excess = (actual, wanted) => (actual - wanted) / Math.max(1, Math.abs(wanted));
const sumOf = (tree) =>
  typeof tree === "number" ? tree : Object.values(tree).reduce((sum, part) => sum + sumOf(part), 0);
const aimOf = ({ riskAdjustedCost, cost }) => riskAdjustedCost ?? cost;

async function solve(study, solver = {}, task = {}) {
  const system = await systemOf({ ...study, solver: { ...study.solver, ...solver } });
  return (await solveScenario({ system, ...task })).outcome;
}

/** The first study from a seed on that has a plain optimum, at least cost and with no cap. */
function solvable(seed, change = (study) => study) {
  const { objective, ...drawn } = seed % 2 ? randomProject(seed) : randomStudy(seed);
  const study = change({ ...drawn, objective: { prices: objective?.prices } });
  const reference = referenceOptimum(study);
  return reference && !reference.isBoxed ? { study, cost: reference.cost } : solvable(seed + 1e6, change);
}

/** Futures of demand and price, and each as a study of its own. */
function withFutures(study, dice, probabilities) {
  const { power, heat } = study.carriers;
  const alone = probabilities.map(() => {
    const [load, price] = [dice.number(0.5, 1.2), dice.number(0.5, 2)];
    const scaled = (name, factor) => [name, study.series[name].map((value) => value * factor)];
    const changed = Object.fromEntries(
      [
        [heat.demand, load],
        [power.import.price, price],
      ]
        .filter(([name]) => study.series[name])
        .map((each) => scaled(...each)),
    );
    return { changed, study: { ...study, series: { ...study.series, ...changed } } };
  });
  const futures = alone.map(({ changed }, index) => [
    `f${index}`,
    { probability: probabilities[index], set: { series: changed } },
  ]);
  return { hedged: { ...study, futures: Object.fromEntries(futures) }, alone: alone.map((each) => each.study) };
}

/** With no fixed costs, least sizes or modules, and no limit on what is built or spent. */
function withLinearCosts(study) {
  const technologies = Object.entries(study.technologies).map(([name, technology]) => {
    const { size, investment } = technology;
    if (!investment) return [name, technology];
    const { lifetime, impacts, perSize = 1 } = investment;
    const linear = {
      size: { existing: size.existing ?? (size.min && 1), max: 25 },
      investment: { lifetime, impacts, perSize, factor: 1 },
    };
    return [name, { ...technology, ...linear }];
  });
  const limits = Object.entries(study.limits ?? {}).filter(([, { built, investment }]) => !built && !investment);
  return { ...study, technologies: Object.fromEntries(technologies), limits: Object.fromEntries(limits) };
}

test.each(seeds(103))("futures and stages that change nothing cost what study %i does", async (seed) => {
  const { study, cost } = solvable(seed, withLinearCosts);
  const futures = { a: { probability: 0.25 }, b: { probability: 0.75 }, c: { probability: 0 } };
  const stages = { 2030: {}, 2031: {}, 2034: { years: 4 } };
  const risk = { ...study.objective, risk: { weight: 0.4, tail: 0.3 } };
  for (const outlook of [{ futures, objective: risk }, { stages }]) {
    const found = await solve({ ...study, ...outlook }, { strategy: seed % 4 < 2 ? "direct" : "decomposed" });
    expect(found.status).toBe("optimal");
    expect([excess(found.cost, cost), excess(aimOf(found), cost)]).toEqual([
      expect.closeTo(0, 5),
      expect.closeTo(0, 5),
    ]);
  }
});

test.each(seeds(200))("study %i: each future's own optimum ≤ the hedged cost ≤ any fixed design's", async (seed) => {
  const probabilities = [0.6, 0.4, 0];
  const { hedged, alone } = withFutures(solvable(seed).study, new Dice(seed), probabilities);
  const found = await solve(hedged);
  const own = alone.map((study) => referenceOptimum(study));
  if (own.some((each) => !each)) expect(found.status).toBe("infeasible");
  if (found.status !== "optimal" || own.some(({ isBoxed }) => isBoxed)) return expect(found.status).not.toBe("failed");
  const mean = (costs) => costs.reduce((sum, { cost }, index) => sum + probabilities[index] * cost, 0);
  expect(excess(mean(own), found.cost)).toBeLessThan(1e-5);
  expect(excess(mean(Object.values(found.futures)), found.cost)).toBeCloseTo(0, 6);

  // All futures share a connection, which the reference would let each do without.
  if (JSON.stringify(hedged).includes("standingCharge")) return;
  for (const [index, study] of alone.entries())
    expect(excess(found.futures[`f${index}`].cost, referenceOptimum(study, found.sizes).cost)).toBeCloseTo(0, 4);
  for (const study of alone.slice(0, 2)) {
    const { sizes } = await solve(study);
    const costs = alone.map((other) => referenceOptimum(other, sizes));
    if (costs.every(Boolean)) expect(excess(found.cost, mean(costs))).toBeLessThan(1e-5);
  }
});

async function expectBoundsToHold(study, gap) {
  const whole = await solve(study, { strategy: "direct", gap: 0 });
  const found = await solve(study, { strategy: "decomposed", gap });
  expect([whole.status, found.status]).toEqual([expect.stringMatching(/optimal|infeasible|unbounded/), whole.status]);
  if (whole.status !== "optimal") return;
  const byParts = await solveByParts(study, gap);
  for (const { bound, costsBy, ...each } of [found, byParts]) {
    expect(excess(bound, aimOf(whole))).toBeLessThan(1e-5);
    expect(excess(aimOf(whole), aimOf(each))).toBeLessThan(1e-5);
    expect(excess(sumOf(costsBy), each.cost)).toBeCloseTo(0, 6);
    for (const [year, { caps = {} }] of Object.entries(study.stages))
      if (caps.co2 !== undefined) expect(excess(each.stages[year].impacts.co2, caps.co2)).toBeLessThan(1e-5);
  }
  const given = await solve(study, {}, { fixedSizes: allSizesOf(whole), fixedDirections: whole.directions });
  if (!study.objective.risk) expect(excess(given.cost, whole.cost), given.message).toBeCloseTo(0, 4);
  return { whole, byParts };
}

test.each(seeds(300))("study %i in stages and futures: decomposed's bound ≤ the optimum ≤ its cost", async (seed) => {
  const dice = new Dice(seed);
  const { study } = solvable(seed);
  const { hedged } = withFutures(study, dice, dice.pick([0.7, 0.3], [1, 0]));
  const plant = Object.keys(study.technologies).filter((name) => study.technologies[name].investment);
  const set = Object.fromEntries(
    plant.map((name) => [`technologies.${name}.investment.factor`, dice.number(0.2, 1.5)]),
  );
  const later = { years: 3, set: { ...set, ...(dice.chance(0.5) && { "objective.prices.co2": 1 }) } };
  const caps = dice.maybe(0.4, () => ({ co2: dice.number(5, 40) * study.series.s0.length }));
  const risk = dice.maybe(0.5, () => ({ weight: dice.pick(0.5, 1), tail: dice.pick(0.2, 0.5) }));
  const stages = { 2030: {}, 2033: { ...later, caps } };
  await expectBoundsToHold({ ...hedged, stages, objective: { ...study.objective, risk } }, 0.2);
});

test.each(seeds(0, 1 / 6))("hub %i is bounded by cuts alone, with on/off, risk and caps", async (seed) => {
  const study = hub({ days: 1, stepHours: 12, seed: seed / 7 });
  const futures = {
    mild: { probability: 0.8 },
    cold: { probability: 0.2, set: { "carriers.heat.demand": "1.3 * load" } },
  };
  const stages = {
    2030: {},
    2040: { years: 10, caps: { co2: 1e5 }, set: { "technologies.pv.investment.perSize": 700 } },
  };
  const { whole, byParts } = await expectBoundsToHold(
    { ...study, futures, stages, objective: { risk: { weight: 0.5, tail: 0.1 } } },
    0.1,
  );
  expect(["run", "resize", "search"].map((step) => byParts.steps.has(step))).toEqual([true, false, false]);
  expect(excess(aimOf(byParts), aimOf(whole))).toBeLessThan(0.05);
});
