import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { parse } from "yaml";
import { StoredRun } from "../../shared/report/run.ts";
import { decodeCheckpoint, encodeCheckpoint } from "../../shared/solve/checkpoint.ts";
import { solveScenario } from "../../shared/solve/solve.ts";
import { MemoryStore } from "../../shared/store/memory.ts";
import { hub } from "../solve/hub.ts";
import { expectationIn, expectScenarios } from "../support/cases.ts";
import { runStudy, solveStudy } from "../support/run.ts";
import { refusal, roughly, runWithWarnings, systemOf } from "../support/studies.ts";
import { village } from "../support/sweeps.ts";

const folder = new URL("cases/", import.meta.url);
const textOf = (name) => readFileSync(new URL(name, folder), "utf8");
const twoFutures = parse(textOf("one-design-for-two-futures.yaml"));
const outage = parse(textOf("must-ride-through-an-outage.yaml"));
const waiting = parse(textOf("wait-for-the-price-to-fall.yaml"));

/** 10 kW at 876 a year each, or from a plant. */
const supply = (plant, rest) => ({
  parameters: { load: 10 },
  carriers: { power: { demand: "load", import: { price: 0.1, impacts: { co2: 1 / 876 } } } },
  technologies: { plant: { kind: "source", output: "power", ...plant } },
  solver: { gap: 0 },
  ...rest,
});

