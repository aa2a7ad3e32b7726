import { parse } from "csv-parse/sync";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { appraise } from "../../../shared/economics/appraisal.ts";
import { cashFlow } from "../../../shared/economics/cash-flow.ts";
import { resultsCsv } from "../../../shared/report/csv.ts";
import { describeChanges } from "../../../shared/report/terminal/changes.ts";
import { summaryTable } from "../../../shared/report/terminal/table.ts";
import { labelsOfFirst } from "../../../shared/report/unit-labels.ts";
import { solveScenario } from "../../../shared/solve/solve.ts";
import { MemoryStore } from "../../../shared/store/memory.ts";
import { isSuccess } from "../../../shared/sweep/analysis/aggregate.ts";
import { diffRuns } from "../../../shared/sweep/analysis/diff.ts";
import { contentHash } from "../../../shared/sweep/hash.ts";
import { measureWorkload } from "../../../shared/sweep/plan/estimate.ts";
import { randomStudy } from "../../support/random-study.ts";
import { prepareText, runStudy, solveStudy } from "../../support/run.ts";
import { refusal, roughly, runWithWarnings, systemOf } from "../../support/studies.ts";
import { roof, village } from "../../support/sweeps.ts";

/** What 1 a year is worth, added up year by year. */
const worthOf = (rate, years) =>
  Array.from({ length: years }, (_, year) => (1 + rate) ** -(year + 1)).reduce((a, b) => a + b);

/** A solver that keeps the systems which it was given. */
function watched() {
  const systems = [];
  const solver = (task, control) => {
    systems.push(task.system);
    return solveScenario(task, control);
  };
  return { systems, solver, baselines: () => systems.filter(({ technologies }) => technologies.length === 0) };
}

describe("labels and economics", () => {
  const study = (words, ofTechnology = {}, ofCarrier = {}) => ({
    ...words,
    carriers: { power: { import: { price: 0.1 }, ...ofCarrier } },
    technologies: { pv: { kind: "source", output: "power", size: { max: 5 }, ...ofTechnology } },
    sites: {
      a: { grid: ["power"], demand: { power: 1 }, technologies: ["pv"], label: ofCarrier.label },
      b: { grid: ["power"], technologies: { pv: { size: { max: 3 }, ...ofTechnology } } },
    },
  });

  it("are no part of what a result depends on", async () => {
    const worded = study(
      { labels: { cases: { a: "A" } }, economics: { years: 15 } },
      { label: "Solar roof", sizeUnit: "kWp", source: "a quotation" },
      { label: "Electricity", source: "last year's bill" },
    );
    expect(contentHash(await systemOf(worded))).toBe(contentHash(await systemOf(study({}))));
  });
});

it("economics and labels may be set and swept, also where the file has none", async () => {
  const study = { ...roof({ grid: { "economics.years": [10, 20] } }), economics: undefined };
  const { scenarios } = await runStudy(study, { sets: ["labels.impacts.co2=CO₂"] });
  const advantage = 4380 - 20_000 / worthOf(0.05, 20);
  expect(scenarios.map(({ economics }) => economics.npv)).toEqual(
    roughly([10, 20].map((years) => advantage * worthOf(0.05, years))),
  );
});

describe("the money up front", () => {
  const withPv = async (pv) => (await solveStudy(roof({}, pv))).economics;

  it.each([
    ["a fixed cost and a factor", { investment: { perSize: 1000, fixed: 4000, factor: 0.5, lifetime: 20 } }, 12_000],
    ["existing plant", { size: { existing: 5, max: 15 } }, 15_000],
    [
      "the cheaper of two segments that meet at its size",
      {
        size: {},
        investment: {
          segments: [
            { upTo: 20, perSize: 1200 },
            { upTo: 40, perSize: 900 },
          ],
          lifetime: 20,
        },
      },
      18_000,
    ],
    ["a power law", { investment: { powerLaw: { coefficient: 1000, exponent: 1 }, lifetime: 20 } }, 20_000],
  ])("counts %s", async (_, pv, upfront) => {
    expect((await withPv(pv)).upfront).toBeCloseTo(upfront, 4);
  });

  it("leaves out an investment with no lifetime, which is paid each year out of the saving", async () => {
    expect(await withPv({ investment: { perSize: 100 } })).toMatchObject(
      roughly({ upfront: 0, yearlySaving: 4380 - 2000, paybackYears: 0, npv: 2380 * worthOf(0.05, 20), irr: null }),
    );
  });

  it("counts lines, and a lifetime that a site changes", async () => {
    const study = village({}, { strategy: "direct", gap: 0 });
    study.carriers.heat.import = { price: 100 };
    study.sites.near.grid = ["heat"];
    study.sites.far = {
      ...study.sites.far,
      grid: ["gas", "heat"],
      technologies: { boiler: { investment: { lifetime: 2 } } },
    };
    study.networks.heat.investment.lifetime = 1;
    const { economics, selfSufficiency } = await solveStudy({ ...study, economics: {} });
    // Heat for 2,000 gives way to gas for 20, and to the plant's boiler at 300 a year.
    expect(economics).toMatchObject(roughly({ upfront: 350, yearlySaving: 1680 }));
    expect(economics.outlays).toMatchObject(
      roughly([
        { name: "boiler@far", amount: 300, lifetime: 2 },
        { name: "heat@plant~near", amount: 50, lifetime: 1 },
      ]),
    );
    expect(selfSufficiency).toEqual({ heat: 1, "heat@far": 1, gas: 0, "gas@plant": 0, "gas@far": 0 });
  });
});

