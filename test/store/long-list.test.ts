import fc from "fast-check";
import { expect, it } from "vitest";
import { LongList } from "../../shared/store/long-list.ts";

const key = fc.constantFrom("cost", "sizes", "id", "7", "__proto__", "constructor", "a\nb");
const numbers = fc.dictionary(key, fc.double({ noNaN: true, noDefaultInfinity: true }));
const item = fc.dictionary(key, fc.oneof(fc.jsonValue(), numbers, fc.string({ unit: "binary" })));

it("gives back any items, in any order of asking, with their keys in order", () => {
  const holds = (made, plainCharacters) => {
    const items = JSON.parse(JSON.stringify(made));
    const list = new LongList(plainCharacters);
    for (const [index, each] of items.entries()) {
      list.push(each);
      expect(JSON.stringify(list.items[index >> 1])).toBe(JSON.stringify(items[index >> 1]));
    }
    expect(JSON.stringify(list.items)).toBe(JSON.stringify(items));
    expect(JSON.stringify(list.items.toReversed().map((each) => ({ ...each })))).toBe(
      JSON.stringify(items.toReversed()),
    );
  };
  fc.assert(fc.property(fc.array(item), fc.constantFrom(0, 200), holds), { seed: 1, numRuns: 100 });
});

it("holds texts longer than its buffer, and more numbers than a block", () => {
  const items = Array.from({ length: 30_000 }, (_, index) => ({
    cost: index / 3,
    sizes: { pv: -index, tank: 0 },
    id: "é".repeat(index % 10_000 === 1 ? 700_000 : 40) + index,
  }));
  const list = new LongList(0);
  list.pushAll(items);
  expect(list.items.filter((each, index) => JSON.stringify(each) !== JSON.stringify(items[index]))).toEqual([]);
});
