import { expect, test } from "vitest";
import { refusal, systemOf } from "../../support/studies.ts";

const pricedAt = (price, rest = {}) => ({
  parameters: { two: 2, four: "two * two" },
  series: { load: [1, 3], double: "two * load" },
  carriers: { power: { import: { price } } },
  ...rest,
});

async function priceOf(...args) {
  const { price } = (await systemOf(pricedAt(...args))).carriers[0].import;
  return typeof price === "number" ? price : [...price];
}

test.each([
  ["1 + 2 * 3", 7],
  ["(1 + 2) * 3", 9],
  ["10 - 4 - 3", 3],
  ["24 / 4 / 2", 3],
  ["24 / 4 * 2", 12],
  ["2 * 3 ^ 2", 18],
  ["3 ^ 2 * 2 + 1", 19],
  ["2 ^ 3 ^ 2", 512],
  ["1 + 2 ^ 3 ^ 2 / 4", 129],
  ["-2 ^ 2", -4],
  ["(-2) ^ 2", 4],
  ["-(1 + 1) ^ 2", -4],
  ["2 ^ -1", 0.5],
  ["2 ^ -1 ^ 2", 0.5],
  ["2 ^ -1 * 4", 2],
  ["3 * -two ^ 2", -12],
  ["1 - -1", 2],
  ["-abs(-3) ^ 2 + 1", -8],
  ["1.5e3 + .5", 1500.5],
  ["6 × 2 ÷ 4 −\u00a01", 2],
  ["four", 4],
  ["min(3, two) + max(3,two)", 5],
  ["sqrt(16) + log(exp(2))", 6],
  ["double - 1", [1, 5]],
  ["max(load, 2)", [2, 3]],
  ["load / peak(double)", [1 / 6, 0.5]],
  ["peak(-load)", -1],
  ["mean(load)", 2],
  ["total(load)", 2 * 8760],
])("%s is %j", async (text, value) => {
  expect(await priceOf(text)).toEqual(value);
});

test("mean and total follow the step and the periods' weights", async () => {
  const time = { stepHours: 2, typicalPeriods: { steps: 1, weights: [30, 10] } };
  expect(await priceOf("total(load)", { time })).toBe(2 * (30 + 30));
  expect(await priceOf("mean(load)", { time })).toBe(1.5);
});

test.each([
  ["tow * 2", 'did you mean "two"?'],
  ["sqr(4)", 'did you mean "sqrt"?'],
  ["max(load)", "peak gives"],
  ["abs(1, 2)", "takes one value"],
  ["1 / (two - 2)", "division by zero"],
  ["1 / (load - 3)", "division by zero in step 2"],
  ["min(1, sqrt(-1))", "NaN"],
  ["log(0)", "infinite"],
  ["1e999", "infinite"],
  ["6%", "fraction"],
  ["0,5", "decimal point"],
  ["1'000", "thousands separator"],
  ["max(0,5, two)", "decimal point"],
  ["5 kW", "no unit"],
  ["2 ** 3", "with ^"],
  ["(1 + 2", "not closed"],
  ["7 % 2", "cannot read"],
  ["load[0]", "cannot read"],
  ["1 << 2", "cannot read"],
  ["Math.sqrt(4)", "cannot read"],
  ["toString", "neither a parameter nor a series"],
])("%s is refused", async (text, cause) => {
  expect(await refusal(pricedAt(text))).toEqual([expect.stringContaining(cause)]);
});

test("a size may not vary over time", async () => {
  const technologies = { pv: { kind: "source", output: "power", size: "load" } };
  expect(await refusal(pricedAt(1, { technologies }))).toEqual([
    expect.stringContaining("size: cannot vary over time"),
  ]);
});

test.each([
  [{ parameters: { a: "b + 1", b: "c", c: "a" } }, "a → b → c → a"],
  [{ parameters: { a: "peak(s)" }, series: { s: "a * 2" } }, "a → s → a"],
])("circular names are refused even if nothing uses them", async (names, circle) => {
  expect(await refusal(pricedAt(1, { series: {}, ...names }))).toEqual([expect.stringContaining(circle)]);
});

test("a fault in one scenario alone is found, and the scenario named", async () => {
  const sweep = { cases: { near: {}, far: { four: 9 } }, grid: { two: [1, 3, 5] } };
  expect(await refusal(pricedAt("1 / (four - 9 * two)", { sweep }))).toEqual([
    expect.stringContaining("division by zero (with case far, two = 1)"),
  ]);
});
