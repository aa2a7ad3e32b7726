import { describe, expect, it } from "vitest";
import { count, HOUR, readOne } from "../files.ts";
import { espiEntry, espiFeed, espiReading, marketDocument, timeSeries } from "../meters.ts";

const START = Date.UTC(2025, 0, 13, 8);
const near = (values) => values.map((value) => expect.closeTo(value, 9));

describe("Green Button XML", () => {
  const block = (values, length = HOUR) =>
    `<IntervalBlock><interval><duration>86400</duration><start>1</start></interval>${values.map((value, index) => espiReading({ start: START + index * length, end: START + (index + 1) * length, value })).join("\n")}</IntervalBlock>`;
  const type = (direction, power = 0, uom = 72) =>
    `<ReadingType><flowDirection>${direction}</flowDirection><powerOfTenMultiplier>${power}</powerOfTenMultiplier><uom>${uom}</uom></ReadingType>`;
  const meter = (id, typeId, point = 1) =>
    espiEntry("<MeterReading/>", {
      self: `/UsagePoint/${point}/MeterReading/${id}`,
      related: [`/UsagePoint/${point}/MeterReading/${id}/IntervalBlock`, `/ReadingType/${typeId}`],
    });
  const readings = (id, content, point = 1) =>
    espiEntry(content, { self: `/UsagePoint/${point}/MeterReading/${id}/IntervalBlock/1` });
  const types = [espiEntry(type(19, 3), { self: "/ReadingType/a" }), espiEntry(type(1), { self: "/ReadingType/b" })];
  const feed = espiFeed([
    espiEntry("<LocalTimeParameters><dstOffset>3600</dstOffset><tzOffset>-28800</tzOffset></LocalTimeParameters>"),
    ...types,
    meter(1, "b"),
    meter(2, "a"),
    readings(1, block([500, 1500])),
    readings(2, block([2, 3])),
  ]);

  it("follows the links to each block's direction and multiplier, and knows the local clock", async () => {
    expect(await readOne(feed, { column: "import" })).toMatchObject({
      values: [0.5, 1.5],
      start: { epochMs: START, zone: "America/Los_Angeles" },
    });
    expect(
      (await readOne(feed.replace(/<(\/?)(?=[A-Z]|value|start)/g, "<$1espi:"), { column: "export" })).values,
    ).toEqual([2, 3]);
    expect((await readOne(feed, { column: "value" })).problem.message).toContain('"import", "export"');
  });

  it("goes by the order where there are no links, if that tells", async () => {
    const unlinked = (contents) => espiFeed(contents.map((content) => espiEntry(content)));
    expect(
      (await readOne(unlinked([type(1), block([1000]), type(19), block([2000])]), { column: "export" })).values,
    ).toEqual([2]);
    expect(
      (await readOne(unlinked([type(1), type(19), block([1000]), block([2000])]), { column: "export" })).problem
        .message,
    ).toContain("no link");
  });

  it("keeps two meters apart, and daily sums from hours", async () => {
    const two = espiFeed([
      ...types,
      meter(1, "b"),
      meter(1, "b", 2),
      readings(1, block([1000, 1000])),
      readings(1, block([2000, 2000]), 2),
    ]);
    expect((await readOne(two, { column: "import" })).problem.key).toBe("where");
    expect((await readOne(two, { column: "import", where: { meter: "2" } })).values).toEqual([2, 2]);
    const summed = espiFeed([
      ...types,
      meter(1, "b"),
      meter(2, "b"),
      readings(1, block([1000])),
      readings(2, block([24_000], 24 * HOUR)),
    ]);
    expect((await readOne(summed, { column: "import" })).values).toEqual([1]);
  });

  it("gives gas in kW", async () => {
    expect(
      (await readOne(espiFeed([espiEntry(type(1, -3, 169)), espiEntry(block([1000]))]), { column: "value" })).values,
    ).toEqual(near([29.307107]));
  });

  it("expands no entity, and says where it is broken", async () => {
    const declared = feed.replace("<feed", '<!DOCTYPE feed [<!ENTITY a "1000">]><feed').replace(">500<", ">&a;<");
    expect((await readOne(declared, { column: "import" })).problem.message).toContain("never expanded");
    expect((await readOne(feed.replace(">500<", ">&a;<"), { column: "import" })).problem.message).toContain(
      "undefined entity",
    );
    expect((await readOne(feed.slice(0, -30), { column: "import" })).problem).toMatchObject({
      message: expect.stringContaining("cut short"),
      at: { line: 11 },
    });
    expect(
      (await readOne(feed.replace("<content>", "<a>".repeat(99)), { column: "import" })).problem.message,
    ).toContain("limit of 64");
  });
});

