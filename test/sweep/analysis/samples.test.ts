import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { solveScenario } from "../../../shared/solve/solve.ts";
import { summarySchema } from "../../../shared/sweep/records/summary.ts";
import { prepareText, runStudy } from "../../support/run.ts";
import { refusal, roughly } from "../../support/studies.ts";
import { heating } from "../../support/sweeps.ts";

const entryOf = ({ sensitivity }, method, of) => sensitivity.find((each) => each.method === method && each.of === of);
const sampled = (method, count, parameters, more) => heating({ sample: { method, count, parameters }, ...more });

describe("a sample", () => {
  it("of a cost of a + 2b + 0c gives Sobol indices of 0.2, 0.8 and 0", async () => {
    const unit = { uniform: [0, 1] };
    const summary = await runStudy({
      parameters: { a: 0, b: 0, c: 0 },
      time: { weight: 1 },
      carriers: { heat: { demand: 1, import: { price: "a + 2 * b + 0 * c" } } },
      sweep: { sample: { method: "sobol", count: 1024, parameters: { a: unit, b: unit, c: unit } } },
    });
    expect(new Set(summary.scenarios.map(({ id }) => id)).size).toBe(1024 * 5);
    const { inputs, spread } = entryOf(summary, "sobol", "cost");
    for (const [name, exact] of Object.entries({ a: 0.2, b: 0.8, c: 0 })) {
      for (const index of ["first", "total"]) expect(Math.abs(inputs[name][index] - exact)).toBeLessThan(0.05);
    }
    expect(spread).toMatchObject({ mean: expect.closeTo(1.5, 2), deviation: expect.closeTo(Math.sqrt(5 / 12), 2) });
  });

  it("is the same at each case and grid point, comes before a front's points, and is analysed at each", async () => {
    const summary = await runStudy(
      sampled(
        "morris",
        3,
        { "carriers.power.import.price": { uniform: [0.15, 0.3] } },
        {
          cases: { a: {}, b: { gasPrice: 0.04 } },
          grid: { demand: [100, 200] },
          pareto: { against: "co2", points: 2 },
        },
      ),
    );
    const { scenarios, sensitivity, fronts } = summarySchema.parse(JSON.parse(JSON.stringify(summary)));
    const priceOf = ({ parameters }) => parameters["carriers.power.import.price"];
    expect(scenarios).toHaveLength(2 * 2 * 6 * 2);
    for (const [index, scenario] of scenarios.entries()) {
      const { demand } = scenario.parameters;
      expect([scenario.sample, scenario.point, demand]).toEqual([
        (index >> 1) % 6,
        index % 2,
        index % 24 < 12 ? 100 : 200,
      ]);
      expect(priceOf(scenario)).toBe(priceOf(scenarios[index % 12]));
      const price = scenario.point === 1 ? priceOf(scenario) / 3 : { a: 0.03, b: 0.04 }[scenario.case];
      expect(scenario.cost).toBeCloseTo(demand * price, 6);
    }
    expect(fronts.map(({ sample }) => sample).slice(0, 7)).toEqual([0, 1, 2, 3, 4, 5, 0]);

    const ofCost = (method) => sensitivity.filter((each) => each.method === method && each.of === "cost");
    const effects = ofCost("morris").map(({ parameters, point, inputs }) => [
      parameters,
      point,
      Object.values(inputs)[0].mu,
    ]);
    const ofCase = [100, 200].flatMap((demand) =>
      [0, 1].map((point) => [{ demand }, point, (point * demand * 0.15) / 3]),
    );
    expect(effects).toEqual(roughly([...ofCase, ...ofCase]));
    const meanPrice = scenarios.slice(0, 12).reduce((sum, scenario) => sum + priceOf(scenario), 0) / 12;
    expect(ofCost("grid")[1]).toMatchObject(
      roughly({ parameters: {}, point: 1, inputs: { demand: { slope: meanPrice / 3 } } }),
    );
  });

  it.each(["lhs", "morris", "sobol"])("withholds %s's figures where a sample has no design", async (method) => {
    const summary = await runStudy(sampled(method, 8, { demand: { uniform: [100, 500] } }));
    // The two units give 400 kW.
    const short = summary.scenarios.filter(({ parameters }) => parameters.demand > 400).length;
    const { inputs, ...entry } = entryOf(summary, method, "cost");
    expect(short).toBeGreaterThan(0);
    expect(entry).toMatchObject({
      withoutDesign: short,
      spread: null,
      message: expect.stringContaining(`${short} infeasible`),
    });
    expect(new Set(Object.values(inputs.demand))).toEqual(new Set([null]));
  });

  it("gives no shares of a variance that is not there", async () => {
    const summary = await runStudy(sampled("sobol", 4, { gasPrice: { logUniform: [0.01, 0.04] } }));
    expect(entryOf(summary, "sobol", "impacts.co2")).toMatchObject({
      inputs: { gasPrice: { first: null, total: null } },
      message: "it is the same in every sample.",
    });
  });

  it.each(["lhs", "morris", "sobol"])("marks an effect under the solver's gap (%s)", async (method) => {
    const solver = async (task) => ({ outcome: { ...(await solveScenario(task)).outcome, gap: 0.05 } });
    const inputs = { demand: { triangular: [70, 100, 130] }, gasPrice: { normal: [0.03, 1e-5] } };
    const study = sampled(method, 200 / { lhs: 1, morris: 20, sobol: 20 }[method], inputs, {
      grid: { "carriers.power.import.price": [0.15, 0.2] },
    });
    const summary = await runStudy(study, { solver });
    const { demand, gasPrice } = entryOf(summary, method, "cost").inputs;
    expect([demand.withinGap, gasPrice.withinGap]).toEqual([undefined, true]);
    expect(Object.values(entryOf(summary, "grid", "cost").inputs)[0].withinGap).toBe(true);
  });

  it.each([
    [{}, /needs an input/],
    [{ gasPrize: { uniform: [0, 1] } }, /did you mean "gasPrice"/],
    [{ gasPrice: { unifrom: [0, 1] } }, /did you mean "uniform"/],
    [{ gasPrice: {} }, /needs exactly one of/],
    [{ gasPrice: { uniform: [0, 1], normal: [0, 1] } }, /needs exactly one of/],
    [{ gasPrice: { uniform: [1] } }, /must be \[lowest, highest\]/],
    [{ gasPrice: { uniform: [2, 1] } }, /must rise/],
    [{ gasPrice: { uniform: [0, 1], min: 0 } }, /only for normal/],
    [{ gasPrice: { logUniform: [0, 1] } }, /above 0/],
    [{ gasPrice: { triangular: [0, 2, 1] } }, /likeliest/],
    [{ gasPrice: { normal: [1, 0] } }, /deviation must be more than 0/],
    [{ gasPrice: { normal: [1, 1], min: 3, max: 2 } }, /next to nothing/],
    [{ gasPrice: { uniform: [0, 1] }, "parameters.gasPrice": { uniform: [0, 1] } }, /swept already/],
    [{ "technologies.boiler.size": { normal: [0, 1] } }, /0 or more.*\(with technologies\.boiler\.size = -/],
  ])("is refused at its place: %j", async (parameters, cause) => {
    expect(await refusal(sampled("lhs", 4, parameters))).toEqual([
      expect.stringMatching(new RegExp(`^study\\.yaml:1:\\d{3}: .*${cause.source}`)),
    ]);
  });

  it("is refused before it is drawn if it is too large, and takes --set", async () => {
    const study = sampled("sobol", 1e9, { "carriers.gas.import.price": { uniform: [0, 1] } });
    expect(await refusal(study)).toEqual([expect.stringContaining("makes 3000000000 scenarios")]);
    const sets = ["sweep.sample.count=2", "sweep.sample.parameters.carriers.gas.import.price.uniform=[5, 6]"];
    const { parameters } = (await prepareText(study, { sets })).study.combination(5);
    expect(Object.values(parameters).map(Math.floor)).toEqual([5]);
  });
});

describe("what is robust", () => {
  /** A heat pump's kWh costs 0.05 and 0.01 for its kW, so it pays from a gas price of 0.06. */
  const withPump = (sweep, size) => {
    const study = heating(sweep);
    Object.assign(study.technologies.heatPump, { size, investment: { perSize: 0.01 } });
    return study;
  };

  it("counts the designs that build each technology, and finds where it enters, past a hole", async () => {
    const { robustness } = await runStudy(
      withPump({ grid: { demand: [100, 900, 50, 250], gasPrice: [0.03, 0.055, 0.07] } }, { max: 200 }),
    );
    // Nine designs: the pump has 100, 50 and 200 kW where gas is dear, and the 50 kW that the boiler lacks in two more.
    expect(robustness).toMatchObject(
      roughly({
        designs: 9,
        technologies: [
          { name: "boiler", built: 0, min: 200, max: 200 },
          { name: "heatPump", built: 5, min: 0, median: 50, max: 200 },
        ],
      }),
    );
    const enters = (axis, between, parameters) => ({
      technology: "heatPump",
      change: "enters",
      axis,
      between,
      parameters,
    });
    expect(robustness.thresholds).toEqual([
      enters("demand", [50, 250], { gasPrice: 0.03 }),
      enters("demand", [50, 250], { gasPrice: 0.055 }),
      enters("gasPrice", [0.055, 0.07], { demand: 100 }),
      enters("gasPrice", [0.055, 0.07], { demand: 50 }),
    ]);
  });

  it("does not take plant that stands already for built", async () => {
    const { robustness } = await runStudy(withPump({ grid: { gasPrice: [0.07, 0.03] } }, { existing: 30, max: 200 }));
    expect(robustness.technologies[1]).toMatchObject(roughly({ built: 1, min: 30, max: 100 }));
    expect(robustness.thresholds).toMatchObject([{ change: "leaves", between: [0.07, 0.03] }]);
  });
});

it("a summary names the versions that made it", async () => {
  const versionIn = (file) => JSON.parse(readFileSync(file, "utf8")).version;
  expect((await runStudy(heating({}))).versions).toMatchObject({
    hubsweep: versionIn("package.json"),
    highs: JSON.parse(readFileSync("package-lock.json", "utf8")).packages["node_modules/highs"].version,
  });
});