describe.each(["direct", "decomposed"])("under %s", (strategy) => {
  const sets = [`solver.strategy=${strategy}`];
  const expectResult = async (study, expected, ...more) =>
    expect(await solveStudy(study, { sets: [...sets, ...more] })).toMatchObject(
      roughly({ status: "optimal", ...expected }),
    );

  it.each(readdirSync(folder))("%s", async (file) => {
    expectScenarios((await runStudy(textOf(file), { sets })).scenarios, expectationIn(textOf(file)));
  });

  it("energy, costs and bills are expectations, and the hedge is worth what the likeliest design loses", async () => {
    // At 200 a kW the next 20 kW are built, since they save 263 each. The usual design pays 2,000 + 0.3 × 17,520.
    await expectResult(
      twoFutures,
      {
        cost: 6000,
        energy: { power: { demand: 16 * 8760, given: { plant: 16 * 8760 } } },
        hedge: { future: "usual", sizes: { plant: 10 }, cost: 7256, worth: 1256, futures: { boom: { cost: 19520 } } },
      },
      "technologies.plant.investment.perSize=200",
    );
    await expectResult(twoFutures, {
      costsBy: { technology: { plant: { investment: 4000 } }, carrier: { power: { import: 5256 } } },
      bills: { power: { energy: 5256 } },
      hedge: { worth: 0 },
    });
  });

  it("a future that counts for nothing is still run at its best, and says what the likeliest design fails at", async () => {
    const study = { ...outage, carriers: { power: { ...outage.carriers.power, dump: true } } };
    await expectResult(study, {
      futures: { outage: { probability: 0, cost: 9960 } },
      hedge: { message: "the design for usual alone leaves 21,900 kWh of power in outage unserved." },
    });
    // Only boom counts, and the plant is too dear for it.
    const worst = { ...twoFutures, objective: { risk: { weight: 1, tail: 0.1 } } };
    const expected = { riskAdjustedCost: 30 * 876, futures: { usual: { cost: 8760 } }, cost: 16 * 876 };
    await expectResult(worst, expected, "technologies.plant.investment.perSize=900", "carriers.power.dump=true");
  });

  it("a tail may take in part of a future, and a cap on cost stays on the expectation", async () => {
    // The worst half is 0.3 of boom and 0.2 of usual, so boom weighs 0.15 + 0.3. That saves 394 a kW, under 400.
    const averse = { ...twoFutures, objective: { risk: { weight: 0.5, tail: 0.5 } } };
    await expectResult(averse, { cost: 9256, riskAdjustedCost: 4000 + 0.45 * 17520 });
    // Each further kW adds 400 − 262.8 to the expected cost.
    const capped = { ...twoFutures, objective: { risk: { weight: 0.5, tail: 0.2 }, caps: { cost: 9256 + 5 * 137.2 } } };
    await expectResult(capped, { sizes: { plant: 15 }, riskAdjustedCost: 6000 + 0.65 * 15 * 876 });
  });

  it("caps hold on the expectation, and limits in every future", async () => {
    const study = supply({ investment: { perSize: 1000 } }, { futures: twoFutures.futures });
    // 10 of co2 for each kW that is bought: 0.3 × (30 − 20).
    await expectResult(
      { ...study, objective: { caps: { co2: 30 } } },
      { sizes: { plant: 20 }, futures: { boom: { impacts: { co2: 100 } } } },
    );
    const limits = { quota: { flows: { "power.import": 1 }, max: 3 * 8760 } };
    await expectResult({ ...study, limits }, { sizes: { plant: 27 } });
    await expectResult(
      { ...study, limits: { least: { sizes: { plant: 1 }, min: "load / 2" } } },
      { sizes: { plant: 15 } },
    );
  });

  it("a connection that one future needs is paid for in all", async () => {
    const expected = { cost: 9356, futures: { usual: { cost: 4100 } }, hedge: { cost: 9356 } };
    await expectResult(twoFutures, expected, "carriers.power.import.standingCharge=100");
  });

  it("stages are discounted from each year's end, and impacts are not", async () => {
    const study = supply(
      { size: 0 },
      { interestRate: 0.1, stages: { 2030: {}, 2031: { years: 2, set: { load: 40 } } } },
    );
    const presentCost = 8760 / 1.1 + 35040 / 1.1 ** 2 + 35040 / 1.1 ** 3;
    const cost = presentCost / (1 / 1.1 + 1 / 1.1 ** 2 + 1 / 1.1 ** 3);
    await expectResult(study, { presentCost, cost, impacts: { co2: 300 }, energy: { power: { import: 30 * 8760 } } });
  });

  it("plant pays the annuity, upkeep and embodied impacts of its own stage for as long as it stands", async () => {
    const plant = { investment: { perSize: 1000, lifetime: 10, impacts: { co2: 20 } }, maintenance: { perSize: 7 } };
    const later = { "technologies.plant.maintenance.perSize": 50, "technologies.plant.investment.impacts.co2": 10 };
    const stages = { 2030: {}, 2039: { set: { ...later, load: 15 } }, 2040: { years: 9, set: { ...later, load: 15 } } };
    await expectResult(supply(plant, { stages }), {
      stages: {
        2030: { cost: 1070, built: { plant: 10 }, invested: { plant: 10000 }, impacts: { co2: 20 } },
        2039: { cost: 1070 + 750, built: { plant: 5 }, sizes: { plant: 15 }, impacts: { co2: 25 } },
        2040: { cost: 2250, built: { plant: 10 }, impacts: { co2: 15 } },
      },
      costsBy: { technology: { plant: { maintenance: (9 * 70 + 320 + 9 * 750) / 19 } } },
    });
  });

  it("size.max holds for what stands, and options, segments and a budget for what one stage builds", async () => {
    const stages = { 2030: {}, 2035: { years: 5 } };
    const standing = (first, second) => ({
      stages: { 2030: { sizes: { plant: first } }, 2035: { sizes: { plant: second } } },
    });
    const investment = { perSize: 2000, lifetime: 20 };
    await expectResult(supply({ investment, size: { max: 4 } }, { stages }), standing(4, 4));
    await expectResult(supply({ investment, size: { options: [1, 3] } }, { stages }), standing(3, 6));
    await expectResult(supply({ investment, size: { step: 4, max: 9 } }, { stages }), standing(8, 8));
    const segments = [{ upTo: 4, perSize: 2000 }];
    await expectResult(supply({ investment: { segments, lifetime: 20 } }, { stages }), standing(4, 8));
    const limits = { budget: { investment: 1, max: 7000 } };
    await expectResult(supply({ investment }, { stages, limits }), standing(3.5, 7));
    // With no lifetime, nothing is left for the next stage.
    await expectResult(supply({ investment: { perSize: 100 }, size: { options: [3] } }, { stages }), standing(3, 3));
  });

  it("a limit counts plant that an earlier stage built, and a stage may bring or retire a technology", async () => {
    const plant = { investment: { perSize: 2000, lifetime: 20 }, size: { max: 5 } };
    const set = {
      "technologies.old": null,
      "technologies.fusion": { kind: "source", output: "power", size: { max: 10 }, investment: { perSize: 1 } },
      "limits.one": { built: { plant: 1, fusion: 1 }, max: 1 },
    };
    const study = supply(plant, { stages: { 2030: {}, 2031: { years: 9, set } } });
    study.technologies.old = { kind: "source", output: "power", size: 2 };
    await expectResult(study, { cost: (8 * 876 + 9 * 10) / 10, sizes: { plant: 0, old: 2 } });
  });

  it("a one-way line keeps its direction", async () => {
    const at = (site, demand) => ({ [`sites.${site}.demand.heat`]: demand });
    const study = parse(`
      carriers: { heat: { unmetPrice: 1 } }
      technologies: { well: { kind: source, output: heat, size: 10 } }
      sites: { a: { technologies: [well], demand: { heat: 0 } }, b: { technologies: [well], demand: { heat: 0 } } }
      streets: [{ between: [a, b], length: 1 }]
      networks: { heat: { twoWay: false, size: { max: 50 }, investment: { perSize: 20, lifetime: 20 } } }
      solver: { gap: 0 }`);
    const stages = { 2030: { set: at("a", 12) }, 2035: { years: 5, set: at("b", 15) } };
    await expectResult({ ...study, stages }, { cost: (2 * 8760 + 5) / 2, stages: { 2035: { cost: 5 } } });
  });

  it("each stage has every future, whose set comes last, and risk is over all stages", async () => {
    const study = supply(
      { size: 0 },
      {
        stages: { 2030: { set: { load: 50 } }, 2035: { years: 5 } },
        futures: { usual: { probability: 0.5 }, even: { probability: 0.5, set: { load: 20 } } },
        objective: { risk: { weight: 1, tail: 0.5 } },
      },
    );
    const futures = { usual: { cost: 30 * 876 }, even: { cost: 20 * 876 } };
    await expectResult(study, { futures, riskAdjustedCost: 30 * 876, stages: { 2030: { cost: 35 * 876 } } });
  });
});

