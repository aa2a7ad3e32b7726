import { describe, expect, it } from "vitest";
import { warningsAbout } from "../../../shared/report/terminal/warnings.ts";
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
    expect(warningsAbout(summary).join()).toContain("breaks its cap of 50");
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
