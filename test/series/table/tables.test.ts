import { describe, expect, it } from "vitest";
import { decodeText } from "../../../shared/series/formats/text.ts";
import { count, loadFrom, readOne } from "../files.ts";
import { workbook } from "../workbooks.ts";

describe("a table is read", () => {
  it.each([
    ["with one row", "x\n5", [5]],
    ["with one column of decimal commas", "x\n1,5\n2\n3,25\n", [1.5, 2, 3.25]],
    ["with one column of spaced thousands", "x\n1 234,5\n12 000\n", [1234.5, 12_000]],
    ["under an index without a name", ",x\n0,5\n1,6\n", [5, 6]],
    ["beside labels", "name,x\na,5\nb,6\n", [5, 6]],
    ["between spaces", "y   x\n1   2.5\n3  -4\n", [2.5, -4]],
    ["under a header that is a comment", "# y,x\n1,2\n3,4\n", [2, 4]],
    ["under metadata", "Station,Bern\nHeight,540\n\ny,x\n1,2\n3,4\n", [2, 4]],
    ["under metadata that holds only numbers", "lat,lon\n47.1,8.5\n\ny,x\n1,2\n3,4\n5,6\n", [2, 4, 6]],
    ["under metadata, beside labels", "Station,Bern\nHeight,540\n\nname,x\na,2\nb,4\n", [2, 4]],
    ["under metadata that is mostly numbers", "id,city,lat,lon\nA1,Bern,47,7\nw,z,y,x\n1,1,1,2\n3,3,3,4\n", [2, 4]],
    ["with a column of units", '[{"unit": "MW", "x": 2}, {"unit": "MW", "x": 4}]', [2000, 4000]],
    ["with a stray byte in UTF-8", Buffer.concat([Buffer.from([0xe9]), Buffer.from("\n\nx (W/m²)\n2000")]), [2]],
    ["under a group row", "Site,Site\ny,x\n1,2\n3,4\n", [2, 4]],
    ["under a row of units", "y,x\nkW,MW\n1,2\n3,4\n", [2000, 4000]],
    ["under a row of dashes for units", "y,x\n-,-\n1,2\n3,4\n", [2, 4]],
    ["under a header with a line break", 'y,"x\n[MW]"\n1,2\n', [2000]],
    ["beside headers that are numbers", "time,2019,x\n2024-01-01 00:00,1,2\n2024-01-01 01:00,3,4\n", [2, 4]],
    ["above totals", "y,x\n1,2\n3,4\nTotal,6\n", [2, 4]],
    ["across a repeated header", "y,x\n1,2\ny,x\n3,4\n", [2, 4]],
    ["with a decimal mark that another column shows", "y;x\n0,5;1.234\n1;2.500\n", [1234, 2500]],
    ["with three decimals between commas", "y,x\n1,1.234\n2,2.500\n", [1.234, 2.5]],
    ["with a net flow that reaches -999", "x\n-999\n-870\n", [-999, -870]],
    ["with exponents and a typographic minus", "x\n2.78E-001\n−3\n", [0.278, -3]],
  ])("%s", async (_, text, values) => {
    expect(await readOne(text)).toMatchObject({ problems: [], values });
  });

  it("with the decimal mark that the study gives", async () => {
    expect((await readOne("y;x\n1;1,234", { decimal: "point" })).values).toEqual([1234]);
    expect((await readOne("y;x\n1;1,234", { decimal: "comma" })).values).toEqual([1.234]);
  });

  it("row by row, unless the rows make a year", async () => {
    const rows = (length) => `x\n${count(length).join("\n")}`;
    expect((await readOne(rows(2920), {}, 3)).values).toEqual(count(2920));
    expect((await readOne(rows(35_040))).values).toEqual(count(8760).map((hour) => 4 * hour + 1.5));
    expect((await readOne(rows(35_039))).warnings[0].message).toContain("no exact year");
  });
});

