import { describe, expect, it } from "vitest";
import { operationKey, operationOf } from "../../shared/model/operation.ts";
import { solveScenario } from "../../shared/solve/solve.ts";
import { randomStudy } from "../support/random-study.ts";
import { systemOf } from "../support/studies.ts";
import { hub } from "./hub.ts";

const SLACK = 1 + 1e-6;

/** One design for several studies, which differ only in how they run. Gives the outcome and the steps taken. */
async function solveFor(studies, weights, solver) {
  const systems = await Promise.all(studies.map((study) => systemOf({ ...study, solver })));
  const operations = systems.map((system, index) => ({ name: `future ${index}`, weight: weights[index], system }));
  const steps = new Set();
  const onCheckpoint = ({ unfinished }) => steps.add(unfinished.label);
  const { outcome } = await solveScenario({ system: systems[0], operations }, { onCheckpoint });
  return { ...outcome, steps };
}

describe("one design for two operations", () => {
  const heating = (demand, price) => ({
    time: { weight: 1 },
    carriers: { heat: { demand, import: { price, max: 20 } } },
    technologies: { sun: { kind: "source", output: "heat", investment: { perSize: 3 } } },
  });

  it.each(["direct", "decomposed"])("is built for neither alone, under %s", async (strategy) => {
    const solver = { strategy, gap: 0.001 };
    // The first 4 kW save 0.75 × 2 + 0.25 × 8 = 3.5 each. Further ones save 2, which is under their price.
    const hedged = await solveFor([heating(4, 2), heating(10, 8)], [0.75, 0.25], solver);
    expect(hedged).toMatchObject({
      status: "optimal",
      sizes: { sun: expect.closeTo(4, 4) },
      cost: expect.closeTo(12 + 6 * 2, 4),
    });
    // An operation of weight 0 costs nothing, and must be served all the same.
    const served = await solveFor([heating(4, 2), heating(25, 8)], [1, 0], solver);
    expect(served).toMatchObject({
      status: "optimal",
      sizes: { sun: expect.closeTo(5, 4) },
      cost: expect.closeTo(15, 4),
    });
  });

  it("by decomposition alone agrees with the whole MILP, with on/off, other steps and a cap on the expectation", async () => {
    const mild = hub({ days: 2, stepHours: 6 });
    const cold = hub({ days: 3, stepHours: 8 });
    cold.carriers.heat.demand = "1.3 * load";
    cold.carriers.gas.import.price = 0.11;
    const solve = (objective, solver) => solveFor([{ ...mild, objective }, cold], [0.7, 0.3], solver);
    const free = await solve({}, { strategy: "direct", gap: 0 });
    for (const objective of [{}, { caps: { co2: 0.9 * free.impacts.co2 } }]) {
      const whole = await solve(objective, { strategy: "direct", gap: 0 });
      const found = await solve(objective, { strategy: "decomposed", gap: 0.03 });
      expect([found.status, found.steps.has("dispatch"), found.steps.has("search")]).toEqual(["optimal", true, false]);
      expect(found.bound).toBeLessThanOrEqual(whole.cost * SLACK);
      expect(found.cost * SLACK).toBeGreaterThanOrEqual(whole.cost);
      expect(found.cost).toBeLessThan(1.01 * whole.cost);
    }
  });

  it.each([...Array(12).keys()])("that are the same costs what one does: study %i", async (seed) => {
    const study = randomStudy(80_000 + seed);
    const one = await solveFor([study], [1], study.solver);
    for (const solver of [study.solver, { strategy: "decomposed", gap: 0.2 }]) {
      const two = await solveFor([study, study], [0.4, 0.6], solver);
      expect(two.status).toBe(one.status);
      if (one.status !== "optimal") continue;
      const aim = ({ cost, impacts }) => (study.objective?.minimize ? impacts.co2 : cost);
      // A cap on the expectation leaves each operation more room than one of its own.
      const slack = 1e-5 * Math.max(1, Math.abs(aim(one)));
      expect(two.bound).toBeLessThanOrEqual(aim(one) + slack);
      if (!study.objective?.caps) expect(aim(two)).toBeGreaterThanOrEqual(aim(one) - slack);
    }
  });
});

it("an operation's key leaves out investment costs, caps and limits on sizes, and nothing of how it runs", async () => {
  const keyWith = async (...sets) => operationKey(operationOf(await systemOf(hub(), { sets })));
  const key = await keyWith();
  for (const set of [
    "technologies.pv.investment.perSize=1",
    "interestRate=0.1",
    "technologies.pv.size.max=9",
    "objective.caps.co2=5",
    "limits.roof={ sizes: { pv: 1 }, max: 7 }",
    "solver.gap=0.5",
  ])
    expect(await keyWith(set), set).toBe(key);
  for (const set of [
    "carriers.gas.import.price=1",
    "carriers.power.demand=31",
    "technologies.heatPump.minLoad=0.2",
    "time.weight=2",
  ])
    expect(await keyWith(set), set).not.toBe(key);
});
