import { expect, test } from "vitest";
import { solveScenario } from "../../shared/solve/solve.ts";
import { randomNetwork, spreadOverSites } from "../support/random-network.ts";
import { randomProject } from "../support/random-project.ts";
import { Dice, randomStudy, randomStudyWithPeaksAndModes } from "../support/random-study.ts";
import { referenceOptimum } from "../support/reference-model.ts";
import { systemOf } from "../support/studies.ts";

/** For a longer hunt: RANDOM_STUDIES=2000 npx vitest run test/model/property.test.ts */
const count = Number(process.env.RANDOM_STUDIES ?? 60);
/** In these a size.max of 1e9 once gave a wrong optimum or a false "infeasible". */
const hard = [142, 430, 494, 521, 741];
const seeds = (share, first) => Array.from({ length: share * count }, (_, index) => first + index);

const excess = (actual, wanted) => (actual - wanted) / Math.max(1, Math.abs(wanted));

async function solve(study, solver = {}) {
  const system = await systemOf({ ...study, solver: { ...study.solver, ...solver } });
  const { outcome } = await solveScenario({ system });
  return { ...outcome, value: study.objective?.minimize === "co2" ? outcome.impacts?.co2 : outcome.cost };
}

function expectSameOptimum({ status, value, cost }, reference) {
  if (!reference) expect(status).toBe("infeasible");
  else if (reference.isBoxed) {
    // The reference has met its own limit, so the true optimum is at least as good, or there is none.
    expect(["optimal", "unbounded"]).toContain(status);
    if (status === "optimal") expect(excess(value, reference.value)).toBeLessThan(1e-5);
  } else {
    expect(status).toBe("optimal");
    expect(excess(value, reference.value)).toBeCloseTo(0, 5);
    expect(excess(cost, reference.cost)).toBeCloseTo(0, 4);
  }
}

/** The first study from a seed on that has a plain optimum. */
function withOptimum(seed) {
  const study = randomStudy(seed);
  const reference = referenceOptimum(study);
  return reference && !reference.isBoxed ? { study, reference } : withOptimum(seed + 1e6);
}

test.each([...new Set([...seeds(1, 0), ...hard])])("random study %i agrees with brute force", async (seed) => {
  const study = randomStudy(seed);
  expectSameOptimum(await solve(study), referenceOptimum(study));
});

test.each([
  ...seeds(1 / 2, 40_000).map((seed) => ["network", seed, randomNetwork]),
  ...seeds(1 / 2, 60_000).map((seed) => ["study with peak charges and modes", seed, randomStudyWithPeaksAndModes]),
  ...seeds(1, 70_000).map((seed) => ["project", seed, randomProject]),
])("random %s %i agrees with brute force, by either strategy", async (_, seed, draw) => {
  const study = draw(seed);
  const reference = referenceOptimum(study);
  expectSameOptimum(await solve(study), reference);
  if (!reference || reference.isBoxed) return;
  // A wide gap leaves decomposed to itself, where a narrow one would have it finish on the whole MILP.
  const { value, bound, sizes } = await solve(study, { strategy: "decomposed", gap: 0.2 });
  expect(excess(bound, reference.value)).toBeLessThan(1e-5);
  expect(excess(referenceOptimum(study, sizes).value, value)).toBeLessThan(1e-5);
});

test.each(seeds(1 / 2, 50_000))("sites joined by free, lossless lines cost the same as one: study %i", async (seed) => {
  const study = randomStudy(seed);
  const spread = spreadOverSites(study, new Dice(seed + 1), ["a", "b", "c", "d"]);
  const [one, many] = [await solve(study), await solve({ ...spread, networks: { power: {}, heat: {}, gas: {} } })];
  expect(many.status).toBe(one.status);
  if (one.status !== "optimal") return;
  expect(excess(many.value, one.value)).toBeCloseTo(0, 5);
  expect(excess(many.cost, one.cost)).toBeCloseTo(0, 4);
});

test.each(seeds(1 / 6, 10_000))(
  "at a wide gap, study %i has a true bound and a design that can be run",
  async (seed) => {
    const { study, reference } = withOptimum(seed);
    const { status, value, bound, sizes } = await solve(study, { gap: 0.1 });
    expect(status).toBe("optimal");
    expect(excess(bound, reference.value)).toBeLessThan(1e-5);
    expect(-excess(bound, value)).toBeLessThan(0.1 + 1e-6);
    expect(excess(referenceOptimum(study, sizes).value, value)).toBeLessThan(1e-5);
  },
);

test.each(seeds(1 / 6, 20_000))("with on/off relaxed, study %i is no worse", async (seed) => {
  const { study, reference } = withOptimum(seed);
  const { status, value } = await solve(study, { onOff: "relaxed" });
  expect(["optimal", "unbounded"]).toContain(status);
  if (status === "optimal") expect(excess(value, reference.value)).toBeLessThan(1e-5);
});

test.each(seeds(1 / 6, 30_000))("with every day its own typical day, study %i keeps its optimum", async (seed) => {
  const study = randomStudy(seed);
  const steps = study.series.s0.length;
  study.time = { stepHours: steps % 2 === 0 ? 12 : 24, weight: 0.1 };
  for (const technology of Object.values(study.technologies)) {
    // The first five would wrap round within each day, and the losses would empty a store in so long a step.
    const dropped = [
      "startCost",
      "stopCost",
      "minUpHours",
      "minDownHours",
      "rampPerHour",
      "standbyLoss",
      "lossPerHour",
    ];
    for (const key of dropped) delete technology[key];
    if (technology.kind === "storage") technology.lossPerHour = 0.005;
  }
  const reference = referenceOptimum(study);
  for (const mode of ["linked", "hybrid"]) {
    expectSameOptimum(
      await solve({ ...study, time: { ...study.time, typicalDays: { count: steps, mode } } }),
      reference,
    );
  }
});
