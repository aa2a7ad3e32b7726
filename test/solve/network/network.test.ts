import { describe, expect, it, vi } from "vitest";
import { parse } from "yaml";
import { loadSolver } from "../../../shared/milp/highs.ts";
import { IMBALANCE } from "../../../shared/model/balance.ts";
import { problemOf } from "../../../shared/model/problem.ts";
import { generations, RELAXATION } from "../../../shared/solve/evolutionary/evolution.ts";
import { Repairer } from "../../../shared/solve/evolutionary/repair.ts";
import { choicesOf } from "../../../shared/solve/evolutionary/topology.ts";
import { findSchedules } from "../../../shared/solve/integer/schedule.ts";
import { Journal } from "../../../shared/solve/journal.ts";
import * as plans from "../../../shared/solve/plan.ts";
import { solveScenario } from "../../../shared/solve/solve.ts";
import { systemOf } from "../../support/studies.ts";
import { solve } from "../hub.ts";

const SLACK = 1 + 1e-6;

/** Six sites on a ring with a chord. Heat can be made in each house, or more cheaply at the works. */
function village({ minLoad = 0, ...solver } = {}, more = {}) {
  const study = parse(`
    interestRate: 0.05
    series: { load: [1, 0.6, 0.2, 0.45], sun: [0, 0.25, 0.4, 0.05] }
    carriers:
      power: { import: { price: 0.23, impacts: { co2: 0.15 } }, export: { price: 0.05 } }
      gas: { import: { price: 0.08, impacts: { co2: 0.24 } } }
      heat: { dump: true }
    technologies:
      boiler: { kind: converter, input: gas, outputs: { heat: 0.9 }, size: { max: 200 }, investment: { perSize: 70, fixed: 9000, lifetime: 20 } }
      pump: { kind: converter, input: power, outputs: { heat: 3.6 }, minLoad: ${minLoad}, size: { max: 100 }, investment: { perSize: 900, fixed: 30000, lifetime: 20 } }
      pv: { kind: source, output: power, yield: sun, size: { max: 60 }, investment: { perSize: 1400, fixed: 8000, lifetime: 20 } }
    sites:
      works: { at: [0, 0], grid: [power, gas], technologies: [pump, boiler] }
      corner: { at: [90, 0] }
      a: { at: [180, 0], grid: [gas], demand: { heat: 60 * load, power: 8 }, technologies: [boiler, pv] }
      b: { at: [180, 120], grid: [gas, power], demand: { heat: 25 * load, power: 5 }, technologies: [boiler, pump] }
      c: { at: [90, 260], grid: [gas], demand: { heat: 12 * load }, technologies: [boiler, pv] }
      d: { at: [0, 100], demand: { heat: 80 * load, power: 10 }, technologies: [pump, pv] }
    streets: [[works, corner], [corner, a], [a, b], [b, c], [c, d], [d, works], [corner, b]]
    networks:
      heat: { lossPerMetre: 0.0001, twoWay: false, size: { max: 300 }, investment: { perSize: 0.2, fixed: 130, lifetime: 40 } }
      power: { lossPerMetre: 0.00005, size: { max: 300 }, investment: { perSize: 0.02, fixed: 40, lifetime: 40 } }
  `);
  return { ...study, solver, ...more };
}

const exactly = (options, more) => solve(village({ ...options, strategy: "direct", gap: 0 }, more));

const FUTURES = {
  usual: { probability: 0.7 },
  dear: { probability: 0.3, set: { "carriers.gas.import.price": 0.15 } },
};

describe("sizes and operation in one LP", () => {
  it.each([
    ["with no on/off", {}, {}],
    ["with on/off", { minLoad: 0.5 }, {}],
    ["under a cap", { minLoad: 0.3 }, { objective: { caps: { co2: 50_000 } } }],
    ["at the clean end", {}, { objective: { minimize: "co2" } }],
    ["in two futures", { minLoad: 0.3 }, { futures: FUTURES }],
  ])("bracket the optimum %s", async (_, options, more) => {
    const aim = ({ cost, impacts }) => (more.objective?.minimize ? impacts.co2 : cost);
    const exact = await exactly(options, more);
    const found = await solve(village(options, more), { topology: RELAXATION });
    expect(found.steps).toContain("whole LP");
    expect(found.bound).toBeLessThanOrEqual(aim(exact) * SLACK);
    expect(aim(found) * SLACK).toBeGreaterThanOrEqual(aim(exact));
    expect(aim(found)).toBeLessThan(1.05 * aim(exact));
  });

  it.each([
    ["a tank that pays", 5, undefined],
    ["a tank that only a limit asks for", 5000, { some: { sizes: { tank: 1 }, min: 0.01 } }],
  ])("bracket it with a large network's short cuts too, and %s", async (_, perSize, limits) => {
    const order = Array.from({ length: 60 }, (_, day) => Number(day % 7 > 3));
    const study = village({ minLoad: 0.3 }, { time: { typicalPeriods: { steps: 2, order } }, limits });
    study.technologies.tank = {
      kind: "storage",
      carrier: "heat",
      size: { max: 200 },
      investment: { perSize, lifetime: 20 },
    };
    for (const site of ["a", "d"]) study.sites[site].technologies.push("tank");
    const exact = await solve({ ...study, solver: { strategy: "direct", gap: 0 } });

    const { planFor } = plans;
    const thinned = { bound: ["links", "lines"], layout: ["links"] };
    vi.spyOn(plans, "planFor").mockImplementation((problem) => {
      const plan = planFor(problem);
      const network = { ...plan.network, thinned, offersAllStores: false, divesAgain: true, rivals: 0 };
      return { ...plan, network, ifGapIsOpen: "report it" };
    });
    const found = await solve(study, { topology: RELAXATION });
    expect(found.steps).toContain("network bound");
    expect(found.bound).toBeLessThanOrEqual(exact.cost * SLACK);
    expect(found.cost * SLACK).toBeGreaterThanOrEqual(exact.cost);
    expect(found.cost).toBeLessThan(1.05 * exact.cost);
  });
});

