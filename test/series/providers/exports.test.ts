import { expect, it } from "vitest";
import { readOne } from "../files.ts";
import { EXPORTS } from "./exports.ts";

it.each(EXPORTS)(
  "reads an export of $name, or names the key that does",
  async ({ content, keys, remedy, minutes, all }) => {
    let read = await readOne(content, keys, minutes / 60);
    const added = {};
    for (let round = 0; remedy && round < 3; round++) {
      const asking = [...read.problems, ...read.warnings].filter(({ key }) => key in remedy && !(key in added));
      for (const { key } of asking) added[key] = remedy[key];
      read = await readOne(content, { ...keys, ...added }, minutes / 60);
    }
    expect(read.problems).toEqual([]);
    expect(read.start.epochMs).toBe(all[0].start.toMillis());
    expect(read.values).toEqual(all.map(({ kW }) => expect.closeTo(kW, 4)));
  },
);

it("ends an inverter's intervals of power where its register does", async () => {
  const { content, all } = EXPORTS.find(({ name }) => name.startsWith("SMA"));
  const { start, values } = await readOne(content, { column: "Leistung" }, 1 / 12);
  expect([start.epochMs, values.slice(1)]).toEqual([
    all[0].start.minus({ minutes: 5 }).toMillis(),
    all.map(({ kW }) => expect.closeTo(kW, 4)),
  ]);
});
