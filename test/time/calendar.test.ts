import { DateTime } from "luxon";
import { describe, expect, test } from "vitest";
import { makeTimeline } from "../../shared/time/timeline.ts";
import { solveStudy } from "../support/run.ts";
import { exact, expectByEitherStrategy, expectOptimum, refusal, systemOf } from "../support/studies.ts";

const MONTH_DAYS = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
/** A year of days from a function of the month (from 1) and the day in it (from 1). */
const year = (value) =>
  MONTH_DAYS.flatMap((days, month) => Array.from({ length: days }, (_, day) => value(month + 1, day + 1)));

const metered = (load, peakCharge, time, technologies) => ({
  series: { load },
  time,
  carriers: { power: { demand: "load", import: { peakCharge } } },
  technologies,
});

describe("a peak charge", () => {
  /** Each month peaks on its 10th at ten times its number, which makes 780 in all. */
  const load = year((month, day) => (day === 10 ? 10 * month : month + (day % 3)));

  test.each([
    ["every step", undefined],
    ["the fewest k-means days", { count: 13 }],
    ["k-medoids", { count: 14, method: "kmedoids", mode: "independent" }],
    ["hybrid days", { count: 3, mode: "hybrid" }],
    ["monthly days", { method: "monthly" }],
  ])("is paid on each month's and the year's highest import, on %s", (_, typicalDays) =>
    expectByEitherStrategy(
      metered(load, { perMonth: 2, perYear: 5 }, { stepHours: 24, typicalDays }),
      2 * 780 + 5 * 120,
    ),
  );

  test("is not raised in a quiet month by a typical day that stands for busy ones too", () => {
    const uneven = year((month, day) => (month === 7 ? 1 : 100) + (day === 10 ? 1 : 0));
    return expectOptimum(metered(uneven, { perMonth: 1 }, { stepHours: 24, typicalDays: { count: 13 } }), 11 * 101 + 2);
  });

  test("needs room for each month's peak day", async () => {
    const study = metered(load, { perMonth: 1 }, { stepHours: 24, typicalDays: { count: 12 } });
    expect(await refusal(study)).toEqual([expect.stringMatching(/must be at least 13: .*peakCharge/)]);
  });

  test("may differ by month, and follows the first day", async () => {
    const july = { perMonth: [0, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0] };
    await expectOptimum(metered(load, july, { stepHours: 24 }), 70);
    // The series' 10 January falls on 25 July, and its last days on the first half of the next July.
    await expectOptimum(metered(load, july, { stepHours: 24, start: "2021-07-16" }), 14);
  });

  test("takes its months from a file's dates, by the local clock", async () => {
    const rows = Array.from({ length: 8760 }, (_, hour) => {
      const time = DateTime.fromISO("2023-01-01", { zone: "Europe/Zurich" })
        .plus({ hours: hour })
        .toISO({ includeOffset: false });
      return `${time},${time.startsWith("2023-07-01T00") ? 9 : 1}`;
    });
    const series = { load: { file: "load.csv", column: "load", timezone: "Europe/Zurich" } };
    const study = { ...metered([], { perMonth: [0, 0, 0, 0, 0, 1, 100, 0, 0, 0, 0, 0] }), series };
    const { cost } = await solveStudy(exact(study), { files: { "load.csv": `time,load\n${rows.join("\n")}` } });
    expect(cost).toBeCloseTo(901, 6);
  });

  test("comes twelve times for a short horizon, and is shared among the months of a longer one", async () => {
    await expectOptimum(metered([3, 7], { perMonth: 1 }, { weight: 50 }), 84);
    await expectOptimum(metered(load.slice(0, 59), { perMonth: 1 }, { stepHours: 24 }), 6 * 10 + 6 * 20);
  });

  test("follows the months or the order of periods, and never their weights", async () => {
    const periods = (typicalPeriods) => metered([9, 4, 50], { perMonth: 1 }, { stepHours: 24, typicalPeriods });
    const weights = [90, 275, 0];
    await expectOptimum(periods({ steps: 1, weights }), 12 * 9);
    const months = [[12, 1, 2], [2, 3, 4, 5, 6, 7, 8, 9, 10, 11], [1]];
    await expectByEitherStrategy(periods({ steps: 1, weights, months }), 3 * 9 + 9 * 4);
    await expectByEitherStrategy(
      periods({ steps: 1, order: year((month, day) => (month < 3 && day === 5 ? 0 : 1)) }),
      58,
    );
  });

  test("pays for a store that shaves the peak, and for an on/off unit that does", async () => {
    const battery = { kind: "storage", carrier: "power", investment: { perSize: 1 } };
    await expectByEitherStrategy(metered([2, 10], { perYear: 3 }, {}, { battery }), {
      cost: 3 * 6 + 4,
      sizes: { battery: 4 },
    });
    const engine = { kind: "converter", input: "gas", outputs: { power: 1 }, minLoad: 1, size: 5 };
    const study = metered([2, 10, 6], { perYear: 3 }, {}, { engine });
    study.carriers.gas = { import: { price: 1 } };
    await expectByEitherStrategy(study, 3 * 6 + 5);
  });

  test.each([
    [{ perMonth: [1, 2] }, {}, "must be one price, or twelve"],
    [{ perYear: -1 }, {}, "must be 0 or more"],
    [{ perMonth: 1 }, { start: "1 May" }, "time.start: must be a date"],
    [
      { perMonth: 1 },
      { typicalPeriods: { steps: 1, weights: [1, 1], months: [[1], [2]] } },
      "no period occurs in month 3",
    ],
    [{ perMonth: 1 }, { typicalPeriods: { steps: 1, weights: [1, 1], months: [[13], []] } }, "a month from 1 to 12"],
    [
      { perMonth: 1 },
      { typicalPeriods: { steps: 1, order: [0, 1], months: [[1], [2]] } },
      "only for periods with weights",
    ],
  ])("%j with %j is refused", async (charge, time, fault) => {
    expect(await refusal(metered([1, 2], charge, time))).toEqual([expect.stringContaining(fault)]);
  });
});

describe("monthly typical days", () => {
  const load = year((month, day) => (month === 7 ? 0 : month + (day === 10 ? 9 : day % 2)));
  const study = (time) => ({
    series: { load },
    time: { stepHours: 24, typicalDays: { method: "monthly" }, ...time },
    carriers: { heat: { demand: "load", import: { price: 1 } } },
  });
  const groupsOf = async (time) => makeTimeline(await systemOf(study(time))).dayGroups;

  test("are each month's weekdays, weekend days and peak day, where it has a peak", async () => {
    const groups = await groupsOf();
    expect(groups).toHaveLength(35);
    expect(groups.slice(1, 3)).toEqual([[5, 6, 12, 13, 19, 20, 26, 27], [9]]);
  });

  test("take their weekends from the first day", async () => {
    // A Saturday.
    expect((await groupsOf({ start: "2022-01-01" }))[0]).toEqual([0, 1, 7, 8, 14, 15, 21, 22, 28, 29]);
  });

  test("keep the year's total", () => expectByEitherStrategy(study(), 24 * load.reduce((a, b) => a + b)));

  test("take no count, which the other methods need", async () => {
    const refused = async (typicalDays) => (await refusal(study({ typicalDays })))[0];
    expect(await refused({ method: "monthly", count: 36 })).toContain("count: cannot stand beside method: monthly");
    expect(await refused({ method: "kmeans" })).toContain("count: is missing");
  });
});
