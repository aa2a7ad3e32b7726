import { describe, expect, it } from "vitest";
import { readLessons } from "../../../shared/solve/sharing/lesson.ts";
import { problemFor, solveScenario } from "../../../shared/solve/solve.ts";
import { MemoryStore } from "../../../shared/store/memory.ts";
import { Anchors } from "../../../shared/sweep/plan/anchors.ts";
import { measureWorkload } from "../../../shared/sweep/plan/estimate.ts";
import { laptopCapacity } from "../../../shared/sweep/plan/packing.ts";
import { solveBatch } from "../../../shared/sweep/run/batch.ts";
import { solveJob } from "../../../shared/sweep/run/job.ts";
import { runRounds } from "../../../shared/sweep/run/rounds.ts";
import { submit } from "../../../shared/sweep/scenarios/request.ts";
import { randomProject } from "../../support/random-project.ts";
import { Dice, randomStudy } from "../../support/random-study.ts";
import { prepareText, runStudy } from "../../support/run.ts";
import { systemOf } from "../../support/studies.ts";
import { answersOf, gasPrices } from "../../support/sweeps.ts";

/** Sun of 1/12, 2/12, … 1 kW for each kW of PV, against a demand of 10 kW that costs 1 a kWh from the grid. */
const roof = (sweep, solver = {}, parameters = {}) => ({
  parameters: { pvCost: 1, demand: 10, price: 1, ...parameters },
  series: { sun: Array.from({ length: 12 }, (_, step) => (step + 1) / 12) },
  time: { weight: 1 },
  carriers: { power: { demand: "demand", import: { price: "price", impacts: { co2: 1 } } } },
  technologies: {
    pv: { kind: "source", output: "power", yield: "sun", size: { max: 200 }, investment: { perSize: "pvCost" } },
  },
  solver: { strategy: "decomposed", gap: 0.05, ...solver },
  sweep,
});
const GRID = { grid: { pvCost: [0.6, 1.1, 1.5, 2, 2.7], demand: [10, 12] } };

/** Runs a study, and notes for each solve how many lessons it was given and which steps it took. */
async function watch(study, { store = new MemoryStore(), previous, lanes = 1, waveScenarios, order, stopAfter } = {}) {
  const solves = [];
  const solver = async (task, control) => {
    if (solves.length === stopAfter) throw new Error("killed");
    const seen = { lessons: task.lessons.filter(Boolean).length, steps: [] };
    solves.push(seen);
    return solveScenario(task, { ...control, onCheckpoint: ({ unfinished }) => seen.steps.push(unfinished.label) });
  };
  const runId = await submit(store, await prepareText(study), { previous });
  const solveAll = async (batches) => {
    for (const batch of order?.(batches) ?? batches) await solveBatch(store, batch, { solver });
  };
  const summary = await runRounds(store, runId, solveAll, { capacity: laptopCapacity(lanes), waveScenarios });
  return { summary, solves, store, runId };
}

