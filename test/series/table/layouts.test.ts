import { describe, expect, it } from "vitest";
import { count, HOUR, loadFrom, readOne, utc } from "../files.ts";
import { workbook } from "../workbooks.ts";

const START = Date.UTC(2025, 0, 13);
const two = (number) => String(number).padStart(2, "0");
const load = count(48).map((hour) => 1 + ((hour * 7) % 11));
const at = (hour) => utc(START + hour * HOUR).replace("T", " ");
const date = (hour) => at(hour).slice(0, 10);
const clock = (hour) => at(hour).slice(11);
const sumOf = (day) => load.slice(24 * day, 24 * day + 24).reduce((sum, value) => sum + value);
/** A line for each hour of two days. */
const hours = (write) => load.map((value, hour) => write(hour, value));
/** The same, with lines of each day's own before and after them. */
const days = (write, before, after = () => []) =>
  [0, 1].flatMap((day) => [
    before(24 * day, sumOf(day)),
    hours(write).slice(24 * day, 24 * day + 24),
    after(24 * day, sumOf(day)),
  ]);
const dayRows = (head, cell = (value) => value) => [
  ["Date", ...count(24).map(head)].join(),
  ...[0, 24].map((hour) => [date(hour), ...load.slice(hour, hour + 24).map(cell)].join()),
];
const text = (...lines) => lines.flat(4).join("\n");
const plain = (hour, value) => `${at(hour)},${value}`;
const other = (hour, value) => `${at(hour)},${value + 20}`;
const split = (hour, value) => `${date(hour)},${clock(hour)},${value}`;
const none = () => [];

async function expectLoad(content, keys = {}) {
  const read = await readOne(content, keys);
  expect(read).toMatchObject({ problems: [], values: load, start: { epochMs: START } });
  return read;
}

describe("rows that are not data are left out", () => {
  it.each([
    [
      "totals with a label",
      text(
        "time,x",
        days(plain, none, (_, sum) => `Total,${sum}`),
      ),
    ],
    [
      "totals with a label and a date",
      text(
        "time,x",
        days(plain, none, (hour, sum) => `Total ${date(hour)},${sum}`),
      ),
    ],
    [
      "totals with a date and a label",
      text(
        "time,x",
        days(plain, none, (hour, sum) => `${date(hour)} total,${sum}`),
      ),
    ],
    [
      "totals under a bare date",
      text(
        "time,x",
        days(plain, (hour, sum) => `${date(hour)},${sum}`),
      ),
    ],
    [
      "totals with no time of day",
      text(
        "date,time,x",
        days(split, (hour, sum) => `${date(hour)},,${sum}`),
      ),
    ],
    [
      "totals with a label for a time",
      text(
        "date,time,x",
        days(split, none, (hour, sum) => `${date(hour)},Sum,${sum}`),
      ),
    ],
    [
      "totals with a word of their own for a time",
      text(
        "date,time,x",
        days(split, none, (hour, sum) => `${date(hour)},Hele dagen,${sum}`),
      ),
    ],
    [
      "totals under their midnight",
      text(
        "time,x",
        days(plain, none, (hour, sum) => `${at(hour)},${sum}`),
      ),
    ],
    [
      "totals that span their day",
      text(
        "from,to,x",
        days(
          (hour, value) => `${at(hour)},${at(hour + 1)},${value}`,
          (hour, sum) => `${at(hour)},${at(hour + 24)},${sum}`,
        ),
      ),
    ],
    [
      "totals among ranges of hours",
      text(
        "date,hours,x",
        days(
          (hour, value) => `${date(hour)},${two(hour % 24)}-${two((hour % 24) + 1)},${value}`,
          none,
          (hour, sum) => `${date(hour)},00-24,${sum}`,
        ),
      ),
    ],
    [
      "totals among numbered hours",
      text(
        "date,hour,x",
        days(
          (hour, value) => `${date(hour)},${(hour % 24) + 1},${value}`,
          none,
          (hour, sum) => `${date(hour)},Total,${sum}`,
        ),
      ),
    ],
    ["a total under the header", text("time,x", "Total,99", hours(plain))],
    [
      "metadata with dates",
      text("From,2025-01-13,,Meter,1", "To,2025-01-14,,Days,2", "time,x", hours(plain), "Exported,2025-02-01"),
    ],
    ["metadata that begins with a date", text("2025-02-01 08:00,4711", "", "time,x", hours(plain))],
    ["the date of the export at the end", text("time,x", hours(plain), "", "2025-02-01 08:13")],
    ["a remark among the rows", text("time,x", hours(plain).toSpliced(9, 0, "Meter changed,see letter"))],
    ["a summary with a header of its own", text("time,x", hours(plain), "", "Month,Sum", "1,288")],
    [
      "a second download's metadata",
      text(
        "Meter,1",
        "time,x",
        hours(plain).slice(0, 30),
        "Meter,1",
        "From,2025-01-14",
        "time,x",
        hours(plain).slice(24),
      ),
    ],
    [
      "rows that an earlier download left empty",
      text("time,x", hours(plain).slice(0, 30), `${at(30)},`, hours(plain).slice(28)),
    ],
  ])("%s", (_, content) => expectLoad(content));

  it("but not a damaged row", async () => {
    const { problem } = await readOne(text("time,x", hours(plain).with(9, "2025-01-1x 09:00,4")));
    expect(problem).toMatchObject({ message: expect.stringContaining("date and time"), at: { line: 11 } });
  });

  it("nor a day of the run itself, where the next is missing", async () => {
    const rows = [1, 3, 4].flatMap((day) => count(24).map((hour) => `01/${two(day)}  ${two(hour + 1)}:00:00,1`));
    expect((await readOne(text("Date/Time,x", rows), { dateOrder: "monthFirst" })).problem.key).toBe("fill");
  });
});

