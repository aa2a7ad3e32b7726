import { describe, expect, it } from "vitest";
import { StoredRun } from "../../../shared/report/run.ts";
import { warningsAbout } from "../../../shared/report/terminal/warnings.ts";
import { MemoryStore } from "../../../shared/store/memory.ts";
import { runStudy } from "../../support/run.ts";
import { roughly } from "../../support/studies.ts";
import { hub, solve } from "../hub.ts";

// 4 days are solved as one MILP, and 12 window by window.
describe.each([4, 12])("typicalDays.check over %i days", (days) => {
  const byDay = (odd, even) => Array.from({ length: 24 * days }, (_, hour) => (Math.floor(hour / 24) % 2 ? even : odd));
  const hours = 12 * days;
  const study = (heat, more) => ({
    series: { sun: byDay(1.5, 0.5) },
    time: { weight: 1, typicalDays: { count: 1, check: true } },
    carriers: { heat: { demand: 10, ...heat } },
    technologies: { panel: { kind: "source", output: "heat", yield: "sun", investment: { perSize: 2 } } },
    ...more,
  });

  it("finds the demand that the mean day hid", async () => {
    // The mean yield is 1, so 10 are built. On the dull days they give 5 kW.
    const summary = await runStudy(study({}));
    expect(summary.scenarios[0]).toMatchObject(
      roughly({ cost: 20, fullYear: { cost: 20, unmet: { heat: 5 * hours } } }),
    );
    expect(warningsAbout(summary).join()).toContain(`${5 * hours} kWh of heat demand is unmet`);
  });

  it("gives the true cost and impact, and the cap that they break", async () => {
    const summary = await runStudy(
      study({ import: { price: 1, impacts: { co2: 3 } } }, { objective: { caps: { co2: 50 } } }),
    );
    const fullYear = {
      cost: 20 + 5 * hours,
      impacts: { co2: 15 * hours },
      unmet: { heat: 0 },
      brokenCaps: { co2: 50 },
    };
    expect(summary.scenarios[0]).toMatchObject(roughly({ cost: 20, impacts: { co2: 0 }, fullYear }));
    expect(warningsAbout(summary).join()).toMatch(/breaks its cap of 50.*typicalDays.refine/);
  });

  it("keeps a cap that it can keep, at the least cost", async () => {
    // The dull days lack 5 kW. Gas costs 1 and emits 1, and the grid costs 3 and emits nothing.
    const boiler = { kind: "converter", input: "gas", outputs: { heat: 1 }, size: 5, minLoad: 0.001 };
    const panel = { kind: "source", output: "heat", yield: "sun", size: 10 };
    const carriers = { heat: { demand: 10, import: { price: 3 } }, gas: { import: { price: 1, impacts: { co2: 1 } } } };
    const found = await solve(
      study({}, { carriers, technologies: { panel, boiler }, objective: { caps: { co2: hours } } }),
    );
    expect(found.fullYear.impacts.co2).toBeLessThanOrEqual(hours + 1e-6);
    expect(found.fullYear.cost).toBeCloseTo((1 + 4 * 3) * hours, 3);
  });

  it("keeps the real year's operation, with what it leaves unmet", async () => {
    const store = new MemoryStore();
    const summary = await runStudy(study({}), { store });
    const flowsOf = async (options) => {
      const { flows } = await (await StoredRun.open(store, summary, options)).dispatchOf(0);
      return Object.fromEntries(flows.map(({ role, kw }) => [role, kw]));
    };
    expect(await flowsOf({ realYear: true })).toEqual({
      demand: byDay(10, 10),
      given: byDay(10, 5),
      unmet: byDay(0, 5),
    });
    expect((await flowsOf()).given).toEqual(Array(24).fill(10));
  });

  describe.each(["direct", "decomposed"])("with refine, under %s", (strategy) => {
    const refined = (heat, more) =>
      study(heat, { time: { weight: 1, typicalDays: { count: 1, refine: true } }, solver: { strategy }, ...more });
    const grid = { import: { price: 0.001, impacts: { co2: 3 } } };

    it("builds what the dull days need", async () => {
      const summary = await runStudy(refined({}));
      const fullYear = { cost: 40, unmet: { heat: 0 }, refinedFrom: { cost: 20, sizes: { panel: 10 } } };
      expect(summary.scenarios[0]).toMatchObject(
        roughly({ status: "optimal", cost: 40, sizes: { panel: 20 }, fullYear }),
      );
      expect(warningsAbout(summary)).toEqual([]);
    });

    it("keeps each cap of a front on the real year", async () => {
      const { scenarios } = await runStudy(refined(grid, { sweep: { pareto: { against: "co2", points: 4 } } }));
      for (const { caps, fullYear } of scenarios.slice(1, -1)) {
        expect(fullYear.brokenCaps).toBeUndefined();
        expect(fullYear.impacts.co2).toBeLessThanOrEqual(caps.co2 * (1 + 1e-6));
      }
    });

    it("resizes to the cap, and no further", async () => {
      // The dull days' import, (10 − size ÷ 2) × hours, may emit 50.
      const [found] = (await runStudy(refined(grid, { objective: { caps: { co2: 50 } } }))).scenarios;
      expect(found).toMatchObject(roughly({ sizes: { panel: 20 - 100 / (3 * hours) }, impacts: { co2: 50 } }));
    });

    it("leaves a design alone that holds, and says so where none can", async () => {
      const [kept] = (await runStudy(refined(grid))).scenarios;
      expect([kept.fullYear.refinedFrom, kept.sizes.panel]).toEqual([undefined, 0]);
      const [none] = (await runStudy(refined({}), { sets: ["technologies.panel.size.max=15"] })).scenarios;
      expect(none).toMatchObject({ status: "infeasible", message: expect.stringContaining("over the real year") });
    });
  });

  it("keeps a unit's minimum load", async () => {
    // Sunny days leave 2 kW and dull ones 6. The boiler cannot run under 3, so 2 kW are bought at 5.
    const panel = { kind: "source", output: "heat", yield: "sun", size: 4, curtail: false };
    const boiler = { kind: "converter", input: "gas", outputs: { heat: 1 }, size: 6, minLoad: 0.5 };
    const carriers = { heat: { demand: 8, import: { price: 5 } }, gas: { import: { price: 1 } } };
    const found = await solve(study({}, { carriers, technologies: { panel, boiler } }));
    expect(found).toMatchObject(roughly({ cost: 4 * 2 * hours, fullYear: { cost: (2 * 5 + 6) * hours } }));
  });
});