describe("typical days", () => {
  const study = parse(`
    series: { load: 10 + hour / 24 }
    time: { stepHours: 12, typicalDays: { count: 3, check: true } }
    carriers: { power: { demand: 10, import: { price: 0.1 + 0 * load } } }
    technologies: { generator: { kind: source, output: power, runningCost: 1, investment: { perSize: 20 } } }
    futures:
      usual: { probability: 1 }
      outage: { probability: 0, set: { carriers.power.import.max: "if(dayOfYear == 20 or dayOfYear == 200, 4 * (month > 1), 500)" } }
    solver: { gap: 0 }`);

  it("keep the days of a future that must be served, and the full-year check runs every future", async () => {
    const outage = { cost: 200 + 8760 + 0.9 * 24 * 16 };
    const fullYear = { cost: 8960, futures: { outage: { ...outage, unmet: { power: 0 } } } };
    expect(await solveStudy(study)).toMatchObject(roughly({ sizes: { generator: 10 }, futures: { outage }, fullYear }));
  });

  it("share a cap out among real years that are too long to run together", async () => {
    const futures = { low: { probability: 0.5 }, high: { probability: 0.5, set: { load: 30 } } };
    const capped = supply({ size: 12, runningCost: 0.2 }, { futures, objective: { caps: { co2: 95 } } });
    capped.carriers.power.import.price = "0.1 + 0 * hour";
    const { fullYear } = await solveStudy({ ...capped, time: { typicalDays: { count: 2, check: true } } });
    // Of the expected 20 kW, 9.5 may be bought. The high future must buy 18, far more than an even share.
    expect(fullYear).toMatchObject(roughly({ cost: 9.5 * 876 + 10.5 * 1752, impacts: { co2: 95 } }));
    expect(fullYear.brokenCaps).toBeUndefined();
  });

  it("warn where such a future differs on most days", async () => {
    const sets = ["time.typicalDays.check=false", "futures.outage.set={ carriers.power.demand: dayOfYear }"];
    expect((await runWithWarnings(study, { sets })).warnings.join()).toContain("differs from the study on most days");
  });
});

