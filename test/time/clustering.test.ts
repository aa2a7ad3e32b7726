import fc from "fast-check";
import { expect, test } from "vitest";
import { clusteringError, groupDays, peakDays, typicalValues } from "../../shared/time/clustering.ts";

const series = (...days) => Float64Array.from(days.flat());
const group = (all, days, count, kept = []) => groupDays(all, { days, count, kept, seed: 0 });

test("days that are alike end up together, in the order of their first day", () => {
  const load = series([9, 8], [1, 1], [0, 9], [1, 2], [8, 9], [1, 8]);
  expect(group([load], 6, 3)).toEqual([
    [0, 4],
    [1, 3],
    [2, 5],
  ]);
});

test("a series counts by its shape, whatever its unit", () => {
  const [price, load] = [series(0.01, 0.02, 0.01, 0.02), series(0, 400, 600, 1000)];
  expect(group([price, load], 4, 2)).toEqual([
    [0, 2],
    [1, 3],
  ]);
});

test("a kept day stands alone and is part of the count", () => {
  expect(group([series(1, 9, 9.1, 1, 9)], 5, 3, [2])).toEqual([[0, 3], [1, 4], [2]]);
});

test("fewer kinds of day than asked for give fewer groups", () => {
  expect(group([series(1, 2, 1, 2, 1)], 5, 4)).toEqual([
    [0, 2, 4],
    [1, 3],
  ]);
  expect(group([], 3, 2)).toEqual([[0, 1, 2]]);
});

test("each varying demand has its peak day, once", () => {
  const [heat, power, alike] = [
    series([1, 2], [7, 1], [1, 7]),
    series([1, 1], [1, 1], [1, 3]),
    series([1, 2], [1, 2], [1, 2]),
  ];
  expect(peakDays([heat, 5, power, alike, heat], 2)).toEqual([1, 2]);
});

test("a typical day is its group's mean, and the error is what that loses", () => {
  const [values, groups] = [series([0, 2], [5, 5], [4, 8]), [[0, 2], [1]]];
  expect([...typicalValues(values, groups, 2)]).toEqual([2, 5, 5, 5]);
  const rmse = Math.sqrt((4 + 9 + 4 + 9) / 6);
  expect(clusteringError(values, groups, 2)).toEqual({ rmse, relativeRmse: rmse / 8, peakError: -3, totalError: 0 });
});

test("any grouping holds each day once, keeps the total and the peak, and repeats for its seed", () => {
  const days = fc.array(fc.array(fc.nat(6), { minLength: 3, maxLength: 3 }), { minLength: 2, maxLength: 25 });
  fc.assert(
    fc.property(days, fc.integer({ min: 2, max: 12 }), fc.nat(), (rows, count, seed) => {
      const values = series(...rows);
      const options = { days: rows.length, count, kept: peakDays([values], 3), seed };
      const groups = groupDays([values], options);
      const typical = typicalValues(values, groups, 3);
      const total = typical.reduce((sum, value, step) => sum + value * groups[Math.floor(step / 3)].length, 0);
      expect(groups.flat().sort((a, b) => a - b)).toEqual([...rows.keys()]);
      expect(groups.length).toBeLessThanOrEqual(count);
      expect(total).toBeCloseTo(
        values.reduce((a, b) => a + b),
        9,
      );
      expect(Math.max(...typical)).toBe(Math.max(...values));
      expect(groupDays([values], options)).toEqual(groups);
    }),
    { seed: 1, numRuns: 100 },
  );
});

test("with k-medoids a typical day is the real day nearest to its group, and the total moves", () => {
  const values = series(1, 2, 6, 50, 20, 21, 25);
  const groups = groupDays([values], { days: 7, count: 3, method: "kmedoids", kept: [3], seed: 0 });
  expect([...groups]).toEqual([[0, 1, 2], [3], [4, 5, 6]]);
  expect([...typicalValues(values, groups, 1)]).toEqual([2, 50, 21]);
  expect(clusteringError(values, groups, 1).totalError).toBeCloseTo((3 * 2 + 50 + 3 * 21 - 125) / 125, 12);
});

test("no single swap improves the medoids", () => {
  const points = fc.array(fc.tuple(fc.nat(20), fc.nat(20)), { minLength: 5, maxLength: 20 });
  fc.assert(
    fc.property(points, fc.integer({ min: 1, max: 4 }), (rows, count) => {
      const values = series(...rows);
      const { medoids } = groupDays([values], { days: rows.length, count, method: "kmedoids", kept: [], seed: 0 });
      const spread = (days) =>
        rows.reduce(
          (sum, [x, y]) => sum + Math.min(...days.map((day) => Math.hypot(x - rows[day][0], y - rows[day][1]))),
          0,
        );
      const swaps = medoids.flatMap((_, position) => rows.map((_, day) => spread(medoids.with(position, day))));
      expect(spread(medoids)).toBeLessThanOrEqual(Math.min(...swaps) + 1e-9);
    }),
    { seed: 1, numRuns: 100 },
  );
});
