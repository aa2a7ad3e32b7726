import type { Tree } from "../schema/tree.ts";
import { type Entry, sourceOf } from "./entry.ts";

/** What a study says about the catalogue, and about one use of it. */
export interface Use {
  readonly year: number;
  readonly priceFactor: number;
  readonly with?: Readonly<Record<string, number | string>>;
  readonly carriers?: Readonly<Record<string, string>>;
}

/** The technology that an entry stands for, as a study would write it. */
export function writtenOut(entry: Entry, use: Use): Tree {
  const keys = entry.keys({
    year: use.year,
    priceFactor: use.priceFactor,
    carrier: (name) => use.carriers?.[name] ?? name,
    setting(name) {
      const text = `${use.with?.[name] ?? entry.settings[name]!.usual}`;
      return /^[\w.]+$/.test(text) ? text : `(${text})`;
    },
  });
  const scaled = use.priceFactor === 1 ? "" : ` × ${use.priceFactor}`;
  return {
    label: entry.label,
    sizeUnit: entry.sizeUnit,
    ...keys,
    source: `${sourceOf(entry)}${scaled}, for ${use.year}`,
  };
}
