import { beforeAll, describe, expect, test } from "vitest";
import { Builder, ProgramTooLargeError } from "../../shared/milp/builder.ts";
import { solveExactly } from "../../shared/milp/exact.ts";
import { loadSolver } from "../../shared/milp/highs.ts";
import { Linear } from "../../shared/milp/linear.ts";
import { minimising } from "../../shared/milp/program.ts";
import { checked } from "../../shared/milp/settle.ts";

beforeAll(loadSolver);

/** `write` adds rows over x, y and the binary z, and gives the objective. */
function program(write) {
  const rows = new Builder();
  const columns = { x: rows.column("x"), y: rows.column("y"), z: rows.column("z", { upper: 1, integer: true }) };
  const objective = write(rows, columns);
  return minimising(rows.build(), objective);
}

test("a column that is named twice in a row is added up", () => {
  const { best, bound } = solveExactly(
    program((rows, { x, y }) => {
      rows.atLeast("twice", Linear.sum([x, y, x]).plus(1), 7);
      return x.plus(y).plus(10);
    }),
  );
  expect([best.value, bound]).toEqual([13, 13]);
});

test("bounds that cross, or a false row with no column, are infeasible", () => {
  const crossing = program((rows, { x }) => {
    rows.atLeast("low", x, 2);
    rows.atMost("high", x, 1);
    return x;
  });
  const empty = program((rows, { x }) => {
    rows.atLeast("never", x.minus(x), 1);
    return x;
  });
  for (const each of [crossing, empty]) expect(solveExactly(each)).toMatchObject({ best: undefined, bound: Infinity });
});

test("a binary that is nearly 0 buys nothing", () => {
  const { best } = solveExactly(
    program((rows, { x, y, z }) => {
      rows.atMost("built", x, z.times(1e9));
      rows.equal("demand", x.plus(y), 1);
      return z.times(1000).plus(y.times(10));
    }),
  );
  expect(best.value).toBeCloseTo(10, 9);
});

describe("a never-together pair", () => {
  test("is kept where only the pair bounds the program", () => {
    const { best, ray } = solveExactly(
      program((rows, { x, y }) => {
        rows.neverTogether(x, y, false);
        rows.equal("net", x.minus(y), 1);
        return x.minus(y.times(2));
      }),
    );
    expect(ray).toBeUndefined();
    expect([...best.values.slice(0, 2)]).toEqual([1, 0]);
  });

  test("takes the better side, though the relaxation leans to the other", () => {
    const { best } = solveExactly(
      program((rows, { x, y }) => {
        rows.neverTogether(x, y, false);
        rows.atMost("x", x, 10);
        rows.atMost("y", y, 1);
        return x.plus(y.times(20)).times(-1);
      }),
    );
    expect(best.value).toBeCloseTo(-20, 9);
  });

  test("does not hide a ray that keeps it", () => {
    const { ray } = solveExactly(
      program((rows, { x, y }) => {
        rows.neverTogether(x, y, false);
        return x.minus(y);
      }),
    );
    expect(ray[1]).toBeGreaterThan(0);
  });
});

test.each([
  ["a true solution", [2, 0, 1], true],
  ["the zeros that a solver gives when it has nothing", [0, 0, 0], false],
  ["a fractional binary", [2, 0, 0.5], false],
  ["a broken pair", [1, 1, 1], false],
  ["a column below its bound", [3, -1, 1], false],
  ["a NaN", [Number.NaN, 0, 1], false],
])("the check of %s", (_, values, passes) => {
  const small = program((rows, { x, y, z }) => {
    rows.neverTogether(x, y, false);
    rows.equal("demand", x.plus(y), 2);
    rows.atMost("built", x, z.times(5));
    return x;
  });
  expect(checked(small, Float64Array.from(values)) !== undefined).toBe(passes);
});

test("a builder stops at its limit", () => {
  const rows = new Builder(10);
  expect(() => Array.from({ length: 20 }, (_, index) => rows.column(["x", index]))).toThrow(ProgramTooLargeError);
});

test("a long row of small coefficients, which HiGHS's presolve calls infeasible, is solved", () => {
  const rows = new Builder();
  const steps = Array.from({ length: 8760 }, (_, step) => {
    const [gas, heat, bought] = ["gas", "heat", "bought"].map((name) => rows.column([name, step], { upper: 1000 }));
    rows.equal(["boiler", step], gas, heat);
    rows.equal(["demand", step], heat.plus(bought), 1000);
    return { tonnes: gas.times(0.0002), cost: gas.times(0.1).plus(bought.times(0.3)) };
  });
  rows.atMost("cap", Linear.sum(steps.map(({ tonnes }) => tonnes)), 876);
  const { best } = solveExactly(minimising(rows.build(), Linear.sum(steps.map(({ cost }) => cost))));
  expect(best.value).toBeCloseTo(4_380_000 * (0.1 + 0.3), 2);
});