describe("scenarios that share their work", () => {
  const slack = (value) => 1e-5 * Math.max(1, Math.abs(value));
  const FIRST = Number(process.env.HUBSWEEP_FIRST_SEED ?? 0);
  const seeds = Array.from({ length: Number(process.env.HUBSWEEP_SEEDS ?? 8) }, (_, index) => FIRST + index);

  /** Two axes: one that leaves the operation as it is, and one that may change it by a single figure. */
  function randomGrid(seed) {
    const [study, dice] = [seed % 2 ? randomProject(seed, randomStudy) : randomStudy(seed), new Dice(seed + 1000)];
    const axes = { same: [{ interestRate: [0, 0.3] }], other: [{ "carriers.heat.demand": [3, 9, 6] }] };
    if (!study.objective) axes.same.push({ "objective.caps.co2": [40, 15] });
    for (const [name, unit] of Object.entries(study.technologies)) {
      const at = (key, values) => ({ [`technologies.${name}.${key}`]: values });
      if (unit.kind === "storage") axes.other.push(at("chargeEfficiency", [0.6, 1, 0.8]));
      if (unit.kind === "converter") axes.other.push(at("maxLoad", [0.8, 1.2, 1]));
      if (!unit.investment) continue;
      axes.same.push(at("investment.factor", [0.1, 3]));
      if (unit.size.options || unit.size.step) continue;
      // The middle value is solved first, so the others are offered cuts from under a smaller maximum.
      axes.other.push(at("size.max", [12, 7, 40]), at("size.max", [40, 7, 12]), at("size.existing", [1, 2, 6]));
    }
    return { ...study, sweep: { grid: { ...dice.pick(...axes.same), ...dice.pick(...axes.other) } } };
  }

  it.each(seeds)("each have bound ≤ optimum ≤ cost on random grid %i", async (seed) => {
    const study = randomGrid(seed);
    const aim = study.objective?.minimize ?? "cost";
    const aimed = (scenario) => (aim === "cost" ? scenario.cost : scenario.impacts[aim]);
    const exact = await runStudy(study);
    // A wide gap leaves decomposition to itself, where a narrow one would have it finish on the whole MILP.
    const shared = await runStudy({ ...study, solver: { strategy: "decomposed", gap: 0.3 } });
    for (const [index, found] of shared.scenarios.entries()) {
      const { status } = exact.scenarios[index];
      expect(found.status).toBe(status);
      if (status !== "optimal") continue;
      const optimum = aimed(exact.scenarios[index]);
      expect(found.bound).toBeLessThanOrEqual(optimum + slack(optimum));
      expect(aimed(found)).toBeGreaterThanOrEqual(optimum - slack(optimum));
    }
  });

  it("pool cuts across size.max, but not where the rows rest on it", async () => {
    const cutsTaken = async (keys) => {
      const engine = { kind: "converter", input: "gas", outputs: { power: 1 }, investment: { perSize: 0.1 }, ...keys };
      const upTo = (max) =>
        systemOf({
          time: { weight: 1 },
          carriers: { power: { demand: 10, import: { price: 1 } }, gas: { import: { price: 0 } } },
          technologies: { engine: { ...engine, size: { max } } },
          solver: { strategy: "decomposed", gap: 0.9 },
        });
      const { lesson } = await solveScenario({ system: await upTo(12) });
      return readLessons(problemFor({ system: await upTo(40) }), [lesson])[0].cuts.length;
    };
    expect(await cutsTaken({ minLoad: 0.2 })).toBeGreaterThan(0);
    // With on/off relaxed, a cost for being on is spread over size.max.
    expect(await cutsTaken({ onCost: 5 })).toBe(0);
  });

  it("draw fewer cuts than each would alone", async () => {
    const grid = { grid: { pvCost: [1.3, 1.4, 1.5, 1.6, 1.7] } };
    const cuts = ({ solves }) => solves.flatMap(({ steps }) => steps).filter((label) => label === "dispatch").length;
    const [shared, alone] = [await watch(roof(grid)), await watch(roof(grid, { warmStart: "none" }))];
    expect(alone.solves.map(({ lessons }) => lessons)).toEqual([0, 0, 0, 0, 0]);
    expect(shared.solves.map(({ lessons }) => lessons)).toEqual([0, 1, 1, 1, 1]);
    expect(cuts(shared)).toBeLessThan(cuts(alone) / 2);
  });

  it("follow a curve in each of its points, though one design would be within the gap of them all", async () => {
    const demands = [10, 10.05, 10.1, 10.15, 10.2, 10.25];
    const { scenarios } = await runStudy(roof({ grid: { demand: demands } }, {}, { pvCost: 1 }));
    // One more kW of PV saves (1 + … + k) ÷ 12 while k steps still import. That passes 1 at k = 5, whose sun is 5/12.
    for (const [index, { sizes }] of scenarios.entries()) expect(sizes.pv).toBeCloseTo((demands[index] * 12) / 5, 4);
  });

  it("give the same answers in any order, on any number of lanes, and after a kill", async () => {
    const study = roof({ ...GRID, pareto: { against: "co2", points: 5 } });
    study.sweep.grid = { pvCost: [1.1, 2, 2.7] };
    const clean = answersOf((await watch(study)).summary);
    const shuffled = await watch(study, { lanes: 7, waveScenarios: 2, order: (batches) => batches.toReversed() });
    expect(answersOf(shuffled.summary)).toEqual(clean);

    const store = new MemoryStore();
    await expect(watch(study, { store, stopAfter: 7 })).rejects.toThrow("killed");
    const resumed = await watch(study, { store });
    expect(resumed.solves.length).toBeLessThan(15);
    expect(answersOf(resumed.summary)).toEqual(clean);
  });

  it("are reused when the grid grows, though other scenarios then go first", async () => {
    const { store } = await watch(roof({ grid: { pvCost: [1.1, 1.5, 2] } }));
    const { summary } = await watch(roof({ grid: { pvCost: [0.6, 0.8, 1.1, 1.5, 2] } }), { store });
    expect(summary.counts).toMatchObject({ solved: 2, reused: 3 });
  });

  it("are estimated at less than they would take alone, over more rounds", async () => {
    const measure = async (solver) => measureWorkload(new MemoryStore(), (await prepareText(roof(GRID, solver))).study);
    const [shared, alone] = [await measure({}), await measure({ warmStart: "none" })];
    expect([shared, alone]).toMatchObject([
      { toSolve: 10, warm: 8, rounds: 2 },
      { toSolve: 10, rounds: 1 },
    ]);
    expect(shared.secondsEach).toBeLessThan(alone.secondsEach);
  });

  it("go on from a checkpoint only if they start from the same results", async () => {
    const { store, summary } = await watch(roof({ grid: { pvCost: [1.1, 2] } }));
    const { study } = await prepareText(roof({}));
    const [first, second] = summary.scenarios.map(({ key }) => key);
    const job = (start) => ({ key: "job", combination: 0, objective: { minimize: "cost", caps: {} }, starts: [start] });
    const given = [];
    const solver = async (_, { checkpoint }) => {
      given.push(checkpoint?.seconds);
      return { checkpoint: { formatVersion: 1, seconds: 7, steps: [] } };
    };
    for (const start of [first, first, second])
      await solveJob(store, study, job(start), await store.get("checkpoints/job"), { solver });
    expect(given).toEqual([undefined, 7, undefined]);
  });
});