describe("a baseline", () => {
  it("is solved once for all prices of new plant, caps, limits and points of a front", async () => {
    const { solver, baselines } = watched();
    const cases = {
      free: {},
      capped: { "objective.caps.co2": 40_000 },
      small: { "limits.roof": { sizes: { pv: 1 }, max: 8 } },
    };
    const study = roof({
      cases,
      grid: { price: [0.1, 0.2], pvCost: [1000, 5000], interestRate: [0.03, 0.05] },
      pareto: { against: "co2", points: 3 },
    });
    const store = new MemoryStore();
    const { toSolve } = await measureWorkload(store, (await prepareText(study)).study);
    const { scenarios } = await runStudy(study, { solver, store });
    expect(baselines()).toHaveLength(2);
    expect(toSolve).toBe(scenarios.length + 2);
    for (const { parameters, sizes, economics } of scenarios) {
      const { price, pvCost } = parameters;
      expect(economics).toMatchObject(roughly({ upfront: sizes.pv * pvCost, yearlySaving: sizes.pv * 2190 * price }));
    }
  });

  it("is all that is solved when economics are added, and nothing is when only their years change", async () => {
    const [store, { solver, systems }] = [new MemoryStore(), watched()];
    await runStudy({ ...roof(), economics: undefined }, { store });
    await runStudy(roof(), { store, solver });
    const { economics } = await solveStudy({ ...roof(), economics: { years: 7 } }, { store, solver });
    expect(systems).toHaveLength(1);
    expect(economics.npv).toBeCloseTo((4380 - 20_000 / worthOf(0.05, 20)) * worthOf(0.05, 7), 5);
  });

  it.each(["direct", "evolutionary"])(
    "that is a case is taken at the same grid point and at least cost (%s)",
    async (strategy) => {
      const small = { "technologies.pv.size.max": 5, "objective.minimize": "co2" };
      const study = roof({ cases: { large: {}, small }, grid: { pvCost: [1000, 5000] } });
      const { scenarios } = await runStudy({
        ...study,
        solver: { gap: 0, strategy },
        economics: { baseline: "small" },
      });
      // At 5,000 a kW nothing pays, so the baseline builds none of the 5 kW that its case does.
      expect(scenarios.map(({ economics }) => economics)).toMatchObject(
        roughly([
          { upfront: 15_000, yearlySaving: 15 * 219, baseline: { case: "small" } },
          { upfront: 0, yearlySaving: 0, paybackYears: null, npv: 0, irr: null },
          { upfront: 0, yearlySaving: 0 },
          { upfront: 25_000, yearlySaving: 5 * 219 },
        ]),
      );
    },
  );

  it("that is a case waits for that case's shared cap", async () => {
    const cases = { free: {}, rule: { "objective.caps.co2": { share: 0.75, of: "free" } } };
    const study = { ...roof({ cases, grid: { pvCost: [5000] } }), economics: { baseline: "rule" } };
    // A quarter less CO2 takes 10 kW, which the free case does not buy.
    expect((await solveStudy(study)).economics).toMatchObject(
      roughly({ upfront: -50_000, yearlySaving: -2190, paybackYears: null }),
    );
  });

  it("keeps flexible demand and prices on impacts, and has none of what new plant embodies", async () => {
    const pv = { investment: { perSize: 1000, lifetime: 20, impacts: { metal: 40 } }, size: { step: 4, max: 20 } };
    const study = { ...roof({}, pv), objective: { prices: { co2: 0.1, metal: 1 } } };
    study.technologies.pump = { kind: "flexibleDemand", carrier: "power", demand: 1 };
    const { economics, selfSufficiency } = await solveStudy(study);
    expect(economics.baseline.cost).toBeCloseTo(11 * 8760 * 0.15, 6);
    expect(economics.yearlySaving).toBeCloseTo(43_800 * 0.15 - 40, 6);
    expect(selfSufficiency.power).toBeCloseTo(5 / 11, 6);
  });

  it("that is no case is refused", async () => {
    const study = { ...roof({ cases: { today: {} } }), economics: { baseline: "todya" } };
    expect((await refusal(study)).join()).toMatch(/economics.baseline: there is no case "todya".*"today"/);
  });

  it("with no design leaves a message and a good run", async () => {
    const summary = await runWithWarnings({ ...village({}, { strategy: "direct" }), economics: {} });
    const { economics } = summary.scenarios[0];
    expect(economics.npv).toBeUndefined();
    expect(economics.message).toMatch(/has no design.*economics\.baseline.*infeasible/);
    expect(summary.warnings.join()).toContain(economics.message);
    expect(isSuccess(summary)).toBe(true);
  });

  it("that failed fails the run, and is all that the next one solves", async () => {
    const store = new MemoryStore();
    const failing = (task) =>
      task.system.technologies.length > 0
        ? solveScenario(task)
        : { outcome: { status: "failed", seconds: 0, message: "no memory." } };
    const first = await runStudy(roof(), { store, solver: failing });
    expect(first.scenarios[0].economics.message).toContain("Resume the run");
    expect(isSuccess(first)).toBe(false);
    const { solver, systems } = watched();
    expect(isSuccess(await runStudy(roof(), { store, solver }))).toBe(true);
    expect(systems).toHaveLength(1);
  });
});

