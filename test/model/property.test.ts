import { expect, test } from "vitest";
import { solveScenario } from "../../shared/solve/solve.ts";
import { randomStudy } from "../support/random-study.ts";
import { referenceOptimum } from "../support/reference-model.ts";
import { systemOf } from "../support/studies.ts";

/** For a longer hunt: RANDOM_STUDIES=2000 npx vitest run test/model/property.test.ts */
const count = Number(process.env.RANDOM_STUDIES ?? 60);
/** In these a size.max of 1e9 once gave a wrong optimum or a false "infeasible". */
const hard = [142, 430, 494, 521, 741];

const excess = (actual, wanted) => (actual - wanted) / Math.max(1, Math.abs(wanted));

test.each([...new Set([...Array(count).keys(), ...hard])])("random study %i agrees with brute force", async (seed) => {
  const study = randomStudy(seed);
  const { outcome } = await solveScenario({ system: await systemOf(study) });
  const reference = referenceOptimum(study);
  const value = study.objective?.minimize === "co2" ? outcome.impacts?.co2 : outcome.cost;

  if (!reference) expect(outcome.status).toBe("infeasible");
  else if (reference.isBoxed) {
    // The reference has met its own limit, so the true optimum is at least as good, or there is none.
    expect(["optimal", "unbounded"]).toContain(outcome.status);
    if (outcome.status === "optimal") expect(excess(value, reference.value)).toBeLessThan(1e-5);
  } else {
    expect(outcome.status).toBe("optimal");
    expect(excess(value, reference.value)).toBeCloseTo(0, 5);
    expect(excess(outcome.cost, reference.cost)).toBeCloseTo(0, 4);
  }
});
