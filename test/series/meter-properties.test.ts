import fc from "fast-check";
import { expect, it } from "vitest";
import { count, HOUR, loadFrom } from "./files.ts";
import { MIXES, writeLoad } from "./meters.ts";

const mixes = fc.record(
  Object.fromEntries(Object.entries(MIXES).map(([name, all]) => [name, fc.constantFrom(...all)])),
);
/** Four local days round each of Central Europe's clock changes, which falls in the first download or in the second. */
const spans = fc.constantFrom(
  ["2024-03-29T23:00Z", 95],
  ["2024-03-28T23:00Z", 95],
  ["2024-10-25T22:00Z", 97],
  ["2024-10-24T22:00Z", 97],
);
const shapes = fc.array(fc.integer({ min: 0, max: 300 }), { minLength: 7, maxLength: 23 });

it("reads the same kW at the same instants from any mix of layouts", async () => {
  const property = fc.asyncProperty(
    mixes,
    spans,
    fc.constantFrom(0.25, 0.5, 1),
    shapes,
    async (mix, [first, hours], step, shape) => {
      const start = Date.parse(first);
      const kW = count(hours / step).map((index) => 0.04 * (shape[index % shape.length] + (index % 3 === 0 ? 40 : 1)));
      const intervals = kW.map((power, index) => ({
        start: start + index * step * HOUR,
        end: start + (index + 1) * step * HOUR,
        kWh: power * step,
      }));
      const { files, keys } = writeLoad(mix, intervals);
      const read = await loadFrom(files, { load: { ...keys, timezone: "Europe/Berlin" } }, step);
      expect(read.problems).toEqual([]);
      // NEM12's own days begin earlier and end later.
      const skipped = mix.layout === "nem12" ? (start - read.start.epochMs) / (step * HOUR) : 0;
      const values = [...read.series.get("load").values].slice(
        skipped,
        mix.layout === "nem12" ? skipped + kW.length : undefined,
      );
      expect(read.start.epochMs + skipped * step * HOUR).toBe(start);
      expect(values.map((value) => value.toFixed(5))).toEqual(kW.map((value) => value.toFixed(5)));
    },
  );
  await fc.assert(property, { seed: 3, numRuns: 250 });
});

it("gives a reading or a located error for a damaged meter file", async () => {
  const inserts = fc.constantFrom('"', ";", ",", "\n", "\n\n", "9", "-", "<", ">", "&", " ", ":", "Total", "99999", "");
  const damages = fc.array(fc.record({ at: fc.nat(), cut: fc.constantFrom(0, 1, 1, 7, 60, 500), insert: inserts }), {
    minLength: 1,
    maxLength: 4,
  });
  const start = Date.parse("2024-10-25T22:00Z");
  const intervals = count(49).map((hour) => ({
    start: start + hour * HOUR,
    end: start + (hour + 1) * HOUR,
    kWh: (hour * 7) % 5,
  }));
  const property = fc.asyncProperty(mixes, damages, async (mix, edits) => {
    const { files, keys } = writeLoad(mix, intervals);
    files[0] = edits.reduce(
      (text, { at, cut, insert }) => text.slice(0, at % text.length) + insert + text.slice((at % text.length) + cut),
      files[0],
    );
    const { problems, series } = await loadFrom(files, { load: keys });
    if (problems.length === 0) return void expect(series.get("load").values.every(Number.isFinite)).toBe(true);
    expect(problems[0].at?.line >= 1 || problems[0].key !== undefined).toBe(true);
    expect(problems[0].message).not.toMatch(/undefined|NaN/);
  });
  await fc.assert(property, { seed: 4, numRuns: 500 });
});
