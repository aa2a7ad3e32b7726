import { describe, expect, it } from "vitest";
import { randomStudy } from "../support/random-study.ts";
import { solveStudy } from "../support/run.ts";

const FIRST = Number(process.env.HUBSWEEP_FIRST_SEED ?? 0);
const seeds = Array.from({ length: Number(process.env.HUBSWEEP_SEEDS ?? 40) }, (_, index) => FIRST + index);

const solveWith = (study, strategy, gap) => solveStudy({ ...study, solver: { strategy, gap } });
const slack = (value) => 1e-5 * Math.max(1, Math.abs(value));

describe("decomposed against direct, on random studies", () => {
  it.each(seeds)("seed %i", async (seed) => {
    const study = randomStudy(seed, { scale: 1 + (seed % 3) });
    const aim = study.objective?.minimize ?? "cost";
    const aimed = (scenario) => (aim === "cost" ? scenario.cost : scenario.impacts[aim]);
    const exact = await solveWith(study, "direct", 0);
    // A wide gap leaves decomposed to itself, where a narrow one would have it finish on the whole MILP.
    const results = [await solveWith(study, "decomposed", 0.5), await solveWith(study, "decomposed", 0.01)];
    const closed = await solveWith(study, "decomposed", 0);

    expect(closed.status).toBe(exact.status);
    for (const result of results) expect(result.status).toBe(exact.status);
    if (exact.status !== "optimal") return;

    const optimum = aimed(exact);
    expect(Math.abs(closed.cost - exact.cost)).toBeLessThanOrEqual(slack(exact.cost));
    for (const result of results) {
      expect(result.bound).toBeLessThanOrEqual(optimum + slack(optimum));
      expect(aimed(result)).toBeGreaterThanOrEqual(optimum - slack(optimum));
    }
  });
});