it("the check changes nothing where every day is its own typical day", async () => {
  const found = await solve(
    hub({ days: 4, stepHours: 6, time: { typicalDays: { count: 4, check: true } }, solver: { gap: 0 } }),
  );
  expect(found.fullYear.cost / found.cost).toBeCloseTo(1, 6);
  expect(found.fullYear.unmet).toEqual({ power: 0, heat: 0 });
});

describe("a given design", () => {
  const study = {
    time: { weight: 1 },
    carriers: { heat: { demand: 10 }, gas: { import: { price: 2 } } },
    technologies: {
      boiler: {
        kind: "converter",
        input: "gas",
        outputs: { heat: 1 },
        size: { existing: 1, max: 20 },
        investment: { perSize: 3, fixed: 7 },
        maintenance: { perSize: 0.5 },
      },
    },
    limits: { room: { sizes: { boiler: 1 }, max: 15 } },
  };

  it("is priced by the scenario, and leaves unmet what it cannot serve", async () => {
    const costs = { investment: 7 + 3 * 5, maintenance: 3, operation: 12 };
    expect(await solve(study, { fixedSizes: { boiler: 6 } })).toMatchObject(
      roughly({ cost: 37, costs, unmet: { heat: 4 } }),
    );
  });

  it.each([
    [{ boiler: 30 }, "boiler cannot have a size of 30"],
    [{ boiler: 18 }, "breaks the limit room"],
    [{ boiler: 5, pv: 1 }, "has no pv"],
  ])("%o cannot be built", async (fixedSizes, reason) => {
    expect(await solve(study, { fixedSizes })).toMatchObject({
      status: "infeasible",
      message: expect.stringContaining(reason),
    });
  });
});
