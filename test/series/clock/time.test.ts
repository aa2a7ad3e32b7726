import { describe, expect, it } from "vitest";
import { centralEuropean, count, HOUR, loadFrom, readOne, table, utc } from "../files.ts";

const local = (time) => utc(centralEuropean(time));
const startOf = (read) => utc(read.start.epochMs);
const both = async (one, other, options = {}) => {
  const set = await loadFrom(
    { one, other },
    { a: { file: "one", column: "x" }, b: { file: "other", column: "x", ...options } },
  );
  return { ...set, b: set.series.has("b") && [...set.series.get("b").values] };
};

describe("stamps", () => {
  it.each([
    ["that end at 24:00", "time,x\n2024-05-01 23:00,1\n2024-05-01 24:00,2", "2024-05-01T22:00"],
    ["under a header that says end", "Interval end,x\n2024-05-01 23:00,1\n2024-05-02 00:00,2", "2024-05-01T22:00"],
    [
      "with a start and an end",
      "to,from,x\n2024-05-01 06:00,2024-05-01 05:00,1\n2024-05-01 07:00,2024-05-01 06:00,2",
      "2024-05-01T05:00",
    ],
    ["with a range of times", "Datum;Zeit;x\n01.05.2024;01:00-02:00;1\n01.05.2024;02:00-03:00;2", "2024-05-01T01:00"],
    ["with hours counted to 24", "date,hour,x\n2024-05-01,23,1\n2024-05-01,24,2", "2024-05-01T22:00"],
    ["in parts", "Year,Month,Day,Hour,x\n2024,5,1,3,1\n2024,5,1,4,2", "2024-05-01T03:00"],
    ["as digits", "MESS_DATUM;x\n2024050103;1\n2024050104;2", "2024-05-01T03:00"],
    ["as Unix time under any name for a start", "start,x\n1714532400,1\n1714536000,2", "2024-05-01T03:00"],
    ["between spaces", "time x\n2024-05-01 03:00 1\n2024-05-01 04:00 2", "2024-05-01T03:00"],
    ["with a zone in the header", "Time (GMT-5),x\n2024-05-01 03:00,1\n2024-05-01 04:00,2", "2024-05-01T08:00"],
    ["in CET in summer", "MTU (CET),x\n01/05/2024 03:00,1\n01/05/2024 04:00,2", "2024-05-01T01:00"],
    ["in CET that never changes", "Time (CET),x\n2024-03-31 02:00,1\n2024-03-31 03:00,2", "2024-03-31T01:00"],
    ["whose midnight is a bare date", "time,x\n31.05.2024 23:00,1\n01.06.2024,2", "2024-05-31T23:00"],
    ["that drifted in a spreadsheet", "time,x\n2024-05-01 02:59:59.995,1\n2024-05-01 04:00:00,2", "2024-05-01T03:00"],
  ])("%s", async (_, text, start) => {
    const read = await readOne(text);
    expect(read).toMatchObject({ problems: [], values: [1, 2] });
    expect(startOf(read)).toBe(start);
  });

  it("need dateOrder where either order would do", async () => {
    const text = "time,x\n01/02/2024 00:00,1\n01/02/2024 01:00,2";
    expect((await readOne(text)).problem).toMatchObject({ key: "dateOrder", at: { line: 2 } });
    expect(startOf(await readOne(text, { dateOrder: "dayFirst" }))).toBe("2024-02-01T00:00");
    expect(startOf(await readOne(text, { dateOrder: "monthFirst" }))).toBe("2024-01-02T00:00");
  });

  it("take the order in which days follow each other, with a warning", async () => {
    const read = await readOne("time,x\n03/01/2024 23:00,1\n03/02/2024 00:00,2");
    expect(startOf(read)).toBe("2024-03-01T23:00");
    expect(read.warnings).toMatchObject([{ key: "dateOrder" }]);
  });

  it("that begin one step after midnight follow the other series, with a warning", async () => {
    const late = table("2024-01-01T00:00Z", count(24), { stamp: local });
    for (const start of ["2024-01-01T00:00Z", "2023-12-31T23:00Z"]) {
      const read = await both(table(start, count(24)), late, { timezone: "Europe/Zurich" });
      expect(read).toMatchObject({ problems: [], b: count(24), warnings: [{ series: "b", key: "stamps" }] });
    }
  });

  it.each([
    ["a date that does not exist", ["2023-02-28 23:00", "2023-02-29 00:00"], /date and time/],
    ["a time that is there twice", ["2024-05-01 00:00", "2024-05-01 00:00"], /also on line 2, with 0 there and 1 here/],
    [
      "a stray time",
      ["2024-05-01 00:00", "2024-05-01 01:00", "2024-05-01 02:00", "2024-05-01 02:07"],
      /7 minutes after/,
    ],
  ])("are refused for %s", async (_, stamps, message) => {
    const { problem } = await readOne(`time,x\n${stamps.map((stamp, row) => `${stamp},${row}`).join("\n")}`);
    expect(problem).toMatchObject({ message: expect.stringMatching(message), at: { line: stamps.length + 1 } });
  });
});