describe("the time may be", () => {
  it.each([
    [
      "a date once a day",
      text(
        "date,time,x",
        hours((hour, value) => `${hour % 24 ? "" : date(hour)},${clock(hour)},${value}`),
      ),
    ],
    [
      "a date above each day",
      text(
        "time,x",
        days(
          (hour, value) => `${clock(hour)},${value}`,
          (hour, sum) => `${date(hour)},${sum}`,
        ),
      ),
    ],
    [
      "a date above each day's header",
      text(
        days(
          (hour, value) => `${clock(hour)},${value}`,
          (hour) => [date(hour), "time,x"],
        ),
      ),
    ],
    [
      "a range after the date",
      text(
        "time,x",
        hours((hour, value) => `${at(hour)}-${clock(hour + 1)},${value}`),
      ),
    ],
    [
      "a range of hours after the date",
      text(
        "time,x",
        hours((hour, value) => `${date(hour)} ${hour % 24}-${(hour % 24) + 1},${value}`),
      ),
    ],
    [
      "a range of hours after a word",
      text(
        "time,x",
        hours((hour, value) => `${date(hour)} kl ${two(hour % 24)} – ${two((hour + 1) % 24)},${value}`),
      ),
    ],
    [
      "a range with spaces that do not break",
      text(
        "date,hours,x",
        hours((hour, value) => `${date(hour)},${two(hour % 24)}\u00a0-\u00a0${two((hour + 1) % 24)},${value}`),
      ),
    ],
    [
      "in a last column without a name",
      text(
        "x,Hours,",
        hours((hour, value) => `${value},${clock(hour)},${date(hour)}`),
      ),
    ],
    [
      "after a dash",
      text(
        "time,x",
        hours((hour, value) => `${date(hour)} - ${clock(hour)},${value}`),
      ),
    ],
    [
      "written with an h",
      text(
        "date,heure,x",
        hours((hour, value) => `${date(hour)},${two(hour % 24)}h00,${value}`),
      ),
    ],
    [
      "written without a colon",
      text(
        "date,time,x",
        hours((hour, value) => `${date(hour)},${two(hour % 24)}00,${value}`),
      ),
    ],
    [
      "a numbered hour under any name",
      text(
        "Data,Nr,x",
        hours((hour, value) => `${date(hour).replaceAll("-", "")},${(hour % 24) + 1},${value}`),
      ),
    ],
    [
      "an end, with midnight under the old date",
      text(
        "date,time,x",
        hours((hour, value) => `${date(hour)},${clock(hour + 1)},${value}`),
      ),
    ],
    [
      "an end at 59 minutes",
      text(
        "date,time,x",
        hours((hour, value) => `${date(hour)},${two(hour % 24)}:59,${value}`),
      ),
    ],
    [
      "an end, with 23:59 for midnight",
      text(
        "time,x",
        hours((hour, value) => `${hour % 24 === 23 ? `${date(hour)} 23:59` : at(hour + 1)},${value}`),
      ),
    ],
    [
      "a start beside the time of a correction",
      text(
        "Revised,date,time,x",
        hours((hour, value) => `${at(hour * 3 + 99)},${split(hour, value)}`),
      ),
    ],
  ])("%s", (_, content) => expectLoad(content));

  it("an offset that looks like a range", async () => {
    const read = await readOne(text("time,x", "2025-01-13 04:00-05:00,1", "2025-01-13 05:00-05:00,2"));
    expect(read.start.epochMs).toBe(START + 9 * HOUR);
  });
});

