import { Spool } from "./spool.ts";

/** As JSON. A list of up to this size is not worth packing. */
const PLAIN_CHARACTERS = 8 * 2 ** 20;

/**
 * Builds an array of JSON objects that need not fit the memory, such as a million scenarios.
 *
 * The first items are kept as they are. Each later one is packed: its numbers, which statistics read again and again,
 * go into typed arrays, and all else into a temporary file. In its place stands a small read-only object with the same
 * keys, which unpacks a value when it is asked for. So whoever reads `items` needs to know none of this.
 */
export class LongList<Item extends object> {
  readonly items: Item[] = [];
  private packed: PackedItems | undefined;

  constructor(private plainCharacters = PLAIN_CHARACTERS) {}

  push(item: Item): void {
    if (this.plainCharacters > 0) {
      this.plainCharacters -= JSON.stringify(item).length;
      this.items.push(item);
    } else {
      this.packed ??= new PackedItems();
      this.items.push(this.packed.add(item) as Item);
    }
  }

  pushAll(items: Iterable<Item>): void {
    for (const item of items) this.push(item);
  }
}

/** Where one value lies: `at` counts from the item's first number, or is a line of the item's text. */
type Place =
  | { readonly kind: "number" | "text"; readonly at: number }
  | { readonly kind: "numbers"; readonly at: number; readonly blank: Record<string, number>; readonly names: string[] };

/** What all items with the same keys share. */
interface Shape {
  readonly owner: PackedItems;
  readonly places: ReadonlyMap<string, Place>;
}

/** An item's numbers begin with where its text starts and ends. */
const TEXT_BOUNDS = 2;
const NUMBERS_IN_BLOCK = 2 ** 16;

class PackedItems {
  private readonly texts = new Spool();
  private readonly blocks: Float64Array[] = [];
  private numberCount = 0;
  private readonly shapes = new Map<string, Shape>();
  /** A reader mostly asks one item for several values, and for some of them more than once. */
  private open: { readonly first: number; readonly lines: string[]; readonly values: unknown[] } | undefined;

  add(item: object): object {
    const entries = Object.entries(item).filter(([, value]) => value !== undefined);
    const numbers: number[] = [];
    const lines: string[] = [];
    const outline = entries.map(([key, value]): Outline => {
      if (typeof value === "number") numbers.push(value);
      else if (isNumbersByName(value)) {
        for (const name in value) numbers.push(value[name]!);
        return [key, Object.keys(value)];
      } else lines.push(JSON.stringify(value));
      return [key, typeof value === "number" ? "number" : "text"];
    });

    const first = this.numberCount;
    this.addNumber(this.texts.length);
    this.texts.append(lines.join("\n"));
    this.addNumber(this.texts.length);
    for (const number of numbers) this.addNumber(number);
    return new StandIn(this.shapeOf(outline), first);
  }

  valueAt(first: number, place: Place): unknown {
    if (place.kind === "text") return this.textAt(first, place.at);
    let next = first + place.at;
    if (place.kind !== "numbers") return this.numberAt(next);
    const byName = { ...place.blank };
    for (const name of place.names) byName[name] = this.numberAt(next++);
    return byName;
  }

  private textAt(first: number, line: number): unknown {
    if (this.open?.first !== first) {
      const lines = this.texts.read(this.numberAt(first), this.numberAt(first + 1)).split("\n");
      this.open = { first, lines, values: [] };
    }
    this.open.values[line] ??= JSON.parse(this.open.lines[line]!);
    return this.open.values[line];
  }

  private addNumber(value: number): void {
    const offset = this.numberCount++ % NUMBERS_IN_BLOCK;
    if (offset === 0) this.blocks.push(new Float64Array(NUMBERS_IN_BLOCK));
    this.blocks.at(-1)![offset] = value;
  }

  private numberAt(index: number): number {
    return this.blocks[Math.floor(index / NUMBERS_IN_BLOCK)]![index % NUMBERS_IN_BLOCK]!;
  }

  private shapeOf(outline: readonly Outline[]): Shape {
    const signature = JSON.stringify(outline);
    if (!this.shapes.has(signature)) this.shapes.set(signature, { owner: this, places: placesOf(outline) });
    return this.shapes.get(signature)!;
  }
}

/** A key, and what it holds: a number, numbers by these names, or anything else as text. */
type Outline = readonly [key: string, holds: "number" | string[] | "text"];

function placesOf(outline: readonly Outline[]): Map<string, Place> {
  const next = { number: TEXT_BOUNDS, text: 0 };
  return new Map(
    outline.map(([key, holds]): [string, Place] => {
      if (typeof holds === "string") return [key, { kind: holds, at: next[holds]++ }];
      const at = next.number;
      next.number += holds.length;
      return [key, { kind: "numbers", at, names: holds, blank: Object.fromEntries(holds.map((name) => [name, 0.5])) }];
    }),
  );
}

function isNumbersByName(value: unknown): value is Record<string, number> {
  if (typeof value !== "object" || value === null || Array.isArray(value)) return false;
  return Object.values(value).every((each) => typeof each === "number");
}

/** Its keys are its own and enumerable, so that spreading it and `JSON.stringify` give the item itself. */
class StandIn {
  /** V8 keeps an object small only while it shares its getters with all others of its kind. */
  static readonly #getters = new Map<string, PropertyDescriptor>();
  readonly #shape: Shape;
  readonly #first: number;

  constructor(shape: Shape, first: number) {
    this.#shape = shape;
    this.#first = first;
    for (const key of shape.places.keys()) Object.defineProperty(this, key, StandIn.#getterOf(key));
  }

  static #getterOf(key: string): PropertyDescriptor {
    const getter = StandIn.#getters.get(key) ?? {
      enumerable: true,
      get(this: StandIn): unknown {
        return this.#shape.owner.valueAt(this.#first, this.#shape.places.get(key)!);
      },
    };
    StandIn.#getters.set(key, getter);
    return getter;
  }
}