describe("clock changes", () => {
  const days = ["2024-03-30T23:00Z", "2024-10-26T22:00Z"];

  it.each(days)("are followed by end stamps on either clock, from %s", async (start) => {
    for (const stamp of [(time) => local(time + HOUR), (time) => utc(centralEuropean(time) + HOUR)]) {
      const read = await readOne(table(start, count(8), { stamp }), { stamps: "end", timezone: "Europe/Zurich" });
      expect(read).toMatchObject({ values: count(8), start: { epochMs: Date.parse(start) } });
    }
  });

  it("are followed where the repeated hour's rows are interleaved", async () => {
    const rows = table(days[1], count(20), { stamp: local, step: HOUR / 4 }).split("\n");
    const sorted = [rows[0], ...rows.slice(1).sort((one, other) => one.slice(0, 16).localeCompare(other.slice(0, 16)))];
    expect((await readOne(sorted.join("\n"), {}, 0.25)).values).toEqual(count(20));
  });

  it("need a timezone outside Europe", async () => {
    const text = `time,x\n${[0, 1, 1, 2].map((hour, row) => `2024-11-03 0${hour}:00,${row}`).join("\n")}`;
    expect((await readOne(text)).problem.key).toBe("timezone");
    const read = await readOne(text, { timezone: "America/Chicago" });
    expect([startOf(read), read.values]).toEqual(["2024-11-03T05:00", count(4)]);
  });

  it("are followed where a flag marks the hour that comes twice", async () => {
    const rows = ["01:00", "02:00", "02:00 DST", "03:00"].map((time, row) => `2024-11-03 ${time},${row}`);
    const read = await readOne(`Hour Ending,x\n${rows.join("\n")}`, { timezone: "America/Chicago" });
    expect([startOf(read), read.values]).toEqual(["2024-11-03T05:00", count(4)]);
  });

  it("refuse a row in the skipped hour", async () => {
    const { problem } = await readOne(table("2024-03-31T00:00Z", count(5), { stamp: utc }), {
      timezone: "Europe/Zurich",
    });
    expect(problem).toMatchObject({ key: "timezone", at: { line: 4 } });
  });

  it("keep the energy of a day of 23 hours", async () => {
    const read = await readOne("date,x [kWh]\n2024-03-30,48\n2024-03-31,69\n2024-04-01,24", {
      timezone: "Europe/Zurich",
    });
    expect(read.values).toEqual([...Array(24).fill(2), ...Array(23).fill(3), ...Array(24).fill(1)]);
  });

  it("do not move a file that names its own zone", async () => {
    const read = await readOne(table("2024-07-01T00:00Z", [1, 2], { stamp: utc, header: "time (UTC),x" }), {
      timezone: "Europe/Zurich",
    });
    expect([startOf(read), read.warnings[0].key]).toEqual(["2024-07-01T00:00", "timezone"]);
  });
});

