import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { quantile } from "../../../shared/study/sample/distributions.ts";
import { samplingOf } from "../../../shared/study/sample/sample.ts";
import { ANALYSES } from "../../../shared/sweep/analysis/indices.ts";

const sampling = (method, count, seed, inputs, distribution = { uniform: [0, 1] }) =>
  samplingOf({
    method,
    count,
    seed,
    parameters: Object.fromEntries(Array.from({ length: inputs }, (_, input) => [`x${input}`, distribution])),
  });
const pointsOf = (drawn) => Array.from({ length: drawn.size }, (_, sample) => drawn.values(sample));
const analyse = (drawn, model) => ANALYSES[drawn.method](drawn, pointsOf(drawn).map(model), 0).map((e) => e.figures);

describe("a distribution's quantile", () => {
  it.each([
    [{ uniform: [2, 6] }, 0.25, 3],
    [{ logUniform: [1, 1000] }, 1 / 3, 10],
    // Under 0.5 lies a triangle of base 0.5 and height 0.25. Over 3 lies one of base 1 and height 1/6.
    [{ triangular: [0, 1, 4] }, 1 / 16, 0.5],
    [{ triangular: [0, 1, 4] }, 11 / 12, 3],
    [{ triangular: [0, 0, 2] }, 0.75, 1],
    // From tables of the normal distribution.
    [{ normal: [10, 2] }, 0.975, 10 + 2 * 1.959964],
    [{ normal: [0, 1] }, 1e-6, -4.753424],
    [{ normal: [0, 1], min: 0 }, 0.5, 0.67449],
    [{ normal: [0, 1], max: 0 }, 0.05, -1.959964],
  ])("of %j at %d", (distribution, p, value) => {
    expect(quantile(distribution, p)).toBeCloseTo(value, 5);
  });

  it("is finite and within a cut at either end", () => {
    const ends = (distribution) => [0, 1].map((p) => quantile(distribution, p));
    expect(ends({ normal: [0, 1] }).every(Number.isFinite)).toBe(true);
    const [low, high] = ends({ normal: [0.9, 0.3], min: 0, max: 1 });
    expect([low >= 0, high <= 1]).toEqual([true, true]);
  });
});

describe("a design", () => {
  const shapes = [fc.integer({ min: 2, max: 40 }), fc.nat(), fc.integer({ min: 1, max: 6 })];

  it("for lhs has one sample in each slice of each input", () => {
    const holds = (count, seed, inputs) => {
      const points = pointsOf(sampling("lhs", count, seed, inputs));
      for (let input = 0; input < inputs; input++) {
        const slices = points.map((point) => Math.floor(point[input] * count));
        expect(slices.sort((a, b) => a - b)).toEqual([...Array(count).keys()]);
      }
    };
    fc.assert(fc.property(...shapes, holds), { seed: 1, numRuns: 40 });
  });

  it("for morris moves each input once along each path, and one at a time", () => {
    const holds = (count, seed, inputs) => {
      const points = pointsOf(sampling("morris", count, seed, inputs));
      expect(points).toHaveLength(count * (inputs + 1));
      for (let first = 0; first < points.length; first += inputs + 1) {
        const moved = points
          .slice(first + 1, first + inputs + 1)
          .map((point, step) => [...point.keys()].filter((input) => point[input] !== points[first + step][input]));
        expect(moved.sort()).toEqual([...Array(inputs).keys()].map((input) => [input]));
      }
    };
    fc.assert(fc.property(...shapes, holds), { seed: 1, numRuns: 40 });
  });

  it.each(["lhs", "morris", "sobol"])("for %s follows from its seed", (method) => {
    const draw = (seed) => pointsOf(sampling(method, 8, seed, 3));
    expect(draw(1)).toEqual(draw(1));
    expect(draw(1)[0].filter((value, input) => value === draw(2)[0][input])).toEqual([]);
  });

  it("for sobol keeps its samples when the count is raised", () => {
    expect(pointsOf(sampling("sobol", 20, 5, 3)).slice(0, 35)).toEqual(pointsOf(sampling("sobol", 7, 5, 3)));
  });
});

describe("Sobol's indices", () => {
  it.each([0, 1, 2])("of the Ishigami function match the analytic ones to 0.02 (seed %d)", (seed) => {
    const [a, b] = [7, 0.1];
    const ishigami = ([x, y, z]) => Math.sin(x) + a * Math.sin(y) ** 2 + b * z ** 4 * Math.sin(x);
    const [ofX, ofY] = [(1 + (b * Math.PI ** 4) / 5) ** 2 / 2, a ** 2 / 8];
    const ofXz = b ** 2 * Math.PI ** 8 * (1 / 18 - 1 / 50);
    const variance = ofX + ofY + ofXz;
    const exact = { first: [ofX, ofY, 0], total: [ofX + ofXz, ofY, ofXz] };

    const found = analyse(sampling("sobol", 1024, seed, 3, { uniform: [-Math.PI, Math.PI] }), ishigami);
    for (const [index, parts] of Object.entries(exact)) {
      for (const [input, part] of parts.entries()) {
        expect(Math.abs(found[input][index] - part / variance)).toBeLessThan(0.02);
        const [low, high] = found[input][`${index}Interval`];
        expect([low < part / variance, part / variance < high, high - low < 0.25]).toEqual([true, true, true]);
      }
    }
  });

  it("hold for twelve inputs, and on top of a large constant", () => {
    const found = analyse(sampling("sobol", 4096, 0, 12), (x) => x.reduce((sum, each, at) => sum + at * each, 1e7));
    // 0² + 1² + … + 11² = 506.
    for (const [input, { first, total }] of found.entries()) {
      for (const index of [first, total]) expect(Math.abs(index - input ** 2 / 506)).toBeLessThan(0.02);
    }
  });
});

it("Morris's σ tells a curved effect from a straight one, and μ* one that changes sign from none", () => {
  const [straight, curved, idle] = analyse(sampling("morris", 200, 0, 3), ([x, y]) => -3 * x + 4 * (y - 0.5) ** 2);
  expect(straight).toMatchObject({
    mu: expect.closeTo(-3, 6),
    muStar: expect.closeTo(3, 6),
    sigma: expect.closeTo(0, 6),
  });
  // From y to y + ½ the slope is 8y − 2, which is uniform from −2 to 2.
  const [mu, muStar, sigma] = [0, 1, 2 / Math.sqrt(3)].map((value) => expect.closeTo(value, 1));
  expect(curved).toMatchObject({ mu, muStar, sigma });
  expect(idle).toMatchObject({ muStar: expect.closeTo(0, 9), muStarInterval: [0, 0] });
});

it("a Latin hypercube gives rank correlations, and the means of the outer quarters", () => {
  const [falling, idle] = analyse(sampling("lhs", 400, 0, 2), ([x]) => -(x ** 2));
  // The mean of x² is 1/48 over the lowest quarter, and 37/48 over the highest.
  const [low, high] = [-1 / 48, -37 / 48].map((value) => expect.closeTo(value, 3));
  expect(falling).toMatchObject({ correlation: expect.closeTo(-1, 9), low, high });
  expect(Math.abs(idle.correlation)).toBeLessThan(0.15);
  // The standard error of no correlation is 1 ÷ √400.
  expect(idle.correlationInterval[1] - idle.correlationInterval[0]).toBeCloseTo(2 * 1.96 * 0.05, 1);
});
