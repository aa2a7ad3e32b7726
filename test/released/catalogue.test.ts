import { expect, it } from "vitest";
import { CATALOGUE } from "../../shared/catalogue/catalogue.ts";
import { valueIn } from "../../shared/schema/tree.ts";
import { numbersOf } from "../support/catalogue.ts";
import { read } from "../support/manual.ts";

/** By entry and by path in the technology: its value in 2025, 2030, 2040 and 2050. */
const released = JSON.parse(read("test/released/catalogue.json"));

it("every entry of the catalogue is pinned", () => {
  expect([...CATALOGUE.keys()].sort()).toEqual(Object.keys(released).sort());
});

it.each(Object.keys(released))(
  "%s has the numbers that it was released with; new ones need a new name",
  async (name) => {
    const years = await Promise.all([2025, 2030, 2040, 2050].map((year) => numbersOf(name, year)));
    const paths = Object.keys(released[name]);
    const now = paths.map((path) => [path, years.map((technology) => valueIn(technology, path.split(".")))]);
    expect(Object.fromEntries(now)).toEqual(released[name]);
  },
);