describe("economics are shown", () => {
  it("in the table, the CSV and a diff", async () => {
    const [before, after] = [await runStudy(roof()), await runStudy(roof(), { sets: ["price=0.2"] })];
    const table = summaryTable(before, await labelsOfFirst((await prepareText(roof())).study, 1));
    expect(table).toMatch(/up front +saving +payback +NPV +IRR\n.* kWp .*\n.* 20,000 +4,380 +4\.6 +34,584 +21\.5%/);
    expect(table).toContain("against building nothing, which costs 8,760 EUR a year");
    const [row] = parse([...resultsCsv(before)].join(""), { columns: true, cast: true });
    expect(row).toMatchObject(roughly({ "economics.paybackYears": 20_000 / 4380, "selfSufficiency.power": 0.5 }));
    expect(describeChanges(diffRuns(before, after))).toContain("saving 4,380 → 8,760, payback 4.6 → 2.3, NPV");
  });

  it("in the sensitivities, unless some sample has no such figure", async () => {
    const sample = { method: "lhs", count: 6, parameters: { pvCost: { uniform: [500, 2000] } } };
    const { sensitivity } = await runStudy(roof({ grid: { price: [0.05, 0.1, 0.2] }, sample }));
    const find = (method, name, price) =>
      sensitivity.find(
        (each) => each.method === method && each.of === `economics.${name}` && each.parameters.price === price,
      );
    expect(find("lhs", "npv", 0.1).inputs.pvCost.correlation).toBeCloseTo(-1, 9);
    expect(find("lhs", "paybackYears", 0.05).message).toMatch(/\d of the 6 samples have none/);
    expect(find("grid", "yearlySaving").inputs.price.results.slice(1)).toEqual(roughly([4380, 8760]));
  });
});

it("self-supply leaves stores out, and needs no economics", async () => {
  const study = { ...roof({}, { size: 60, curtail: false }), economics: undefined };
  study.carriers.power.export = { price: 0.01 };
  study.technologies.battery = { kind: "storage", carrier: "power", size: 4, chargeEfficiency: 0.8 };
  // Of 30 kWh, 10 are used, 5 go into the store and 15 are sold. At night it gives 4, and 6 are bought.
  expect(await solveStudy(study)).toMatchObject(
    roughly({ selfSufficiency: { power: 0.7 }, selfConsumption: { power: 0.5 } }),
  );
});