describe("steps", () => {
  it("average finer rows and hold coarser ones", async () => {
    const text = table("2024-01-01T00:00Z", [1, 3, 5, 9], { step: HOUR / 2 });
    expect((await readOne(text)).values).toEqual([2, 7]);
    expect((await readOne(text, {}, 0.25)).values).toEqual([1, 1, 3, 3, 5, 5, 9, 9]);
    expect((await readOne(table("2024-01-01T00:00Z", [3, 6, 9], { step: 2 * HOUR }), {}, 3)).values).toEqual([4, 8]);
  });

  it("follow a file from hours to quarter hours", async () => {
    const quarters = table("2025-10-01T00:00Z", Array(16).fill(2), { step: HOUR / 4, header: "" });
    const read = await readOne(table("2025-09-30T00:00Z", Array(24).fill(5)) + quarters, { unit: "kWh" });
    expect(read.values).toEqual([...Array(24).fill(5), 8, 8, 8, 8]);
  });

  it("spread each month's energy over its own hours", async () => {
    const { values } = await readOne("date,x (kWh)\n2023-01-01,744\n2023-02-01,1344\n2023-03-01,744");
    expect(values).toEqual([...Array(744).fill(1), ...Array(672).fill(2), ...Array(744).fill(1)]);
  });

  it("take their length from times of day without dates", async () => {
    expect((await readOne("time,x\n23:00,1\n23:30,3\n00:00,5\n00:30,7")).values).toEqual([2, 6]);
  });
});

describe("the horizon", () => {
  const day = { step: 24 * HOUR };
  const daily = (values) => values.filter((_, hour) => hour % 24 === 0);

  it("is the local year, round which a year of UTC wraps", async () => {
    const read = await both(
      table("2022-12-31T23:00Z", count(8760), { stamp: local }),
      table("2023-01-01T00:00Z", count(8760)),
    );
    expect([startOf(read), read.b]).toEqual(["2022-12-31T23:00", [8759, ...count(8759)]]);
  });

  it("takes real rows before wrapped ones from a longer file", async () => {
    const long = table("2022-12-31T00:00Z", count(8808));
    expect((await readOne(long)).problem.key).toBe("year");
    expect((await readOne(long, { year: 2019 })).problem.key).toBe("year");
    const read = await both(table("2022-12-31T23:00Z", count(8760), { stamp: local }), long, { year: 2023 });
    expect(read.b).toEqual(count(8760).map((hour) => hour + 23));
  });

  it("may cross New Year, with another year lined up by calendar day only on request", async () => {
    const [winter, other] = [table("2023-07-01T00:00Z", count(366), day), table("2019-01-01T00:00Z", count(365), day)];
    expect((await both(winter, other)).problems).toMatchObject([{ series: "b", key: "typicalYear" }]);
    const days = count(365);
    const read = await both(winter, other, { typicalYear: true });
    expect(daily(read.b)).toEqual([...days.slice(181), ...days.slice(0, 59), ...days.slice(58, 181)]);
  });

  it("lines a year without dates up with a leap year, with a warning", async () => {
    const read = await both(table("2024-01-01T00:00Z", count(366), day), `x\n${count(8760).join("\n")}`);
    expect(read.b).toEqual([...count(59 * 24), ...count(8760).slice(58 * 24)]);
    expect(read.warnings).toMatchObject([{ key: "typicalYear" }]);
  });

  it("spans every series, so that what one lacks is a gap", async () => {
    const read = await both(table("2024-01-01T00:00Z", count(4)), table("2024-01-01T01:00Z", count(3)));
    expect(read.problems).toMatchObject([
      { series: "b", message: expect.stringContaining("1 hour from 2024-01-01 00:00") },
    ]);
  });

  it("refuses days that have nothing in common, even with fill", async () => {
    const read = await both(table("2024-01-01T00:00Z", count(4)), table("2024-06-01T00:00Z", count(3)), { fill: 0 });
    expect(read.problems[0].message).toContain("2024-06-01");
  });

  it("gives a file without a zone the clock of the others, with a warning", async () => {
    const zoned = table("2024-07-01T03:00Z", count(3), { stamp: (time) => `${local(time)}+02:00` });
    const read = await both(zoned, table("2024-07-01T03:00Z", count(3), { stamp: local }));
    expect(read).toMatchObject({ b: count(3), warnings: [{ series: "b", key: "timezone" }] });
  });
});
