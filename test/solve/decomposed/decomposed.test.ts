import { describe, expect, it } from "vitest";
import { planFor } from "../../../shared/solve/plan.ts";
import { problemFor } from "../../../shared/solve/solve.ts";
import { systemOf } from "../../support/studies.ts";
import { hub, solve } from "../hub.ts";

const SLACK = 1 + 1e-6;
const directly = (study, gap) => solve({ ...study, solver: { strategy: "direct", gap } });

describe("decomposed", () => {
  const modes = ["independent", "linked", "hybrid"];
  it.each(modes.flatMap((mode) => [0, 1, 2].map((seed) => [mode, seed])))(
    "brackets direct's optimum on %s days under a cap, seed %i",
    async (mode, seed) => {
      const study = hub({ days: 6, stepHours: 6, seed, time: { typicalDays: { count: 2, mode } } });
      const free = await directly(study, 0.01);
      const capped = { ...study, objective: { caps: { co2: 0.9 * free.impacts.co2 } } };
      const [exact, found] = [await directly(capped, 0), await solve(capped)];
      expect(found.status).toBe(exact.status);
      expect(found.bound).toBeLessThanOrEqual(exact.cost * SLACK);
      expect(found.cost * SLACK).toBeGreaterThanOrEqual(exact.cost);
      expect(found.impacts.co2).toBeLessThanOrEqual(capped.objective.caps.co2 * SLACK);
    },
  );

  it("brackets the lowest impact at the clean end", async () => {
    const study = hub({ days: 2, stepHours: 6, objective: { minimize: "co2" } });
    const [exact, found] = [await directly(study, 0), await solve(study)];
    expect(found.bound).toBeLessThanOrEqual(exact.impacts.co2 * SLACK);
    expect(found.impacts.co2).toBeLessThanOrEqual(exact.impacts.co2 / (1 - 0.05));
    expect(found.cost).toBeLessThanOrEqual(exact.cost * 1.05);
    expect(found.gap).toBeCloseTo(1 - found.bound / found.impacts.co2, 9);
  });

  it("reaches the clean end under a cap on another total", async () => {
    const { cost } = await solve(hub({ days: 2, stepHours: 6 }));
    const study = hub({ days: 2, stepHours: 6, objective: { minimize: "co2", caps: { cost: 1.2 * cost } } });
    const [exact, found] = [await directly(study, 0), await solve(study)];
    expect(found.cost).toBeLessThanOrEqual(1.2 * cost * SLACK);
    expect(found.bound).toBeLessThanOrEqual(exact.impacts.co2 * SLACK);
    expect(found.impacts.co2).toBeLessThanOrEqual(exact.impacts.co2 / (1 - 0.05));
  });

  it("gives the same answer each time, and needs fewer dispatch solves with a neighbour's lesson", async () => {
    const cheapest = await solve(hub());
    const capped = hub({ objective: { caps: { co2: 0.97 * cheapest.impacts.co2 } } });
    const neighbour = await solve(hub({ objective: { caps: { co2: 0.96 * cheapest.impacts.co2 } } }));
    const taught = () => solve(capped, { lessons: [JSON.parse(JSON.stringify(neighbour.lesson)), "nonsense"] });
    const [alone, first, second] = [await solve(capped), await taught(), await taught()];
    const dispatches = ({ steps }) => steps.filter((label) => label === "dispatch").length;
    expect(dispatches(first)).toBeLessThan(dispatches(alone));
    expect(first.bound).toBeLessThanOrEqual(alone.cost * SLACK);
    expect({ ...first, seconds: 0 }).toEqual({ ...second, seconds: 0 });
  });

  it("never calls a design optimal that its time limit left unproven", async () => {
    const found = await solve(hub({ days: 20, stepHours: 1, solver: { gap: 1e-6, timeLimit: 0.3 } }));
    expect(["feasible", "unsolved"]).toContain(found.status);
    if (found.status === "unsolved") expect(found.message).toMatch(/solver.timeLimit/);
  });
});

describe.each(["direct", "decomposed"])("%s", (strategy) => {
  const source = (perSize, more) => ({ kind: "source", output: "heat", investment: { perSize }, ...more });
  const study = (technologies, more) => ({
    time: { weight: 1 },
    carriers: { heat: { demand: 1000, import: { price: 10, impacts: { co2: 2 } } } },
    technologies,
    solver: { strategy },
    ...more,
  });

  it("drops a crumb that saves next to nothing", async () => {
    // One unit of `crumb` saves 0.1 of 10,000.
    const found = await solve(study({ crumb: source(9.9, { size: { max: 1 } }) }));
    expect(found).toMatchObject({ status: "optimal", cost: expect.closeTo(10_000), sizes: { crumb: 0 } });
    expect(found.bound).toBeLessThanOrEqual(9999.9 * SLACK);
  });

  it("prices a cap and a limit as a finite difference does", async () => {
    // The roof is full of `cheap`. Under the cap, `dear` replaces imports at 12 − 10 for 2 kg.
    const limited = (cap, max) =>
      study(
        { cheap: source(4), dear: source(12) },
        {
          limits: { roof: { sizes: { cheap: 1 }, max }, loose: { sizes: { dear: 1 }, max: 900 } },
          objective: { caps: { co2: cap } },
        },
      );
    const [base, looser, larger] = [
      await solve(limited(1000, 300)),
      await solve(limited(1010, 300)),
      await solve(limited(1000, 310)),
    ];
    expect(base.cost).toBeCloseTo(300 * 4 + 200 * 12 + 500 * 10, 4);
    expect(base.marginalPrices.caps.co2).toBeCloseTo(-1, 3);
    expect(base.marginalPrices.limits).toEqual({ roof: expect.closeTo(4 - 12, 3), loose: 0 });
    expect(base.marginalPrices.caps.co2).toBeCloseTo((looser.cost - base.cost) / 10, 3);
    expect(base.marginalPrices.limits.roof).toBeCloseTo((larger.cost - base.cost) / 10, 3);
  });
});

describe("auto", () => {
  it.each([
    ["a small model", { days: 2 }, "direct"],
    ["on/off over many steps", { days: 12, stepHours: 1 }, "decomposed"],
    ["a gap of 0", { days: 12, stepHours: 1, solver: { gap: 0 } }, "direct"],
  ])("picks for %s", async (_, options, name) => {
    const system = await systemOf(hub({ ...options, solver: { strategy: "auto", ...options.solver } }));
    expect(planFor(problemFor({ system })).strategy).toBe(name);
  });
});
