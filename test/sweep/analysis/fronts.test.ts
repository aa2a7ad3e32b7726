import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { solveScenario } from "../../../shared/solve/solve.ts";
import { frontOf, shareDesigns } from "../../../shared/sweep/analysis/front.ts";
import { runStudy } from "../../support/run.ts";
import { heating } from "../../support/sweeps.ts";

const near = (values) => values.map((value) => expect.closeTo(value, 6));
const front = (points, more) => heating({ pareto: { against: "co2", points } }, more);

const point = (index, cost, co2, cap, bound) => ({
  id: `p${index}`,
  point: index,
  parameters: {},
  status: "feasible",
  cost,
  costs: { investment: cost, maintenance: 0, operation: 0 },
  impacts: { co2 },
  sizes: { plant: index },
  ...(cap !== undefined && { caps: { co2: cap } }),
  bound,
});

describe("a front", () => {
  it("has even caps between its own ends, and the cost of each avoided tonne", async () => {
    const { scenarios, fronts } = await runStudy(front(4));
    expect(scenarios.map(({ impacts }) => impacts.co2)).toEqual(near([20, 15, 10, 5]));
    expect(scenarios.slice(1, 3).map(({ caps }) => caps.co2)).toEqual(near([15, 10]));
    expect(scenarios.map(({ cost }) => cost)).toEqual(near([3, 3 + 2 / 3, 3 + 4 / 3, 5]));
    expect(fronts[0].scenarios).toEqual(scenarios.map(({ id }) => id));
    // A kWh moved to the heat pump costs 0.02 more and saves 0.15 kg.
    expect(fronts[0].avoided.map(({ costPerTonne }) => costPerTonne)).toEqual(
      near(Array(3).fill((1000 * 0.02) / 0.15)),
    );
  });

  it("is one point where the cheapest design is the cleanest, also when that takes breaking a tie", async () => {
    for (const gasPrice of [0.08, 0.05]) {
      const { scenarios, fronts } = await runStudy(front(4, { parameters: { gasPrice, demand: 100 } }));
      expect(scenarios.map(({ impacts }) => impacts.co2)).toEqual(near([5, 5, 5, 5]));
      expect(fronts[0]).toMatchObject({ scenarios: [expect.any(String)], avoided: [] });
    }
  });

  it("says so when an end failed, and leaves its inner points unsolved", async () => {
    const solver = async (task) =>
      task.system.objective.minimize === "co2"
        ? { outcome: { status: "failed", seconds: 0, message: "it broke" } }
        : solveScenario(task);
    const { scenarios, fronts } = await runStudy(front(4), { solver });
    expect(scenarios.map(({ status }) => status)).toEqual(["optimal", "unsolved", "unsolved", "failed"]);
    expect(scenarios[1].message).toContain("cleanest end is failed: it broke");
    expect(fronts[0].message).toBe("its cleanest end is failed: it broke");
  });

  it("hands its ends' lessons to its inner points, and keeps them out of the summary", async () => {
    const taught = [];
    const solver = async (task) => {
      taught.push(task.lessons);
      return { ...(await solveScenario({ ...task, lessons: [] })), lesson: { secret: task.system.objective.minimize } };
    };
    const summary = await runStudy(front(3), { solver });
    expect(taught).toEqual([[], [], [{ secret: "cost" }, { secret: "co2" }]]);
    expect(JSON.stringify(summary)).not.toMatch(/secret|lesson/);
  });
});