describe("a rerun at other prices", () => {
  const night = (price, solver) => roof({ grid: { pvCost: [1.1, 2] } }, solver, { price });
  const guesses = ({ solves }) => solves.filter(({ steps }) => steps.includes("guess")).length;

  it("starts each scenario from last night's, and finds tonight's optimum", async () => {
    const { store, runId } = await watch(night(1));
    const tonight = await watch(night(2), { store, previous: runId });
    expect(guesses(tonight)).toBe(0);
    // 2 × (1 + … + k) ÷ 12 passes 1.1 at k = 4, and 2 at k = 5.
    expect(tonight.summary.scenarios.map(({ sizes }) => sizes.pv)).toEqual([expect.closeTo(30), expect.closeTo(24)]);
  });

  it("with warmStart: sweep, gives what it would in an empty store", async () => {
    const solver = { warmStart: "sweep" };
    const { store, runId } = await watch(night(1, solver));
    const [tonight, fresh] = [await watch(night(2, solver), { store, previous: runId }), await watch(night(2, solver))];
    expect(guesses(tonight)).toBe(1);
    expect(answersOf(tonight.summary)).toEqual(answersOf(fresh.summary));
  });

  it("starts cold after a run that is gone, or that was of another study", async () => {
    const { store, runId } = await watch(gasPrices(2));
    for (const [price, previous] of [runId, "pruned"].entries()) {
      const tonight = await watch(night(2 + price), { store, previous });
      expect([guesses(tonight), tonight.summary.counts.solved]).toEqual([1, 2]);
    }
  });
});

it("anchors are few, take every value of every axis, and serve only later tiers of their own case", async () => {
  const values = [1, 2, 3, 4];
  const sweep = {
    cases: { a: {}, b: {} },
    grid: { pvCost: values, demand: values, price: values, interestRate: [0, 0.1, 0.2, 0.3] },
  };
  const { study } = await prepareText(roof(sweep));
  const anchors = new Anchors(study);
  const inTier = (tier) => [...Array(256).keys()].filter((index) => anchors.tierOf(index) === tier);
  expect([0, 1, 2].map((tier) => inTier(tier).length)).toEqual([4, 28, 224]);
  for (const { key } of study.axes)
    expect(new Set(inTier(1).map((index) => study.combination(index).parameters[key])).size).toBe(4);
  for (let index = 256; index < 512; index++) {
    for (const other of anchors.nearest(index, 10)) {
      expect(study.combination(other).case).toBe("b");
      expect(anchors.tierOf(other)).toBeLessThan(anchors.tierOf(index));
    }
  }
});