describe("a day in each row", () => {
  it.each([
    ["under starts", dayRows(clock)],
    ["under ends", dayRows((hour) => clock(hour + 1))],
    ["under numbers", dayRows((hour) => hour + 1)],
    ["under numbers from 0", dayRows((hour) => `H${hour}`)],
    ["under ranges", dayRows((hour) => `${hour}-${hour + 1}`)],
    [
      "under a 12-hour clock",
      dayRows((hour) => `${(hour + 1) % 12 || 12}:00 ${hour < 11 || hour === 23 ? "am" : "pm"} kWh Usage`),
    ],
    [
      "with flags between the values",
      dayRows(
        (hour) => `${clock(hour)} kWh,${clock(hour)} Quality`,
        (value) => `${value},A`,
      ),
    ],
    ["with a total", dayRows(clock).map((line, row) => `${line},${row ? 99 : "Total"}`)],
    [
      "with an empty column for the hour that comes twice",
      dayRows(
        (hour) => (hour === 2 ? "Hour 3A,Hour 3B" : `Hour ${hour + 1}`),
        (value, hour) => (hour === 2 ? `${value},` : value),
      ),
    ],
    ["with dates as digits", dayRows((hour) => hour + 1).map((line) => line.replaceAll("-", ""))],
    [
      "with dates in parts",
      dayRows((hour) => `h${hour + 1}`).map((line) => line.replace("Date", "year,month,day").replaceAll("-", ",")),
    ],
    ["newest first", dayRows(clock).map((_, row, all) => all[(3 - row) % 3])],
  ])("%s", (_, lines) => expectLoad(text(lines), { column: "value" }));

  it("in a workbook, whose header holds times", async () => {
    const head = ["Date", ...count(24).map((hour) => new Date(Date.UTC(1899, 11, 30, hour)))];
    await expectLoad(
      workbook({
        Days: [head, ...[0, 24].map((hour) => [new Date(START + hour * HOUR), ...load.slice(hour, hour + 24)])],
      }),
      { column: "value" },
    );
  });

  it("or in each column", () => {
    const rows = count(24).map((hour) => `${clock(hour)},${load[hour]},${load[hour + 24]}`);
    return expectLoad(text(`Time,${date(0)},${date(24)}`, rows), { column: "value" });
  });

  it("with a row for each direction", async () => {
    const [head, ...rows] = dayRows(clock);
    const content = text(
      `Flow,${head}`,
      rows.map((row) => [`In,${row}`, `Out,${row.replace(/,\d+/g, ",0")}`]),
    );
    expect((await readOne(content, { column: "value" })).problem.message).toContain('where: { Flow: "In" }');
    await expectLoad(content, { column: "value", where: { flow: "in" } });
  });

  it("keeps its column of totals, and places a fault in the file's own cell", async () => {
    const lines = dayRows(clock).map((line, row) => `${line},${row ? 48 : "Total [kWh]"}`);
    expect((await readOne(text(lines), { column: "Total" })).values).toEqual(Array(48).fill(2));
    const { problem } = await readOne(text(dayRows(clock, (value, hour) => (hour === 5 ? "oops" : value))), {
      column: "value",
    });
    expect(problem.at).toMatchObject({ line: 2, column: 7 });
  });

  it("is not what 24 meters side by side are", async () => {
    expect((await readOne(text(dayRows((meter) => `Meter ${meter + 1}`)), { column: "Meter 2" }, 24)).values).toEqual([
      load[1],
      load[25],
    ]);
  });

  it("may pad the hour that the clocks skip with zeros", async () => {
    const row = (day) => [`2025-03-${day}`, ...count(24).map((hour) => (day === 30 && hour === 2 ? 0 : 1))].join();
    const read = await readOne(text(dayRows(clock)[0], [29, 30, 31].map(row)), {
      column: "value",
      timezone: "Europe/Rome",
    });
    expect(read.values).toEqual(Array(71).fill(1));
  });
});