describe("for any design", () => {
  const between = (min, max) => fc.integer({ min: 100 * min, max: 100 * max }).map((value) => value / 100);
  const outlay = fc.record({
    name: fc.constantFrom("a", "b", "c"),
    amount: between(1, 1000),
    lifetime: between(1, 40),
    upkeepOfAnnuity: fc.constantFrom(0, 0.1),
  });
  const plant = fc.record({
    outlays: fc.uniqueArray(outlay, { selector: ({ name }) => name }),
    bills: between(0, 300),
  });
  const spending = ({ outlays, bills }, rate) => {
    const annuity = (years) => (rate === 0 ? 1 / years : rate / (1 - (1 + rate) ** -years));
    const upkeep = outlays.map(({ amount, lifetime, upkeepOfAnnuity }) => amount * upkeepOfAnnuity * annuity(lifetime));
    return { outlays, yearly: upkeep.reduce((a, b) => a + b, bills), interestRate: rate };
  };
  const holds = (check) =>
    fc.assert(fc.property(plant, plant, between(0, 0.2), between(1, 40), check), { seed: 1, numRuns: 300 });

  it("the NPV is 0 at the IRR", () => {
    let found = 0;
    holds((design, baseline, rate, years) => {
      const { irr } = appraise(spending(design, rate), spending(baseline, rate), years);
      // Near −100%, the present value of a rounding error is itself large.
      if (irr === null || irr < -0.2) return;
      found++;
      expect(appraise(spending(design, irr), spending(baseline, irr), years).npv).toBeCloseTo(0, 4);
    });
    expect(found).toBeGreaterThan(100);
  });

  it("itself as the baseline saves nothing", () =>
    holds((design, _, rate, years) => {
      const nothing = { upfront: 0, yearlySaving: 0, paybackYears: null, npv: 0, irr: null, outlays: [] };
      expect(appraise(spending(design, rate), spending(design, rate), years)).toMatchObject(nothing);
    }));

  it("the cash flow, with its renewals and what is left at the end, is worth the NPV", () =>
    holds((design, baseline, rate, years) => {
      const appraisal = appraise(spending(design, rate), spending(baseline, rate), years);
      const rows = cashFlow(appraisal);
      expect(rows[0].net).toBeCloseTo(-appraisal.upfront, 6);
      expect(rows.at(-1).cumulativeDiscounted).toBeCloseTo(appraisal.npv, 6);
    }));

  it("a cash flow renews plant at the end of its life", () => {
    const outlays = [{ name: "a", amount: 90, lifetime: 3 }];
    const rows = cashFlow({ outlays, yearlySaving: 50, years: 4, interestRate: 0 });
    expect(rows.map(({ net }) => net)).toEqual(roughly([-90, 50, 50, 50 - 90, 50 + 60]));
  });

  it("of a random study, building nothing saves nothing, and the model's own costs agree at the IRR", async () => {
    const checked = { idle: 0, irr: 0 };
    for (let seed = 1; seed <= 25; seed++) {
      const { limits: _, objective: __, ...study } = { ...randomStudy(seed), economics: {} };
      // With a dear grid for everything, each has a baseline.
      for (const carrier of Object.values(study.carriers))
        carrier.import = { price: 2, ...carrier.import, max: undefined };
      for (const { investment } of Object.values(study.technologies)) if (investment) investment.lifetime ??= 3;
      const { economics, sizes, existing } = await solveStudy(study);
      if (economics?.npv === undefined) continue;
      const added = (name) => sizes[name] - (existing?.[name] ?? 0);
      if (Object.keys(sizes).every((name) => added(name) < 1e-9)) {
        checked.idle++;
        expect(economics).toMatchObject({ upfront: 0, yearlySaving: 0, npv: 0, paybackYears: null, irr: null });
      }
      expect(economics.npv).toBeGreaterThan(-1e-5);
      if (economics.irr === null || Math.abs(economics.irr) >= 1) continue;
      checked.irr++;
      const held = Object.entries(sizes).map(([name, size]) => [name, { sizes: { [name]: 1 }, min: size, max: size }]);
      const again = await solveStudy({ ...study, interestRate: economics.irr, limits: Object.fromEntries(held) });
      expect(again.economics.npv).toBeCloseTo(0, 4);
    }
    expect(Math.min(checked.idle, checked.irr)).toBeGreaterThan(1);
  });
});
