import { describe, expect, test } from "vitest";
import { makeTimeline } from "../../shared/time/timeline.ts";
import { prepareText, solveStudy } from "../support/run.ts";
import { refusal, systemOf } from "../support/studies.ts";

const HOUR = 3_600_000;
const TARIFF = "if(weekday <= 5 and hour >= 8 and hour < 20, 0.3, 0.1)";
const priced = (price, rest = {}) => ({ carriers: { power: { demand: 1, import: { price } } }, ...rest });
async function pricesOf(price, rest, options) {
  const values = (await systemOf(priced(price, rest), options)).carriers[0].import.price;
  return typeof values === "number" ? values : [...values];
}

describe("conditions", () => {
  const series = { x: [0, 1, 2, 4] };
  test.each([
    ["x < 2", [1, 1, 0, 0]],
    ["x <= 2", [1, 1, 1, 0]],
    ["x > 1 + 1", [0, 0, 0, 1]],
    ["x ≥ 2", [0, 0, 1, 1]],
    ["x == 1 or x == 4", [0, 1, 0, 1]],
    ["not x < 2", [0, 0, 1, 1]],
    ["not not x", [0, 1, 1, 1]],
    ["not(x) or x == 4", [1, 0, 0, 1]],
    ["x and not x == 2 and x != 4", [0, 1, 0, 0]],
    ["x == 0 or x > 1 and x < 4", [1, 0, 1, 0]],
    ["(x == 0 or x > 1) and x > 3", [0, 0, 0, 1]],
    ["(x > 0) == (x > 1)", [1, 0, 1, 1]],
    ["3 * (not x) - -(x)^2", [3, 1, 4, 16]],
    ["if(x>0,4/x,9)", [9, 4, 2, 1]],
    ["if(x == 0, 0, if(x == 1, 1, 6 / (x * (x - 1))))", [0, 1, 3, 0.5]],
    ["x > 0 and 1 / x < 1", [0, 0, 1, 1]],
    ["if(x > 9, 1 / 0, 2)", [2, 2, 2, 2]],
    ["if(x < 2, peak(2 * x), 0)", [8, 8, 0, 0]],
    ["if(1 > 2, log(x), 5)", 5],
  ])("%s", async (text, expected) => expect(await pricesOf(text, { series })).toEqual(expected));

  test.each([
    ["1 <= x < 3", "cannot be chained"],
    ["x > 1 && x < 3", "the words and, or and not"],
    ["if(x = 1, 1, 2)", "the comparisons are"],
    ["if(x, 1)", "if takes three values"],
    ["if(0, y, 1)", '"y" is neither'],
    ["if(x < 2, 1 / x, 0)", "division by zero in step 1"],
    ["1 + not x", "cannot read"],
    ["hour > 8:30", "8.25 for 08:15"],
    ["weekDay", 'did you mean "weekday"'],
  ])("%s is refused", async (text, words) => expect(`${await refusal(priced(text, { series }))}`).toContain(words));

  test("a study's own names win, and leave it its one step", async () => {
    const parameters = { hour: 2, month: 3, not: 5, and: 7, notional: 1 };
    const { time, carriers } = await systemOf(priced("not * hour + month + and + notional", { parameters }));
    expect([time, carriers[0].import.price]).toEqual([{ steps: 1, stepHours: 1, weight: 8760 }, 21]);
  });
});