describe("a weighted front", () => {
  /** 1 kWh from any of these, as [price, CO2]. Scaled by the ends, they lie at (0, 1), (0.1, 0.5), (0.4, 0.2), (1, 0). */
  const SUPPLIES = [
    [1000, 0.9],
    [1100, 0.5],
    [1400, 0.26],
    [2000, 0.1],
  ];
  const supplies = {
    time: { weight: 1 },
    carriers: {
      heat: { demand: 1 },
      ...Object.fromEntries(SUPPLIES.map(([price, co2], at) => [`f${at}`, { import: { price, impacts: { co2 } } }])),
    },
    technologies: Object.fromEntries(
      SUPPLIES.map((_, at) => [`b${at}`, { kind: "converter", input: `f${at}`, outputs: { heat: 1 }, size: 1 }]),
    ),
    solver: { gap: 0 },
    sweep: { pareto: { against: "co2", points: 11, method: "weighted" } },
  };

  it("scales both aims by its ends, and says what it minimised", async () => {
    const { scenarios, fronts } = await runStudy(supplies);
    // Neighbours tie at weights on cost of 5/6, 1/2 and 1/4; at the tie, the cleaner one wins if it was found.
    const costs = [1000, 1000, 1100, 1100, 1100, 1400, 1400, 1400, 2000, 2000, 2000];
    expect(scenarios.map(({ cost }) => cost)).toEqual(near(costs));
    expect(scenarios.map(({ weight }) => weight)).toEqual([1, 0.9, 0.8, 0.7, 0.6, 0.5, 0.4, 0.3, 0.2, 0.1, 0]);
    expect(scenarios.every(({ status, caps }) => status === "optimal" && caps === undefined)).toBe(true);
    // At 0.8, a kilogram counts for (0.2 ÷ 0.8) × (1000 ÷ 0.8).
    const [price, offset, bound] = near([312.5, -31.25, 1100 + 312.5 * 0.4]);
    expect(scenarios[2]).toMatchObject({ mix: { weights: { cost: 1, co2: price }, offset }, bound });
    expect(fronts[0].scenarios).toHaveLength(4);
  });

  it("is one point where the cheapest design is the cleanest", async () => {
    const pareto = { against: "co2", points: 4, method: "weighted" };
    const { scenarios } = await runStudy(heating({ pareto }, { parameters: { gasPrice: 0.08, demand: 100 } }));
    expect(scenarios.map(({ status, cost }) => [status, cost])).toEqual(Array(4).fill(["optimal", ...near([5])]));
  });

  it("gives a point a neighbour's design that is better at its weight, but never a neighbour's bound", () => {
    const weighted = (index, cost, co2, price, bound) => ({
      ...point(index, cost, co2, undefined, bound),
      mix: { weights: { cost: 1, co2: price }, offset: 0 },
    });
    const points = [
      point(0, 100, 30, undefined, 100),
      weighted(1, 112, 20, 1, 90),
      weighted(2, 115, 10, 2, 135),
      point(3, 150, 0, undefined, 0),
    ];
    const [, loose, tight] = shareDesigns(points, "co2", 0.01);
    expect(loose).toMatchObject({ designOf: "p2", bound: 90, gap: expect.closeTo(35 / 125, 12), status: "feasible" });
    expect(tight).toMatchObject({ cost: 115, gap: 0, status: "optimal" });
  });
});

describe("sharing designs", () => {
  it("gives a loose cap the cheaper design that a tighter one found, and a tight cap the looser one's bound", () => {
    const points = [
      point(0, 100, 30, undefined, 99),
      point(1, 112, 20, 20, 109),
      point(2, 110, 9, 10, 105),
      point(3, 150, 0, undefined, 0),
    ];
    const [, loose, tight] = shareDesigns(points, "co2", 0.01);
    expect(loose).toMatchObject({
      cost: 110,
      sizes: { plant: 2 },
      designOf: "p2",
      caps: { co2: 20 },
      status: "optimal",
    });
    expect(tight).toMatchObject({ bound: 109, gap: expect.closeTo(1 / 110, 12), status: "optimal" });
  });

  it("leaves no point dominated and no cap broken, whatever the solver's slack", () => {
    const designs = fc.array(fc.tuple(fc.integer({ min: 1, max: 30 }), fc.integer({ min: 0, max: 25 })), {
      minLength: 2,
      maxLength: 8,
    });
    const holds = (drawn) => {
      const points = drawn.map(([cost, slack], index) => {
        const cap = 100 - 10 * index;
        return point(index, cost, cap - slack, index === 0 || index === drawn.length - 1 ? undefined : cap, 0);
      });
      const shared = shareDesigns(points, "co2", 0.01);
      for (const { cost, impacts, caps } of shared) {
        expect(impacts.co2).toBeLessThanOrEqual(caps?.co2 ?? 100);
        const isBetter = (other) =>
          other.cost <= cost &&
          other.impacts.co2 <= impacts.co2 &&
          (other.cost < cost || other.impacts.co2 < impacts.co2);
        expect(points.filter(isBetter)).toEqual([]);
      }
      const distinct = new Set(shared.map(({ cost, impacts }) => `${cost} ${impacts.co2}`));
      expect(frontOf(shared, "co2").scenarios).toHaveLength(distinct.size);
    };
    fc.assert(fc.property(designs, holds), { seed: 1, numRuns: 300 });
  });
});

describe("grid sensitivity", () => {
  it("follows each axis with the others held, and leaves a hole where there is no design", async () => {
    const { sensitivity } = await runStudy(
      heating({ grid: { gasPrice: [0.02, 0.04, 0.08], demand: [100, 200, 900] } }),
    );
    const line = (of, held) =>
      sensitivity.find((each) => each.of === of && JSON.stringify(each.parameters) === JSON.stringify(held));
    const [swing, slope] = near([6, 6 / 0.06]);
    expect(line("cost", { demand: 200 }).inputs).toEqual({
      gasPrice: { values: [0.02, 0.04, 0.08], results: near([4, 8, 10]), swing, slope },
    });
    expect(line("impacts.co2", { gasPrice: 0.02 }).inputs.demand).toMatchObject({
      results: [...near([20, 40]), null],
      slope: expect.closeTo(0.2, 9),
    });
    expect(line("cost", { demand: 900 })).toBeUndefined();
  });
});