describe("ENTSO-E's XML", () => {
  const EUROS = { "currency_Unit.name": "EUR", "price_Measure_Unit.name": "MWH", curveType: "A03" };
  const prices = (start, minutes, values, fields) =>
    timeSeries({ ...EUROS, ...fields }, start, minutes, values, "price.amount");
  const read = (series, column = "price") => readOne(marketDocument(series), { column });

  it("repeats a point that is left out, to the period's end, only in a curve of that type", async () => {
    const values = [80, undefined, -5, undefined];
    expect(await read([prices(START, 60, values)])).toMatchObject({
      values: near([0.08, 0.08, -0.005, -0.005]),
      start: { epochMs: START },
    });
    expect((await read([prices(START, 60, values, { curveType: "A01" })])).problem.key).toBe("fill");
  });

  it("follows a market from hours to quarter hours", async () => {
    expect((await read([prices(START, 60, [80]), prices(START + HOUR, 15, [10, 20, 30, 40])])).values).toEqual(
      near([0.08, 0.025]),
    );
  });

  it("keeps apart what covers the same hours", async () => {
    const second = { "classificationSequence_AttributeInstanceComponent.position": 2 };
    expect((await read([prices(START, 15, [1, 1, 1, 1], second), prices(START, 60, [80])])).values).toEqual([0.08]);
    expect((await read([prices(START, 15, [1, 1, 1, 1]), prices(START, 60, [80])])).problem.message).toContain(
      '"price 15 min", "price 60 min"',
    );
    const made = (psrType, side, value) =>
      timeSeries({ "quantity_Measure_Unit.name": "MAW", psrType, [`${side}BiddingZone_Domain.mRID`]: "Z" }, START, 60, [
        value,
      ]);
    const plants = [made("B16", "in", 1), made("B10", "in", 2), made("B10", "out", 3)];
    expect((await read(plants, "solar")).values).toEqual([1000]);
    expect((await read(plants, "quantity pumped storage consumption")).values).toEqual([3000]);
  });

  it("passes on why an answer is empty, and refuses a period beyond the limit", async () => {
    const answer =
      "<Acknowledgement_MarketDocument><Reason><text>No matching data</text></Reason></Acknowledgement_MarketDocument>";
    expect((await readOne(answer)).problem.message).toContain("No matching data");
    expect((await read([prices(START, 1, [80]).replace("<end>2025", "<end>2925")])).problem.message).toContain(
      "limit of 1100000 rows",
    );
  });
});

describe("NEM12", () => {
  const stream = (meter, channel, unit, minutes) => `200,${meter},E1B1,1,${channel},N1,1,${unit},${minutes},`;
  const day = (date, values, flag = "A") => `300,${date},${values},${flag},,,20250120000000,`;
  const file = (...lines) => ["100,NEM12,202501200000,A,B", ...lines, "900"].join("\n");
  const halves = Array(48).fill(0.5);

  it("has a column for each channel, whose length and unit may change", async () => {
    const content = file(
      stream(1, "E1", "kWh", 30),
      day(20250113, halves),
      stream(1, "B1", "kWh", 30),
      day(20250113, count(48)),
      stream(1, "E1", "WH", 5),
      day(20250114, Array(288).fill(250)),
    );
    expect(await readOne(content, { column: "E1" })).toMatchObject({
      values: near([...Array(24).fill(1), ...Array(24).fill(3)]),
      start: { epochMs: Date.UTC(2025, 0, 12, 14) },
    });
  });

  it("is found under a title", async () => {
    const content = ["Meter data", "", stream(1, "E1", "kWh", 30), day(20250113, halves)].join("\n");
    expect((await readOne(content, { column: "E1" })).values).toEqual(Array(24).fill(1));
  });

  it("has gaps where its flags say that there is no reading", async () => {
    const content = file(
      stream(1, "E1", "kWh", 30),
      day(20250113, halves, "V"),
      "400,1,2,A,,",
      "400,3,4,N,,",
      "400,5,48,A,,",
    );
    expect((await readOne(content, { column: "E1" })).problem.message).toContain("1 hour from 2025-01-13 01:00");
  });

  it("needs where for several meters, and every value of a day", async () => {
    const content = file(
      stream(61, "E1", "kWh", 30),
      day(20250113, halves),
      stream(62, "E1", "kWh", 30),
      day(20250113, count(48)),
    );
    expect((await readOne(content, { column: "E1" })).problem.message).toContain('where: { NMI: "61" }');
    const { problem } = await readOne(file(stream(1, "E1", "kWh", 30), day(20250113, count(47))), { column: "E1" });
    expect(problem).toMatchObject({ message: expect.stringContaining("47 values"), at: { line: 3 } });
  });
});