it.each([false, true])(
  "a one-way pipe that stands already runs the way of its heat (turned round: %s)",
  async (isTurned) => {
    const street = (between) => ({ between: isTurned ? between.toReversed() : between, existing: { heat: 300 } });
    const study = village();
    study.sites.d.technologies = ["pv"];
    study.networks.heat.size = { max: 0 };
    study.streets = study.streets.map((ends) => (`${ends}` === "d,works" ? street(ends) : ends));
    const found = await solve(study, { topology: RELAXATION });
    expect(found.steps).toContain("whole LP");
    expect(found.directions).toEqual({ [isTurned ? "heat@works~d" : "heat@d~works"]: { from: "works", to: "d" } });
  },
);

it.each([
  [false, 1],
  [true, 0],
])("hours that shun a surplus (%s) leave a unit off where its least load is too much", async (shunsSurplus, on) => {
  // Running misses the demand of 40 by 10, and standing still misses it by 40.
  const system = await systemOf(
    parse(`
      series: { load: [40, 80] }
      carriers: { gas: { import: { price: 0.1 } }, heat: { demand: load } }
      technologies:
        burner: { kind: converter, input: gas, outputs: { heat: 1 }, minLoad: 0.5, size: 100 }
    `),
  );
  await loadSolver();
  const [hours] = findSchedules(problemOf(system), { cost: 1, [IMBALANCE]: 100 }, { shunsSurplus }, new Journal({}));
  expect([...hours.burner]).toEqual([on, 1]);
});

describe("the evolutionary search", () => {
  it("comes within 0.55% of the proven optimum for each seed, and solves no topology twice", async () => {
    const { cost: optimum } = await exactly({ minLoad: 0.3 });
    const solved = new Map();
    for (let seed = 0; seed < Number(process.env.HUBSWEEP_SEARCHES ?? 2); seed++) {
      const system = await systemOf(village({ minLoad: 0.3, seed }));
      const search = generations(system);
      const asked = [];
      let step = search.next();
      while (!step.done) {
        asked.push(...step.value);
        for (const topology of step.value.filter((each) => !solved.has(each))) {
          const { outcome } = await solveScenario({ system, topology });
          expect(outcome.bound === undefined).toBe(topology !== RELAXATION);
          solved.set(topology, outcome.cost === undefined ? undefined : outcome);
        }
        // The relaxation's design is held back, so that the search has to find its own way.
        step = search.next(step.value.map((topology) => (topology === RELAXATION ? undefined : solved.get(topology))));
      }
      expect(new Set(asked).size).toBe(asked.length);
      expect(solved.get(step.value).cost / optimum, `seed ${seed}`).toBeLessThanOrEqual(1.0055);
      expect(solved.get(step.value).cost * SLACK).toBeGreaterThanOrEqual(optimum);
    }
  });

  it("repairs a topology by the four rules", async () => {
    const system = await systemOf(village());
    const repaired = (names) => {
      const chosen = new Set(choicesOf(system).filter(({ name }) => names.includes(name)));
      expect(chosen.size).toBe(names.length);
      return [...new Repairer(system, () => 0.75).repair(chosen)].map(({ name }) => name).sort();
    };
    const sound = ["boiler@a", "boiler@b", "boiler@c", "pump@d", "power@d~works", "power@a~b"].sort();
    expect(repaired(sound)).toEqual(sound);
    // A dead end, plant with no user, and a part of a network with no user.
    expect(repaired([...sound, "power@works~corner"])).toEqual(sound);
    expect(repaired([...sound, "pv@c"])).toEqual(sound);
    expect(repaired([...sound, "boiler@works", "heat@works~corner"])).not.toContain("heat@works~corner");
    // A user with no supply gets plant, and that plant gets its line.
    expect(repaired(sound.filter((name) => !name.includes("@d")))).toEqual(sound);
  });
});