describe("of several tables", () => {
  it("one may stand under another with the same header", async () => {
    const content = text("Phase A", "time,x", hours(other), "", "Phase B", "time,x", hours(plain));
    await expectLoad(content, { column: "x #2" });
    expect((await readOne(content)).warnings).toMatchObject([
      { key: "column", message: expect.stringContaining('"x #2"') },
    ]);
    expect((await readOne(content, { column: "x #1" })).warnings).toEqual([]);
  });

  it("two may take turns, day by day", () => {
    const block = (day, name, write) => [
      "",
      `Data for ${at(24 * day)}`,
      `${name} period,${name}`,
      hours(write).slice(24 * day, 24 * day + 24),
    ];
    return expectLoad(text([0, 1].map((day) => [block(day, "Received", other), block(day, "Delivered", plain)])), {
      column: "Delivered",
    });
  });

  it("each has its own columns and step", () =>
    expectLoad(
      text("Meter,Day,Total", `A,${date(0)},5`, `A,${date(24)},6`, `A,${date(48)},7`, "", "time,x", hours(plain)),
    ));

  it.each([
    [
      "beside one with other times",
      text(
        "time,y,time,x",
        hours((hour, value) => `${at(hour / 2 + 5)},0,${plain(hour, value)}`),
      ),
    ],
    [
      "beside a shorter one",
      text(
        "Day,y,,Hour,x",
        hours((hour, value) => `${hour < 2 ? `${date(24 * hour)},5` : ","},,${plain(hour, value)}`),
      ),
    ],
    [
      "beside a longer one",
      text(
        "time,x,time,y",
        count(96).map((row) => `${row < 48 ? plain(row, load[row]) : ","},${at(row / 2)},0`),
      ),
    ],
    [
      "with the time after the value",
      text(
        "y,time,x,time",
        hours((hour, value) => `0,${at(hour + 5)},${value},${at(hour)}`),
      ),
    ],
    [
      "after the time of a peak",
      text(
        "time,peak,peak at,x",
        hours((hour, value) => `${at(hour)},9,${at(hour + ((hour * hour) % 7) / 10)},${value}`),
      ),
    ],
  ])("one is read %s", (_, content) => expectLoad(content));

  it.each(["Export kWh", "kWh #2", "Export"])("a header of several rows answers to %s", (column) =>
    expectLoad(
      text(
        ",Import,,Export,",
        "time,kWh,Flag,kWh,Flag",
        hours((hour, value) => `${at(hour)},0,,${value},`),
      ),
      { column: column === "Export" ? "Export (kWh)" : column },
    ),
  );
});

describe("a list of files", () => {
  const read = (files, keys) => loadFrom(files, { a: { file: Object.keys(files), column: "x", ...keys } });
  const [first, second] = [hours(plain).slice(0, 24), hours(plain).slice(24)];

  it("is joined by time, whatever each file's layout and multiple of the unit", async () => {
    const later = hours((hour, value) => `${value * 1000};${date(hour).split("-").reverse().join("/")};${clock(hour)}`)
      .slice(20)
      .reverse();
    const { series } = await read({ later: text("x [Wh];date;time", later), earlier: text("time,x [kWh]", first) });
    expect([...series.get("a").values]).toEqual(load.map((value) => expect.closeTo(value, 9)));
  });

  it("finds one clock for all, from the file that shows it", async () => {
    const rows = (day, all) =>
      text(
        "time,x",
        all.map((hour) => `2025-03-${day} ${two(hour)}:00,1`),
      );
    const { start, steps } = await read({ one: rows(29, count(24)), two: rows(30, count(24).toSpliced(2, 1)) });
    expect([utc(start.epochMs), steps]).toEqual(["2025-03-28T23:00", 47]);
  });

  it.each([
    ["rows that disagree", text("time,x", `${at(23)},99`, second), /also on line 25 of one/, 2],
    ["a word", text("time,x", second.with(3, `${at(27)},oops`)), /not a number/, 5],
    ["a missing column", text("time,y", second), /no column "x"/, 1],
    ["a unit that only one has", text("time,x [kW]", second), /one has no unit/, 1],
    ["another clock", text("time (UTC),x", second), /another way than one/, 1],
    ["no dates", "x\n1\n2", /no dates/, 1],
    ["an empty file", "", /empty/, 1],
    ["a missing hour", text("time,x", second.slice(1)), /gap of 1 hour/, 2],
  ])("is refused in the file that has %s", async (_, content, message, line) => {
    const { problems } = await read({ one: text("time,x", first), two: content });
    expect(problems).toMatchObject([{ message: expect.stringMatching(message), at: { file: "two", line } }]);
  });
});
