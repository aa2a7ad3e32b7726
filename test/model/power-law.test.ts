import fc from "fast-check";
import { expect, test } from "vitest";
import { costFits, fitPowerLaw } from "../../shared/system/power-law.ts";
import { prepareText, solveStudy } from "../support/run.ts";
import { exact, expectOptimum, refusal, systemOf } from "../support/studies.ts";

const plant = (demand, powerLaw, size = { max: 1024 }, investment = {}) => ({
  carriers: { heat: { demand } },
  technologies: { plant: { kind: "source", output: "heat", size, investment: { powerLaw, ...investment } } },
});
const root = { coefficient: 100, exponent: 0.5 };
/** The chord of √x from 1 to 4 is lowest against it at x = 2, where it is (4 ÷ 3) ÷ √2 of it. */
const lowest = 4 / 3 / Math.SQRT2;
const worstError = (1 - lowest) / (1 + lowest);

test.each(["direct", "decomposed"])("%s prices a size within the error that is reported", async (strategy) => {
  for (const [size, error] of [
    [64, worstError],
    [128, -worstError],
  ]) {
    const study = exact({ ...plant(size, root, { max: 1024 }, { factor: 3 }), solver: { strategy, gap: 1e-4 } });
    const { cost, sizes } = await solveStudy(study);
    expect(cost / (300 * Math.sqrt(size))).toBeCloseTo(1 + error, 6);
    expect(costFits(await systemOf(study), sizes).plant).toEqual({
      from: 1,
      to: 1024,
      worstError: expect.closeTo(worstError, 9),
      error: expect.closeTo(error, 6),
    });
  }
});

test("an exponent of 1 is exact, and nothing built costs nothing", async () => {
  await expectOptimum(plant(7, { coefficient: 3, exponent: 1 }), 21);
  await expectOptimum(plant(0, root), 0);
  await expectOptimum(plant(0, root, { max: 0 }), 0);
  await expectOptimum(plant(4, root, { min: 9, max: 9 }), 300);
});

test("any fit is joined, never negative, and misses by just the worst error that it reports", () => {
  const law = fc.record({
    coefficient: fc.integer({ min: 1, max: 1000 }),
    exponent: fc.integer({ min: 10, max: 200 }).map((percent) => percent / 100),
    segments: fc.integer({ min: 2, max: 12 }),
  });
  const range = fc.record({ min: fc.constantFrom(0, 0.5, 9), max: fc.integer({ min: 10, max: 1e6 }) });
  fc.assert(
    fc.property(law, range, (written, size) => {
      const { lines, law: fit } = fitPowerLaw(written, size);
      const priceOn = ({ perSize, fixed }, x) => perSize * x + fixed;
      const errors = Array.from({ length: 2001 }, (_, index) => {
        const x = Math.min(fit.to, fit.from * (fit.to / fit.from) ** (index / 2000)) || fit.to;
        const line = lines.find(({ upTo }) => x <= upTo);
        return Math.abs(priceOn(line, x) / (written.coefficient * x ** written.exponent) - 1);
      });
      expect(Math.max(...errors)).toBeCloseTo(fit.worstError, 8);
      expect(lines.length).toBeLessThanOrEqual(written.segments);
      expect(priceOn(lines[0], size.min)).toBeGreaterThanOrEqual(0);
      lines.slice(1).forEach((line, index) => {
        expect(priceOn(line, lines[index].upTo) / priceOn(lines[index], lines[index].upTo)).toBeCloseTo(1, 6);
      });
    }),
    { seed: 1, numRuns: 100 },
  );
});

test.each([
  [plant(1, root, {}), "size: needs a max beside a powerLaw"],
  [plant(1, root, { max: 5 }, { fixed: 1 }), "powerLaw: cannot stand beside perSize, fixed or segments"],
  [plant(1, { ...root, exponent: 0 }), "exponent: must be more than 0"],
  [plant(1, { ...root, segments: 2.5 }), "segments: must be a whole number from 1 to 50"],
])("faulty power law %# is refused", async (study, fault) => {
  expect(await refusal(study)).toEqual([expect.stringContaining(fault)]);
});

test("a poor fit gets a warning", async () => {
  const { warnings } = await prepareText(plant(1, { ...root, segments: 1 }, { min: 1, max: 1e4 }));
  expect(warnings[0].message).toMatch(/powerLaw: is missed by up to 67%/);
});