describe("a table is refused", () => {
  it.each([
    ["for a number that may be a thousand times larger", "y;x\n1;2\n1;1,234", /1234 or 1.234.*set decimal/, 3, 2],
    ["for two decimal marks", "y;x\n1;1,5\n1;2,5\n1;3.5", /decimal comma/, 4, 2],
    ["for decimal commas between commas", "y,x\n1,2,5\n1,3,5", /more cells/, 2, 3],
    ["for a word among the numbers", "y,x\n1,2\n1,about 3\n1,4", /"about 3" in "x" is not a number/, 3, 2],
    ["for a word in its first row", "y,x\n1,about 3\n1,2\n1,4", /not a number/, 2, 2],
    ["for a word in its last row", "x\n1\n2\nabout 3", /not a number/, 4, 1],
    ["for a number beyond any range", "x\n1\n1e999\n2", /not a number/, 3, 1],
    ["for a quotation mark that swallows rows", 'x,note\n1,"a\n2,b\n3,c"\n4,d', /not closed/, 2, 2],
    ["for a quotation mark that never closes", 'x,note\n1,a\n2,"b\n3,c', /not closed/, 3, 2],
    ["for an empty cell in its only column", "x\n1\n\n3", /gap of 1 hour on line 3/, 3, 1],
    ["for dates that it cannot read", "time,x\n1 janv. 2024 0h,1\n1 janv. 2024 2h,2\nx 2024,3", /date and time/, 4, 1],
    ["for stamps in an unknown form", "time,x\n2024-W01-1 00h,1\n2024-W01-1 02h,2", /date and time/, 2, 1],
    ["for a column that is there twice", "x [kW],x [MW]\n1,2", /several columns/, 1, 2],
    ["with the names that weather answers to", "T2m,xy\n1,2", /temperature stands for T2m. The nearest is "xy"/, 1, 1],
    ["for a column that is not there", "title\n\ny,z\n1,2", /no column "x". There are: "y", "z"/, 3, 1],
    ["without a header", "1,2\n3,4", /no header/, 1, 1],
    ["when empty", "", /empty/, 1, 1],
    ["when it is a web page", "<!DOCTYPE html><p>404", /web page/, 1, 1],
    ["when its JSON is broken", '[{"x": 1},\n{"x": 2 3}]', /JSON is broken/, 2, 9],
    ["when a JSON record has no value", '[{"x": 1},\n{"x": null},\n{"x": 3}]', /gap/, 2, 1],
  ])("%s", async (_, text, message, line, column) => {
    expect((await readOne(text)).problem).toMatchObject({
      message: expect.stringMatching(message),
      at: { line, column },
    });
  });
});

describe("a workbook", () => {
  const book = workbook({
    Notes: [["Read me"]],
    Low: [["x"], [1.234]],
    High: [
      ["x", "y"],
      [5, 6],
    ],
  });

  it("needs a sheet only where several hold the column", async () => {
    expect((await readOne(book, { column: "y" })).values).toEqual([6]);
    expect((await readOne(book, { sheet: "low" })).values).toEqual([1.234]);
    expect((await readOne(book)).problem.key).toBe("sheet");
    expect((await readOne(book, { sheet: "Middle" })).problem.message).toContain('"Low", "High"');
  });

  it("may be long, and its rows keep their numbers", async () => {
    const rows = count(20_010).map((row) => [row]);
    expect((await readOne(workbook({ Short: [["y"], [1]], Long: [["x"], ...rows] }))).values).toEqual(rows.flat());
    const { problem } = await readOne(workbook({ Long: [["x"], ...rows.with(20_005, ["oops"])] }));
    expect(problem.at.line).toBe(20_007);
  });

  it("is refused where a cell's address is damaged", async () => {
    const { problem } = await readOne(workbook({ Load: '<row r="1"><c r="nowhere1"><v>1</v></c></row>' }));
    expect(problem.message).toContain("damaged");
  });

  it("may keep dates and times of day apart", async () => {
    const rows = [23, 24].map((hour) => [new Date("2024-01-31"), new Date(Date.UTC(1899, 11, 30, hour)), hour]);
    const read = await readOne(workbook({ Load: [["Date", "Time", "x"], ...rows] }));
    expect(read).toMatchObject({ values: [23, 24], start: { epochMs: Date.UTC(2024, 0, 31, 22) } });
  });
});

it("decodes each encoding to the same text", () => {
  const windows = [0x5a, 0xfc, 0x72, 0x69, 0x63, 0x68, 0x20, 0x80];
  for (const bytes of [windows, Buffer.from("\uFEFFZürich €"), Buffer.from("\uFEFFZürich €", "utf16le")]) {
    expect(decodeText(Uint8Array.from(bytes))).toBe("Zürich €");
  }
});

it("reports every problem at once", async () => {
  const { problems, series } = await loadFrom(
    { data: "x\n1\n2" },
    {
      good: { file: "data", column: "x" },
      list: [3, 4],
      short: [1],
      absent: { file: "other", column: "x" },
      zone: { file: "data", column: "x", timezone: "local" },
    },
  );
  expect([...series.keys()]).toEqual(["good", "list"]);
  expect(problems).toMatchObject([
    { series: "short", message: 'it has 1 step, but "good" has 2' },
    { series: "absent", key: "file", message: "there is no file other" },
    { series: "zone", key: "timezone" },
  ]);
});
