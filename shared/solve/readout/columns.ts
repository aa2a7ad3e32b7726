import type { Model } from "../../model/model.ts";

/** A column's name is `owner.what` or `owner.what[n]`, and no owner's name holds a dot. */
export function nameOf({ program }: Model, column: number): { owner: string; what: string; index: number } {
  const [, owner = "", what = "", position = "1"] = /^([^.]*)\.(.*?)(?:\[(\d+)\])?$/s.exec(program.columnName(column))!;
  return { owner, what, index: Number(position) - 1 };
}

/** One owner's values of a family of columns, by their index. Absent ones are 0. */
export type Families = (owner: string, what: Family) => ReadonlyMap<number, number>;

/** What no balance shows. */
const FAMILIES = ["level", "openingDepth", "sold"] as const;
type Family = (typeof FAMILIES)[number];

export function readFamilies(model: Model, values: Float64Array): Families {
  const found = new Map<string, Map<number, number>>();
  for (let column = 0; column < model.places.length; column++) {
    if (values[column] === 0) continue;
    const { owner, what, index } = nameOf(model, column);
    if (!FAMILIES.includes(what as Family)) continue;
    const label = `${owner}.${what}`;
    found.set(label, (found.get(label) ?? new Map()).set(index, values[column]!));
  }
  return (owner, what) => found.get(`${owner}.${what}`) ?? new Map();
}
