import { beforeAll, describe, expect, it } from "vitest";
import { parse } from "yaml";
import { solveExactly } from "../../../shared/milp/exact.ts";
import { loadSolver, runOnce } from "../../../shared/milp/highs.ts";
import { programFor } from "../../../shared/model/caps.ts";
import { buildModel } from "../../../shared/model/model.ts";
import { Journal } from "../../../shared/solve/journal.ts";
import { relaxNetwork } from "../../../shared/solve/network/bound.ts";
import { problemFor } from "../../../shared/solve/solve.ts";
import { UNSCALED } from "../../../shared/system/scale.ts";
import { randomNetwork } from "../../support/random-network.ts";
import { Dice } from "../../support/random-study.ts";
import { systemOf } from "../../support/studies.ts";

beforeAll(loadSolver);

const CLOSE = { gap: 1e-6 };
const problemOf = async (study) => problemFor({ system: await systemOf(study) }, "beyond reach", UNSCALED);
const boundOf = async (study) =>
  relaxNetwork(await problemOf({ ...study, solver: { ...study.solver, ...CLOSE } }), new Journal({}))?.bound;
const relaxationOf = (problem, thinned = []) =>
  runOnce({ ...programFor(buildModel(problem, { choices: "relaxed", thinned })), integers: [] }).value;

/** Two steps of 4,380 hours. Heat is made at the works, and two houses stand in a row behind it. */
function street({ burner = "", pipe = "", tank = false } = {}) {
  return parse(`
    interestRate: 0
    series: { load: [40, 20] }
    carriers: { gas: { import: { price: 0.1 } }, heat: {} }
    technologies:
      burner: { kind: converter, input: gas, outputs: { heat: 1 }, size: { max: 5000 }, ${burner} }
      tank: { kind: storage, carrier: heat, size: { max: 1000 }, investment: { perSize: 1000, lifetime: 1 } }
    sites:
      works: { at: [0, 0], grid: [gas], technologies: [burner] }
      a: { at: [100, 0], demand: { heat: load }, technologies: [${tank ? "tank" : ""}] }
      b: { at: [200, 0], demand: { heat: 0.1 * load } }
    streets: [[works, a], [a, b]]
    networks:
      heat: { size: { max: 5000 }, ${pipe} }
  `);
}
const GAS = 0.1 * 4380 * 60 * 1.1;

describe("a network's bound", () => {
  it.each([true, false])(
    "counts the whole fixed cost of each line that a demand needs (two-way: %s)",
    async (twoWay) => {
      const study = street({ pipe: `twoWay: ${twoWay}, investment: { fixed: 30, lifetime: 1 }`, tank: true });
      expect(await boundOf(study)).toBeCloseTo(GAS + 2 * 100 * 30, 1);
    },
  );

  it("counts the whole fixed cost of the only plant", async () => {
    const study = street({ burner: "investment: { fixed: 7000, lifetime: 1 }", tank: true });
    expect(await boundOf(study)).toBeCloseTo(GAS + 7000, 1);
  });

  it.each([false, true])("counts every hour for which a unit must be on (beside a dear tank: %s)", async (tank) => {
    expect(await boundOf(street({ burner: "onCost: 0.5", tank }))).toBeCloseTo(GAS + 0.5 * 8760, 1);
  });

  it.each(["independent", "linked", "hybrid"])("counts them on %s typical days too", async (mode) => {
    const study = {
      ...street({ burner: "onCost: 0.5", tank: true }),
      series: { load: [50, 30, 30, 10, 50, 30, 30, 10] },
      time: { stepHours: 12, typicalDays: { count: 3, mode } },
    };
    expect(await boundOf(study)).toBeCloseTo(GAS + 0.5 * 8760, 1);
  });

  it("leaves a unit its share of those hours where the study relaxes on/off", async () => {
    const study = { ...street({ burner: "onCost: 0.5" }), solver: { onOff: "relaxed" } };
    expect(await boundOf(study)).toBeCloseTo(GAS + (0.5 * 4380 * 60 * 1.1) / 5000, 1);
  });

  it("goes on by the simplex method after a deadline", async () => {
    const problem = await problemOf(street({ burner: "onCost: 0.5" }));
    const checkpoint = { seconds: 0, steps: [], unfinished: { label: "network bound", attempts: 1 } };
    expect(relaxNetwork(problem, new Journal({ checkpoint })).bound).toBeCloseTo(GAS + 0.5 * 8760, 3);
  });

  const SEEDS = Number(process.env.HUBSWEEP_SEEDS ?? 60);
  it.each([
    ["networks", randomNetwork, 2],
    ["villages", randomVillage, 0.4],
  ])("lies between the plain relaxation and the optimum of random %s", async (_, draw, share) => {
    let tighter = 0;
    for (let seed = 0; seed < share * SEEDS; seed++) {
      const study = draw(seed);
      const problem = await problemOf(study);
      const { best } = solveExactly(programFor(buildModel(problem)), { gap: 1e-4 });
      const [bound, plain] = [await boundOf(study), relaxationOf(problem)];
      // A relaxation that earns millions through a size.max of 1e9 is as good as unbounded.
      if (!best || !Number.isFinite(plain) || plain < -1e6) continue;
      const slack = 1e-5 * Math.max(1, Math.abs(best.value));
      expect(bound, `seed ${seed}`).toBeLessThanOrEqual(best.value + slack);
      if (Object.keys(problem.objective.caps).length === 0)
        expect(bound, `seed ${seed}`).toBeGreaterThanOrEqual(plain - slack);
      if (bound > plain + 100 * slack) tighter++;
    }
    expect(tighter).toBeGreaterThan(0.1 * share * SEEDS);
  });
});

