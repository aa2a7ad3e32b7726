import fc from "fast-check";
import { expect, it } from "vitest";
import { solveStudy } from "../support/run.ts";
import { CHOICES, PLAIN, writePrices } from "./dialects.ts";
import { count, HOUR, loadFrom, readOne, table } from "./files.ts";

const dialects = fc.record(
  Object.fromEntries(Object.entries(CHOICES).map(([name, all]) => [name, fc.constantFrom(...all)])),
);
const prices = fc.array(
  fc.integer({ min: -300_000, max: 900_000 }).map((cents) => cents / 100),
  { minLength: 5, maxLength: 60 },
);
// Both clock changes, a leap day, New Year and an ordinary summer's day.
const starts = fc
  .constantFrom("2024-03-30T22:00Z", "2024-10-26T22:00Z", "2024-02-28T20:00Z", "2023-12-31T20:00Z", "2021-07-19T05:00Z")
  .map(Date.parse);
const price = { column: "price", timezone: "Europe/Zurich" };

it("reads the same numbers back from any dialect", async () => {
  const property = fc.asyncProperty(
    dialects,
    starts,
    fc.constantFrom(0.25, 1),
    prices,
    async (dialect, start, hours, written) => {
      const read = await readOne(writePrices(dialect, start, hours * HOUR, written), price, hours);
      expect(read.problems).toEqual([]);
      expect(read.start.epochMs).toBe(start);
      expect(read.values).toEqual(written.map((value) => expect.closeTo(value / 1000, 10)));
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 500 });
});

it("gives a reading or a located error for a damaged file", async () => {
  const inserts = fc.oneof(
    fc.constantFrom('"', ",", ";", "\n", "9", "-", "e999", "\0", "{", " ", ":", "1.", "99999"),
    fc.string(),
  );
  const damages = fc.array(fc.record({ at: fc.nat(), cut: fc.constantFrom(0, 1, 1, 7, 60, 5000), insert: inserts }), {
    minLength: 1,
    maxLength: 4,
  });
  const records = count(5).map((hour) => ({ start_timestamp: 1.7e12 + hour * HOUR, price: hour, unit: "Eur/MWh" }));
  const files = fc.oneof(
    {
      weight: 9,
      arbitrary: fc
        .tuple(dialects, starts, prices)
        .map(([dialect, start, all]) => writePrices(dialect, start, HOUR, all)),
    },
    {
      weight: 1,
      arbitrary: fc
        .constantFrom(JSON.stringify({ data: records }, null, 1), "price,y\n1,2\n3,4\n5,6\n")
        .map((text) => Buffer.from(text)),
    },
  );
  const property = fc.asyncProperty(files, damages, async (file, edits) => {
    const damaged = edits.reduce((bytes, { at, cut, insert }) => {
      const from = at % (bytes.length + 1);
      return Buffer.concat([bytes.subarray(0, from), Buffer.from(insert), bytes.subarray(from + cut)]);
    }, file);
    const { problem, values } = await readOne(damaged, price);
    if (!problem) return void expect(values.length > 0 && values.every(Number.isFinite)).toBe(true);
    expect(problem.at.file).toBe("data");
    expect(Math.min(problem.at.line, problem.at.column)).toBeGreaterThanOrEqual(1);
    expect(problem.message).not.toMatch(/undefined|NaN/);
  });
  await fc.assert(property, { seed: 2, numRuns: 1000 });
});

const ways = Object.entries(CHOICES).flatMap(([name, all]) => all.slice(1).map((choice) => [name, choice]));
const leapYear = "2023-12-31T23:00Z";
const hours = count(8784);
const priceAt = (hour) => 1000 + ((hour * 37) % 24) * 10.25;
const demandAt = (hour) => (hour % 24) ** 2 + 1;
const demand = table(leapYear, hours.map(demandAt));
const costWithSlip = (slip) => hours.reduce((sum, hour) => sum + (priceAt(hour + slip) / 1000) * demandAt(hour), 0);

it.each([["encoding", "utf8"], ...ways])(
  "a leap year of local prices costs the same with %s %j",
  async (name, choice) => {
    const files = {
      demand,
      prices: writePrices({ ...PLAIN, [name]: choice }, Date.parse(leapYear), HOUR, hours.map(priceAt)),
    };
    const { series, problems } = await loadFrom(files, {
      spot: { file: "prices", column: "Price" },
      demand: { file: "demand", column: "x" },
    });
    expect(problems).toEqual([]);
    const cost = hours.reduce(
      (sum, hour) => sum + series.get("spot").values[hour] * series.get("demand").values[hour],
      0,
    );
    expect(cost).toBeCloseTo(costWithSlip(0), 4);
    for (const slip of [1, 23]) expect(Math.abs(costWithSlip(slip) - cost)).toBeGreaterThan(1000);
  },
);

it("a study solves to that cost with many of those ways at once", async () => {
  const dialect = Object.fromEntries(Object.entries(CHOICES).map(([name, all]) => [name, all[all.length > 2 ? 2 : 1]]));
  const study = {
    series: { spot: { file: "prices", column: "Price" }, load: { file: "demand", column: "x" } },
    carriers: { power: { demand: "load", import: { price: "spot" } } },
  };
  const files = { demand, prices: writePrices(dialect, Date.parse(leapYear), HOUR, hours.map(priceAt)) };
  expect((await solveStudy(study, { files })).cost).toBeCloseTo(costWithSlip(0), 3);
});