describe("in a sweep", () => {
  it("a future's probability and set can be swept, and the likeliest alone is the plain study's own result", async () => {
    const store = new MemoryStore();
    const { futures, ...plain } = twoFutures;
    await runStudy(plain, { store });
    let solves = 0;
    const solver = (...all) => ++solves && solveScenario(...all);
    const study = { ...twoFutures, sweep: { grid: { "futures.boom.set.load": [20, 30] } } };
    const { scenarios } = await runStudy(study, { store, solver });
    expect(scenarios.map(({ cost }) => cost)).toEqual(roughly([4000 + 0.3 * 8760, 9256]));
    expect([solves, (await runStudy(study, { store, solver })).counts.reused, solves]).toEqual([4, 2, 4]);
  });

  it("regret runs a design's every stage", async () => {
    const sweep = { grid: { "stages.2032.set.price": [8000, 30000] }, regret: true };
    const { regret } = await runStudy({ ...waiting, sweep });
    const costs = regret.designs.map((design) => design.costs).sort((a, b) => a[0] - b[0]);
    expect(costs).toEqual(
      roughly([
        [5190, 2190 + 0.75 * 15000],
        [8760, 8760],
      ]),
    );
  });

  it("a front under risk trades the risk-adjusted cost", async () => {
    const objective = { risk: { weight: 1, tail: 0.3 } };
    const sweep = { pareto: { against: "co2", points: 3 } };
    const { scenarios } = await runStudy(
      supply({ investment: { perSize: 1000 } }, { futures: twoFutures.futures, objective, sweep }),
    );
    // Halfway, 8 of the expected 16 kW are bought.
    expect(scenarios.map(({ riskAdjustedCost }) => riskAdjustedCost)).toEqual(roughly([26280, 8000 + 22 * 876, 30000]));
  });

  it("economics compares expectations, and counts only the first stage as up front", async () => {
    const investment = { perSize: 4000, lifetime: 10 };
    const futures = { ...twoFutures.futures, dark: { probability: 0, set: { "carriers.power.import.max": 0 } } };
    const hedged = await solveStudy(supply({ investment }, { futures, economics: { years: 10 } }));
    expect(hedged.economics).toMatchObject(roughly({ upfront: 40000, yearlySaving: 8760, npv: 47600 }));
    const staged = await solveStudy({ ...waiting, economics: {} });
    expect(staged.economics).toMatchObject(roughly({ upfront: 0, npv: 20 * 8760 - 103800 }));
  });

  it("what scenarios learn from each other holds under other probabilities, risk and prices", async () => {
    const futures = {
      mild: { probability: "1 - chance" },
      cold: { probability: "chance", set: { "carriers.heat.demand": "1.4 * load" } },
    };
    const study = hub({
      days: 1,
      stepHours: 12,
      parameters: { chance: 0.1 },
      futures,
      objective: { risk: { weight: "chance" } },
    });
    const sweep = { grid: { chance: [0.1, 0.4, 0.9] } };
    const warm = await runStudy({ ...study, sweep });
    const exact = await runStudy({ ...study, sweep, solver: { strategy: "direct", gap: 0 } });
    for (const [index, { riskAdjustedCost: least }] of exact.scenarios.entries()) {
      expect(warm.scenarios[index].bound).toBeLessThan(least * (1 + 1e-6));
      expect(warm.scenarios[index].riskAdjustedCost).toBeGreaterThan(least * (1 - 1e-6));
    }
  });

  it("an evolutionary search takes futures and stages", async () => {
    const outlook = {
      futures: { a: { probability: 0.5 }, b: { probability: 0.5 } },
      stages: { 2030: {}, 2031: { years: 1 } },
    };
    expect(await solveStudy({ ...village(), ...outlook })).toMatchObject(
      roughly({ cost: 670, strategy: "evolutionary" }),
    );
  });

  it("a store that only a later stage has is no use of power", async () => {
    const store = { kind: "storage", carrier: "power", size: 100 };
    const study = supply({ size: 20, yield: "sun" }, { series: { sun: [1, 0] } });
    const stages = { 2030: {}, 2031: { years: 1, set: { "technologies.store": store } } };
    expect((await solveStudy({ ...study, stages })).selfSufficiency).toEqual(roughly({ power: 0.75 }));
  });

  it("each future and stage has its dispatch", async () => {
    const store = new MemoryStore();
    const futures = { calm: { probability: 0.4, set: { "carriers.power.demand": 7 } }, usual: { probability: 0.6 } };
    const run = await StoredRun.open(store, await runStudy({ ...waiting, futures }, { store }));
    const flows = async (which) =>
      (await run.dispatchOf(0, which)).flows.map(({ role, technology, kw }) => `${technology ?? role} ${kw}`);
    expect(await flows({})).toEqual(["demand 10", "import 10"]);
    expect(await flows({ future: "calm", stage: 2032 })).toEqual(["demand 7", "plant 7"]);
  });
});