describe("the clock", () => {
  test("a year from Monday has 3,132 dear hours and 5,628 cheap ones", async () => {
    const study = { carriers: { power: { demand: 10, import: { price: TARIFF } } }, solver: { gap: 0 } };
    expect((await solveStudy(study)).cost).toBeCloseTo(10 * (0.3 * 3132 + 0.1 * 5628), 5);
  });

  test("the year runs from time.start", async () => {
    const days = await pricesOf("1000 * dayOfYear + 10 * month + weekday", {
      time: { start: "2023-07-01", stepHours: 24, timezone: "Europe/Zurich" },
    });
    // A Saturday, New Year's Day on a Monday, and a Sunday.
    expect([days.length, days[0], days[184], days.at(-1)]).toEqual([366, 182_076, 1011, 182_067]);
  });

  // In 2025, Europe's summer time ran from 30 March to 26 October, each at 01:00 UTC.
  const first = Date.UTC(2024, 11, 31, 23);
  const wallOf = (instant) =>
    new Date(instant + (instant >= Date.UTC(2025, 2, 30, 1) && instant < Date.UTC(2025, 9, 26, 1) ? 2 : 1) * HOUR);
  const stamp = (date) => date.toISOString().slice(0, 16);
  const zurich = { timezone: "Europe/Zurich" };
  test.each([
    ["no file", 1, undefined, { ...zurich, start: "2025-01-01" }],
    ["no file", 0.25, undefined, { ...zurich, start: "2025-01-01" }],
    ["a file on the wall's clock", 1, (instant) => stamp(wallOf(instant)), {}],
    ["a file on the wall's clock", 0.25, (instant) => stamp(wallOf(instant)), {}],
    ["a file in UTC", 1, (instant) => `${stamp(new Date(instant))}Z`, { ...zurich, start: "2025-01-01" }],
    ["a file in standard time that names no zone", 1, (instant) => stamp(new Date(instant + HOUR)), zurich],
  ])("a tariff follows both clock changes with %s, in steps of %d h", async (_, stepHours, stampOf, time) => {
    const instants = Array.from({ length: 8760 / stepHours }, (_, step) => first + step * stepHours * HOUR);
    const files = stampOf && { "a.csv": `time,kW\n${instants.map((instant) => `${stampOf(instant)},1\n`).join("")}` };
    const series = stampOf && { load: { file: "a.csv", column: "kW" } };
    const prices = await pricesOf(`${TARIFF} + hour`, { series, time: { ...time, stepHours } }, { files });
    const expected = instants.map(wallOf).map((wall) => {
      const hour = wall.getUTCHours() + wall.getUTCMinutes() / 60;
      return (wall.getUTCDay() % 6 > 0 && hour >= 8 && hour < 20 ? 0.3 : 0.1) + hour;
    });
    expect(prices.length).toBe(expected.length);
    expect(prices.findIndex((price, step) => price !== expected[step])).toBe(-1);
  });

  test("long steps that miss the dear hours get a warning", async () => {
    const warningsAt = async (stepHours) => (await prepareText(priced(TARIFF, { time: { stepHours } }))).warnings;
    expect(await warningsAt(4)).toEqual([]);
    expect((await warningsAt(24))[0].message).toContain("a mean of 0.1 where all hours give 0.1715");
  });

  test("a bad zone, and a year of too many steps, are refused", async () => {
    expect(`${await refusal(priced("hour", { time: { timezone: "Zurich" } }))}`).toContain("time.timezone: is unknown");
    expect(`${await refusal(priced("hour", { time: { stepHours: 1e-5 } }))}`).toContain("time.stepHours: makes");
  });
});

describe("typical periods", () => {
  const within = (typicalPeriods, stepHours = 12) => ({ time: { stepHours, typicalPeriods } });
  const eachMonth = { steps: 1, weights: Array(12).fill(1), months: [...Array(12).keys()].map((m) => [12 - m]) };
  test.each([
    ["hour", within({ steps: 2, weights: [1, 2] }), [0, 12, 0, 12]],
    ["weekday", within({ steps: 7, weights: [52] }, 24), [1, 2, 3, 4, 5, 6, 7]],
    ["month", within(eachMonth), [12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1]],
    ["hour", within({ steps: 1, order: [1, 0, 1, 0] }), [12, 0]],
  ])("define %s", async (name, rest, expected) => expect(await pricesOf(name, rest)).toEqual(expected));

  test.each([
    ["hour", { steps: 3, weights: [1] }],
    ["weekday", { steps: 2, weights: [1, 2] }],
    ["month", { steps: 2, weights: [1, 2] }],
    ["dayOfYear", { steps: 2, weights: [1] }],
    ["weekday", { steps: 2, order: [0, 1, 0] }],
  ])("leave %s open", async (name, periods) => {
    expect(`${await refusal(priced(name, within(periods)))}`).toContain(`typicalPeriods do not define "${name}"`);
  });
});

describe("typical days", () => {
  // The seasons move this load far more than the week does, so the series alone would mix weekdays with weekends.
  const seasonal = Array.from({ length: 8760 }, (_, hour) => {
    const isOpen = Math.floor(hour / 24) % 7 < 5 && hour % 24 >= 8 && hour % 24 < 18;
    return 30 + 20 * Math.cos((2 * Math.PI * hour) / 8760) + (isOpen ? 6 : 0) + ((hour * 7919) % 13) / 4;
  });
  const study = (demand, price, mode) => ({
    series: demand === "load" ? { load: seasonal } : {},
    time: { timezone: "Europe/Zurich", typicalDays: { count: 12, mode } },
    carriers: { power: { demand, import: { price } } },
  });
  test.each([
    ["load", TARIFF, "linked"],
    ["load", `${TARIFF} * if(month >= 4 and month <= 9, 1, 2) + 0.1 * (weekday == 6)`, "independent"],
    ["if(weekday <= 5 and hour >= 7 and hour < 18, 50, 5)", TARIFF, "linked"],
    ["10", TARIFF, "independent"],
  ])("bill a demand of %s at %s within 1%%", async (demand, price, mode) => {
    const [power] = (await systemOf(study(demand, price, mode))).carriers;
    const bill = power.import.price.reduce((sum, each, step) => sum + each * (power.demand[step] ?? power.demand), 0);
    expect(Math.abs((await solveStudy(study(demand, price, mode))).cost / bill - 1)).toBeLessThan(0.01);
  });

  test("keep a day that a condition singles out, whatever it is mixed with", async () => {
    const { dayGroups } = makeTimeline(
      await systemOf(study("load", "load * if(dayOfYear == 200 and hour == 9, 2, 1)")),
    );
    expect(dayGroups).toContainEqual([199]);
  });
});
