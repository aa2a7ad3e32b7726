import { describe, expect, it } from "vitest";
import { dispatchCsv } from "../../../shared/report/dispatch-csv.ts";
import { decodeDispatch } from "../../../shared/solve/readout/readout.ts";
import { solveScenario } from "../../../shared/solve/solve.ts";
import { solveStudy } from "../../support/run.ts";
import { exact, expectByEitherStrategy, refusal, roughly, systemOf } from "../../support/studies.ts";

const DAYS = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
const sum = (numbers) => numbers.reduce((a, b) => a + b);
const buying = (tariff, demand = 1, more = {}) => ({ carriers: { power: { demand, import: tariff } }, ...more });

/** The steps of a day, with each way to stand for a year of them. */
const MODES = {
  "every step": {},
  "linked days": { typicalDays: { count: 14, mode: "linked" } },
  "independent days": { typicalDays: { count: 14, mode: "independent" } },
  "hybrid days": { typicalDays: { count: 14, mode: "hybrid" } },
};

describe.each(Object.entries(MODES))("over a year of %s", (_, mode) => {
  const time = { stepHours: 12, ...mode };

  it("monthly tiers fall in order, and a generator takes the months that would not get past the dear block", () => {
    // Each month needs 24 × days × its number in kWh. The first 3,000 cost 0.3, and the generator 0.25 throughout.
    const bills = DAYS.map((days, index) => 24 * days * (index + 1)).map((kwh) =>
      Math.min(0.25 * kwh, 0.3 * Math.min(kwh, 3000) + 0.1 * Math.max(0, kwh - 3000)),
    );
    const tiers = { per: "month", blocks: [{ upTo: 3000, price: 0.3 }, { price: 0.1 }] };
    const generator = { kind: "source", output: "power", size: 20, runningCost: 0.25 };
    return expectByEitherStrategy(buying({ tiers }, "month", { time, technologies: { generator } }), sum(bills));
  });

  it("a window's peak is that of its own steps, and a ratchet carries July's into the next two months", () => {
    // Afternoons draw 10 kW, and 50 in July. August and September are billed for 80% of that. Mornings do not count.
    const peakCharge = { perMonth: 2, when: "hour >= 12", ratchet: { share: 0.8, months: 2 } };
    const demand = "if(hour < 12, 90, if(month == 7, 50, 10))";
    return expectByEitherStrategy(buying({ peakCharge }, demand, { time }), 2 * (9 * 10 + 50 + 2 * 40));
  });
});

it("a window keeps its own peak's day among typical days", async () => {
  // Evenings peak at 40 kW on one day, on which no demand is highest.
  const series = {
    load: Array.from({ length: 730 }, (_, step) => (step === 301 ? 40 : step % 2 ? 10 : 60 + (step % 30))),
  };
  const time = { stepHours: 12, typicalDays: { count: 3 } };
  const { cost } = await solveStudy(
    buying({ peakCharge: { perYear: 5, when: "hour >= 12" } }, "load", { series, time }),
  );
  expect(cost).toBeCloseTo(200, 5);
});

it("a year that opens within a month has twelve bills", async () => {
  const tiers = { per: "month", blocks: [{ upTo: 500, price: 0 }, { price: 1 }] };
  const { cost } = await solveStudy(buying({ tiers }, 1, { time: { stepHours: 24, start: "2025-03-17" } }));
  expect(cost).toBeCloseTo(8760 - 12 * 500, 5);
});

it("each site pays for a meter of its own, unless a line makes it needless", () => {
  const study = (fixed) => ({
    carriers: { power: { import: { price: 1, standingCharge: 30 } } },
    sites: { a: { grid: ["power"], demand: { power: 2 } }, b: { grid: ["power"], demand: { power: 3 } } },
    streets: [{ between: ["a", "b"], length: 1 }],
    networks: { power: { size: { max: 10 }, investment: { fixed } } },
  });
  return Promise.all([expectByEitherStrategy(study(40), 5 + 60), expectByEitherStrategy(study(20), 5 + 30 + 20)]);
});