describe("operations that are alike", () => {
  async function solvesOf(rest) {
    let [designs, solves] = [0, 0];
    const onCheckpoint = ({ unfinished: { label } }) => {
      if (label === "blend") designs++;
      if (label === "dispatch") solves++;
    };
    const study = hub({ days: 2, stepHours: 6, solver: { onOff: "relaxed" }, ...rest });
    const { outcome } = await solveScenario({ system: await systemOf(study) }, { onCheckpoint });
    return { ...outcome, designs, solves };
  }

  it("are solved once", async () => {
    const plain = await solvesOf({});
    const futures = await solvesOf({ futures: { a: { probability: 0.3 }, b: { probability: 0.7 } } });
    expect([futures.cost, futures.solves, futures.futures.a.cost]).toEqual(
      roughly([plain.cost, plain.solves, plain.cost]),
    );
    const staged = await solvesOf({ stages: { 2030: {}, 2035: {}, 2040: { years: 5 } } });
    expect(staged.solves).toBeLessThan(3 * staged.designs);
    expect(staged.bound).toBeLessThanOrEqual(plain.cost * (1 + 1e-6));
  });
});

it("demand that is unmet for free, in a future that counts for nothing, is warned of", async () => {
  const sets = ["carriers.power.unmetPrice=5"];
  expect((await solveStudy(outage, { sets })).notes.join()).toContain("21,900 kWh of power is unmet in outage");
  const served = await solveStudy(outage, { sets: [...sets, "futures.outage.set.carriers.power.unmetPrice=null"] });
  expect(served).toMatchObject(roughly({ sizes: { battery: 60 } }));
});

it("a solve goes on from a checkpoint", async () => {
  const futures = {
    usual: { probability: 1 },
    cold: { probability: 0, set: { "carriers.heat.demand": "1.2 * load" } },
  };
  const system = await systemOf(hub({ days: 1, stepHours: 12, futures, stages: { 2030: {}, 2035: { years: 5 } } }));
  const checkpoints = [];
  const { outcome } = await solveScenario({ system }, { onCheckpoint: (each) => checkpoints.push(each) });
  const checkpoint = decodeCheckpoint(encodeCheckpoint(checkpoints.at(-1)));
  let steps = 0;
  const resumed = await solveScenario({ system }, { checkpoint, onCheckpoint: () => steps++ });
  expect([steps, resumed.outcome]).toMatchObject([1, roughly({ cost: outcome.cost, futures: outcome.futures })]);
});

it("a stage that cannot be served is named", async () => {
  const stages = { 2030: {}, 2035: { years: 5, set: { "carriers.power.import.max": 1 } } };
  expect((await solveStudy(supply({ size: { max: 4 } }, { stages }))).message).toContain(
    "plant in 2035 is at its size.max of 4",
  );
  const capped = { 2030: {}, 2035: { years: 5, caps: { co2: 0 } } };
  expect((await solveStudy(supply({ size: { max: 4 } }, { stages: capped }))).message).toContain(
    "the lowest co2 in 2035 that can be reached is 60",
  );
});

it.each([
  [twoFutures, "futures.boom.probability=0.4", "futures: the probabilities add up to 1.1"],
  [
    twoFutures,
    "futures.boom.set.technologies.plant.investment.perSize=1",
    "changes the size, investment or maintenance of plant",
  ],
  [twoFutures, "technologies.plant.size.max=2 * load", "changes the size, investment or maintenance of plant"],
  [twoFutures, "futures.boom.set.interestRate=0.1", "changes interestRate"],
  [twoFutures, "futures.boom.set.solver.gap=0.1", "changes solver"],
  [twoFutures, "futures.boom.set.lod=1", 'did you mean "load"'],
  [twoFutures, "futures.boom.set.carriers.power.import.max=-1", "(in the future boom)"],
  [twoFutures, "futures.boom.set.futures.usual.probability=1", "cannot change futures"],
  [waiting, "objective.risk.weight=0.5", "needs futures"],
  [waiting, "stages.2032.years=null", "is the last stage, and so needs years"],
  [waiting, "stages.2027.years=3", "lasts until 2032"],
  [waiting, "stages.soon={}", "a stage is named for its first year"],
  [waiting, "stages.2032.caps.co2=0", 'there is no impact "co2"'],
  [waiting, "stages.2032.set.objective.caps.cost=1", "give the stage its own caps"],
  [waiting, "stages.2032.set.technologies.plant=null", "plant that is built in 2027 still stands"],
])("refusal %#", async (study, set, words) => {
  expect((await refusal(study, { sets: [set] })).join("\n").toLowerCase()).toContain(words.toLowerCase());
});