describe("a thinned model", () => {
  /** 100 days of one step: 50 of sun, and then 50 of demand. */
  const seasons = (lossPerHour) =>
    parse(`
      interestRate: 0
      series: { sun: [1, 0], load: [0, 10] }
      time: { stepHours: 24, weight: 1, typicalPeriods: { steps: 1, order: [${Array.from({ length: 100 }, (_, day) => Number(day >= 50))}] } }
      carriers: { heat: { demand: load, import: { price: 5 } } }
      technologies:
        collector: { kind: source, output: heat, yield: sun, investment: { perSize: 1, lifetime: 1 } }
        pit: { kind: storage, carrier: heat, lossPerHour: ${lossPerHour}, investment: { perSize: 1, lifetime: 1 } }
    `);

  it("still needs a store that holds the whole season", async () => {
    expect(relaxationOf(await problemOf(seasons(0)), ["links"])).toBeCloseTo(10 + 50 * 24 * 10, 3);
  });

  it.each([1e-4, 1e-3, 0.05])("is a close relaxation for a store that loses %d an hour", async (loss) => {
    const problem = await problemOf(seasons(loss));
    const ratio = relaxationOf(problem, ["links"]) / relaxationOf(problem);
    expect(ratio).toBeLessThanOrEqual(1 + 1e-9);
    expect(ratio).toBeGreaterThan(0.99);
  });

  it("sizes a line for the mean of a few hours", async () => {
    const problem = await problemOf(street({ pipe: "investment: { perSize: 1, lifetime: 1 }" }));
    expect(relaxationOf(problem)).toBeCloseTo(GAS + 100 * (44 + 4), 3);
    expect(relaxationOf(problem, ["lines"])).toBeCloseTo(GAS + 100 * (33 + 3), 3);
  });
});

/** Three sites on a ring, where stores, on/off and fixed costs all matter, and maxima are far beyond the demand. */
function randomVillage(seed) {
  const dice = Object.assign(new Dice(seed), { steps: 4 });
  const plant = (perSize, fixed) => ({
    size: { max: dice.pick(30, 300), existing: dice.maybe(0.1, () => 3) },
    investment: { perSize: dice.number(0, perSize), fixed: dice.number(0.1, fixed), lifetime: 1 },
  });
  const store = (carrier) => ({
    kind: "storage",
    carrier,
    chargeEfficiency: dice.pick(1, 0.9),
    lossPerHour: dice.pick(0, 0.1),
    standbyLoss: dice.pick(0, 0, 0.02, -0.02),
    ...plant(0.3, 1),
  });
  const technologies = {
    pv: { kind: "source", output: "power", yield: dice.list(0.1, 1, 0.5), ...plant(2, 3) },
    boiler: { kind: "converter", input: "gas", outputs: { heat: 0.8 }, ...plant(1, 8) },
    pump: {
      kind: "converter",
      input: "power",
      outputs: { heat: [{ perInput: 3, constant: -dice.number(0.1, 4) }] },
      ...plant(1, 4),
    },
    engine: {
      kind: "converter",
      input: "gas",
      outputs: { power: 0.4, heat: 0.5 },
      minLoad: 0.5,
      onCost: dice.number(0, 4),
      ...plant(0.5, 5),
    },
    tank: store("heat"),
    battery: store("power"),
  };
  const site = (at, grid) => ({
    at,
    grid,
    demand: {
      heat: dice.maybe(0.7, () => dice.list(dice.pick(0, 0, -2), 8, 0.2)),
      power: dice.maybe(0.6, () => dice.list(0, 4)),
    },
    technologies: Object.keys(technologies).filter((name) => name === "boiler" || dice.chance(0.4)),
  });
  const line = () => ({ ...plant(0.1, 4), twoWay: dice.chance(0.5), lossPerMetre: dice.pick(0, 0.03) });
  const periods = dice.pick(
    undefined,
    { steps: 2, weights: [3, dice.pick(0, 1)] },
    { steps: 2, order: [0, 0, 1, 0, 1] },
  );
  const study = {
    interestRate: 0,
    time: { weight: 1, stepHours: dice.pick(1, 2), typicalPeriods: periods },
    carriers: {
      power: { import: { price: 2 }, export: { price: 0.2 } },
      gas: { import: { price: 0.9 } },
      heat: { dump: true },
    },
    technologies,
    sites: { a: site([0, 0], ["power", "gas"]), b: site([1, 0], ["gas"]), c: site([1, 1], ["gas"]) },
    streets: [
      ["a", "b"],
      ["b", "c"],
      ["c", "a"],
    ],
    networks: { power: line(), heat: line() },
    series: dice.series,
  };
  return JSON.parse(JSON.stringify(study));
}