it("the bill's parts and the price on an impact add up to the cost", async () => {
  const tariff = {
    price: 1,
    max: 8,
    impacts: { co2: 2 },
    standingCharge: 3,
    peakCharge: { perYear: 0.5 },
    tiers: { per: "year", blocks: [{ upTo: 5, price: 0 }, { price: 0.25 }] },
  };
  const study = {
    carriers: { power: { demand: 10, unmetPrice: 9, import: tariff } },
    objective: { prices: { co2: 0.1 } },
  };
  expect(await solveStudy(exact(study))).toMatchObject(
    roughly({
      costs: { operation: 8 + 3 + 4 + 0.75 + 18 + 1.6 },
      bills: { power: { energy: 8, standing: 3, peak: 4, tiers: 0.75, unmet: 18 } },
      costsBy: { carrier: { power: { import: 15.75, unmet: 18 } }, impact: { co2: 1.6 } },
      energy: { power: { demand: 10, import: 8, unmet: 2 } },
    }),
  );
});

// 4 days are solved as one MILP, and 12 window by window.
describe.each([4, 12])("over %i real days", (days) => {
  const series = { sun: Array.from({ length: 24 * days }, (_, hour) => (Math.floor(hour / 24) % 2 ? 0.5 : 1.5)) };
  const tiers = { per: "year", blocks: [{ upTo: 100, price: 1 }, { price: 0.5 }] };
  const panel = { kind: "source", output: "power", yield: "sun", investment: { perSize: 2, impacts: { co2: 3 } } };
  const study = buying({ standingCharge: 7, tiers }, 10, {
    series,
    technologies: { panel },
    objective: { prices: { co2: 1 } },
  });
  // 10 panels cost 20 and embody 30. On the dull days they leave 5 kW to be bought.
  const realCost = 50 + 7 + 100 + 0.5 * (5 * 12 * days - 100);

  it("the check pays the connection and the tiers that the mean day did without", async () => {
    const found = await solveStudy({ ...study, time: { weight: 1, typicalDays: { count: 1, check: true } } });
    expect(found).toMatchObject(
      roughly({ cost: 50, fullYear: { cost: realCost, impacts: { co2: 30 }, unmet: { power: 0 } } }),
    );
  });

  it("a given design pays for a connection only if it needs one", async () => {
    const system = await systemOf({ ...study, time: { weight: 1 } });
    const costOf = async (size) => (await solveScenario({ system, fixedSizes: { panel: size } })).outcome.cost;
    expect([await costOf(10), await costOf(20)]).toEqual(roughly([realCost, 100]));
  });
});

it.each(["direct", "decomposed"])("the dispatch gives each carrier's marginal price, under %s", async (strategy) => {
  // The heat pump is at its limit in the last step, where the boiler sets the price.
  const system = await systemOf({
    series: { tariff: [0.12, 0.24, 0.3], heat: [5, 5, 12] },
    time: { stepHours: 8 },
    carriers: { power: { import: { price: "tariff" } }, gas: { import: { price: 0.18 } }, heat: { demand: "heat" } },
    technologies: {
      pump: { kind: "converter", input: "power", outputs: { heat: 3 }, size: 3 },
      boiler: { kind: "converter", input: "gas", outputs: { heat: 0.9 }, size: 50 },
    },
    solver: { strategy },
  });
  const [header, ...rows] = [...dispatchCsv(decodeDispatch((await solveScenario({ system })).dispatch))]
    .join("")
    .trim()
    .split(/\r?\n/)
    .map((row) => row.split(","));
  const column = (name) => rows.map((row) => row[header.indexOf(`${name}.marginalPrice (per kWh)`)]);
  expect(["power", "heat", "gas"].map(column)).toEqual([
    ["0.12", "0.24", "0.3"],
    ["0.04", "0.08", "0.2"],
    ["", "", "0.18"],
  ]);
});

it.each([
  [
    { tiers: { per: "month", blocks: [{ upTo: 5, price: 1 }] } },
    "import.tiers.blocks.0.upTo: leaves the kWh beyond it with no price",
  ],
  [{ tiers: { per: "year", blocks: [{ price: 1 }, { price: 2 }] } }, "import.tiers.blocks.0: needs an upTo"],
  [
    { tiers: { per: "year", blocks: [{ upTo: 5, price: 1 }, { upTo: 5, price: 2 }, { price: 3 }] } },
    "must be above the 5 before it",
  ],
  [{ tiers: { per: "day", blocks: [{ price: 1 }] } }, '"day" is not allowed here'],
  [
    { peakCharge: [{ perMonth: 1 }, { perYear: 1, ratchet: { share: 0.5 } }] },
    "peakCharge.1.ratchet: needs a perMonth",
  ],
  [{ peakCharge: { when: "hour > 3" } }, "needs a perMonth or a perYear"],
  [{ standingCharge: -1 }, "standingCharge: must be 0 or more"],
])("%j is refused", async (tariff, message) => {
  expect((await refusal(buying(tariff))).join()).toContain(message);
});
